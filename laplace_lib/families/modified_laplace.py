"""The flat-topped Laplace distribution of Mahmoudvand et al., with its estimator in closed form."""

from typing import Any

import numpy as np
from scipy import special

from .._checks import Array
from .base import Boundary, Estimate, Family, Fixed, Params, Shape, by_side
from .distribution import Distribution

LOG3 = float(np.log(3))
JACKKNIFE_UP_TO = 5000  # the jackknife costs n²; beyond this the asymptotic errors serve


def _best_scale(always: Any, lengths: Array, n: int) -> Array:
    """Maximise -n log s - always / s - sum((length / s - 1)+) over s, for descending lengths."""
    balance = (always + np.cumsum(lengths, axis=-1)) / n
    return np.maximum(np.minimum(balance, lengths).max(axis=-1, keepdims=True), always / n)


def theta_range(x: Array, sigma: Any) -> tuple[Array, Array]:
    """The ends of the interval of theta that maximises the likelihood, given sigma.

    They are the two middle values of x and x - sigma taken together.
    """
    shifted = x[..., ::-1] - sigma
    low = np.minimum(x, shifted).max(axis=-1, keepdims=True)
    high = np.maximum(x, shifted).min(axis=-1, keepdims=True)
    return low, high


class ModifiedLaplace(Family):
    name = "modified_laplace"
    is_laplace = True
    label = "modified Laplace"
    parameters = ("theta", "sigma")

    def estimate(self, x: Array, fixed: Fixed) -> Estimate:
        n = x.shape[-1]
        sigma: Any
        if "sigma" in fixed:
            sigma = fixed["sigma"]
        elif "theta" in fixed:
            y = x[:, ::-1] - fixed["theta"]
            total_below = np.maximum(-y, 0).sum(axis=-1, keepdims=True)
            sigma = _best_scale(total_below, np.maximum(y, 0), n)
        else:
            quasi_ranges = x[:, ::-1][:, : n // 2] - x[:, : n // 2]
            sigma = _best_scale(0.0, quasi_ranges, n)
        theta = fixed["theta"] if "theta" in fixed else np.add(*theta_range(x, sigma)) / 2
        return Estimate.interior(x, theta=theta, sigma=sigma)

    def logpdf(self, x: Array, params: Params) -> Array:
        z = (x - params["theta"]) / params["sigma"]
        return np.minimum(np.minimum(z, 1 - z), 0) - np.log(3 * params["sigma"])

    def log_tails(self, x: Array, params: Params) -> tuple[Array, Array]:
        z = (x - params["theta"]) / params["sigma"]
        inward = np.minimum(z, 1 - z)
        near = np.minimum(inward, 0) + np.log1p(np.maximum(inward, 0)) - LOG3
        return by_side(z < 0.5, near, np.log1p(-np.exp(near)))

    def draw(self, rng: np.random.Generator, shape: Shape, params: Params) -> Array:
        return modified_laplace.rvs(params["theta"], params["sigma"], size=shape, random_state=rng)

    def freeze(self, params: Params) -> Any:
        return modified_laplace(params["theta"], params["sigma"])

    def kinks(self, params: Params) -> list[float]:
        return [params["theta"], params["theta"] + params["sigma"]]

    def standard_errors(self, x: Array, params: Params, fixed: Fixed) -> Params:
        """Jackknife standard errors; for a tiny or a large sample, those of the expected information."""
        n = x.size
        if not 2 < n <= JACKKNIFE_UP_TO:
            information = np.array([[2 / 3, 1 / 3], [1 / 3, 4 / 3]]) * n / params["sigma"] ** 2
            return self.errors_from_information(information, fixed)
        kept = np.arange(n - 1)
        blocks = np.array_split(np.arange(n)[:, None], max(1, n * n // 2**16))
        fits = [self.estimate(x[kept + (kept >= left_out)], fixed).params for left_out in blocks]
        free = [name for name in self.parameters if name not in fixed]
        return {name: np.sqrt((n - 1) * np.concatenate([f[name] for f in fits]).var()) for name in free}

    def remarks(self, x: Array, params: Params, limit: Boundary, fixed: Fixed) -> list[str]:
        low, high = (end.item() for end in theta_range(x, params["sigma"]))
        if "theta" in fixed or high - low <= 1e-3 * params["sigma"]:
            return []
        return [f"Every theta from {low:.12g} to {high:.12g} fits equally; the midpoint is reported."]


class ModifiedLaplaceDistribution(Distribution):
    r"""Modified Laplace distribution: flat from `loc` to `loc + scale`, with exponential tails.

    See Also
    --------
    laplace : The same tails, meeting in a peak.

    Notes
    -----
    With :math:`\theta` = `loc`, :math:`\sigma` = `scale` and :math:`z = (x - \theta) / \sigma`,
    the density is

    .. math:: f(x) = \frac{1}{3\sigma} \exp(\min(z, 0, 1 - z)).

    The flat top and each tail hold a third of the probability.

    References
    ----------
    - Mahmoudvand, R., Faradmal, J., Abbasi, N. and Lurz, K. A new modification of the classical
      Laplace distribution.

    Examples
    --------
    >>> import laplace_lib as ll
    >>> float(ll.modified_laplace(loc=10, scale=2).median())
    11.0
    """

    family = ModifiedLaplace()
    arguments = {"loc": "theta", "scale": "sigma"}

    def _logpdf(self, x: Array) -> Array:
        return self.family.logpdf(x, {"theta": 0, "sigma": 1})

    def _log_tails(self, x: Array) -> tuple[Array, Array]:
        return self.family.log_tails(x, {"theta": 0, "sigma": 1})

    def _ppf(self, q: Array) -> Array:
        along_top = np.clip(3 * q - 1, 0, 1)
        into_tail = np.log(np.minimum(3 * q, 1) / np.minimum(3 * (1 - q), 1))
        return along_top + into_tail

    def _isf(self, q: Array) -> Array:
        return 1 - self._ppf(q)

    def _munp(self, n: int) -> float:
        partial_sum = (1 / special.factorial(np.arange(n + 2))).sum()  # of the series for e
        return special.factorial(n) * ((-1) ** n + partial_sum) / 3

    def _entropy(self) -> float:
        return LOG3 + 2 / 3

    def _log_mgf(self, t: Array) -> Array:
        pieces = 1 / (1 + t) + special.exprel(t) + np.exp(t) / (1 - t)
        return np.where(np.abs(t) < 1, np.log(pieces / 3), np.inf)


modified_laplace = ModifiedLaplaceDistribution(name="modified_laplace", shapes="")
