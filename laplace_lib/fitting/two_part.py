"""The model of a whole sample whose heap was set aside, and the intervals for its quantiles."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from .._checks import Array
from ..families.heaped import Heaped
from ..sample.blocks import long_run_variance
from ..sample.record import Sample
from .intervals import Intervals, percent

HEAP_SHARE = "share of the heap"


def whole_distribution(rest: Any, sample: Sample) -> Any:
    """Return the fitted distribution of the rest, with the sample's heap put back if it had one."""
    if not sample.heap:
        return rest
    resolution = sample.grid.step if sample.grid and sample.grid.excluded_cell is not None else 0
    return Heaped(rest, sample.heap.value, sample.heap.share, resolution)


def _share_interval(share: float, sample: Sample, confidence: float) -> tuple[float, float]:
    """Return Jeffreys' interval for the heap's share, from the effective sample size under dependence."""
    size: float = sample.whole.size
    if sample.dependence.allowed_for:
        size /= max(1, long_run_variance(np.asarray(sample.is_kept, float)) / (share * (1 - share)))
    return stats.beta.interval(confidence, size * share + 0.5, size * (1 - share) + 0.5)


def _combined(intervals: Array) -> Array:
    """Combine the doubt in the rest with that in the share, by adding their margins in quadrature.

    The axes are the share (its estimate, then its ends), the quantile, and (estimate, low, high).
    """
    estimates, lows, highs = np.moveaxis(intervals, -1, 0)
    estimate = estimates[0]
    with np.errstate(invalid="ignore"):  # an infinite margin leaves the envelope of the three intervals
        low = estimate - np.hypot(estimate - lows[0], estimate - estimates.min(axis=0))
        high = estimate + np.hypot(highs[0] - estimate, estimates.max(axis=0) - estimate)
    return np.column_stack([estimate, np.fmax(low, lows.min(axis=0)), np.fmin(high, highs.max(axis=0))])


def two_part_intervals(
    whole: Heaped,
    sample: Sample,
    of_the_rest: Callable[[Sequence[float]], Intervals],
    quantiles: Sequence[float],
    confidence: float,
) -> Intervals:
    """Compute intervals for the heap's share, the parameters of the rest, and the quantiles of the whole."""
    shares = [whole.probability, *_share_interval(whole.probability, sample, confidence)]
    weights = np.array([[replace(whole, probability=share).weight] for share in shares])
    wanted = np.array(quantiles, float)
    # The quantile of the rest that is meant, if the wanted one lies below the heap, and if above it.
    levels = np.array([wanted / weights, 1 - (1 - wanted) / weights])
    is_inside = (levels > 0) & (levels < 1)

    rest = of_the_rest(levels[is_inside].tolist())
    n_parameters = len(rest.table) - is_inside.sum()
    intervals = np.where(levels > 0, np.inf, -np.inf)[..., None].repeat(3, axis=-1)
    intervals[is_inside] = rest.table.to_numpy()[n_parameters:]

    parameters = rest.table.iloc[:n_parameters]
    rows = np.vstack([shares, parameters, whole.joined(*map(_combined, intervals))])
    index = [HEAP_SHARE, *parameters.index, *map(percent, quantiles)]
    return rest._replace(table=pd.DataFrame(rows, index, rest.table.columns))
