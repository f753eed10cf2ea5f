"""The skew-Laplace distribution and its estimator (Puig and Stephens 2007, Theorem 1)."""

from typing import Any

import numpy as np
from scipy import special

from .._checks import Array
from .base import Boundary, Estimate, Family, Fixed, Params, Shape, by_side
from .distribution import Distribution


def distance_sums(x: Array) -> tuple[Array, Array]:
    """L and U, the summed distances to the points below and above each point of a sorted row.

    Both accumulate gaps, so nothing cancels however far from zero the data lie.
    """
    gaps = np.diff(x)
    counts = np.arange(1.0, x.shape[-1])
    below = np.zeros_like(x)
    above = np.zeros_like(x)
    np.cumsum(gaps * counts, axis=-1, out=below[..., 1:])
    np.cumsum(gaps[..., ::-1] * counts, axis=-1, out=above[..., -2::-1])
    return below, above


def _decay(z: Array, alpha: Any, beta: Any) -> Array:
    """The distance from the mode in units of the scale on that side, which may be 0."""
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        return np.fmax(z / np.abs(beta), -z / np.abs(alpha))  # abs: a zero scale must not be -0.0


def _other_scale(total: Array, known: float, n: int) -> Array:
    """The positive root of n s² = total (s + known): one scale's estimate, given the other."""
    return (total + np.sqrt(total * (total + 4 * n * known))) / (2 * n)


class SkewLaplace(Family):
    name = "skew_laplace"
    is_laplace = True
    has_two_scales = True
    label = "skew-Laplace"
    parameters = ("mu", "alpha", "beta")
    pivotal = False

    def estimate(self, x: Array, fixed: Fixed) -> Estimate:
        n = x.shape[-1]
        if "mu" in fixed:
            places = np.full((len(x), 1), fixed["mu"])
            below = np.maximum(places - x, 0).sum(axis=-1, keepdims=True)
            above = np.maximum(x - places, 0).sum(axis=-1, keepdims=True)
        else:
            places = x
            below, above = distance_sums(x)
        rows = np.arange(len(x))[:, None]
        if fixed.keys() <= {"mu"}:
            left = np.sqrt(below, out=below)
            right = np.sqrt(above, out=above)
            best = rows, (left + right).argmin(axis=-1, keepdims=True)  # n psi = (√L + √U)²
            share = (left[best] + right[best]) / n
            alpha = left[best] * share
            beta = right[best] * share
        else:
            best, alpha, beta = self._with_known_scale(below, above, n, fixed)
        params = {"mu": places[best], "alpha": alpha, "beta": beta}
        return Estimate(params, self.limit_at(params, fixed))

    def limit_at(self, params: Params, fixed: Fixed) -> Array:
        one_tail = (params["alpha"] == 0) | (params["beta"] == 0)
        return np.where(one_tail[:, 0], Boundary.EXPONENTIAL, Boundary.NONE)

    def other_starts(self, x: Array, guess: Params, fixed: Fixed) -> list[Params]:
        """The two exponential limits, and the best fits with the mode at the quartiles and the median."""
        modes = np.quantile(x, [0, 1, 0.25, 0.5, 0.75])
        return [self.estimate(x, {"mu": mode}).params for mode in modes]

    def _with_known_scale(self, below: Array, above: Array, n: int, fixed: Fixed) -> tuple[Any, Array, Array]:
        """The index of the best mode in each row, and alpha and beta there, when a scale is fixed."""
        if fixed.get("alpha") == fixed.get("beta") == 0:
            raise ValueError("alpha and beta cannot both be 0.")
        ones = np.ones_like(below)
        alpha = ones * fixed["alpha"] if "alpha" in fixed else _other_scale(below, fixed["beta"], n)
        beta = ones * fixed["beta"] if "beta" in fixed else _other_scale(above, fixed["alpha"], n)
        with np.errstate(divide="ignore", invalid="ignore"):
            cost = np.fmax(below / alpha, 0) + np.fmax(above / beta, 0) + n * np.log(alpha + beta)
        cost[np.isnan(cost)] = np.inf
        if np.isinf(cost.min(axis=-1)).any():
            raise ValueError("A scale is fixed at 0, but the sample has values on that side of mu.")
        best = np.arange(len(cost))[:, None], cost.argmin(axis=-1, keepdims=True)
        return best, alpha[best], beta[best]

    def check_positive(self, name: str, value: float) -> None:
        if value != 0:
            super().check_positive(name, value)

    def within_support(self, spread: Array, x: Array, fixed: Fixed | None = None) -> Array:
        """Reflect the spread values at mu, if that is known to be the end of an exponential law."""
        if not fixed or "mu" not in fixed or 0 not in (fixed.get("alpha"), fixed.get("beta")):
            return spread
        side = 1 if fixed.get("alpha") == 0 else -1
        return np.sort(fixed["mu"] + side * np.abs(spread - fixed["mu"]))

    def logpdf(self, x: Array, params: Params) -> Array:
        alpha, beta = params["alpha"], params["beta"]
        return -np.log(alpha + beta) - _decay(x - params["mu"], alpha, beta)

    def log_tails(self, x: Array, params: Params) -> tuple[Array, Array]:
        z = x - params["mu"]
        on_left = z < 0
        alpha = np.abs(params["alpha"])
        beta = np.abs(params["beta"])
        with np.errstate(divide="ignore"):
            log_left_mass = -np.log1p(np.divide(beta, alpha))
            log_right_mass = -np.log1p(np.divide(alpha, beta))
            near = np.where(on_left, log_left_mass, log_right_mass) - _decay(z, alpha, beta)
            far = np.log1p(-np.exp(near))
            # With a lopsided density the tail on a point's own side can be close to 1.
            if (close := near > -1e-2).any():
                far = np.asarray(far)
                far[close] = np.log(-np.expm1(near[close]))
        return by_side(on_left, near, far)

    def draw(self, rng: np.random.Generator, shape: Shape, params: Params) -> Array:
        rise, fall = rng.standard_exponential((2, *shape))
        return params["mu"] + params["beta"] * rise - params["alpha"] * fall

    def freeze(self, params: Params) -> Any:
        return skew_laplace(params["alpha"], params["beta"], loc=params["mu"])

    def unit(self, params: Params) -> Any:
        return params["alpha"] + params["beta"]

    def kinks(self, params: Params) -> list[float]:
        return [params["mu"]]

    def standard_errors(self, x: Array, params: Params, fixed: Fixed) -> Params:
        n = x.size
        alpha, beta = params["alpha"], params["beta"]
        if alpha == 0 or beta == 0:  # the exponential's: its end point converges at rate n
            errors = {
                "mu": (alpha + beta) / n,
                "alpha": (alpha or np.nan) / n**0.5,
                "beta": (beta or np.nan) / n**0.5,
            }
            return {name: value for name, value in errors.items() if name not in fixed}
        information = n * np.linalg.inv(covariance(alpha, beta))
        return self.errors_from_information(information, fixed)

    def own_limit_note(self, params: Params, limit: Boundary) -> str:
        if params["alpha"] == 0:
            return "The fit is on the boundary alpha = 0: it is an exponential distribution."
        return "The fit is on the boundary beta = 0: it is a reflected exponential distribution."

    def remarks(self, x: Array, params: Params, limit: Boundary, fixed: Fixed) -> list[str]:
        notes = []
        if not fixed:
            below, above = distance_sums(x)
            root = np.sqrt(below) + np.sqrt(above)
            tied = x[root <= root.min() * (1 + 1e-14)]
            if tied[0] != tied[-1] and x.size < 10_000:  # beyond that, neighbours tie by rounding alone
                ends = f"{tied[0]:.12g} and {tied[-1]:.12g}"
                notes.append(f"The maximum is not unique: mu = {ends} fit equally.")
        return notes


def covariance(alpha: float, beta: float) -> Array:
    """The limit covariance of √n times the estimates of (mu, alpha, beta): the paper's (10)."""
    product = alpha * beta
    total = alpha + beta
    return np.array(
        [
            [2 * product, product, -product],
            [product, alpha * total, 0],
            [-product, 0, beta * total],
        ]
    )


class SkewLaplaceDistribution(Distribution):
    r"""Skew-Laplace distribution with left scale `alpha`, right scale `beta` and mode `loc`.

    See Also
    --------
    laplace : The symmetric case, with `alpha` equal to `beta`.
    scipy.stats.laplace_asymmetric : The same family, in other parameters.

    Notes
    -----
    With :math:`\mu` = `loc`, the density is

    .. math::

        f(x) = \frac{1}{\alpha + \beta}
        \begin{cases}
            \exp((x - \mu) / \alpha) & x \le \mu, \\
            \exp((\mu - x) / \beta)  & x > \mu.
        \end{cases}

    One scale may be 0, which gives an exponential distribution or its mirror image.

    References
    ----------
    - Puig, P. and Stephens, M. A. (2007). Goodness of fit tests for the skew-Laplace distribution.
      *Statistics and Operations Research Transactions*, 31.

    Examples
    --------
    >>> import laplace_lib as ll
    >>> float(ll.skew_laplace(1, 3, loc=10).mean())
    12.0
    """

    family = SkewLaplace()
    arguments = {"alpha": "alpha", "beta": "beta", "loc": "mu", "scale": None}
    shapes_may_be_zero = True

    def _argcheck(self, alpha: Array, beta: Array) -> Array:
        return (alpha >= 0) & (beta >= 0) & (alpha + beta > 0) & np.isfinite(alpha + beta)

    def _get_support(self, alpha: Array, beta: Array) -> tuple[Array, Array]:
        return np.where(alpha == 0, 0, -np.inf)[()], np.where(beta == 0, 0, np.inf)[()]

    def _logpdf(self, x: Array, alpha: Array, beta: Array) -> Array:
        return self.family.logpdf(x, {"mu": 0, "alpha": alpha, "beta": beta})

    def _log_tails(self, x: Array, alpha: Array, beta: Array) -> tuple[Array, Array]:
        return self.family.log_tails(x, {"mu": 0, "alpha": alpha, "beta": beta})

    def _ppf(self, q: Array, alpha: Array, beta: Array) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            left = alpha * (np.log(q) + np.log1p(beta / alpha))
            right = -beta * (np.log1p(-q) + np.log1p(alpha / beta))
        return np.where(q <= alpha / (alpha + beta), left, right)

    def _isf(self, q: Array, alpha: Array, beta: Array) -> Array:
        return -self._ppf(q, beta, alpha)

    def _rvs(self, alpha: Array, beta: Array, size: Shape = (), random_state: Any = None) -> Array:
        return self.family.draw(random_state, size, {"mu": 0, "alpha": alpha, "beta": beta})

    def _stats(self, alpha: Array, beta: Array) -> tuple[Array, ...]:
        sd = np.hypot(alpha, beta)
        left, right = alpha / sd, beta / sd
        mean = beta - alpha + 0.0
        skewness = 2 * (right**3 - left**3)
        excess_kurtosis = 6 * (right**4 + left**4)
        return mean, sd**2, skewness, excess_kurtosis

    def _munp(self, n: int, alpha: Array, beta: Array) -> Array:
        return special.gamma(n + 1) * (beta ** (n + 1.0) + (-1) ** n * alpha ** (n + 1.0)) / (alpha + beta)

    def _entropy(self, alpha: Array, beta: Array) -> Array:
        return 1 + np.log(alpha + beta)

    def _log_mgf(self, t: Array, alpha: Array, beta: Array) -> Array:
        inside = (alpha * t > -1) & (beta * t < 1)
        return np.where(inside, -np.log1p(alpha * t) - np.log1p(-beta * t), np.inf)


skew_laplace = SkewLaplaceDistribution(name="skew_laplace", shapes="alpha, beta")
