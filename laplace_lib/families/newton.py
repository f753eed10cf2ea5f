"""Newton's method on a batch of samples, and with it the fit of a location-scale family."""

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .._checks import Array
from .base import Fixed, Params, median

DIFFERENCE = 1e-4  # about the fourth root of the rounding error, as second differences need
TOLERANCE = 1e-13  # of the log-likelihood per value
MOST_STEPS = 200
LEAST_LOG_SIGMA = -7  # in typical deviations
Objective = Callable[[Array, Array], Array]  # row numbers, and a point for each, to a mean log-likelihood


def standardised(x: Array) -> tuple[Array, Array, Array]:
    """Centre sorted rows at their median and divide by a typical deviation; also returns those two."""
    centre = median(x)
    deviations = np.abs(x - centre)
    spread = np.median(deviations, axis=-1, keepdims=True)  # 0 if half of the sample is tied
    spread = np.where(spread > 0, spread, deviations.mean(axis=-1, keepdims=True))
    return (x - centre) / spread, centre, spread


def _derivatives(objective: Objective, rows: Array, point: Array, value: Array) -> tuple[Array, Array]:
    """The gradient and the Hessian at each row's point, by finite differences."""
    steps = DIFFERENCE * np.eye(point.shape[1])
    up = np.array([objective(rows, point + step) for step in steps])
    down = np.array([objective(rows, point - step) for step in steps])
    second_differences = (up + down - 2 * value).T[..., None] * np.eye(len(steps))
    for i, j in combinations(range(len(steps)), 2):
        mixed = objective(rows, point + steps[i] + steps[j]) - up[i] - up[j] + value
        second_differences[:, i, j] = second_differences[:, j, i] = mixed
    gradient = (up - down).T / (2 * DIFFERENCE)
    hessian = second_differences / DIFFERENCE**2
    return gradient, hessian


def maximise_newton(objective: Objective, start: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """Maximise by Newton's method from each row of `start`, within bounds; equal bounds fix a coordinate.

    Returns the points, and the objective there.
    """
    low = np.broadcast_to(low, start.shape)
    high = np.broadcast_to(high, start.shape)
    rows = np.arange(len(start))  # those that have not converged
    point = start.clip(low, high)
    radius = np.ones(len(start))  # of the trust region
    value = objective(rows, point)
    for _ in range(MOST_STEPS):
        here = point[rows]
        gradient, hessian = _derivatives(objective, rows, here, value[rows])
        held_low = (here <= low[rows]) & (gradient <= 0)
        held_high = (here >= high[rows]) & (gradient >= 0)
        free = ~(held_low | held_high)

        # The absolute curvatures make the step go uphill at a saddle too.
        curvatures, axes = np.linalg.eigh(hessian * free[:, None] * free[..., None])
        along_axes = np.einsum("rij,ri->rj", axes, gradient * free) / np.abs(curvatures).clip(1e-7)
        along_axes = along_axes.clip(-radius[rows, None], radius[rows, None])
        step = np.einsum("rij,rj->ri", axes, along_axes)

        trial = (here + step).clip(low[rows], high[rows])
        trial_value = objective(rows, trial)
        better = trial_value > value[rows]
        point[rows[better]] = trial[better]
        value[rows[better]] = trial_value[better]
        radius[rows] = np.where(better, 2 * radius[rows], np.abs(step).max(axis=1) / 4).clip(max=4)
        expected_gain = (gradient * step).sum(axis=1)
        rows = rows[expected_gain > TOLERANCE]
        if not rows.size:
            break
    return point, value


class LocationScaleFit(NamedTuple):
    """The estimates of `fit_location_scale`, as columns."""

    params: Params  # mu and sigma
    shape: Array
    collapsed: Array  # whether sigma ran to 0, as values tied at the centre can make it


def fit_location_scale(
    log_density: Callable[[Array, Array], Array], x: Array, fixed: Fixed, shapes: tuple[float, ...] = ()
) -> LocationScaleFit:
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

    point, _ = maximise_newton(objective, start, low, high)
    params = {"mu": centre + spread * point[:, :1], "sigma": spread * np.exp(point[:, 1:2])}
    params |= {name: np.full((len(x), 1), fixed[name]) for name in params if name in fixed}
    collapsed = (point[:, 1] <= LEAST_LOG_SIGMA) & ("sigma" not in fixed)
    return LocationScaleFit(params, point[:, 2:], collapsed)
