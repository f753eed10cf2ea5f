"""Serial dependence: find it, and measure the variance of sums under it."""

from typing import NamedTuple

import numpy as np
from scipy import stats

from .._checks import Array, choose

CHOICES = ("none", "serial", "auto")
DETECTION_LEVEL = 0.01
FEWEST_VALUES = 100  # fewer hold under five blocks
STARTS_PER_BLOCK = 16  # blocks that overlap more than this add work, and next to no information


class Decision(NamedTuple):
    """Whether to allow for dependence, and what to tell the user."""

    serial: bool = False
    notes: tuple[str, ...] = ()
    ignored: bool = False  # dependence was found, but cannot be allowed for


def block_length(n: int) -> int:
    """Blocks of √n, the usual choice, miss too much of the slow swings of volatility."""
    return round(2 * n**0.5)


def degrees_of_freedom(n: int) -> float:
    """Of a variance from overlapping blocks, which are worth half as much again as separate ones."""
    return 1.5 * (n / block_length(n) - 1)


def long_run_covariance(labels: Array, count: int, weights: Array | None = None) -> Array:
    """The covariance, per value, of how often a long stretch of a series holds each of `count` labels.

    With `weights`, these are summed in place of the occurrences.
    """
    stride = max(1, block_length(labels.size) // STARTS_PER_BLOCK)
    chunks, span = labels.size // stride, round(block_length(labels.size) / stride)
    places = np.arange(labels.size) // stride * count + labels
    sums = np.bincount(places, weights, (chunks + 1) * count).reshape(-1, count)[:chunks]
    totals = np.pad((sums - sums.mean(axis=0)).cumsum(axis=0), ((1, 0), (0, 0)))
    blocks = totals[span:] - totals[:-span]
    return blocks.T @ blocks / (len(blocks) * span * stride * (1 - span / chunks))


def is_sorted(x: Array) -> bool:
    steps = np.diff(x)
    return bool((steps >= 0).all() or (steps <= 0).all())


def _rank_autocorrelations(x: Array) -> Array:
    ranks = stats.rankdata(x) - (x.size + 1) / 2
    lags = range(1, min(5, max(1, x.size // 10)) + 1)
    return np.array([(ranks[lag:] * ranks[:-lag]).sum() for lag in lags]) / max((ranks**2).sum(), 1)


def evidence(x: Array) -> str | None:
    """In words, what Ljung and Box's test finds in the ranks of the values, or else of their sizes."""
    n = x.size
    for what, series in (("values", x), ("distances from the median", np.abs(x - np.median(x)))):
        correlations = _rank_autocorrelations(series)
        lags = np.arange(1, correlations.size + 1)
        if stats.chi2.sf(n * (n + 2) * (correlations**2 / (n - lags)).sum(), lags.size) < DETECTION_LEVEL:
            strongest = np.abs(correlations).argmax()
            return (
                f"neighbouring {what} are related "
                f"(lag-{lags[strongest]} rank autocorrelation {correlations[strongest]:z.2f})"
            )
    return None


def _obstacle(x: Array) -> str | None:
    """Why block sums cannot be had, and what to do."""
    if is_sorted(x):
        return "the values are sorted. Give them in the order of time, or the changes of a running total"
    correlation = _rank_autocorrelations(x)[0]
    memory = (1 + correlation) / (1 - correlation)  # how many values of an AR(1) series are worth one
    if memory > block_length(x.size) / 2:
        return (
            "the series is close to a random walk, and holds too few independent stretches. "
            "Study its changes, with the transform diff or log_diff"
        )
    if x.size < FEWEST_VALUES:
        return f"that takes {FEWEST_VALUES} values. Get a longer series, or study its changes"
    return None


def decide(x: Array, dependence: object, obstacle: str | None = None) -> Decision:
    """Act on the argument `dependence` for a series. The caller may know of an `obstacle` of its own."""
    if choose(dict(zip(CHOICES, CHOICES)), dependence, "dependence") == "none":
        return Decision()
    method = f"from sums over blocks of {block_length(x.size):,} values"
    if dependence == "serial":
        if obstacle := _obstacle(x) or obstacle:
            raise ValueError(f"Serial dependence cannot be allowed for: {obstacle}.")
        return Decision(True, (f"Serial dependence was allowed for, {method}.",))
    if is_sorted(x):
        return Decision(
            False, ("The values are sorted, which hides any dependence; independence was assumed.",)
        )
    if not (found := evidence(x)):
        return Decision(False, ("No serial dependence was found, so independence was assumed.",))
    if obstacle := _obstacle(x) or obstacle:
        warning = f"Independence was assumed, but {found}, so do not rely on the result."
        return Decision(
            False, (f"{warning} The dependence cannot be allowed for: {obstacle}.",), ignored=True
        )
    return Decision(True, (f"Serial dependence was allowed for, {method}, because {found}.",))
