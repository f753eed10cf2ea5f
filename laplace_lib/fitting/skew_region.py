"""A confidence region for the skew-Laplace: parameters whose likelihood ratio is below a simulated cutoff.

The likelihood has a corner at every value and a boundary close by, so the chi-square cutoff is too low, and
the more so the fewer values lie in the short tail.
"""

from functools import lru_cache

import numpy as np
from scipy import special, stats

from .._checks import Array
from ..families.base import Params
from ..families.skew_laplace import SkewLaplace, distance_sums
from ..sample.grid import Grid
from ..simulation import simulate
from .cells import Model
from .rounded import merged_cells

SKEW = SkewLaplace()
SIMULATED_SIZE = 200  # a larger sample borrows the cutoffs of this size, for as many values in its short tail
SHORT_TAILS = np.array([0, 1, 3, 9, 27, 81])  # the expected counts for which cutoffs are simulated
# The grid over the region.
MODES = 100
SHARES = 21
# The search through the region of rounded values.
WALKERS = 300
STEPS = 60


@lru_cache(maxsize=1024)
def _cutoff(n: int, short_tail: float, confidence: float) -> float:
    """The simulated critical value of the likelihood ratio: the largest of the three parameters'.

    The seed is fixed, so that the result can be cached.
    """
    truth = {"mu": 0.0, "alpha": short_tail / n, "beta": 1 - short_tail / n}

    def ratios(rng: np.random.Generator, rows: int) -> Array:
        x = np.sort(SKEW.draw(rng, (rows, n), truth))
        known = [{}, *({name: value} for name, value in truth.items())]
        best, *others = (SKEW.loglik(x, SKEW.estimate(x, fixed).params) for fixed in known)
        return 2 * (best - np.array(others)).T

    replications = int(min(100 / (1 - confidence), 100_000))
    simulated = np.quantile(simulate(ratios, replications, n=n, rng=n), confidence, axis=0).max()
    return max(simulated, stats.chi2.ppf(confidence, 1))


def _likelihood_region_boundary(x: Array, cutoff: float) -> Params:
    """A grid of parameters on the edge of the region where the likelihood ratio is at most `cutoff`."""
    n = x.size
    below, above = distance_sums(x)
    totals = (np.sqrt(below) + np.sqrt(above)) ** 2  # n times the best width for a mode at each value
    largest = totals.min() * np.exp(cutoff / (2 * n))
    inside = np.flatnonzero(totals <= largest)
    # Beyond either end of the sample, one sum of distances is 0 and the other grows by n per unit.
    # The outer knots lie where the region ends, which for a large sample is very close to it.
    left = max(largest - above[0], 0)
    right = max(largest - below[-1], 0)
    knots = np.r_[x[0] - left / n, x, x[-1] + right / n]
    below = np.r_[0, below, below[-1] + right]
    above = np.r_[above[0] + left, above, 0]
    values = x[inside[np.linspace(0, inside.size - 1, MODES).astype(int)]]
    flanks = [np.linspace(knots[i], knots[i + 1], MODES // 2) for i in (inside[0], inside[-1] + 1)]
    mu = np.unique(np.concatenate([values, *flanks]))
    low = np.interp(mu, knots, below)
    high = np.interp(mu, knots, above)
    kept = (np.sqrt(low) + np.sqrt(high)) ** 2 <= largest * (1 + 1e-12)
    mu = mu[kept, None]
    low = low[kept, None]
    high = high[kept, None]
    # With s = alpha / width, the best width is (low / s + high / (1 - s)) / n: a quadratic bounds s.
    middle = (largest + low - high) / (2 * largest)
    reach = np.sqrt((middle**2 - low / largest).clip(0))
    share = (middle + reach * np.cos(np.linspace(0, np.pi, SHARES))).clip(0, 1)
    total = low / share.clip(1e-300) + high / (1 - share).clip(1e-16)
    # The width may differ from the best by a factor 1 / u, where u - log u - 1 is the slack per value.
    slack = np.log(largest / total).clip(1e-12)
    roots = [-special.lambertw(-np.exp(-1 - slack), branch).real for branch in (0, -1)]
    width = np.array([total / n / u for u in roots])
    return {"mu": mu + 0 * width, "alpha": share * width, "beta": (1 - share) * width}


def _cutoff_for(x: Array, confidence: float) -> float:
    """The largest cutoff over every skewness that a sorted sample leaves plausible."""
    size = min(x.size, SIMULATED_SIZE)
    wide = _likelihood_region_boundary(x, _cutoff(size, 0, confidence))
    counts = x.size * np.minimum(wide["alpha"], wide["beta"]) / (wide["alpha"] + wide["beta"])
    first, last = np.searchsorted(SHORT_TAILS, [counts.min(), counts.max()], side="right") - 1
    plausible = SHORT_TAILS[first : last + 1].clip(max=size / 2)
    return max(_cutoff(size, float(each), confidence) for each in plausible)


def region(x: Array, confidence: float) -> Params:
    """Points on the edge of the confidence region of a sorted sample; their extremes end the intervals."""
    return _likelihood_region_boundary(x, _cutoff_for(x, confidence))


def rounded_region(x: Array, grid: Grid, best: Model, confidence: float) -> Params:
    """Points in the confidence region of a rounded sample, whose likelihood gives it no closed form.

    Walkers spread from the best fit. Each steps along the line between two others, so that they follow
    a thin ridge too, and stays if it is still inside. The seed is fixed: this is a search, not an estimate.
    """
    rng = np.random.default_rng(0)
    partition = merged_cells(grid, best, x)
    counts = partition.counts(x)

    def loglik(points: Array) -> Array:
        params = dict(zip(SKEW.parameters, points.T[:, :, None]))
        return (counts * partition.log_probabilities(SKEW, params)).sum(axis=1)

    start = np.array([[best.params[name] for name in SKEW.parameters]])
    lowest = loglik(start) - _cutoff_for(grid.spread_evenly(x), confidence) / 2
    jitter = 0.1 * start[0, 1:].sum() / x.size**0.5
    visited = [start.repeat(WALKERS, axis=0)]
    for _ in range(STEPS):
        now = visited[-1]
        moved = now + rng.random((WALKERS, 1)) * (rng.permutation(now) - rng.permutation(now))
        moved += jitter * rng.normal(size=now.shape)
        moved[:, 1:] = moved[:, 1:].clip(0)
        with np.errstate(all="ignore"):  # a point with both scales at 0 is simply outside
            visited.append(np.where(loglik(moved)[:, None] >= lowest, moved, now))
    return dict(zip(SKEW.parameters, np.vstack(visited).T))
