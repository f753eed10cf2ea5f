"""The lognormal distribution, for positive data: mu and sigma are those of the logarithm."""

from typing import Any

import numpy as np
from scipy import stats

from .._checks import Array
from .base import Estimate, Fixed, Params, Shape
from .expectation import FrozenScipy
from .normal import Normal


def _logarithm(x: Array) -> Array:
    with np.errstate(divide="ignore"):
        return np.log(np.maximum(x, 0))  # a rounding cell may reach below 0


class FrozenLognormal(FrozenScipy):
    def moment(self, order: int) -> Any:
        """The moment about 0, in closed form: above the fourth, scipy's integral misses much of the tail."""
        (sigma,) = self.args
        median = self.kwds["scale"]
        return np.exp(order * np.log(median) + (order * sigma) ** 2 / 2)


class Lognormal(Normal):
    name = "lognormal"
    label = "lognormal"
    positive = True

    def estimate(self, x: Array, fixed: Fixed) -> Estimate:
        return super().estimate(np.log(x), fixed)

    def logpdf(self, x: Array, params: Params) -> Array:
        return super().logpdf(np.log(x), params) - np.log(x)

    def log_tails(self, x: Array, params: Params) -> tuple[Array, Array]:
        return super().log_tails(_logarithm(x), params)

    def draw(self, rng: np.random.Generator, shape: Shape, params: Params) -> Array:
        return np.exp(super().draw(rng, shape, params))

    def freeze(self, params: Params) -> Any:
        return FrozenLognormal(stats.lognorm, params["sigma"], scale=np.exp(params["mu"]))

    def less_location(self, x: Array, location: float) -> Array:
        return x / np.exp(location)
