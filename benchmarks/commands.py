"""The commands' times on the euro's daily returns: python -m benchmarks.commands [STUDY ...]

`report_by_size` takes simulated samples instead.
`beside_a_release` is a guard against slowing down, and belongs to no page of the manual.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from . import ROOT, euro_prices, heading, row

COMMAND = [sys.executable, "-c", "import sys; from laplace_lib.notebook.cli import main; sys.exit(main())"]
RELEASE = "c5c6764"
PAPERS = ["01", "02", "03", "04", "05"]
DATA_PART = ["--parts", "data"]
LATEST_RELEASE = "597add0"
# Prints the processor time until a report has its quantiles, and until it has its page. Imports are left out.
TIME_A_REPORT = """
import time, numpy as np, laplace_lib as ll
str(ll.report(ll.datasets.load("flood"), families=["normal"], n_resamples=19, rng=1))
start = time.process_time()
report = ll.report(np.load("x.npy"), rng=1)
report.quantiles
print(time.process_time() - start)
str(report)
print(time.process_time() - start)
"""


@contextmanager
def unpacked(commit: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True)
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        yield Path(folder)


def seconds(arguments: list[str], tree: Path = ROOT) -> float:
    """Time the command of the library in `tree`, from its start."""
    with tempfile.TemporaryDirectory() as folder:
        settings = os.environ | {"PYTHONPATH": str(tree)}
        start = time.perf_counter()
        subprocess.run([*COMMAND, *arguments], cwd=folder, env=settings, capture_output=True, check=True)
        return time.perf_counter() - start


def _report() -> list[str]:
    return ["report", str(euro_prices()), "--transform", "log_diff"]


def _run(*numbers: str) -> list[str]:
    return ["run", *numbers, "-p", "data", str(euro_prices()), "-p", "transform", "log_diff"]


def notebooks() -> None:
    numbers = [*PAPERS, "06"]
    heading("Notebook", *(number[1] for number in numbers))
    row("Whole, as it comes", *(f"{seconds(['run', number]):.0f} s" for number in numbers))
    on_the_euro = (seconds(_run(number) + DATA_PART) for number in numbers)
    row("`--parts data`, on the euro's returns", *(f"{each:.0f} s" for each in on_the_euro))
    print(f"\nThe euro's report: {min(seconds(_report()) for _ in range(3)):.1f} s.")


def beside_a_release() -> None:
    jobs = {
        "The euro's report": (_report(), _report(), 5),
        "Notebooks 1 to 5: the data part, against the whole": (_run(*PAPERS) + DATA_PART, _run(*PAPERS), 2),
    }
    heading("Job", "Time", f"At {RELEASE}", "Times as fast")
    with unpacked(RELEASE) as released:
        for job, (ours, theirs, rounds) in jobs.items():
            # They take turns, so that a busy moment slows both.
            turns = [(seconds(ours), seconds(theirs, released)) for _ in range(rounds)]
            own, old = np.min(turns, axis=0)
            row(job, f"{own:.1f} s", f"{old:.1f} s", f"{old / own:.2f}")


def _report_times(x: np.ndarray, tree: Path) -> np.ndarray:
    with tempfile.TemporaryDirectory() as folder:
        np.save(Path(folder, "x.npy"), x)
        command = [sys.executable, "-c", TIME_A_REPORT]
        settings = os.environ | {"PYTHONPATH": str(tree)}
        done = subprocess.run(command, cwd=folder, env=settings, capture_output=True, check=True)
    return np.array(done.stdout.split(), float)


def report_by_size() -> None:
    """Positive Laplace values, so that all eleven families take part; then the same as whole numbers."""
    heading("Values", "Exact", "With the page", "Rounded", "With the page")
    with unpacked(LATEST_RELEASE) as released:
        for n in (50, 150, 500, 2100, 100_000):
            x = np.random.default_rng(n).laplace(100, 3, n)
            cells = []
            for sample in (x, x.round()):
                turns = [(_report_times(sample, ROOT), _report_times(sample, released)) for _ in range(3)]
                cells += [f"{own:.1f} s ({old / own:.1f}×)" for own, old in np.min(turns, axis=0).T]
            row(f"{n:,}", *cells)
    print(f"\nIn brackets: how many times as fast as at {LATEST_RELEASE}.")


if __name__ == "__main__":
    studies = {study.__name__: study for study in (notebooks, report_by_size, beside_a_release)}
    for name in sys.argv[1:] or studies:
        studies[name]()
