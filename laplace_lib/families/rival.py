"""What the families from outside the papers share: scipy's distribution, and a climb to the maximum."""

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .._checks import Array
from .base import Family, Fixed, Params, median

DIFFERENCE = 1e-4  # about the fourth root of the rounding error, as second differences need
TOLERANCE = 1e-13  # of the log-likelihood per value
MOST_STEPS = 200
LEAST_LOG_SIGMA = -7  # in typical deviations
Objective = Callable[[Array, Array], Array]  # row numbers, and a point for each, to a mean log-likelihood


class Rival(Family):
    iterative = True


def standardised(x: Array) -> tuple[Array, Array, Array]:
    """Sorted rows with their median at 0 and a typical deviation of 1; and the median and that deviation."""
    centre = median(x)
    deviations = np.abs(x - centre)
    spread = np.median(deviations, axis=-1, keepdims=True)  # 0 if half of the sample is tied
    spread = np.where(spread > 0, spread, deviations.mean(axis=-1, keepdims=True))
    return (x - centre) / spread, centre, spread


def _derivatives(objective: Objective, rows: Array, point: Array, value: Array) -> tuple[Array, Array]:
    steps = DIFFERENCE * np.eye(point.shape[1])
    up, down = (np.array([objective(rows, point + sign * step) for step in steps]) for sign in (1, -1))
    bend = (up + down - 2 * value).T[..., None] * np.eye(len(steps))
    for i, j in combinations(range(len(steps)), 2):
        bend[:, i, j] = bend[:, j, i] = objective(rows, point + steps[i] + steps[j]) - up[i] - up[j] + value
    return (up - down).T / (2 * DIFFERENCE), bend / DIFFERENCE**2


def climb(objective: Objective, start: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """Newton's method from each row of `start`, within bounds; equal bounds fix a coordinate.

    Returns the points, and the objective there.
    """
    low, high = np.broadcast_to(low, start.shape), np.broadcast_to(high, start.shape)
    rows, point, reach = np.arange(len(start)), start.clip(low, high), np.ones(len(start))
    value = objective(rows, point)
    for _ in range(MOST_STEPS):
        here = point[rows]
        slope, bend = _derivatives(objective, rows, here, value[rows])
        free = ~((here <= low[rows]) & (slope <= 0) | (here >= high[rows]) & (slope >= 0))
        curvatures, axes = np.linalg.eigh(bend * free[:, None] * free[..., None])
        along = np.einsum("rij,ri->rj", axes, slope * free) / np.abs(curvatures).clip(
            1e-7
        )  # uphill at a saddle too
        step = np.einsum("rij,rj->ri", axes, along.clip(-reach[rows, None], reach[rows, None]))
        trial = (here + step).clip(low[rows], high[rows])
        trial_value = objective(rows, trial)
        better = trial_value > value[rows]
        point[rows[better]], value[rows[better]] = trial[better], trial_value[better]
        reach[rows] = np.where(better, 2 * reach[rows], np.abs(step).max(axis=1) / 4).clip(max=4)
        rows = rows[(slope * step).sum(axis=1) > TOLERANCE]
        if not rows.size:
            break
    return point, value


class Found(NamedTuple):
    params: Params  # mu and sigma
    shape: Array
    collapsed: Array  # whether sigma ran to 0, as values tied at the centre can make it


def location_and_scale(
    log_density: Callable[[Array, Array], Array], x: Array, fixed: Fixed, shapes: tuple[float, ...] = ()
) -> Found:
    """Fit mu, sigma and at most one shape, whose start, least and greatest value are `shapes`.

    `log_density` takes standard values and the shape.
    """
    z, centre, spread = standardised(x)
    ranges = [(0, -np.inf, np.inf), (0, LEAST_LOG_SIGMA, np.inf), *([shapes] if shapes else [])]
    start, low, high = (np.tile(each, (len(x), 1)) for each in np.transpose(ranges))
    if "mu" in fixed:
        low[:, :1] = high[:, :1] = (fixed["mu"] - centre) / spread
    if "sigma" in fixed:
        low[:, 1:2] = high[:, 1:2] = np.log(fixed["sigma"] / spread)

    def objective(rows: Array, point: Array) -> Array:
        standard = (z[rows] - point[:, :1]) * np.exp(-point[:, 1:2])
        return log_density(standard, point[:, 2:]).mean(axis=-1) - point[:, 1]

    point, _ = climb(objective, start, low, high)
    params = {"mu": centre + spread * point[:, :1], "sigma": spread * np.exp(point[:, 1:2])}
    params |= {name: np.full((len(x), 1), fixed[name]) for name in params if name in fixed}
    return Found(params, point[:, 2:], (point[:, 1] <= LEAST_LOG_SIGMA) & ("sigma" not in fixed))
