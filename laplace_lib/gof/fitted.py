"""What every statistic starts from: sorted samples with their fitted parameters."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._checks import Array
from ..families.base import LOG2, Family, Limit, Params


@dataclass
class Fitted:
    x: Array
    family: Family
    params: Params
    limit: Array

    @classmethod
    def of(cls, x: Array, family: Family) -> "Fitted":
        return cls(x, family, *family.estimate(x, {}))

    def take(self, rows: Array) -> "Fitted":
        params = {name: value[rows] for name, value in self.params.items()}
        return Fitted(self.x[rows], self.family, params, self.limit[rows])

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

    @cached_property
    def finite_log_tails(self) -> tuple[Array, Array]:
        """An exponential fit gives its end point no tail at all; it gets half of its neighbour's."""
        if not (self.limit == Limit.EXPONENTIAL).any():
            return self.log_tails
        lower, upper = (
            np.maximum(tail, np.where(np.isinf(tail), 0, tail).min(axis=-1, keepdims=True) - LOG2)
            for tail in self.log_tails
        )
        return lower, upper
