"""The logistic distribution: exponential tails, like the Laplace's, under a round top."""

from typing import Any

import numpy as np
from scipy import special, stats

from .._checks import Array
from .base import Estimate, Family, Fixed, Params, Shape
from .expectation import FrozenScipy
from .newton import fit_location_scale


def _log_density(z: Array) -> Array:
    return -np.abs(z) - 2 * np.log1p(np.exp(-np.abs(z)))


class Logistic(Family):
    name = "logistic"
    label = "logistic"
    parameters = ("mu", "sigma")
    iterative = True

    def estimate(self, x: Array, fixed: Fixed) -> Estimate:
        """Newton's method; the likelihood is concave in 1 / sigma and mu / sigma, so it has one maximum."""
        fit = fit_location_scale(lambda z, _: _log_density(z), x, fixed)
        return Estimate.interior(x, **fit.params)

    def logpdf(self, x: Array, params: Params) -> Array:
        return _log_density((x - params["mu"]) / params["sigma"]) - np.log(params["sigma"])

    def log_tails(self, x: Array, params: Params) -> tuple[Array, Array]:
        z = (x - params["mu"]) / params["sigma"]
        return special.log_expit(z), special.log_expit(-z)

    def draw(self, rng: np.random.Generator, shape: Shape, params: Params) -> Array:
        return rng.logistic(params["mu"], params["sigma"], shape)

    def freeze(self, params: Params) -> Any:
        return FrozenScipy(stats.logistic, params["mu"], params["sigma"])
