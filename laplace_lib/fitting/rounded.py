"""Values that were rounded to a grid, and the fit to their cells."""

import numpy as np
from scipy import optimize

from .._checks import Array
from ..families.base import Estimate, Family, Fixed
from ..sample.grid import Grid
from .cells import Model, fit_counts, log_probabilities

MOST_CELLS = 64  # more would slow every refit, and add next to no power


def edges_for(grid: Grid, model: Model, x: Array) -> Array:
    """Edges that cover the sample and the model's tails. The cells of a fine grid are merged."""
    far = np.geomspace(0.05 / x.size, 0.5, 4)
    tails = model.family.freeze(model.params).ppf(np.r_[far, 1 - far])
    first, last = grid.cell(np.r_[tails, x[0]]).min(), grid.cell(np.r_[tails, x[-1]]).max()
    if last - first < MOST_CELLS:
        return grid.lower_edge(np.arange(first, last + 2))
    # The sample's own quantiles keep its bulk apart even if an outlier has blown up the model.
    own = np.quantile(x, np.linspace(0, 1, MOST_CELLS // 4))
    cells = grid.cell(np.r_[tails, model.edges(MOST_CELLS * 2 // 3), own, x[0] + grid.step])
    return grid.lower_edge(np.unique(cells))


def count(x: Array, edges: Array) -> Array:
    """How many values of a sorted sample each cell holds, as one row."""
    return np.diff(np.r_[0, np.searchsorted(x, edges), x.size])[None]


def first_guess(x: Array, grid: Grid, family: Family, fixed: Fixed) -> Estimate:
    """The ordinary fit to a sorted sample without its ties, which would draw a peak to themselves."""
    spread = family.within_support(grid.spread_evenly(x), x)
    return family.estimate(spread[None], fixed)


def fit_rounded(x: Array, grid: Grid, family: Family, fixed: Fixed) -> tuple[Estimate, float]:
    """Maximise the probability that values round to this sorted sample; also returns its logarithm."""
    guess = first_guess(x, grid, family, fixed)
    edges = grid.edges_around(x)
    model, counts = Model.of(family, guess.params, tuple(fixed)), count(x, edges)
    if (occupied := np.count_nonzero(counts)) <= len(model.free):
        raise ValueError(f"The rounded values fall in only {occupied} cells, too few to fit this family.")
    model = Model.of(family, fit_counts(model, edges, counts, 1e-6)[0], tuple(fixed))

    def cost(steps: Array) -> float:
        return -float((counts * log_probabilities(family, model.moved(steps[None]), edges)).sum())

    steps = np.zeros(len(model.free))
    if model.free:  # scoring can stall on a kink
        simplex = np.vstack([steps, np.eye(steps.size) / x.size**0.5])
        options = {"initial_simplex": simplex, "xatol": 1e-3 / x.size**0.5, "fatol": 1e-6}
        bounds = [(-2, 2)] * steps.size
        steps = optimize.minimize(cost, steps, method="Nelder-Mead", bounds=bounds, options=options).x
    return Estimate(model.moved(steps[None]), guess.limit), -cost(steps)
