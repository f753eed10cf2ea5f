"""The beta normal distribution, the beta Laplace's rival in Cordeiro and Lemonte (2011)."""

from typing import Any

import numpy as np
from scipy import special

from ..._checks import Array
from ..base import Fixed, Params
from ..normal import LOG_ROOT_2PI, Normal, standard_log_tails
from .generated import BetaGenerated, BetaGeneratedDistribution
from .profile import Parent
from .search import SMOOTH_FLOOR


class BetaNormal(BetaGenerated):
    name = "beta_normal"
    label = "beta normal"
    small_shape = SMOOTH_FLOOR**2  # the longer tail's scale is sigma / √shape
    parent = Parent(
        power=2,
        logpdf=lambda z: -(z**2) / 2 - LOG_ROOT_2PI,
        log_tails=standard_log_tails,
        lower_quantile=special.ndtri_exp,
    )

    def other_starts(self, x: Array, guess: Params, fixed: Fixed) -> list[Params]:
        if not fixed.keys() <= {"mu"}:  # sigma and the shapes can only vanish together
            return []
        normal = Normal().estimate(x, {}).params
        small = self.small_shape / 10
        rayleigh = normal | {"sigma": normal["sigma"] * np.sqrt(small / 2), "a": small, "b": small}
        return [normal | {"a": 1.0, "b": 1.0}, rayleigh]

    def freeze(self, params: Params) -> Any:
        return beta_normal(params["a"], params["b"], params["mu"], params["sigma"])


class BetaNormalDistribution(BetaGeneratedDistribution):
    r"""Beta normal distribution: the normal cdf passed through the Beta(`a`, `b`) cdf.

    See Also
    --------
    beta_laplace : The same construction on the Laplace distribution.
    scipy.stats.norm : The case a = b = 1.

    Notes
    -----
    Let :math:`\phi` and :math:`\Phi` be the density and the cdf of the standard normal distribution. With
    :math:`\mu` = `loc`, :math:`\sigma` = `scale` and :math:`z = (x - \mu) / \sigma`, the density is

    .. math:: f(x) = \frac{\phi(z) \Phi(z)^{a - 1} (1 - \Phi(z))^{b - 1}}{\sigma B(a, b)},

    where :math:`B` is the beta function. Cordeiro and Lemonte fit it as a rival of the beta Laplace.

    References
    ----------
    - Cordeiro, G. M. and Lemonte, A. J. (2011). The beta Laplace distribution.
      *Statistics and Probability Letters*, 81(8), 973-982.

    Examples
    --------
    >>> import laplace_lib as ll
    >>> round(float(ll.beta_normal(2, 1).cdf(0)), 6)
    0.25
    """

    family = BetaNormal()

    def _log_mgf(self, t: Array, a: Array, b: Array) -> Array:
        def one(t: float, a: float, b: float) -> float:
            """The trapezium rule, over a span that holds the tilted density."""
            low = min(t, 0) / a - 9 - 12 / a**0.5
            high = max(t, 0) / b + 9 + 12 / b**0.5
            x, step = np.linspace(low, high, 20_001, retstep=True)
            return special.logsumexp(t * x + self._logpdf(x, np.array(a), np.array(b))) + np.log(step)

        return np.vectorize(one)(t, a, b)


beta_normal = BetaNormalDistribution(name="beta_normal", shapes="a, b")
