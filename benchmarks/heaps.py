"""Heaps and residuals: python -m benchmarks.heaps [STUDY ...]

Every sample is simulated, and goes through `ll.report` with its true family alone.
"""

import sys
import zlib
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import optimize, stats

import laplace_lib as ll
from laplace_lib.sample.heaps import Heap
from laplace_lib.sample.record import Sample

from . import heading, row
from .processes import Array
from .real_data import each, share

SAMPLES = 200
SHARES = (0.02, 0.08, 0.6)
QUANTILE = 0.99
# The rest: its label, family and law, the step of its grid or 0, and the sample size.
RESTS = [
    ("t(4)", "student_t", stats.t(4), 0, 1500),
    ("t(4)", "student_t", stats.t(4), 0.1, 1500),
    ("gamma(0.7), scale 10", "gamma", stats.gamma(0.7, scale=10), 0, 1000),
    ("gamma(0.7), scale 10", "gamma", stats.gamma(0.7, scale=10), 0.1, 1000),
    ("normal", "normal", stats.norm(), 0, 200),
    ("Laplace", "laplace", stats.laplace(), 0.1, 200),
]


def _rng(*labels: object) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(str(labels).encode()))


def _rounded(x: Array, step: float) -> Array:
    return np.round(x / step) * step if step else x


def _outcomes(family: str, truth: float, x: Array, seed: int) -> list[float]:
    """Return whether a heap is found, whether the true law is rejected, and whether the interval covers."""
    found = ll.report(x, families=family, n_resamples=99, dependence="none", rng=seed, quantiles=[QUANTILE])
    low, high = found.quantiles.iloc[0][["low", "high"]]
    is_rejected = found.table.verdict.item() == "rejected"
    return [found.heap is not None, is_rejected, low <= truth <= high if found.choice else np.nan]


def heaps() -> None:
    """Each cell: heaps found, the true law rejected, and coverage where a model is recommended."""
    heading("Rest", "Step", "n", *(f"{p:.0%} zeros" for p in SHARES))
    for label, family, law, step, n in RESTS:
        cells = []
        for p in SHARES:
            rng = _rng(label, step, p)
            x = _rounded(law.rvs((SAMPLES, n), random_state=rng), step) * (rng.random((SAMPLES, n)) >= p)
            truth = law.isf((1 - QUANTILE) / (1 - p))
            cells.append(
                ", ".join(map(share, np.nanmean(each(partial(_outcomes, family, truth), x), axis=0)))
            )
        row(label, step or "none", n, *cells)


def false_heaps() -> None:
    """Each cell: the share of samples with a heap, and with any pile, at the worst of five steps."""
    sizes = (50, 300, 3000)
    laws = {
        "Laplace": stats.laplace(),
        "t(2)": stats.t(2),
        "normal": stats.norm(),
        "exponential": stats.expon(),
        "gamma(0.5)": stats.gamma(0.5),
        "uniform": stats.uniform(0, 4),
    }
    heading("Rounded to 0.01, 0.05, 0.2, 1 or 2", *(f"n = {n:,}" for n in sizes))
    for label, law in laws.items():
        cells = []
        for n in sizes:
            rates = []
            for step in (0.01, 0.05, 0.2, 1, 2):
                samples = _rounded(law.rvs((1000, n), random_state=_rng(label, n, step)), step)
                piles = [Sample.of(x, None, "none").pile for x in samples if np.ptp(x)]
                rates.append(np.mean([[isinstance(pile, Heap), pile is not None] for pile in piles], axis=0))
            cells.append(", ".join(map(share, np.max(rates, axis=0))))
        row(label, *cells)


def _median_residuals(design: Array, y: Array) -> Array:
    """Fit a median regression as a linear programme, in the positive and negative parts of its residuals."""
    n, k = design.shape
    constraints = np.hstack([design, np.eye(n), -np.eye(n)])
    bounds: list[Any] = [(None, None)] * k + [(0, None)] * (2 * n)
    parts = optimize.linprog(np.r_[np.zeros(k), np.ones(2 * n)], A_eq=constraints, b_eq=y, bounds=bounds).x
    return parts[k : k + n] - parts[k + n :]


def _on_residuals(heap: str | None, errors: Array, seed: int) -> list[bool]:
    design = np.c_[np.ones(errors.size), np.random.default_rng(seed).normal(size=(errors.size, 10))]
    x = _median_residuals(design, errors)
    options: dict[str, Any] = {"n_resamples": 199, "dependence": "none", "rng": seed, "heap": heap}
    table = ll.report(x, families=["laplace", "normal"], **options).table
    return [table.verdict["Laplace"] == "rejected", table.index[0] == "Laplace"]


def residuals() -> None:
    """Median regression with 100 values and 11 coefficients."""
    heading("Errors", "Zeros", "The Laplace is rejected", "The Laplace has a lower AIC than the normal")
    for label, law in (("Laplace", stats.laplace()), ("normal", stats.norm())):
        errors = law.rvs((1000, 100), random_state=_rng(label))
        for heap in (None, "auto"):
            rates = each(partial(_on_residuals, heap), errors).mean(axis=0)
            row(label, "set aside" if heap else "kept", *map(share, rates))


if __name__ == "__main__":
    studies: dict[str, Callable[[], None]] = {
        study.__name__: study for study in (heaps, false_heaps, residuals)
    }
    for name in sys.argv[1:] or studies:
        studies[name]()
