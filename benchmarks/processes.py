"""Simulated dependent series whose single values follow a given law."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import signal, stats

Array = NDArray[Any]
BURN_IN = 500


def _autoregression(correlation: float, noise: Array) -> Array:
    return signal.lfilter([1], [1, -correlation], noise[0])


def garch(noise: Array, beta: float = 0.87) -> Array:
    """GARCH(1, 1) with the coefficients 0.1 and `beta`; the default is typical of daily returns."""
    x, variance = np.empty_like(noise[0]), np.ones(noise.shape[1])
    for t in range(x.shape[1]):
        x[:, t] = np.sqrt(variance) * noise[0, :, t]
        variance = 0.03 + 0.1 * x[:, t] ** 2 + beta * variance
    return x


def _stochastic_volatility(noise: Array) -> Array:
    """The logarithm of the variance is an AR(0.95) series with a standard deviation of 0.8."""
    return np.exp(0.25 * _autoregression(0.95, noise) / 2) * noise[1]


PROCESSES: dict[str, Callable[[Array], Array]] = {
    "independent": partial(_autoregression, 0),
    "AR(0.6)": partial(_autoregression, 0.6),
    "GARCH": garch,
    "stochastic volatility": _stochastic_volatility,
}


def draw_rows(process: Callable[[Array], Array], rng: np.random.Generator, shape: tuple[int, int]) -> Array:
    """Series of a process as rows, after a burn-in."""
    count, n = shape
    return process(rng.normal(size=(2, count, BURN_IN + n)))[:, BURN_IN:]


def series(process: str, law: Any, count: int, n: int) -> Array:
    """`count` series as rows. Their pooled ranks stand in for the process's own distribution function."""
    x = draw_rows(PROCESSES[process], np.random.default_rng([n, *process.encode()]), (count, n))
    return law.ppf((stats.rankdata(x).reshape(x.shape) - 0.5) / x.size)
