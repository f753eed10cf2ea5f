"""Null distributions by simulation with refitting."""

from dataclasses import dataclass

import numpy as np

from ..._checks import Array
from ...families.base import Family, Params
from ...fitting.cells import Model
from ...sample.grid import Grid
from ..statistics import Measure
from ..statistics.fitted import Fitted
from .counts import fit_cells


@dataclass(frozen=True)
class NullModel:
    """Draws the statistic under a fitted model; a task for `simulate`."""

    family: Family
    params: Params
    limit: int
    n: int
    measure: Measure
    grid: Grid | None = None

    def _draw(self, rng: np.random.Generator, rows: int) -> Fitted:
        x = self.family.draw(rng, (rows, self.n), self.params)
        if self.grid:
            return Fitted.of(self.family.within_support(self.grid.spread(x, rng), x), self.family)
        x.sort()
        return Fitted.of(x, self.family)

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
            sample = self._draw(rng, min(wanted, 2 * rows) if drawn < patience else rows - found)
            chosen = np.flatnonzero((sample.limit == self.limit) | (drawn >= patience))[: rows - found]
            if chosen.size:
                kept.append(self.measure(sample.take(chosen)))
            found, drawn = found + chosen.size, drawn + len(sample.x)
        return np.concatenate(kept)


def observe(
    x: Array, family: Family, measure: Measure, grid: Grid | None, rng: np.random.Generator
) -> tuple[Array, NullModel]:
    """The statistics of one sorted sample, and the model to judge them by."""
    centre = 0 if family.positive else x[x.size // 2]  # resamples drawn around zero keep their digits
    x, grid = x - centre, grid and Grid(grid.origin - centre, grid.step)
    sample = Fitted.of(family.within_support(grid.spread(x, rng), x)[None] if grid else x[None], family)
    # Spread values would overstate the scale, so resamples come from the fit to the counts.
    model = fit_cells(x, family, grid).model if grid else Model.of(family, sample.params)
    return measure(sample)[0], NullModel(family, model.params, sample.limit[0], x.size, measure, grid)
