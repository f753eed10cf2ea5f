"""Wall time and peak memory of whole jobs, on Linux: python -m benchmarks.budgets"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from . import heading, row

RUN = [str(Path(sys.executable).with_name("laplace-notebooks")), "run"]
PAPERS = ["01", "02", "03", "04", "05"]


def _peak_bytes(process: psutil.Process) -> int:
    """The high-water mark of the hungriest process in a tree."""
    try:
        texts = [Path(f"/proc/{each.pid}/status").read_text() for each in [process, *process.children(True)]]
    except (OSError, psutil.Error):
        return 0
    return max(
        (1024 * int(text.split("VmHWM:")[1].split()[0]) for text in texts if "VmHWM:" in text), default=0
    )


def measure(job: str, command: list[str], folder: str) -> None:
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        peak = max(peak, _peak_bytes(process))
        time.sleep(0.1)
    row(
        job,
        "FAILED" if process.returncode else f"{time.perf_counter() - start:.0f} s",
        f"{peak / 1e6:.0f} MB",
    )


def library(code: str) -> list[str]:
    return [
        sys.executable,
        "-c",
        f"import numpy as np, laplace_lib as ll; rng = np.random.default_rng(0); {code}",
    ]


if __name__ == "__main__":
    heading("Job", "Time", "Largest process")
    with tempfile.TemporaryDirectory() as folder:
        measure("Notebooks 1-5 together, at the papers' counts", [*RUN, *PAPERS], folder)
        for number in PAPERS:
            measure(
                f"Notebook {number[1]}, `replications=1000`",
                [*RUN, number, "-p", "replications", "1000"],
                folder,
            )
        for n in (10**4, 10**6):
            np.savetxt(Path(folder, "x.csv"), np.random.default_rng(0).laplace(size=n))
            measure(f"Notebook 6 on {n:,} simulated values", [*RUN, "06", "-p", "data", "x.csv"], folder)
        np.savetxt(Path(folder, "x.csv"), np.random.default_rng(0).laplace(size=5 * 10**6), "%.36f")
        measure("Reading 5,000,000 values, 200 MB", library("ll.read_sample('x.csv')"), folder)
        test = "ll.goodness_of_fit(rng.laplace(size={}), 'skew_laplace', n_resamples={})"
        measure("Skew-Laplace test, n = 1,000,000, 199 resamples", library(test.format(10**6, 199)), folder)
        measure("Skew-Laplace test, n = 50, 10,000,000 resamples", library(test.format(50, 10**7)), folder)
