"""The classical Laplace distribution."""

from typing import Any

import numpy as np
from scipy import stats

from .._checks import Array
from .base import LOG2, Estimate, Family, Fixed, Params, Shape, by_side, median
from .distribution import Distribution


def standard_log_tails(z: Array) -> tuple[Array, Array]:
    """log F(z) and log(1 - F(z)) of the standard Laplace distribution."""
    near = np.asarray(-LOG2 - np.abs(z))
    far = np.exp(near, out=np.empty_like(near))  # in place: this is the inner loop of most tests
    np.log1p(np.negative(far, out=far), out=far)
    return by_side(z < 0, near, far)


class Laplace(Family):
    name = "laplace"
    is_laplace = True
    label = "Laplace"
    parameters = ("mu", "sigma")

    def estimate(self, x: Array, fixed: Fixed) -> Estimate:
        mu = fixed.get("mu", median(x))
        sigma = fixed.get("sigma") or np.abs(x - mu).mean(axis=-1, keepdims=True)
        return Estimate.interior(x, mu=mu, sigma=sigma)

    def logpdf(self, x: Array, params: Params) -> Array:
        return -np.abs(x - params["mu"]) / params["sigma"] - np.log(2 * params["sigma"])

    def log_tails(self, x: Array, params: Params) -> tuple[Array, Array]:
        return standard_log_tails((x - params["mu"]) / params["sigma"])

    def draw(self, rng: np.random.Generator, shape: Shape, params: Params) -> Array:
        u = rng.random(shape)
        u -= 0.5 - 2.0**-54  # symmetric about 0, and never 0
        x = np.abs(u)
        x *= 2
        np.copysign(np.log(x, out=x), u, out=x)
        x *= params["sigma"]
        x += params["mu"]
        return x

    def freeze(self, params: Params) -> Any:
        return laplace(params["mu"], params["sigma"])

    def kinks(self, params: Params) -> list[float]:
        return [params["mu"]]

    def standard_errors(self, x: Array, params: Params, fixed: Fixed) -> Params:
        return self.errors_from_information(np.eye(2) * x.size / params["sigma"] ** 2, fixed)


class LaplaceDistribution(Distribution, type(stats.laplace)):  # type: ignore[misc]
    r"""Laplace (double exponential) distribution with median `loc` and scale `scale`.

    It is scipy's, with an mgf and with log tails that do not underflow.

    See Also
    --------
    skew_laplace : A different scale on each side of the mode.
    modified_laplace : A flat top between the two tails.
    beta_laplace : Two more parameters, which shape the tails and the peak.

    Notes
    -----
    With :math:`\mu` = `loc` and :math:`\sigma` = `scale`, the density is

    .. math:: f(x) = \frac{1}{2\sigma} \exp(-|x - \mu| / \sigma).

    The maximum likelihood estimates are the median and the mean absolute deviation from it.

    References
    ----------
    - Bain, L. J. and Engelhardt, M. (1973). Interval estimation for the two-parameter double
      exponential distribution. *Technometrics*.

    Examples
    --------
    >>> import laplace_lib as ll
    >>> float(ll.laplace(loc=10, scale=2).pdf(10))
    0.25
    """

    family = Laplace()
    arguments = {"loc": "mu", "scale": "sigma"}

    def _logpdf(self, x: Array) -> Array:
        return -np.abs(x) - LOG2

    def _log_tails(self, x: Array) -> tuple[Array, Array]:
        return standard_log_tails(x)

    def _log_mgf(self, t: Array) -> Array:
        return np.where(np.abs(t) < 1, -np.log1p(-(t**2)), np.inf)


laplace = LaplaceDistribution(name="laplace", shapes="")
