"""A distribution in two parts: one value with some probability, and a continuous distribution otherwise."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, fraction


@dataclass(frozen=True, eq=False)
class Heaped:
    """What `with_heap` returns. Its methods are named as those of scipy's frozen distributions."""

    rest: Any
    value: float
    probability: float
    resolution: float = 0  # the width of the heap's cell, in which the rest has no probability

    @property
    def _cell(self) -> tuple[float, float]:
        return self.value - self.resolution / 2, self.value + self.resolution / 2

    @cached_property
    def _below(self) -> float:
        return self.rest.cdf(self._cell[0])

    @cached_property
    def _above(self) -> float:
        return self.rest.sf(self._cell[1])

    @property
    def weight(self) -> float:
        """The factor by which the probabilities of the rest are scaled outside the heap's cell."""
        return (1 - self.probability) / (self._below + self._above)

    def pdf(self, x: ArrayLike) -> Any:
        """Return the density of the continuous part; it integrates to 1 less the heap's probability."""
        in_cell = np.abs(np.subtract(x, self.value)) < self.resolution / 2
        return np.where(in_cell, 0, self.weight * self.rest.pdf(x))[()]

    def cdf(self, x: ArrayLike) -> Any:
        below = self.weight * np.minimum(self.rest.cdf(x), self._below)
        above = self.weight * np.minimum(self.rest.sf(x), self._above)
        return np.where(np.less(x, self.value), below, 1 - above)[()]

    def sf(self, x: ArrayLike) -> Any:
        above = self.weight * np.minimum(self.rest.sf(x), self._above)
        return np.where(np.less(x, self.value), 1 - self.cdf(x), above)[()]

    def joined(self, from_below: Array, from_above: Array) -> Array:
        """Return a quantile of the whole, given what it would be below the heap and what above it."""
        lower, upper = self._cell
        return np.select([from_below < lower, from_above > upper], [from_below, from_above], self.value)

    def _quantile(self, lower_tail: Array, upper_tail: Array) -> Any:
        from_below = self.rest.ppf((lower_tail / self.weight).clip(max=1))
        from_above = self.rest.isf((upper_tail / self.weight).clip(max=1))
        is_probability = (lower_tail >= 0) & (upper_tail >= 0)
        return np.where(is_probability, self.joined(from_below, from_above), np.nan)[()]

    def ppf(self, q: ArrayLike) -> Any:
        return self._quantile(np.asarray(q, float), 1 - np.asarray(q, float))

    def isf(self, q: ArrayLike) -> Any:
        return self._quantile(1 - np.asarray(q, float), np.asarray(q, float))

    def median(self) -> float:
        return self.ppf(0.5)

    def mean(self) -> float:
        lower, upper = np.clip(self._cell, *self.rest.support())
        in_cell = self.rest.expect(lb=lower, ub=upper) if upper > lower else 0
        return self.probability * self.value + self.weight * (self.rest.mean() - in_cell)

    def rvs(self, size: Any = None, random_state: Any = None) -> Any:
        return self.ppf(np.random.default_rng(random_state).random(size))


def with_heap(rest: Any, value: float, probability: float, *, resolution: float | None = None) -> Heaped:
    r"""Return the distribution that takes one value with some probability, and otherwise follows `rest`.

    Parameters
    ----------
    rest : frozen scipy distribution
        A continuous one, such as `Fit.dist`.
    value, probability : float
        Where the heap is, and its share of the whole.
    resolution : float, optional
        The step of rounded data. What rounds to `value` is part of the heap, so `rest` is then
        conditioned on the other cells.

    Returns
    -------
    object
        It has the methods ``cdf``, ``sf``, ``ppf``, ``isf``, ``rvs``, ``mean`` and ``median``, and ``pdf``
        for the continuous part.

    See Also
    --------
    report : Finds a heap, fits the rest, and prints the call that rebuilds the whole.

    Notes
    -----
    With the heap at :math:`v` and :math:`G` the distribution function of the rest,
    :math:`F(x) = p \, 1\{x \ge v\} + (1 - p) \, G(x)`. This is also called a two-part or hurdle model.

    Examples
    --------
    >>> import laplace_lib as ll
    >>> from scipy import stats
    >>> rain = ll.with_heap(stats.gamma(0.7, scale=10), 0, 0.58)
    >>> rain.ppf([0.5, 0.99]).round(1).tolist()
    [0.0, 30.7]
    """
    if not all(hasattr(rest, method) for method in ("pdf", "ppf", "isf")):
        raise ValueError(f"rest must be a frozen continuous distribution, not {rest!r}.")
    if not isinstance(value, Real) or not np.isfinite(float(value)):
        raise ValueError(f"value must be a finite number, not {value!r}.")
    if resolution is not None and not (isinstance(resolution, Real) and 0 < float(resolution) < np.inf):
        raise ValueError(f"resolution must be a positive number or None, not {resolution!r}.")
    return Heaped(rest, float(value), fraction(probability, "probability"), float(resolution or 0))
