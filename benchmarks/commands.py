"""The commands' times on the euro's daily returns: python -m benchmarks.commands [STUDY ...]

`beside_a_release` is a guard against slowing down, and belongs to no page of the manual.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from . import ROOT, euro_prices, heading, row

COMMAND = [sys.executable, "-c", "import sys; from laplace_lib.notebook.cli import main; sys.exit(main())"]
RELEASE = "c5c6764"
PAPERS = ["01", "02", "03", "04", "05"]
DATA_PART = ["--parts", "data"]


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
    heading("Notebook", "Whole, as it comes", "`--parts data`, on the euro's returns")
    for number in [*PAPERS, "06"]:
        row(number[1], f"{seconds(['run', number]):.0f} s", f"{seconds(_run(number) + DATA_PART):.0f} s")
    print(f"\nThe euro's report: {min(seconds(_report()) for _ in range(3)):.1f} s.")


def beside_a_release() -> None:
    jobs = {
        "The euro's report": (_report(), _report(), 5),
        "Notebooks 1 to 5: the data part, against the whole": (_run(*PAPERS) + DATA_PART, _run(*PAPERS), 2),
    }
    heading("Job", "Time", f"At {RELEASE}", "Times as fast")
    with tempfile.TemporaryDirectory() as released:
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
        subprocess.run(["tar", "-x", "-C", released], input=archive.stdout, check=True)
        for job, (ours, theirs, rounds) in jobs.items():
            # They take turns, so that a busy moment slows both.
            turns = [(seconds(ours), seconds(theirs, Path(released))) for _ in range(rounds)]
            own, old = np.min(turns, axis=0)
            row(job, f"{own:.1f} s", f"{old:.1f} s", f"{old / own:.2f}")


if __name__ == "__main__":
    studies = {study.__name__: study for study in (notebooks, beside_a_release)}
    for name in sys.argv[1:] or studies:
        studies[name]()
