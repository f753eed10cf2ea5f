"""What every statistic starts from: sorted samples with their fitted parameters."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._checks import Array
from ...families.base import Boundary, Family, Fixed, Params


@dataclass
class FittedBatch:
    """Sorted samples as rows, each with its estimates and the limit that its fit has reached."""

    x: Array
    family: Family
    params: Params
    limit: Array
    fixed: Fixed

    @classmethod
    def of(cls, x: Array, family: Family, fixed: Fixed | None = None) -> "FittedBatch":
        family.check_support(x)
        fixed = fixed or {}
        return cls(x, family, *family.estimate(x, fixed), fixed)

    def take(self, rows: Array) -> "FittedBatch":
        params = {name: value[rows] for name, value in self.params.items()}
        return FittedBatch(self.x[rows], self.family, params, self.limit[rows], self.fixed)

    @property
    def n(self) -> int:
        return self.x.shape[-1]

    @cached_property
    def loglik(self) -> Array:
        return self.family.loglik(self.x, self.params)

    @cached_property
    def log_tails(self) -> tuple[Array, Array]:
        return self.family.log_tails(self.x, self.params)

    @cached_property
    def cdf(self) -> Array:
        return np.exp(self.log_tails[0])

    def from_tails(self, compute: Callable[[Array, Array], Array]) -> Array:
        """Compute a statistic of the log tails.

        An exponential fit leaves its end point no tail at all, so there the other n - 1 points are tested
        as exponential, with their own scale unless that is known.
        """
        lower, upper = self.log_tails
        edge = (self.limit == Boundary.EXPONENTIAL) & np.isinf(lower[:, 0] + upper[:, -1])
        if not edge.any():
            return compute(lower, upper)
        reflected = np.isinf(upper[edge, -1:])
        x = np.where(reflected, -self.x[edge, ::-1], self.x[edge])
        y = x[:, 1:] - x[:, :1]
        mean = y.mean(axis=-1, keepdims=True)
        y /= np.where(reflected, self.fixed.get("alpha", mean), self.fixed.get("beta", mean))
        smallest = np.where(y > 0, y, np.inf).min(axis=-1, keepdims=True)
        y = np.maximum(y, smallest / 2)  # for ties with the end point
        values = np.empty(len(edge))
        values[edge] = compute(np.log(-np.expm1(-y)), -y)
        values[~edge] = compute(lower[~edge], upper[~edge])
        return values
