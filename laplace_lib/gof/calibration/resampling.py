"""Null distributions by the parametric bootstrap: simulate from the fit, and refit each resample."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._checks import Array
from ...families.base import Family, Fixed, Params
from ...fitting.cells import Model
from ...sample.grid import Grid
from ..statistics import Measure
from ..statistics.fitted import FittedBatch
from .counts import fit_cells

LEAST_REMAINING_PROBABILITY = 1e-280  # a share of a smaller probability could underflow
FIRST_ROUND = 25  # of resamples that may stop early; each later round doubles their number


def _draw_outside(dist: Any, grid: Grid, count: int, rng: np.random.Generator) -> Array:
    """Draw from a law given that it misses the excluded cell, by inverting each tail from its own end."""
    start, end = grid.lower_edge(np.array(grid.excluded_cell) + [0, 1])
    below = dist.cdf(start)
    above = dist.sf(end)
    if below + above < LEAST_REMAINING_PROBABILITY:
        raise ValueError("The model leaves no probability outside the heap, so it cannot be resampled.")
    on_left = rng.random(count) < below / (below + above)
    shares = 1 - rng.random(count)
    x = np.empty(count)
    x[on_left] = dist.ppf(shares[on_left] * below)
    x[~on_left] = dist.isf(shares[~on_left] * above)
    return x


@dataclass(frozen=True)
class Bootstrap:
    """Draws samples from a fitted model, refits them and computes statistics; a task for `simulate`."""

    family: Family
    params: Params
    limit: int
    n: int
    measure: Measure
    grid: Grid | None = None
    fixed: Fixed = field(default_factory=dict)

    def _draw(self, rng: np.random.Generator, rows: int) -> FittedBatch:
        x = self.family.draw(rng, (rows, self.n), self.params)
        if self.grid and self.grid.excluded_cell is not None:
            excluded = self.grid.cell(x) == self.grid.excluded_cell
            x[excluded] = _draw_outside(self.family.freeze(self.params), self.grid, excluded.sum(), rng)
        if self.grid:
            x = self.family.within_support(self.grid.spread(x, rng), x, self.fixed)
        else:
            x.sort()
        return FittedBatch.of(x, self.family, self.fixed)

    def __call__(self, rng: np.random.Generator, rows: int) -> Array:
        if self.family.pivotal:
            return self.measure(self._draw(rng, rows))
        # A statistic's law differs on and off the boundary, so only resamples that land as the data
        # did are counted. Where that is too rare, the others make up the number.
        patience = 6 * rows + 50 if self.family.iterative else 100 * rows + 1000
        kept: list[Array] = []
        found = drawn = 0
        while found < rows:
            wanted = int((rows - found) * (drawn + 1) / (found + 1) * 1.05) + 1
            batch = self._draw(rng, min(wanted, 2 * rows) if drawn < patience else rows - found)
            chosen = np.flatnonzero((batch.limit == self.limit) | (drawn >= patience))[: rows - found]
            if chosen.size:
                kept.append(self.measure(batch.take(chosen)))
            found += chosen.size
            drawn += len(batch.x)
        return np.concatenate(kept)


def statistic_and_bootstrap(
    x: Array,
    family: Family,
    measure: Measure,
    grid: Grid | None,
    rng: np.random.Generator,
    fixed: Fixed | None = None,
) -> tuple[Array, Bootstrap]:
    """Return the statistics of one sorted sample, and the bootstrap to judge them by."""
    centre = 0 if family.positive else x[x.size // 2]  # resamples drawn around zero keep their digits
    x = x - centre
    fixed = dict(fixed or {})
    if family.location in fixed:
        fixed[family.location] -= centre
    if grid:
        grid = grid._replace(origin=grid.origin - centre)
        fitted = FittedBatch.of(family.within_support(grid.spread(x, rng), x, fixed)[None], family, fixed)
        # Spread values would overstate the scale, so resamples come from the fit to the counts.
        model = fit_cells(x, family, grid, fixed).model
    else:
        fitted = FittedBatch.of(x[None], family, fixed)
        model = Model.of(family, fitted.params)
    return measure(fitted)[0], Bootstrap(family, model.params, fitted.limit[0], x.size, measure, grid, fixed)


def critical_value(null: Array, level: float) -> Array:
    """Return the upper `level` point along the first axis; infinite with too few resamples to reject."""
    rank = int(level * (len(null) + 1) + 1e-9)
    return np.partition(null, -rank, axis=0)[-rank] if rank else np.full(null.shape[1:], np.inf)


def _as_bad(observed: Array | float, null: Array) -> Array:
    return null >= observed - 1e-12 * np.abs(observed)


def monte_carlo_pvalue(observed: Array, null: Array) -> Array:
    return (1 + _as_bad(observed, null).sum(axis=0)) / (1 + len(null))


def resample_until(enough: int, observed: float, draw: Callable[[int], Array], most: int) -> Array:
    """Draw up to `most` statistics, but stop at the one that makes `enough` as large as the observed.

    That one is left out, which turns `monte_carlo_pvalue` into Besag and Clifford's sequential p-value:
    `enough` over the number drawn. It is as exact as that of a fixed number.
    """
    null = np.empty(0)
    while null.size < most:
        null = np.r_[null, draw(min(max(null.size, FIRST_ROUND), most - null.size))]
        as_bad = np.flatnonzero(_as_bad(observed, null))
        if as_bad.size >= enough:
            return null[: as_bad[enough - 1]]
    return null
