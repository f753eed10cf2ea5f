"""The generalised normal distribution, exp(-|z|^p): the Laplace at p = 1 and the normal at p = 2."""

from typing import Any, ClassVar

import numpy as np
from scipy import special, stats
from scipy.optimize import elementwise

from .._checks import Array
from .base import LOG2, Boundary, Estimate, Family, Fixed, Params, Shape, by_side, median
from .expectation import FrozenScipy
from .gamma import log_gamma_tails
from .newton import maximise_newton

LEAST_P = 0.2  # towards 0 the likelihood has a spike at every value
GREATEST_P = 100  # scipy's distribution function underflows soon after; the density is all but uniform
SCREENED_P = (1, 2, 5, GREATEST_P)
CANDIDATES = 96  # values tried at a time as the centre of a cusp
MOST_ROUNDS = 30


def _best_sigma(distances: Array, p: Array) -> Array:
    """The maximum likelihood estimate of sigma, given p and the distances from mu."""
    farthest = distances.max(axis=-1, keepdims=True)  # so that no power overflows
    return farthest * (p * ((distances / farthest) ** p).mean(axis=-1, keepdims=True)) ** (1 / p)


def _log_mean_deviation(p: Array) -> Array:
    """The logarithm of E|z|."""
    return special.gammaln(2 / p) - special.gammaln(1 / p)


def _centre_of_cusp(x: Array, p: Array) -> Array:
    """The estimate of mu for p < 1, where the likelihood peaks at every value.

    The search closes in on the highest peak, by rank.
    """
    n = x.shape[-1]
    rows = np.arange(len(x))[:, None]
    best = np.full((len(x), 1), n // 2)
    reach = n / 2
    while True:
        offsets = np.unique(np.linspace(-reach, reach, CANDIDATES + 1).round().astype(int))
        ranks = (best + offsets).clip(0, n - 1)
        totals = np.array([(np.abs(x - mu[:, None]) ** p).sum(axis=-1) for mu in x[rows, ranks].T])
        best = ranks[rows, totals.argmin(axis=0)[:, None]]
        if 2 * reach <= CANDIDATES:
            return x[rows, best]
        reach /= 6


def _best_mu(x: Array, p: Array) -> Array:
    """The maximum likelihood estimate of mu, given p."""

    def slope(mu: Array, rows: Array) -> Array:
        z = x[rows] - mu[:, None]
        relative = np.abs(z) / np.abs(z).max(axis=-1, keepdims=True)
        return (np.sign(z) * relative ** (p[rows] - 1)).sum(axis=-1)

    mu = median(x)
    cusp = p[:, 0] < 1
    smooth = np.flatnonzero(p > 1)
    if cusp.any():
        mu[cusp] = _centre_of_cusp(x[cusp], p[cusp])
    if smooth.size:
        ends = x[smooth, 0], x[smooth, -1]
        tolerances = {"xatol": 1e-10, "xrtol": 1e-10}
        mu[smooth, 0] = elementwise.find_root(slope, ends, args=(smooth,), tolerances=tolerances).x
    return mu


class GeneralizedNormal(Family):
    name = "generalized_normal"
    label = "generalised normal"
    parameters = ("mu", "sigma", "p")
    iterative = True
    pivotal = False
    bounds: ClassVar = {"p": (LEAST_P, GREATEST_P)}

    def estimate(self, x: Array, fixed: Fixed) -> Estimate:
        """Maximise the likelihood over mu and over p in turns; sigma has a closed form."""
        rows = np.arange(len(x))
        centre = median(x)
        unit = np.abs(x - centre).mean(axis=-1, keepdims=True)
        z = (x - centre) / unit

        def best_mu(rows: Array, p: Array) -> Array:
            return ((fixed["mu"] - centre) / unit)[rows] if "mu" in fixed else _best_mu(z[rows], p)

        def params_at(rows: Array, mu: Array, p: Array) -> Params:
            sigma = fixed["sigma"] / unit[rows] if "sigma" in fixed else _best_sigma(np.abs(z[rows] - mu), p)
            return {"mu": mu, "sigma": sigma, "p": p}

        def profile(rows: Array, mu: Array, p: Array) -> Array:
            if "sigma" in fixed:
                return self.logpdf(z[rows], params_at(rows, mu, p)).mean(axis=-1)
            return (self.logpdf(mu, params_at(rows, mu, p)) - 1 / p)[:, 0]

        screened = [np.full((len(x), 1), float(p)) for p in ([fixed["p"]] if "p" in fixed else SCREENED_P)]
        places = [best_mu(rows, p) for p in screened]
        logliks = [profile(rows, mu, p) for mu, p in zip(places, screened)]
        best = np.argmax(logliks, axis=0)
        mu = np.array(places)[best, rows]
        p = np.array(screened)[best, rows]
        moving = rows
        for _ in range(0 if "p" in fixed else MOST_ROUNDS):
            log_p, before = maximise_newton(
                lambda some, at, moving=moving: profile(moving[some], mu[moving[some]], np.exp(at)),  # type: ignore[misc]
                np.log(p[moving]),
                np.log([LEAST_P]),
                np.log([GREATEST_P]),
            )
            p[moving] = np.exp(log_p).clip(LEAST_P, GREATEST_P)
            trial = best_mu(moving, p[moving])
            better = profile(moving, trial, p[moving]) > before + 1e-10
            moving = moving[better]
            mu[moving] = trial[better]
            if not moving.size:
                break
        params = {"mu": centre + unit * mu, "sigma": unit * params_at(rows, mu, p)["sigma"], "p": p}
        nearest = x[rows, np.abs(z - mu).argmin(axis=-1)][:, None]  # a cusp must sit on its value exactly
        params["mu"] = np.where(p < 1, nearest, params["mu"])
        params |= {name: np.full((len(x), 1), value) for name, value in fixed.items()}
        return Estimate(params, self.limit_at(params, fixed))

    def limit_at(self, params: Params, fixed: Fixed) -> Array:
        on_bounds = [np.isclose(params["p"][:, 0], bound) & ("p" not in fixed) for bound in self.bounds["p"]]
        return np.select(on_bounds, [Boundary.SPIKE, Boundary.LARGE_SHAPE], Boundary.NONE)

    def other_starts(self, x: Array, guess: Params, fixed: Fixed) -> list[Params]:
        uniform = {"mu": (x[0, 0] + x[0, -1]) / 2, "sigma": np.ptp(x) / 2, "p": GREATEST_P}
        laplace = {"mu": median(x), "sigma": np.abs(x - median(x)).mean(), "p": 1.0}
        return [uniform, laplace]

    def unit(self, params: Params) -> Any:
        return params["sigma"] * np.exp(_log_mean_deviation(params["p"]).clip(0))

    def moved(self, params: Params, steps: Params) -> Params:
        """The parameters after steps in nearly orthogonal coordinates.

        With sigma free too, a step of p keeps the mean deviation, which for a small p is far above sigma.
        """
        result = super().moved(params, steps)
        if "p" in steps and "sigma" in steps:
            growth = _log_mean_deviation(result["p"]) - _log_mean_deviation(params["p"])
            result["sigma"] = result["sigma"] * np.exp(-growth)
        return result

    def logpdf(self, x: Array, params: Params) -> Array:
        sigma = params["sigma"]
        p = params["p"]
        with np.errstate(over="ignore"):
            power = (np.abs((x - params["mu"]) / sigma) ** p).clip(max=1e200)
        return -power - np.log(2 * sigma) - special.gammaln(1 + 1 / p)

    def log_tails(self, x: Array, params: Params) -> tuple[Array, Array]:
        z = (x - params["mu"]) / params["sigma"]
        p = params["p"]
        with np.errstate(over="ignore"):
            near = log_gamma_tails(1 / p, (np.abs(z) ** p).clip(max=1e200))[1] - LOG2
        return by_side(z < 0, near, np.log1p(-np.exp(near)))

    def draw(self, rng: np.random.Generator, shape: Shape, params: Params) -> Array:
        radius = rng.standard_gamma(1 + 1 / params["p"], shape) ** (1 / params["p"])
        return params["mu"] + params["sigma"] * radius * rng.uniform(-1, 1, shape)

    def freeze(self, params: Params) -> Any:
        return FrozenScipy(stats.gennorm, params["p"], params["mu"], params["sigma"])

    def kinks(self, params: Params) -> list[float]:
        return [params["mu"]]

    def own_limit_note(self, params: Params, limit: Boundary) -> str:
        if limit == Boundary.LARGE_SHAPE:
            return "The likelihood keeps rising towards p = infinity, where the limit is the uniform law."
        return "The fit runs towards p = 0, a spike on one value or on ties; it is no estimate."
