"""The normal distribution, for comparison."""

from typing import Any

import numpy as np
from scipy import special, stats

from .._checks import Array
from .base import Estimate, Family, Fixed, Params, Shape, by_side, median
from .expectation import FrozenScipy

LOG_ROOT_2PI = float(np.log(2 * np.pi) / 2)


def standard_log_tails(z: Array) -> tuple[Array, Array]:
    """log F(z) and log(1 - F(z)) of the standard normal distribution."""
    near = special.log_ndtr(-np.abs(z))
    return by_side(z < 0, near, np.log1p(-np.exp(near)))


class Normal(Family):
    name = "normal"
    label = "normal"
    parameters = ("mu", "sigma")

    def estimate(self, x: Array, fixed: Fixed) -> Estimate:
        centre = median(x)  # summing deviations keeps the digits of data far from zero
        mu = fixed.get("mu", centre + (x - centre).mean(axis=-1, keepdims=True))
        sigma = fixed.get("sigma") or np.sqrt(((x - mu) ** 2).mean(axis=-1, keepdims=True))
        return Estimate.interior(x, mu=mu, sigma=sigma)

    def logpdf(self, x: Array, params: Params) -> Array:
        log_normaliser = np.log(params["sigma"]) + LOG_ROOT_2PI
        return -(((x - params["mu"]) / params["sigma"]) ** 2) / 2 - log_normaliser

    def log_tails(self, x: Array, params: Params) -> tuple[Array, Array]:
        return standard_log_tails((x - params["mu"]) / params["sigma"])

    def draw(self, rng: np.random.Generator, shape: Shape, params: Params) -> Array:
        return rng.normal(params["mu"], params["sigma"], shape)

    def freeze(self, params: Params) -> Any:
        return FrozenScipy(stats.norm, params["mu"], params["sigma"])

    def standard_errors(self, x: Array, params: Params, fixed: Fixed) -> Params:
        return self.errors_from_information(np.diag([1, 2]) * x.size / params["sigma"] ** 2, fixed)
