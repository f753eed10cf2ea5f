"""Numerical fits to censored data and by the method of moments, made in units of the sample's spread."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize, stats

from .._checks import Array, one_sample

MOST_RESTARTS = 5
LOG_REACH = 12  # a shape or scale stays within exp(12) of its start, where the moments keep their digits
MOMENTS = ("mean", "variance", "skewness", "kurtosis")


def _simplex(cost: Callable[..., float], start: Array, args: tuple[Any, ...], disp: int = 0) -> Array:
    """Nelder and Mead's method, started afresh until it gains nothing: it can stall at a kink."""
    best = np.array(start, float)
    least = np.inf
    for _ in range(MOST_RESTARTS):
        simplex = np.vstack([best, best + 0.2 * np.eye(best.size)])
        options = {"initial_simplex": simplex, "xatol": 1e-7, "fatol": 1e-9}
        result = optimize.minimize(cost, best, args, method="Nelder-Mead", options=options)
        before = least
        best = result.x
        least = result.fun
        if least > before - 1e-9:
            break
    return best


def _match_moments(dist: Any, z: Array, start: dict[str, float], free: list[str]) -> list[float]:
    """Match as many moments as there are free parameters, by least squares.

    scipy's simplex takes minutes for a beta family.
    """
    wanted = np.array([z.mean(), z.var(), stats.skew(z), stats.kurtosis(z)])[: len(free)]

    def moved(steps: Array) -> dict[str, float]:
        return start | {k: start[k] + s if k == "loc" else start[k] * np.exp(s) for k, s in zip(free, steps)}

    def gaps(steps: Array) -> Array:
        return np.hstack([dist.stats(**moved(steps), moments="mvsk"[: len(free)])]) - wanted

    reach = np.array([np.inf if name == "loc" else LOG_REACH for name in free])
    result = optimize.least_squares(gaps, np.zeros(len(free)), bounds=(-reach, reach), gtol=1e-12)
    if np.abs(result.fun).max() > 1e-6:
        warnings.warn(
            f"No parameters were found that match the sample's {', '.join(MOMENTS[: len(free)])}; "
            "these came closest.",
            stacklevel=4,
        )
    return [moved(result.x)[name] for name in dist.arguments]


def generic_fit(
    dist: Any, data: Any, fixed: dict[str, float], start: dict[str, float], options: dict[str, Any]
) -> dict[str, float]:
    """Fit by numerical optimisation. The result, `fixed` and `start` use our names for the parameters.

    scipy's tolerances are absolute, so in the data's own units it would stop early or never.
    """
    censored = isinstance(data, stats.CensoredData)
    values = one_sample(data._uncensor() if censored else data, 2)
    spread = values.std()
    origin = values.mean() - spread  # scipy divides by the sample's moments, so the mean must not be 0
    ours = {name: own for name, own in dist.arguments.items() if own}
    lengths = ("loc", "scale") if "scale" in ours else tuple(ours)

    def standard(params: dict[str, float]) -> dict[str, float]:
        named = {name: params[own] for name, own in ours.items() if own in params}
        if "loc" in named:
            named["loc"] -= origin
        return {name: value / spread if name in lengths else value for name, value in named.items()}

    known = standard(fixed) if "scale" in ours else standard(fixed) | {"scale": 1.0}
    guesses = standard(start | fixed)
    shapes = [guesses.pop(name, 1.0) for name in list(ours)[: dist.numargs]]
    z = (data - origin) / spread
    free = [name for name in ours if name not in known]
    if options.get("method", "").lower() == "mm" and free and not censored and "optimizer" not in options:
        first = dict(zip(dist.arguments, (*shapes, *dist.fit_loc_scale(z, *shapes))))
        estimates = _match_moments(dist, z, first | guesses | known, free)
    else:
        options = {"optimizer": _simplex} | options | guesses | {f"f{name}": known[name] for name in known}
        estimates = stats.rv_continuous.fit(dist, z, *shapes, **options)
    named = {
        name: value * spread if name in lengths else value for name, value in zip(dist.arguments, estimates)
    }
    named["loc"] += origin
    return {own: float(named[name]) for name, own in ours.items()} | fixed
