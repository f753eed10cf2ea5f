"""Limit laws of W² and A² with estimated or known parameters (Stephens 1976), and of DLO."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, optimize, stats

from ..._checks import Array, choose, fraction
from ...families import Distribution, family_named
from ...families.base import Boundary, Params
from ...fitting.cells import Model, Multinomial, Partition
from ...sample.blocks import long_run_covariance
from ..statistics import STATISTICS
from ..statistics.discrete import weights

QUADRATIC = ("ad", "cvm")
FINE_CELLS = 400  # critical values are then right to 0.0002
SERIAL_CELLS = 64  # the noise of the block sums is far above the error of so few
SEPARATE_WEIGHTS = 40
SMALLEST_PVALUE = 1e-10  # the inversion's own error is below this


def _elementwise(function: Callable[[float], float], x: ArrayLike) -> Any:
    """Return an array for an array, and a plain number for a number."""
    values = np.vectorize(function, otypes=[float])(x)
    return values if values.ndim else values.item()


class ChiSquareSum:
    """The distribution of a weighted sum of independent χ²₁ variables, from its characteristic function."""

    def __init__(self, weights: Array) -> None:
        self.weights = weights
        # No probability worth counting lies beyond, whether one weight rules or many are alike.
        self._end = weights.sum() + 45 * weights.max() + 10 * np.linalg.norm(weights)
        midpoints = np.arange(1500) + 0.5
        self._t = midpoints * 2 * np.pi / self._end
        largest, rest = np.split(np.sort(weights)[::-1], [SEPARATE_WEIGHTS])
        repeats = np.ones(largest.size)
        if rest.size:  # one repeated weight with the same mean and variance stands for the small ones
            typical = (rest**2).sum() / rest.sum()
            largest = np.r_[largest, typical]
            repeats = np.r_[repeats, rest.sum() / typical]
        scaled = 2 * self._t[:, None] * largest
        self._size = np.exp(-(np.log1p(scaled**2) * repeats).sum(axis=1) / 4) / (np.pi * midpoints)
        # With few weights the integrand dies slowly, and cutting it off sharply would leave ripples.
        self._size *= np.exp(-36 * (midpoints / midpoints.size) ** 8)
        self._angle = (np.arctan(scaled) * repeats).sum(axis=1) / 2

    def sf(self, x: ArrayLike) -> Any:
        """Return the upper tail probability, by Imhof's integral; never less than 1e-10."""
        return _elementwise(self._tail, x)

    def isf(self, level: ArrayLike) -> Any:
        """Return the point that is exceeded with probability `level`."""
        return _elementwise(self._point, level)

    def _tail(self, x: float) -> float:
        if np.isnan(x):
            return np.nan
        if x <= 0:
            return 1.0
        if x >= self._end:  # the inversion is periodic, so it holds only between 0 and here
            return SMALLEST_PVALUE
        return np.clip(0.5 + (self._size * np.sin(self._angle - self._t * x)).sum(), SMALLEST_PVALUE, 1)

    def _point(self, level: float) -> float:
        if fraction(level, "level") <= SMALLEST_PVALUE:
            raise ValueError(f"level must be above {SMALLEST_PVALUE:g}.")
        return optimize.brentq(lambda x: self._tail(x) - level, 0, self._end)


def has_limit_law(family: str, statistic: str) -> bool:
    entry = choose(STATISTICS, statistic, "statistic")
    return statistic in QUADRATIC or (entry.chi_square_degrees > 0 and entry.only_for == family)


def check_available(family: str, statistic: str) -> None:
    if not has_limit_law(family, statistic):
        raise ValueError(
            f"There is no asymptotic law for {statistic} with the {family} family; "
            "there is for ad and cvm with any family, and for dlo with the Laplace."
        )


def quadratic_law(counts: Multinomial, statistic: str, series: Array | None = None) -> ChiSquareSum:
    """Return the limit law of W² or A². With a `series`, it allows for the dependence in it.

    The gaps between the EDF and the fit are linear in the cells' counts, so the counts' covariance gives
    theirs, and its eigenvalues the law.
    """
    size = counts.partition.size
    below = counts.probabilities.cumsum()[:-1, None]
    if series is None:
        covariance = counts.covariance
    else:
        # Ranks keep the dependence and drop the misfit, which would widen the law and so hide itself.
        places = (stats.rankdata(series) - 0.5) / series.size
        covariance = long_run_covariance(np.searchsorted(below[:, 0], places), size)
    effect_of_fitting = counts.gradient.cumsum(axis=1)[:, :-1].T @ counts.influence
    gaps = np.tri(size - 1, size) - below - effect_of_fitting
    variance = below * (1 - below)
    gaps *= np.sqrt(weights(counts.probabilities, statistic)[:, None] * (variance > 1e-12))
    return ChiSquareSum(linalg.eigvalsh(gaps @ covariance @ gaps.T).clip(1e-12))


def law_of(model: Model, statistic: str, series: Array | None = None) -> Any:
    """Return the limit law of a statistic of exact values."""
    if degrees := STATISTICS[statistic].chi_square_degrees:
        return stats.chi2(degrees)
    edges = model.edges(FINE_CELLS if series is None else SERIAL_CELLS)
    return quadratic_law(Multinomial(model, Partition(edges)), statistic, series)


def limit_law(family: str | Distribution, statistic: str, params: Params | None = None) -> Any:
    r"""Return the large-sample null distribution of a statistic when the parameters are estimated.

    Parameters
    ----------
    family : str or distribution
    statistic : {"ad", "cvm", "dlo"}
    params : dict, optional
        The shapes, if the family has any. For the skew-Laplace, ``alpha`` and ``beta``.

    Returns
    -------
    object
        It has the methods ``sf(x)`` and ``isf(level)``, which take numbers or arrays.

    See Also
    --------
    goodness_of_fit : Uses it with ``method="asymptotic"``.

    Notes
    -----
    W² and A² tend to :math:`\sum_j \lambda_j Z_j^2` for independent standard normal :math:`Z_j`, where the
    :math:`\lambda_j` are the eigenvalues of the covariance of the weighted empirical process. They are found
    on 400 cells, and the tail by Imhof's integral, down to 1e-10. DLO tends to :math:`\chi^2_2`.

    References
    ----------
    M. A. Stephens (1976), "Asymptotic results for goodness-of-fit statistics with unknown parameters",
    Annals of Statistics 4.

    Examples
    --------
    >>> import laplace_lib as ll
    >>> round(ll.limit_law("laplace", "ad").isf(0.05), 3)
    0.983
    """
    model = family_named(family)
    known = model.check_fixed(params)
    check_available(model.name, statistic)
    shapes = [name for name in model.parameters if name not in (model.location, "sigma", "scale")]
    if shapes and not (known.keys() >= set(shapes) and any(known[name] for name in shapes)):
        raise ValueError(f"The {model.label} law needs params with {' and '.join(shapes)}, not all 0.")
    standard = {name: 0.0 if name == model.location else 1.0 for name in model.parameters}
    limit = Boundary.NONE if all(known[name] for name in shapes) else Boundary.EXPONENTIAL
    return law_of(Model.of(model, standard | {name: known[name] for name in shapes}, limit=limit), statistic)
