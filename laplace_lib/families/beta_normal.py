"""The beta normal distribution, the beta Laplace's rival in Cordeiro and Lemonte (2011)."""

from typing import Any

from scipy import special

from .base import Params
from .beta_generated import BetaGenerated, BetaGeneratedDistribution
from .beta_profile import Parent
from .normal import LOG_ROOT_2PI, standard_log_tails


class BetaNormal(BetaGenerated):
    name = "beta_normal"
    label = "beta normal"
    parent = Parent(2, lambda z: -(z**2) / 2 - LOG_ROOT_2PI, standard_log_tails, special.ndtri_exp)

    def freeze(self, params: Params) -> Any:
        return beta_normal(params["a"], params["b"], params["mu"], params["sigma"])


class BetaNormalDistribution(BetaGeneratedDistribution):
    """Beta normal distribution: the normal cdf passed through the Beta(`a`, `b`) cdf."""

    family = BetaNormal()


beta_normal = BetaNormalDistribution(name="beta_normal", shapes="a, b")
