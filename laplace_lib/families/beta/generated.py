"""Distributions F = I_G(a, b) generated from a symmetric parent G (Eugene, Lee and Famoye 2002)."""

from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from scipy import integrate, special

from ..._checks import Array
from ..base import Boundary, Estimate, Family, Fixed, Params, Shape
from ..distribution import Distribution
from . import log_beta, search
from .profile import FAR_OUT, SHAPE_CAP, Parent, local_terms


class BetaGenerated(Family):
    """The family with distribution function I_G(a, b), where G is that of `parent` at (x - mu) / sigma."""

    parameters = ("mu", "sigma", "a", "b")
    pivotal = False
    iterative = True
    bounds: ClassVar = {"a": (0, SHAPE_CAP), "b": (0, SHAPE_CAP)}
    parent: Parent
    small_shape: float  # a shape below this leaves the family's limit of small shapes

    def estimate(self, x: Array, fixed: Fixed) -> Estimate:
        return search.maximise(self.parent, x, fixed)

    def limit_at(self, params: Params, fixed: Fixed) -> Array:
        large = search.has_large_shape(params, fixed)
        small = (np.minimum(params["a"], params["b"])[:, 0] <= self.small_shape) & (fixed.keys() <= {"mu"})
        return np.select([large, small], [Boundary.LARGE_SHAPE, Boundary.SMALL_SHAPES], Boundary.NONE)

    def logpdf(self, x: Array, params: Params) -> Array:
        z = (x - params["mu"]) / params["sigma"]
        a, b = params["a"], params["b"]
        lower, upper = self.parent.log_tails(z)
        # The parent's share is summed first: with tiny shapes it cancels, and would swamp them.
        rest = self.parent.logpdf(z) - lower - upper
        if self.parent.power == 2:
            rest = np.where(np.abs(z) > FAR_OUT, np.log(np.abs(z).clip(FAR_OUT)), rest)
        return rest + a * lower + b * upper - special.betaln(a, b) - np.log(params["sigma"])

    def log_tails(self, x: Array, params: Params) -> tuple[Array, Array]:
        z = (x - params["mu"]) / params["sigma"]
        return log_beta.log_tails(params["a"], params["b"], *self.parent.log_tails(z))

    def draw(self, rng: np.random.Generator, shape: Shape, params: Params) -> Array:
        # Gamma(s) is Gamma(s + 1) U^(1/s); as a logarithm it survives tiny shapes.
        first, second = (
            np.log(rng.standard_gamma(s + 1, shape)) - rng.standard_exponential(shape) / s
            for s in (params["a"], params["b"])
        )
        logit = first - second
        z = np.copysign(self.parent.lower_quantile(special.log_expit(-np.abs(logit))), logit)
        return params["mu"] + params["sigma"] * z

    def standard_errors(self, x: Array, params: Params, fixed: Fixed) -> Params:
        """Standard errors from the observed information, or with a free mu from the expected.

        The observed information is not defined in mu.
        """
        mu, sigma, a, b = (params[name] for name in self.parameters)
        if not search.SMALL_SHAPE < min(a, b) <= max(a, b) < search.LARGE_SHAPE:
            return {name: np.nan for name in self.parameters if name not in fixed}
        if "mu" in fixed:
            z = (x - mu) / sigma
        else:  # the midpoint rule in probability, with steps that shrink towards both tails
            angle = (np.arange(2000) + 0.5) * np.pi / 2000
            z = self.freeze({**params, "mu": 0, "sigma": 1}).ppf(np.sin(angle / 2) ** 2)
        lower, upper, reversed_hazard, hazard, slope = local_terms(self.parent, z)
        drift = slope + (a - 1) * reversed_hazard - (b - 1) * hazard  # d log f / dz
        if "mu" in fixed:
            bend = (self.parent.power - 1) * -1.0 + (a - 1) * reversed_hazard * (slope - reversed_hazard)
            bend -= (b - 1) * hazard * (slope + hazard)
            information = np.zeros((4, 4))
            information[1, 1] = -(1 + 2 * z * drift + z**2 * bend).mean() / sigma**2
            sigma_with_shapes = (z * reversed_hazard).mean() / sigma, -(z * hazard).mean() / sigma
            information[1, 2:] = information[2:, 1] = sigma_with_shapes
            information[2:, 2:] = np.diag(special.polygamma(1, [a, b])) - special.polygamma(1, a + b)
        else:
            centre = special.digamma([a, b]) - special.digamma(a + b)
            scores = [-drift / sigma, -(1 + z * drift) / sigma, lower - centre[0], upper - centre[1]]
            information = np.cov(scores, aweights=np.sin(angle), bias=True)
        return self.errors_from_information(x.size * information, fixed)

    def own_limit_note(self, params: Params, limit: Boundary) -> str:
        if limit == Boundary.SMALL_SHAPES:
            return "The shapes run to 0: the limit is a two-sided Rayleigh law, which has two modes."
        large = [name for name in "ab" if params[name] >= search.LARGE_SHAPE]
        limiting = "a log-gamma law" if len(large) == 1 else "a normal law"
        # The search stops where the ridge is flat, and cannot tell whether it rises all the way.
        return (
            f"The fit lies far out on a flat ridge towards {' = '.join(large)} = infinity, where the limit "
            f"is {limiting}. The parameters are a point on that ridge, not estimates."
        )


class BetaGeneratedDistribution(Distribution):
    """The scipy distribution of a beta-generated family; its moments come from quadrature."""

    family: BetaGenerated
    arguments = {"a": "a", "b": "b", "loc": "mu", "scale": "sigma"}

    def _logpdf(self, x: Array, a: Array, b: Array) -> Array:
        finite = np.isfinite(x)
        standard = {"mu": 0, "sigma": 1, "a": a, "b": b}
        log_density = BetaGenerated.logpdf(self.family, np.where(finite, x, 0), standard)
        return np.where(finite, log_density, -np.inf)

    def _log_tails(self, x: Array, a: Array, b: Array) -> tuple[Array, Array]:
        lower, upper = log_beta.log_tails(a, b, *self.family.parent.log_tails(x))
        shape = np.broadcast(x, a, b).shape  # scalars come back as arrays
        return lower.reshape(shape), upper.reshape(shape)

    def _ppf(self, q: Array, a: Array, b: Array) -> Array:
        low, high = log_beta.log_quantile(q, a, b)
        x = np.copysign(self.family.parent.lower_quantile(np.minimum(low, high)), low - high)
        sign = np.where(q < 0.5, 1, -1)
        target = np.log(np.minimum(q, 1 - q))
        for _ in range(3):  # Newton's method on the logarithm of the smaller tail
            tail = np.where(q < 0.5, *self._log_tails(x, a, b))
            x = x - sign * (tail - target) * np.exp(tail - self._logpdf(x, a, b))
        return x

    def _isf(self, q: Array, a: Array, b: Array) -> Array:
        return -self._ppf(q, b, a)

    def _rvs(self, a: Array, b: Array, size: Shape = (), random_state: Any = None) -> Array:
        return self.family.draw(random_state, size, {"mu": 0, "sigma": 1, "a": a, "b": b})

    def _mean_of(self, function: Callable[[Array], Array], a: float, b: float) -> Array:
        """The expectation of `function`, integrated between quantiles and breaks near the parent's kink."""
        tails = np.geomspace(1e-60, 0.5, 50)
        breaks = np.concatenate([self._ppf(tails, np.array(a), np.array(b)), self.isf(tails, a, b)])
        near_kink = np.outer([-1, 1], [0, 1, 2, 4, 8, 16, 32]).clip(breaks.min(), breaks.max())
        breaks = np.union1d(breaks, near_kink)
        start = breaks[:-1, None]
        width = np.diff(breaks)[:, None]

        def on_all_pieces(t: Array) -> Array:
            x = start + width * t
            return (function(x) * self.pdf(x, a, b) * width).sum(axis=-2)

        return integrate.fixed_quad(on_all_pieces, 0, 1, n=40)[0]

    def _munp(self, n: int, a: Array, b: Array) -> Array:
        return np.vectorize(lambda a, b: self._mean_of(lambda x: x**n, a, b))(a, b)

    def _stats(self, a: Array, b: Array) -> tuple[Array, ...]:
        def summary(a: float, b: float) -> tuple[Array, ...]:
            mean = self._mean_of(lambda x: x, a, b)
            m2, m3, m4 = self._mean_of(lambda x: (x - mean) ** np.array([2, 3, 4])[:, None, None], a, b)
            return mean, m2, m3 / m2**1.5, m4 / m2**2 - 3

        return np.vectorize(summary)(a, b)

    def _entropy(self, a: Array, b: Array) -> Array:
        return np.vectorize(lambda a, b: -self._mean_of(lambda x: self.logpdf(x, a, b), a, b))(a, b)
