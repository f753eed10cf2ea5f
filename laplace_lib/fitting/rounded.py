"""Fit a family to values that were rounded to a grid."""

import numpy as np
from scipy import optimize

from .._checks import Array
from ..families.base import Estimate, Family, Fixed
from ..sample.grid import Grid
from .cells import Model, Partition, fit_counts

MOST_CELLS = 64  # more would slow every refit, and add next to no power


def _cut_below(grid: Grid, cells: Array) -> Partition:
    """Return the partition with an edge below each of these cells, and one on either side of the hole."""
    if grid.hole is None:
        return Partition(grid.lower_edge(cells))
    cells = np.union1d(cells, [grid.hole, grid.hole + 1])
    return Partition(grid.lower_edge(cells), hole=int(np.searchsorted(cells, grid.hole)) + 1)


def occupied_cells(grid: Grid, x: Array) -> Partition:
    """Return a partition in which every value has its own rounding cell."""
    occupied = np.unique(grid.cell(x))
    return _cut_below(grid, np.union1d(occupied, occupied + 1))


def merged_cells(grid: Grid, model: Model, x: Array) -> Partition:
    """Return cells that cover a sorted sample and the model's tails; those of a fine grid are merged."""
    far = np.geomspace(0.05 / x.size, 0.5, 4)
    tails = model.family.freeze(model.params).ppf(np.r_[far, 1 - far])
    first = grid.cell(np.r_[tails, x[0]]).min()
    last = grid.cell(np.r_[tails, x[-1]]).max()
    if last - first < MOST_CELLS:
        cells = np.arange(first, last + 2)
    else:
        # The sample's own quantiles keep its bulk apart even if an outlier has blown up the model.
        own = np.quantile(x, np.linspace(0, 1, MOST_CELLS // 4))
        cells = np.unique(grid.cell(np.r_[tails, model.edges(MOST_CELLS * 2 // 3), own, x[0] + grid.step]))
    return _cut_below(grid, cells)


def first_guess(x: Array, grid: Grid, family: Family, fixed: Fixed) -> Estimate:
    """Fit a sorted sample with its ties spread out, as they would draw a peak to themselves."""
    spread = family.within_support(grid.spread_evenly(x), x)
    return family.estimate(spread[None], fixed)


def fit_rounded(x: Array, grid: Grid, family: Family, fixed: Fixed) -> tuple[Estimate, float]:
    """Maximise the probability that values round to this sorted sample; also return its logarithm."""
    guess = first_guess(x, grid, family, fixed)
    partition = occupied_cells(grid, x)
    counts = partition.counts(x)
    scored, _ = fit_counts(Model.of(family, guess.params, tuple(fixed)), partition, counts, 1e-6)
    model = Model.of(family, scored, tuple(fixed))

    def cost(steps: Array) -> float:
        return -float((counts * partition.log_probabilities(family, model.moved(steps[None]))).sum())

    steps = np.zeros(len(model.free))
    if model.free:  # scoring can stall on a kink
        simplex = np.vstack([steps, np.eye(steps.size) / x.size**0.5])
        options = {"initial_simplex": simplex, "xatol": 1e-3 / x.size**0.5, "fatol": 1e-6}
        bounds = [(-2, 2)] * steps.size
        steps = optimize.minimize(cost, steps, method="Nelder-Mead", bounds=bounds, options=options).x
    return Estimate(model.moved(steps[None]), guess.limit), -cost(steps)
