"""Expectations as integrals over probability, so that the unit of the data plays no part in them."""

import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import integrate, stats

from .base import LOG2

TOLERANCE = 1e-10
DEEPEST = 700.0  # a tail of exp(-700) is close to the smallest float
STOPS = np.array([0, 1, 4, 16, 40, 80, 160, 320, DEEPEST])  # depths, counted from where a tail begins
HUGE = 1e50  # a quantile that sticks beyond this is wrong, as that of Student's t is in SciPy 1.15
LEAST_DEPTH = 40  # always integrated: what lies beyond holds 4e-18 of the tail's probability


class Tail(NamedTuple):
    """A part of a distribution on one side of its median.

    A point's depth is -log of the probability beyond it.
    """

    quantile: Callable[[float], Any]
    start: float  # depths
    end: float
    corners: Sequence[float]

    @property
    def probability(self) -> float:
        return np.exp(-self.start) * -np.expm1(self.start - self.end)

    def _is_stuck(self, depth: float) -> bool:
        point = self.quantile(np.exp(-depth))
        return bool(HUGE < abs(point) < np.inf and point == self.quantile(np.exp(1 - depth)))

    def integral(self, func: Callable[[Any], Any], options: dict[str, Any]) -> Any:
        def integrand(depth: float) -> Any:
            return func(self.quantile(np.exp(-depth))) * np.exp(self.start - depth)

        deepest = min(self.end, DEEPEST)
        stops = np.unique((self.start + STOPS).clip(max=deepest))
        size = last = 0.0
        for near, far in zip(stops, stops[1:]):
            if near > self.start and self._is_stuck(far):
                far = near
                break
            last = abs(integrand(far - (far - near) / 100))  # func need not be finite at a bound
            size = max(size, abs(integrand((near + far) / 2)), last)
            if far >= self.start + LEAST_DEPTH and last < TOLERANCE / 100 * size:
                break
        if far < self.end and not last <= TOLERANCE * size:
            _warn("The integrand has not died out where the tail's probability underflows: it may diverge.")
        points = [depth for depth in (*stops, *self.corners) if self.start < depth < far]
        options = {"epsabs": TOLERANCE * size * min(far - self.start, 1), "epsrel": TOLERANCE} | options
        options["limit"] = options.get("limit", 200) + len(points)
        return np.exp(-self.start) * integrate.quad(integrand, self.start, far, points=points, **options)[0]


def _warn(message: str) -> None:
    warnings.warn(message, integrate.IntegrationWarning, stacklevel=2)


def _tails(frozen: Any, low: float, high: float, corners: Sequence[float]) -> list[Tail]:
    """The stretch from `low` to `high`, cut at the median."""
    with np.errstate(divide="ignore"):
        below = -frozen.logcdf([high, low, *corners])
        above = -frozen.logsf([low, high, *corners])
    sides = [
        Tail(quantile, max(depths[0], LOG2), depths[1], depths[2:])
        for quantile, depths in ((frozen.ppf, below), (frozen.isf, above))
    ]
    return [tail for tail in sides if tail.start < min(tail.end, DEEPEST)]


def expect(
    frozen: Any,
    func: Callable[[Any], Any] | None = None,
    lb: float | None = None,
    ub: float | None = None,
    conditional: bool = False,
    **options: Any,
) -> Any:
    """The expectation of ``func(X)`` between `lb` and `ub`, as in scipy, but right at any scale.

    `options` go to `scipy.integrate.quad`. Its `points`, where `func` has corners, are in the data's units.
    With its `weight`, the integral is left to scipy, which needs a scale near 1.
    """
    shapes, loc, scale = frozen.dist._parse_args(*frozen.args, **frozen.kwds)
    if options.get("weight") is not None:
        return stats.rv_continuous.expect(
            frozen.dist, func, shapes, loc, scale, lb, ub, conditional, **options
        )
    bounds = np.hstack([-np.inf if lb is None else lb, np.inf if ub is None else ub])
    if bounds.size > 2 or np.broadcast(*shapes, loc, scale).size > 1:
        raise ValueError("expect is for one law and one pair of bounds, not for arrays of them.")
    if np.isnan(frozen.cdf(bounds)).any():
        return np.float64(np.nan)
    points = options.pop("points", None)
    corners = [] if points is None else list(points)
    tails = _tails(frozen, bounds.min(), bounds.max(), corners)
    if conditional and not tails:
        _warn("The probability between lb and ub is 0 or underflows, so there is nothing to condition on.")
        return np.float64(np.nan)
    total = sum((tail.integral(func or (lambda x: x), options) for tail in tails), np.float64(0))
    if conditional:
        return total / sum(tail.probability for tail in tails)
    return total if bounds[0] <= bounds[1] else -total


class FrozenScipy(type(stats.norm())):  # type: ignore[misc]  # scipy does not export its frozen class
    """One of scipy's distributions with its parameters, whose `expect` is right at any scale."""

    expect = expect
