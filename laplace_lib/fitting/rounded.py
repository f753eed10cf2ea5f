"""Fit a family to values that were rounded to a grid."""

import numpy as np
from scipy import optimize

from .._checks import Array
from ..families.base import Boundary, Estimate, Family, Fixed, Params
from ..sample.grid import Grid
from .cells import Model, Partition, fisher_scoring, step_bounds

MOST_CELLS = 64  # more would slow every refit, and add next to no power
MOST_FOR_A_GUESS = 10_000  # values; the search that follows it counts them all
AS_GOOD = 1e-4  # in log-likelihood: a limit that comes this close to the best fit is the fit
IN_REACH = 0.05  # another start is given up if scoring leaves it further behind the best
MOST_RESTARTS = 6
LONGEST_STEP = 2  # of one simplex search, in the units of `Family.moved`
OFF_CENTRE = 1e-3  # in steps of the grid; a point that is closer to the middle of a cell lies on it
TAILS_ONLY = 1e-3  # a fit with less probability than this outside an excluded cell is at a limit


def _cut_below(grid: Grid, cells: Array) -> Partition:
    """Return the partition with an edge below each of these cells, and on either side of an excluded one."""
    if grid.excluded_cell is None:
        return Partition(grid.lower_edge(cells))
    cells = np.union1d(cells, [grid.excluded_cell, grid.excluded_cell + 1])
    excluded = int(np.searchsorted(cells, grid.excluded_cell)) + 1
    return Partition(grid.lower_edge(cells), excluded)


def _thinned(x: Array, count: int) -> Array:
    """Return `count` values of a sorted sample at equally spaced ranks, from the first to the last.

    The ranks are symmetric if `count` is even.
    """
    return x[np.linspace(0, x.size - 1, count).round().astype(int)]


def occupied_cells(grid: Grid, x: Array) -> Partition:
    """Return a partition in which every value has its own rounding cell."""
    occupied = np.unique(grid.cell(x[np.r_[True, x[1:] != x[:-1]]]))
    blur = np.floor(4 * np.spacing(np.abs(occupied)))  # 0, unless a cell is too far out to have two edges
    return _cut_below(grid, np.union1d(occupied - blur, occupied + 1 + blur))


def merged_cells(grid: Grid, model: Model, x: Array) -> Partition:
    """Return cells that cover a sorted sample and the model's tails; those of a fine grid are merged."""
    far = np.geomspace(0.05 / x.size, 0.5, 4)[:-1]
    tails = model.family.freeze(model.params).ppf(np.r_[far, 1 - far])
    first = grid.cell(np.r_[tails, x[0]]).min()
    last = grid.cell(np.r_[tails, x[-1]]).max()
    if last - first < MOST_CELLS:
        return _cut_below(grid, np.arange(first, last + 2))
    # The sample's own quantiles keep its bulk apart even if an outlier has blown up the model.
    own = grid.cell(_thinned(x, MOST_CELLS // 4))
    # Every rule here treats left and right alike, so that a sample and its mirror image get the same test.
    lower, upper = np.split(own, 2)
    points = np.r_[tails, model.edges(MOST_CELLS * 2 // 3)]
    places = (points - grid.origin) / grid.step
    # A point in the middle of a cell, as a median often is, has two nearest edges.
    nearest = np.ceil([places - OFF_CENTRE, places + OFF_CENTRE])
    return _cut_below(grid, np.unique(np.r_[nearest.ravel(), lower + 1, upper, own[0], own[-1] + 1]))


def _as_if_exact(x: Array, grid: Grid, family: Family, fixed: Fixed) -> Array:
    """Return a sorted sample as one row, with its ties spread out, as they would draw a peak to themselves.

    An excluded cell is filled like its neighbours, as it would look like a dip between two humps.
    """
    x = _thinned(x, min(x.size, MOST_FOR_A_GUESS))
    cells = grid.cell(x)
    if grid.excluded_cell is not None and cells[0] < grid.excluded_cell < cells[-1]:
        filling = np.full(np.count_nonzero(np.abs(cells - grid.excluded_cell) == 1) // 2, grid.excluded_cell)
        x = np.sort(np.r_[x, grid.origin + grid.step * filling])
    return family.within_support(grid.spread_evenly(x), x, fixed)[None]


def first_guess(x: Array, grid: Grid, family: Family, fixed: Fixed) -> Estimate:
    """Fit a sorted sample by the density, with its ties spread over their cells."""
    return family.estimate(_as_if_exact(x, grid, family, fixed), fixed)


def _starts(x: Array, grid: Grid, family: Family, fixed: Fixed) -> Params:
    """Return the first guess and the family's other starts, as the rows of one set of columns."""
    spread = _as_if_exact(x, grid, family, fixed)
    guess = family.estimate(spread, fixed).params
    starts = [guess, *({**each, **fixed} for each in family.other_starts(spread, guess, fixed))]
    return {name: np.vstack([each[name] for each in starts]).astype(float) for name in family.parameters}


def _polish(model: Model, partition: Partition, counts: Array) -> tuple[Model, float]:
    """Finish a search by Nelder and Mead's method, as scoring can stall on a kink or a ridge.

    Also returns the log-likelihood.
    """

    def cost(steps: Array) -> float:
        return -float((counts * partition.log_probabilities(model.family, model.moved(steps[None]))).sum())

    still = np.zeros(len(model.free))
    error = counts.sum() ** -0.5
    least_cost = cost(still)
    for _ in range(MOST_RESTARTS if model.free else 0):
        reach = np.vstack(step_bounds(model.family, model.moved(still[None]), model.free))
        least, greatest = reach.clip(-LONGEST_STEP, LONGEST_STEP)
        simplex = np.vstack([still, np.diag(np.where(greatest > error, error, -error))])
        options = {"initial_simplex": simplex, "xatol": 1e-2 * error, "fatol": 1e-5}
        bounds = optimize.Bounds(least, greatest)
        result = optimize.minimize(cost, still, method="Nelder-Mead", bounds=bounds, options=options)
        model = model._replace(params=Model.of(model.family, model.moved(result.x[None])).params)
        gain = least_cost - result.fun
        least_cost = result.fun
        if gain < 1e-2 and np.abs(result.x).max() < LONGEST_STEP / 2:
            break
    return model, -least_cost


def _estimate(model: Model, partition: Partition, fixed: Fixed) -> Estimate:
    """Return a fitted model as columns, with the limit at which it lies."""
    family = model.family
    params = {name: np.full((1, 1), value) for name, value in model.params.items()}
    for name in family.bounds.keys() & model.free:  # a step onto a bound can pass it by a rounding error
        params[name] = params[name].clip(*family.bounds[name])
    limit = family.limit_at(params, fixed)
    if partition.excluded_cell is not None and model.free and not limit[0]:
        unconditional = Partition(partition.edges).log_probabilities(family, params)
        outside = 1 - np.exp(unconditional[:, partition.excluded_cell])
        limit = np.where(outside < TAILS_ONLY, Boundary.IN_EXCLUDED_CELL, Boundary.NONE)
    return Estimate(params, limit)


def fit_rounded(x: Array, grid: Grid, family: Family, fixed: Fixed) -> tuple[Estimate, float]:
    """Maximise the probability that values round to this sorted sample; also return its logarithm."""
    partition = occupied_cells(grid, x)
    counts = partition.counts(x)
    if partition.excluded_cell is not None and counts[0, partition.excluded_cell]:
        raise ValueError("Some values lie in the rounding cell that was set aside.")
    free = tuple(name for name in family.parameters if name not in fixed)
    starts = _starts(x, grid, family, fixed)
    repeated = counts.repeat(len(starts[family.parameters[0]]), axis=0)
    scored, logs = fisher_scoring(family, starts, free, partition, repeated, 1e-5)
    logliks = (counts * logs).sum(axis=1)
    limits = family.limit_at(scored, fixed)

    fits = []
    contenders = np.r_[limits[0], limits[logliks >= logliks.max() - IN_REACH]]
    for limit in np.unique(contenders):  # the best of each kind
        row = np.where(limits == limit, logliks, -np.inf).argmax()
        start = Model.of(family, {name: column[row] for name, column in scored.items()}, tuple(fixed))
        model, loglik = _polish(start, partition, counts)
        fits.append((_estimate(model, partition, fixed), loglik))
    # Towards a limit the likelihood flattens, so a search for it from inside stops short.
    head_start = {Boundary.NONE: 0, Boundary.EXPONENTIAL: 2 * AS_GOOD}
    return max(fits, key=lambda fit: fit[1] + head_start.get(fit[0].limit[0], AS_GOOD))
