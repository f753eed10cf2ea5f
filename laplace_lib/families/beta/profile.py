"""The likelihood of a beta-generated family, maximised over its shapes and scale at a given location."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from ..._checks import Array
from ..base import Fixed

SHAPE_CAP = 1e6  # beyond this, log B(a, b) has too few digits to compare likelihoods
WITH_SUM = np.array([[1.0, 0], [0, 1], [1, 1]])  # (a, b) to (a, b, a + b)
BLOCK = 2**14  # values evaluated at a time, to stay in the processor's cache
FAR_OUT = 1e4  # beyond, the normal's logarithms cancel, and its hazard is |z| to eight digits
MOST_SHAPE_STEPS = 40
MOST_SCALE_STEPS = 60
LARGEST_RISE = 9  # a Newton step leaves a shape at most ten times its value
LARGEST_FALL = 0.8  # and at least a fifth of it
WARM_RATIOS = 0.2, 5  # a first guess further off than this says nothing of the next one
PRECISION_AT_CAP = 0.01  # in log sigma; at the cap the likelihood is too noisy for more


class Parent(NamedTuple):
    """A symmetric density proportional to exp(-|z|^power / power)."""

    power: int
    logpdf: Callable[[Array], Array]
    log_tails: Callable[[Array], tuple[Array, Array]]
    lower_quantile: Callable[[Array], Array]  # of a log probability below log ½


class Peak(NamedTuple):
    """The likelihood at a scale and the best shapes for it, with an entry for each location tried."""

    loglik: Array  # per observation
    log_sigma: Array
    a: Array
    b: Array
    a_ratio: Array  # of a to its first guess; nearly the same at a nearby place, so it warms the start
    b_ratio: Array

    @classmethod
    def start(cls, log_sigma: Array) -> "Peak":
        return cls(*np.broadcast_arrays(-np.inf, log_sigma, 1.0, 1.0, 1.0, 1.0))

    def take(self, index: Any) -> "Peak":
        return Peak(*(each[index] for each in self))

    def reshape(self, *shape: int) -> "Peak":
        return Peak(*(each.reshape(shape) for each in self))

    def put(self, index: Any, other: "Peak") -> None:
        for own, new in zip(self, other):
            own[index] = new


def local_terms(parent: Parent, z: Array) -> tuple[Array, Array, Array, Array, Array]:
    """log G, log(1 - G), g / G, g / (1 - G) and g' / g."""
    lower, upper = parent.log_tails(z)
    density = parent.logpdf(z)
    if parent.power == 1:
        return lower, upper, np.exp(density - lower), np.exp(density - upper), -np.sign(z)
    reversed_hazard = np.where(z < -FAR_OUT, -z, np.exp(np.minimum(density - lower, 20)))
    hazard = np.where(z > FAR_OUT, z, np.exp(np.minimum(density - upper, 20)))
    return lower, upper, reversed_hazard, hazard, -z


def _sums(parent: Parent, z: Array) -> Array:
    """Row sums of log g, log G and log(1 - G), and of the two derivatives of each in log sigma."""
    lower, upper, reversed_hazard, hazard, slope = local_terms(parent, z)
    pull = z * slope
    reversed_hazard *= z
    hazard *= z
    total_pull = pull.sum(axis=-1)
    total_reversed_hazard = reversed_hazard.sum(axis=-1)
    total_hazard = hazard.sum(axis=-1)
    total_log_density = total_pull / parent.power + z.shape[-1] * parent.logpdf(np.zeros(1))
    values = [total_log_density, lower.sum(-1), upper.sum(-1)]
    slopes = [-total_pull, -total_reversed_hazard, total_hazard]
    curvatures = [
        parent.power * total_pull,
        total_reversed_hazard + np.einsum("ij,ij->i", reversed_hazard, pull - reversed_hazard),
        -total_hazard - np.einsum("ij,ij->i", hazard, pull + hazard),
    ]
    return np.array([values, slopes, curvatures])


def _trigamma(x: Array) -> Array:
    """The trigamma function to 1e-5: plenty for a Newton step, and several times faster than polygamma."""
    y = 1 / (x + 3)
    return 1 / x**2 + 1 / (x + 1) ** 2 + 1 / (x + 2) ** 2 + y * (1 + y * (1 / 2 + y * (1 / 6 - y * y / 30)))


def _newton_solver(shapes: Array, free: Array) -> Callable[[Array], Array]:
    """Multiplication by the inverse of the beta distribution's information, in the free shapes only."""
    curvatures = _trigamma(WITH_SUM @ shapes)
    # With extreme shapes both differences cancel, so they are kept above their rounding error.
    own = np.where(free, np.maximum(curvatures[:2] - curvatures[2], 1e-15 * curvatures[:2]), 1)
    cross = curvatures[2] * (free[0] & free[1])
    weight = free / np.maximum(own[0] * own[1] - cross**2, 1e-15 * own[0] * own[1])
    return lambda right: (own[::-1] * right + cross * right[::-1]) * weight


def _guess_shapes(logs: Array) -> Array:
    """Starting values of a and b: the solution for small shapes plus that for large, close everywhere."""
    roots = np.sqrt(-logs)
    means = np.exp(logs)
    slack = np.maximum(-np.expm1(np.maximum(*logs)) - np.minimum(*means), 1e-100)
    return 1 / (roots * (roots[0] + roots[1])) + means / (2 * slack)


def _best_shapes(logs: Array, start: Array, movable: Array, tolerance: float) -> Array:
    """The beta distribution's estimates from mean log G and mean log(1 - G), by Newton's method."""
    shapes = start.copy()
    moving = np.arange(start.shape[1])
    for _ in range(MOST_SHAPE_STEPS):
        now = shapes[:, moving]
        psi = special.digamma(WITH_SUM @ now)
        score = logs[:, moving] - psi[:2] + psi[2]
        free = movable & (now < SHAPE_CAP)
        change = _newton_solver(now, free)(score) / now
        # A shape leaves the cap only once the other has settled and the likelihood still pulls it down.
        if (leaving := movable & ~free & (score < 0)).any():
            leaving &= np.maximum(*np.abs(change)) < tolerance
            together = _newton_solver(now, free | leaving)(score) / now
            change = np.where(np.logical_or(*leaving & (together > 0)), change, together)
        size = np.maximum(*np.abs(change))
        if size.max() > 0.5 or now.max() > SHAPE_CAP / 2:  # shorten the step, but keep its direction
            largest_rise = (SHAPE_CAP * (1 + 1e-9) / now - 1).clip(1e-9, LARGEST_RISE)
            largest_change = np.where(change > 0, largest_rise, LARGEST_FALL)
            change /= np.maximum(1, np.maximum(*np.abs(change) / largest_change))
        after = np.minimum(now * (1 + change), np.maximum(now, SHAPE_CAP))
        shapes[:, moving] = after
        reached_cap = np.logical_or(*((after >= SHAPE_CAP) & free))
        moving = moving[(size >= tolerance) | reached_cap]
        if not moving.size:
            break
    return shapes


def _terms(parent: Parent, x: Array, row: Array, mu: Array, log_sigma: Array) -> Array:
    """`_sums` per observation, for each triple of a row of x, a mu and a sigma."""
    n = x.shape[-1]
    sums = np.zeros((3, 3, row.size))
    per_block = max(1, BLOCK // n)
    inverse = np.exp(-log_sigma)
    for first in range(0, row.size, per_block):
        part = slice(first, first + per_block)
        for column in range(0, n, BLOCK):
            z = (x[row[part], column : column + BLOCK] - mu[part, None]) * inverse[part, None]
            sums[..., part] += _sums(parent, z)
    return sums / n


def evaluate(
    parent: Parent, x: Array, row: Array, mu: Array, at: Peak, fixed: Fixed, tolerance: float
) -> tuple[Peak, Array, Array]:
    """The likelihood with the best shapes, and its slope and curvature in log sigma."""
    movable = np.array([["a" not in fixed], ["b" not in fixed]])
    terms = _terms(parent, x, row, mu, at.log_sigma)
    logs = np.minimum(terms[0, 1:], -1e-100)
    guess = _guess_shapes(logs)
    warm = np.minimum(guess * [at.a_ratio, at.b_ratio], SHAPE_CAP)
    start = np.where(movable, warm, [[fixed.get("a", 1)], [fixed.get("b", 1)]])
    shapes = _best_shapes(logs, start, movable, tolerance)
    value, slope, curvature = terms[:, 0] + (shapes[0] - 1) * terms[:, 1] + (shapes[1] - 1) * terms[:, 2]
    # The shapes follow sigma, which flattens the profile.
    cross_derivatives = terms[1, 1:]
    solve = _newton_solver(shapes, movable & (shapes < SHAPE_CAP))
    curvature += np.add(*cross_derivatives * solve(cross_derivatives))
    ratios = (shapes / np.minimum(guess, SHAPE_CAP)).clip(*WARM_RATIOS)
    loglik = value - special.betaln(*shapes) - at.log_sigma
    return Peak(loglik, at.log_sigma, *shapes, *ratios), slope - 1, curvature


def maximise_over_sigma(
    parent: Parent, x: Array, row: Array, mu: Array, start: Peak, floor: Array, fixed: Fixed, tolerance: float
) -> Peak:
    """Maximise the likelihood locally in log sigma, down to `floor`, for each pair of a row of x and a mu.

    Newton's method with a trust radius, which is shorter downwards so as not to step over a low
    peak into the spike's basin.
    """
    peak = Peak(*np.array(start))
    radius = np.ones(row.size)
    last_step = np.zeros(row.size)
    moving = np.arange(row.size)
    for _ in range(MOST_SCALE_STEPS):
        at = peak.take(moving)
        at, slope, curvature = evaluate(parent, x, row[moving], mu[moving], at, fixed, tolerance**0.5 / 4)
        overshot = slope * last_step[moving] < 0
        reach = radius[moving] / (1 + overshot)
        radius[moving] = reach
        step = (slope / np.maximum(-curvature, 1e-12)).clip(-reach / 3, reach)
        step = np.maximum(step, floor[moving] - at.log_sigma) * ("sigma" not in fixed)
        last_step[moving] = step
        estimated = np.maximum(at.a * ("a" not in fixed), at.b * ("b" not in fixed))
        precision = np.where(estimated < SHAPE_CAP, tolerance, PRECISION_AT_CAP)
        done = np.abs(step) < precision
        gain = (-curvature * step**2 / 2).clip(0, tolerance**2)
        peak.put(moving, at._replace(loglik=at.loglik + gain, log_sigma=at.log_sigma + step))
        moving = moving[~done]
        if not moving.size:
            break
    return peak
