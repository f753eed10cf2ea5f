"""The base class of the families. Its methods take sorted samples as rows and parameters as columns."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from enum import IntEnum
from numbers import Real
from typing import Any, ClassVar, NamedTuple

import numpy as np

from .._checks import Array

Params = dict[str, Any]
Fixed = Mapping[str, float]
Shape = tuple[int, ...]

LOG2 = float(np.log(2))


class Boundary(IntEnum):
    """The edge of the parameter space that a fit has reached."""

    NONE = 0  # the maximum is interior
    EXPONENTIAL = 1  # one tail has vanished, which leaves an exponential distribution or its reflection
    SMALL_SHAPES = 2  # both shapes of a beta-generated family run to 0, where the limit is still a density
    LARGE_SHAPE = 3  # the likelihood keeps rising as a shape runs to infinity
    SPIKE = 4  # the density collapses onto a point, so the likelihood is unbounded and the fit is no estimate
    IN_EXCLUDED_CELL = 5  # nearly all the probability lies there, so only the tails are fitted


class Estimate(NamedTuple):
    """Maximum likelihood estimates, a column for each parameter, and the `Boundary` that each row reached."""

    params: Params
    limit: Array

    @classmethod
    def interior(cls, x: Array, **params: Any) -> Estimate:
        """Estimates that lie inside the parameter space for every row of `x`."""
        zeros = np.zeros((len(x), 1))
        return cls({name: value + zeros for name, value in params.items()}, np.zeros(len(x), int))


class Family(ABC):
    """A parametric family of distributions, with its maximum likelihood estimator."""

    name: str
    label: str
    parameters: tuple[str, ...]  # the location first, if there is one; all others are positive
    positive = False  # for positive data only
    pivotal = True  # no shape parameter, so the null distribution of a statistic depends on n alone
    iterative = False  # fitted by a search, which makes resampling slow
    is_laplace = False  # the Laplace or one of its extensions, as against their rivals
    has_two_scales = False  # its one shape is their ratio, for which it has methods of its own
    bounds: ClassVar[dict[str, tuple[float, float]]] = {}  # the floor and the ceiling of a shape's estimate

    @abstractmethod
    def estimate(self, x: Array, fixed: Fixed) -> Estimate:
        """Maximum likelihood estimates for each row."""

    @abstractmethod
    def logpdf(self, x: Array, params: Params) -> Array:
        """The logarithm of the density at x."""

    @abstractmethod
    def log_tails(self, x: Array, params: Params) -> tuple[Array, Array]:
        """log F(x) and log(1 - F(x))."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, shape: Shape, params: Params) -> Array:
        """Random variates, in an array of the given shape."""

    @abstractmethod
    def freeze(self, params: Params) -> Any:
        """The scipy distribution with these parameters."""

    def standard_errors(self, x: Array, params: Params, fixed: Fixed) -> Params | None:
        """Standard errors of the free parameters, for one sorted sample.

        None leaves them to the expected information, which `fitting` computes from the distribution function.
        """
        return None

    @property
    def location(self) -> str | None:
        """The name of the location parameter, or None if there is none."""
        return self.parameters[0]

    def less_location(self, x: Array, location: float) -> Array:
        """The values as they would be with the location at 0."""
        return x - location

    def unit(self, params: Params) -> Any:
        """A step of the location that changes the density about as much as doubling a scale does."""
        return params["sigma"]

    def moved(self, params: Params, steps: Params) -> Params:
        """The parameters after steps in coordinates that have no bounds, and no units."""
        result = dict(params)
        for name, step in steps.items():
            if name == self.location:
                result[name] = params[name] + step * self.unit(params)
            else:
                result[name] = params[name] * np.exp(step)
        return result

    def limit_at(self, params: Params, fixed: Fixed) -> Array:
        """The `Boundary` at which each row of estimates lies."""
        return np.zeros(len(params[self.parameters[0]]), int)

    def other_starts(self, x: Array, guess: Params, fixed: Fixed) -> list[Params]:
        """Where else to search for a maximum, beside a guess from one sorted sample.

        Small steps neither reach a limit of the family nor leave one, so these lie at limits and inside.
        """
        return []

    def kinks(self, params: Params) -> list[float]:
        """The points at which the density is not differentiable."""
        return []

    def check_support(self, x: Array) -> None:
        """Raise ValueError if a sorted row holds a value outside the family's support."""
        if self.positive and (smallest := x[..., 0].min()) <= 0:
            raise ValueError(
                f"The {self.label} family is for positive values, but the sample holds {smallest:g}."
            )

    def within_support(self, spread: Array, x: Array, fixed: Fixed | None = None) -> Array:
        """Keep values that were spread over their rounding cells from crossing an end of the support."""
        return np.maximum(spread, np.sort(x) / 4) if self.positive else spread

    def loglik(self, x: Array, params: Params) -> Array:
        """The log-likelihood of each row."""
        return self.logpdf(x, params).sum(axis=-1)

    def limit_note(self, params: Params, limit: Boundary) -> str:
        """A sentence on the limit that a fit has reached, which is not `Boundary.NONE`."""
        if limit == Boundary.IN_EXCLUDED_CELL:
            return (
                "The fit puts nearly all its probability into the cell that was set aside. "
                "The other values show only its tails, which do not determine its parameters."
            )
        return self.own_limit_note(params, limit)

    def own_limit_note(self, params: Params, limit: Boundary) -> str:
        """The sentence for a limit that belongs to this family."""
        return "The fit is on a boundary of the parameter space."

    def remarks(self, x: Array, params: Params, limit: Boundary, fixed: Fixed) -> list[str]:
        """Sentences on the fit to one sorted sample, other than the note on its limit."""
        return []

    def check_fixed(self, fixed: Fixed | None) -> dict[str, float]:
        """Validate the known parameters, and return them as floats."""
        if fixed is not None and not isinstance(fixed, Mapping):
            raise ValueError(f"fixed must map parameter names to values, not {fixed!r}.")
        for name, value in (fixed or {}).items():
            if name not in self.parameters:
                raise ValueError(f"{self.name} has no parameter {name!r}, only {', '.join(self.parameters)}.")
            if not isinstance(value, Real) or not np.isfinite(float(value)):
                raise ValueError(f"The fixed {name} must be a finite number, not {value!r}.")
            if name != self.location:
                self.check_positive(name, float(value))
        return {name: float(value) for name, value in (fixed or {}).items()}

    def check_positive(self, name: str, value: float) -> None:
        """Raise ValueError unless `value` is allowed for a scale or a shape."""
        if value <= 0:
            raise ValueError(f"The fixed {name} must be positive, not {value:g}.")

    def errors_from_information(self, information: Array, fixed: Fixed) -> Params:
        """Standard errors of the free parameters, from the inverse of their block of the information."""
        free = [i for i, name in enumerate(self.parameters) if name not in fixed]
        block = information[np.ix_(free, free)]
        unit = np.sqrt(np.diag(block))  # parameters may differ in size by many powers of ten
        variances = np.diag(np.linalg.inv(block / np.outer(unit, unit))) / unit**2
        return {self.parameters[i]: np.sqrt(v) if v > 0 else np.nan for i, v in zip(free, variances)}


def median(x: Array) -> Array:
    """The median of each sorted row, as a column."""
    n = x.shape[-1]
    return (x[:, (n - 1) // 2, None] + x[:, n // 2, None]) / 2


def by_side(on_left: Array, near: Array, far: Array) -> tuple[Array, Array]:
    """Turn the tail on a point's own side and its complement into the lower and the upper tail."""
    return np.where(on_left, near, far), np.where(on_left, far, near)
