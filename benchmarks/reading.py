"""The reader beside pandas.read_csv, on simulated files, in one run: python -m benchmarks.reading"""

import tempfile
import time
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import laplace_lib as ll

from . import heading, row

RNG = np.random.default_rng(0)
ROWS = 1_000_000


def cpu_seconds(work: Callable[[], object]) -> float:
    return timeit.timeit(work, timer=time.process_time, number=1)


def compare(
    path: Path,
    what: str,
    table: pd.DataFrame,
    *,
    sep: str = ",",
    decimal: str = ".",
    transform: str = "none",
) -> None:
    """The ratio of best times. The two take turns, so that a busy moment slows both."""
    table.to_csv(path, index=False, sep=sep, decimal=decimal)
    ours = partial(ll.read_sample, path, "x", transform=transform)
    theirs = partial(pd.read_csv, path, sep=sep, decimal=decimal)
    own, peer = np.min([(cpu_seconds(ours), cpu_seconds(theirs)) for _ in range(7)], axis=0)
    row(what, f"{own:.2f} s", f"{own / peer:.1f}×")


def refusal(path: Path) -> None:
    path.write_text("1.5," * 20_000_000)
    start = time.process_time()
    try:
        ll.read_sample(path)
    except ValueError as error:
        print(f"\nTwenty million values on one line, after {time.process_time() - start:.1f} s: {error}")


def main(path: Path) -> None:
    x = RNG.laplace(size=ROWS)
    dated = pd.DataFrame({"time": pd.date_range("2020", periods=ROWS, freq="min"), "x": x.round(4)})
    wide = (
        pd.DataFrame(RNG.laplace(size=(500, 10_000)).round(4)).add_prefix("c").rename(columns={"c5000": "x"})
    )
    heading("File", "`read_sample`", "Against `pandas.read_csv`")
    compare(path, "1,000,000 rows, one column, 17 digits", pd.DataFrame({"x": x}))
    compare(path, "The same with 4 decimals", dated[["x"]])
    compare(path, "With a row counter", dated[["x"]].reset_index())
    compare(path, "With times", dated)
    compare(path, "With times, semicolons and decimal commas", dated, sep=";", decimal=",")
    compare(path, "With times, sorted and differenced", dated[::-1], transform="diff")
    compare(path, "500 rows of 10,000 columns", wide)
    refusal(path)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder, "table.csv"))
