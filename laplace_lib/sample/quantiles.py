"""Intervals for quantiles that need no model: they lie between two order statistics."""

from collections.abc import Sequence

import numpy as np
from scipy import stats

from .._checks import Array
from .blocks import degrees_of_freedom, long_run_variance
from .dependence import Obstacle, Treatment, significant_autocorrelation
from .record import Sample


def _is_dependent(sample: Sample) -> bool:
    """A heap, such as the dry days, may come in spells even if the rest is independent."""
    if sample.heap and sample.dependence.treatment is Treatment.NOT_FOUND:
        return significant_autocorrelation(sample.whole) is not None
    return sample.dependence.allowed_for or sample.dependence.ignored


def _effective_size(series: Array, quantile: float, confidence: float) -> int:
    """Return how many independent values would tell as much about this quantile as the series does."""
    inflation = 1.0
    for is_beyond in (series < quantile, series > quantile):  # they differ where the quantile is tied
        if is_beyond.any():
            inflation = max(inflation, long_run_variance(is_beyond.astype(float)) / is_beyond.var())
    tail = (1 + confidence) / 2
    # The long-run variance is itself an estimate.
    inflation *= (stats.t.ppf(tail, degrees_of_freedom(series.size)) / stats.norm.ppf(tail)) ** 2
    return int(series.size / inflation)


def effective_sizes(sample: Sample, quantiles: Array, confidence: float) -> Array:
    """Return the number of independent values that the sample is worth at each of its quantiles."""
    if sample.dependence.obstacle is Obstacle.RANDOM_WALK:  # it has no lasting quantiles
        return np.zeros(len(quantiles), int)
    if not _is_dependent(sample):
        return np.full(len(quantiles), sample.whole.size)
    return np.array([_effective_size(sample.whole, each, confidence) for each in quantiles])


def order_intervals(sample: Sample, probabilities: Sequence[float], sizes: Array, confidence: float) -> Array:
    """Return the low ends and the high ends, infinite where the sample cannot bound the quantile."""
    ascending = np.sort(sample.whole) if sample.heap else sample.sorted
    n = ascending.size
    fewest_below, most_below = stats.binom.interval(confidence, sizes, probabilities)
    stretch = (n + 1) / (sizes + 1)
    ranks = np.array([np.floor(fewest_below * stretch), np.ceil((most_below + 1) * stretch - 1e-9)], int)
    ends = np.where(ranks < 1, -np.inf, np.where(ranks > n, np.inf, ascending[(ranks - 1).clip(0, n - 1)]))
    if not sample.grid:
        return ends
    # Before rounding, a value lay anywhere in its cell. A heap's value is exact.
    widened = ends + np.array([[-0.5], [0.5]]) * sample.grid.step
    if ascending[0] >= 0:
        widened[np.isfinite(ends) & (widened < 0)] = 0
    return np.where(ends == sample.heap.value, ends, widened) if sample.heap else widened
