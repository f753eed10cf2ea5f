"""The beta Laplace distribution (Cordeiro and Lemonte 2011)."""

from typing import Any

import numpy as np
from scipy import special

from ..._checks import Array
from ..base import LOG2, Boundary, Estimate, Fixed, Params
from ..laplace import Laplace, standard_log_tails
from ..skew_laplace import SkewLaplace
from . import log_beta
from .generated import BetaGenerated, BetaGeneratedDistribution
from .profile import Parent
from .search import SMALL_SHAPE

SKEW = SkewLaplace()


def _at_limit(params: Params) -> Array:
    """Whether parameters stand for the skew-Laplace limit, in which sigma, a and b vanish together."""
    return np.minimum(params["a"], params["b"]) <= SMALL_SHAPE


def _as_skew(params: Params) -> Params:
    """The parameters of the skew-Laplace with the same tails. A shape of 1 stands for no tail."""
    sigma = params["sigma"]
    a, b = params["a"], params["b"]
    return {"mu": params["mu"], "alpha": (a < 1) * sigma / a, "beta": (b < 1) * sigma / b}


def _from_skew(params: Params) -> Params:
    """The inverse of `_as_skew`. A side without a tail gets shape 1."""
    sigma = (params["alpha"] + params["beta"]) * SMALL_SHAPE / 10
    a, b = (sigma / np.maximum(params[name], sigma) for name in ("alpha", "beta"))
    return {"mu": params["mu"], "sigma": sigma, "a": a, "b": b}


class BetaLaplace(BetaGenerated):
    name = "beta_laplace"
    is_laplace = True
    label = "beta Laplace"
    small_shape = 1e3 * SMALL_SHAPE  # a search may drift along the ridge on which sigma, a and b vanish
    parent = Parent(
        power=1,
        logpdf=lambda z: -np.abs(z) - LOG2,
        log_tails=standard_log_tails,
        lower_quantile=lambda log_p: log_p + LOG2,
    )

    def estimate(self, x: Array, fixed: Fixed) -> Estimate:
        """The best interior maximum of each row, or the skew-Laplace limit where that fits as well."""
        params, limit = super().estimate(x, fixed)
        if not fixed.keys() <= {"mu"}:
            return Estimate(params, limit)
        skew, skew_limit = SKEW.estimate(x, fixed)
        beaten = (limit == Boundary.SMALL_SHAPES) | (self.loglik(x, params) <= SKEW.loglik(x, skew))
        params = {
            name: np.where(beaten[:, None], value, params[name]) for name, value in _from_skew(skew).items()
        }
        limit_if_beaten = np.where(skew_limit, skew_limit, Boundary.SMALL_SHAPES)
        return Estimate(params, np.where(beaten, limit_if_beaten, limit))

    def limit_at(self, params: Params, fixed: Fixed) -> Array:
        limit = super().limit_at(params, fixed)
        # The shape 1 that marks a side without a tail may have moved, but not to anywhere near the other's.
        one_tail = np.maximum(params["a"], params["b"])[:, 0] > 1e-3
        return np.where((limit == Boundary.SMALL_SHAPES) & one_tail, Boundary.EXPONENTIAL, limit)

    def other_starts(self, x: Array, guess: Params, fixed: Fixed) -> list[Params]:
        if not fixed.keys() <= {"mu"}:  # sigma and the shapes can only vanish together
            return []
        skews = [SKEW.estimate(x, {}).params, *SKEW.other_starts(x, guess, fixed)]
        return [*map(_from_skew, skews), Laplace().estimate(x, {}).params | {"a": 1.0, "b": 1.0}]

    def logpdf(self, x: Array, params: Params) -> Array:
        """The log density; at the limit, that of the plain skew-Laplace, without the spike at mu."""
        return np.where(_at_limit(params), SKEW.logpdf(x, _limit_or_unit(params)), super().logpdf(x, params))

    def log_tails(self, x: Array, params: Params) -> tuple[Array, Array]:
        lower, upper = SKEW.log_tails(x, _limit_or_unit(params))
        if (inside := ~_at_limit(params)[:, 0]).any():
            own = {name: value[inside] for name, value in params.items()}
            lower[inside], upper[inside] = super().log_tails(x[inside], own)
        return lower, upper

    def freeze(self, params: Params) -> Any:
        if np.all(_at_limit(params)):
            return SKEW.freeze(_as_skew(params))
        law = _partly_at_limit if np.any(_at_limit(params)) else beta_laplace
        return law(params["a"], params["b"], params["mu"], params["sigma"])

    def unit(self, params: Params) -> Any:
        return params["sigma"] / np.minimum(params["a"], params["b"]).clip(max=1)  # the longer tail's scale

    def kinks(self, params: Params) -> list[float]:
        return [params["mu"]]

    def own_limit_note(self, params: Params, limit: Boundary) -> str:
        if limit == Boundary.LARGE_SHAPE:
            return super().own_limit_note(params, limit)
        skew = _as_skew(params)
        which = " (an exponential law)" if limit == Boundary.EXPONENTIAL else ""
        return (
            "No interior maximum beats the limit sigma = 0, so the fit is that limit: the skew-Laplace "
            f"with alpha = {skew['alpha']:.4g} and beta = {skew['beta']:.4g}{which}. "
            "Its spike at mu is not counted in the likelihood."
        )

    def remarks(self, x: Array, params: Params, limit: Boundary, fixed: Fixed) -> list[str]:
        if limit:
            return []
        near = np.unique(x[np.abs(x - params["mu"]) < params["sigma"]]).size
        if max(params["a"], params["b"]) < 0.25 and near < 10:
            return [f"The peak is narrow, close to a spike: it rests on {near} distinct values."]
        return []


def _limit_or_unit(params: Params) -> Params:
    """Skew-Laplace parameters for every row; those of rows not at the limit are placeholders."""
    return {name: np.where(_at_limit(params), value, 1.0) for name, value in _as_skew(params).items()}


class BetaLaplaceDistribution(BetaGeneratedDistribution):
    r"""Beta Laplace distribution: the Laplace cdf passed through the Beta(`a`, `b`) cdf.

    See Also
    --------
    laplace : The case a = b = 1.
    skew_laplace : The limit as `scale`, `a` and `b` go to 0 in proportion.
    beta_normal : The same construction on the normal distribution.

    Notes
    -----
    Let :math:`g` and :math:`G` be the density and the cdf of the standard Laplace distribution. With
    :math:`\mu` = `loc`, :math:`\sigma` = `scale` and :math:`z = (x - \mu) / \sigma`, the density is

    .. math:: f(x) = \frac{g(z) G(z)^{a - 1} (1 - G(z))^{b - 1}}{\sigma B(a, b)},

    where :math:`B` is the beta function. The left tail decays at rate :math:`a / \sigma` and the right
    at rate :math:`b / \sigma`.

    References
    ----------
    - Cordeiro, G. M. and Lemonte, A. J. (2011). The beta Laplace distribution.
      *Statistics and Probability Letters*, 81(8), 973-982.

    Examples
    --------
    >>> import laplace_lib as ll
    >>> round(float(ll.beta_laplace(1, 1).logcdf(-1000)), 6)
    -1000.693147
    """

    family = BetaLaplace()

    def _log_mgf(self, t: Array, a: Array, b: Array) -> Array:
        def half(t: Array, own: Array, other: Array) -> Array:
            incomplete = log_beta.log_tails(own + t, other, np.array(-LOG2), np.array(-LOG2))[0]
            incomplete = incomplete.reshape(np.broadcast(t, a, b).shape)
            return t * LOG2 + incomplete + special.betaln(own + t, other)

        value = np.logaddexp(half(t, a, b), half(-t, b, a)) - special.betaln(a, b)
        return np.where((t > -a) & (t < b), value, np.inf)


class _PartlyAtLimit(BetaLaplaceDistribution):
    """The laws of a batch of fits. Those at the limit have the skew-Laplace's density, without the spike."""

    def _logpdf(self, x: Array, a: Array, b: Array) -> Array:
        params = {"mu": 0, "sigma": 1, "a": a, "b": b}
        limit = SKEW.logpdf(x, _limit_or_unit(params))
        return np.where(_at_limit(params), limit, super()._logpdf(x, a, b))

    def _ppf(self, q: Array, a: Array, b: Array) -> Array:
        return beta_laplace.ppf(q, a, b)  # its Newton steps need the density with the spike


beta_laplace = BetaLaplaceDistribution(name="beta_laplace", shapes="a, b")
_partly_at_limit = _PartlyAtLimit(name="beta_laplace", shapes="a, b")
