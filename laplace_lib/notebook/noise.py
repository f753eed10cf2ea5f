"""Simulated numbers with their standard errors. Weights let a study discount some of its samples."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array


class Simulated(NamedTuple):
    """A Monte Carlo estimate, its standard error, and the replications behind it."""

    value: float
    se: float
    replications: int


def _effective_size(weights: Array) -> float:
    """Return the effective sample size of weighted values."""
    return max(weights.sum() ** 2 / max((weights**2).sum(), 1e-300), 1)


def _points(null: Array, level: float, weights: Array | None) -> Array:
    """Return the upper `level` quantile, between those at `level` plus and minus its standard error."""
    step = np.sqrt(level * (1 - level) / (len(null) if weights is None else _effective_size(weights)))
    shares = np.clip(1 - level + step * np.array([-1, 0, 1]), 0, 1)
    return np.quantile(np.asarray(null), shares, method="inverted_cdf", weights=weights)


def average(values: ArrayLike) -> Simulated:
    """Return the mean of simulated values, with its standard error."""
    x = np.asarray(values, float)
    spread = x.std() or x.size**-0.5  # an event that was never seen may still have a chance of 1 / size
    return Simulated(float(x.mean()), float(spread / np.sqrt(x.size)), x.size)


def upper_point(null: Array, level: float, *, weights: Array | None = None) -> Simulated:
    """Return the critical value that a share `level` of the simulated statistics exceed."""
    low, point, high = _points(null, level, weights)
    return Simulated(float(point), float(high - low) / 2, len(null))


def rejection_rate(
    values: Array,
    null: Array,
    level: float,
    *,
    weights: Array | None = None,
    null_weights: Array | None = None,
) -> Simulated:
    """Return the share of `values` above the critical value from `null`; both add to its error."""
    high, rate, low = (
        np.average(np.asarray(values) > point, weights=weights)
        for point in _points(null, level, null_weights)
    )
    size = len(values) if weights is None else _effective_size(weights)
    share = (rate * size + 1) / (size + 2)  # a rate of 0 or 1 still has an error
    return Simulated(
        float(rate), float(np.sqrt(share * (1 - share) / size + ((high - low) / 2) ** 2)), len(values)
    )
