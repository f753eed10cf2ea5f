"""The gamma distribution, for positive data."""

from typing import Any

import numpy as np
from scipy import special, stats
from scipy.optimize import elementwise

from .._checks import Array
from .base import Estimate, Family, Fixed, Params, Shape
from .expectation import FrozenScipy

STIRLING_FROM = 1e4  # above this shape, short series are exact to rounding error and the functions cancel
TINY = 1e-300


def log_gamma_tails(shape: Array, u: Array) -> tuple[Array, Array]:
    """log F(u) and log(1 - F(u)) of the gamma distribution with scale 1.

    Where a tail underflows, it is the density over its rate of decay.
    """
    tails = special.gammainc(shape, u), special.gammaincc(shape, u)
    with np.errstate(divide="ignore", invalid="ignore"):
        far = special.xlogy(shape, u) - u - special.gammaln(shape) - np.log(np.abs(u - shape))
        lower, upper = (np.where(tail > TINY, np.log(tail), np.minimum(far, np.log(TINY))) for tail in tails)
    return lower, upper


def _deviance(x: Array, mean: Array) -> Array:
    """r - 1 - log r for r = x / mean, with its digits kept close to r = 1."""
    excess = (x - mean) / mean
    return excess - np.where(excess > -0.5, np.log1p(excess.clip(-0.5)), np.log(x / mean))


def _shape_for(deviance: Array) -> Array:
    """Solve log(shape) - digamma(shape) = deviance, by Newton's method from Minka's approximation."""
    shape = (3 - deviance + np.sqrt((deviance - 3) ** 2 + 24 * deviance)) / (12 * deviance)
    small = shape < STIRLING_FROM
    for _ in range(4):
        k = shape[small]
        residual = np.log(k) - special.digamma(k) - deviance[small]
        derivative = 1 / k - special.polygamma(1, k)
        shape[small] -= residual / derivative
    return shape


class Gamma(Family):
    name = "gamma"
    label = "gamma"
    parameters = ("shape", "scale")
    iterative = True
    positive = True
    pivotal = False

    @property
    def location(self) -> None:
        return None

    def estimate(self, x: Array, fixed: Fixed) -> Estimate:
        mean = x.mean(axis=-1, keepdims=True)
        shape: Any
        if "shape" in fixed:
            shape = fixed["shape"]
        elif "scale" in fixed:
            target = np.log(x / fixed["scale"]).mean(axis=-1, keepdims=True)
            log_shape = elementwise.find_root(
                lambda t, y: special.digamma(np.exp(t)) - y, (-20, 700), args=(target,)
            ).x
            shape = np.exp(log_shape)
        else:
            shape = _shape_for(_deviance(x, mean).mean(axis=-1, keepdims=True))
        return Estimate.interior(x, shape=shape, scale=fixed.get("scale", mean / shape))

    def logpdf(self, x: Array, params: Params) -> Array:
        k = params["shape"]
        at_mean = np.where(
            k < STIRLING_FROM,
            k * np.log(k) - k - special.gammaln(k),
            np.log(k / (2 * np.pi)) / 2 - 1 / (12 * k),
        )
        return at_mean - k * _deviance(x, k * params["scale"]) - np.log(x)

    def log_tails(self, x: Array, params: Params) -> tuple[Array, Array]:
        return log_gamma_tails(params["shape"], np.maximum(x, 0) / params["scale"])

    def draw(self, rng: np.random.Generator, shape: Shape, params: Params) -> Array:
        return rng.gamma(params["shape"], params["scale"], shape).clip(TINY)

    def freeze(self, params: Params) -> Any:
        return FrozenScipy(stats.gamma, params["shape"], scale=params["scale"])

    def moved(self, params: Params, steps: Params) -> Params:
        """The parameters after steps in nearly orthogonal coordinates.

        With both free, one step keeps the mean and the other moves it by a standard deviation.
        """
        if len(steps) < 2:
            return super().moved(params, steps)
        shift = steps["scale"] / np.sqrt(np.maximum(params["shape"], 1))
        return super().moved(params, {"shape": steps["shape"], "scale": shift - steps["shape"]})
