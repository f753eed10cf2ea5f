"""The likelihood of counts in cells: their probabilities, their information, and the fit to them.

Only the distribution function is needed, so one piece of code serves every family. Rounded data come in
cells, and for exact data many narrow cells stand in for the density.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from .._checks import Array
from ..families.base import Family, Limit, Params

DIFFERENCE = 1e-5  # the step of a numerical derivative, in the units of `Family.moved`
# The scores of a fit at a limit of its family are collinear; what is left below this size is rounding error.
SMALLEST_SCORE = 1e-4
IMPOSSIBLE = -1e9  # stands for log 0, so that an empty cell adds 0 to a likelihood
MOST_STEPS = 40


class Model(NamedTuple):
    """One member of a family, and which of its parameters count as estimated."""

    family: Family
    params: Params
    free: tuple[str, ...]

    @classmethod
    def of(cls, family: Family, params: Params, fixed: tuple[str, ...] = (), limit: int = 0) -> Model:
        if limit == Limit.EXPONENTIAL:  # its end point converges too fast to matter
            fixed = (*fixed, family.parameters[0])
        numbers = {name: float(np.ravel(params[name])[0]) for name in family.parameters}
        return cls(family, numbers, tuple(name for name in family.parameters if name not in fixed))

    def moved(self, steps: Array) -> Params:
        """Return the parameters as columns, with a row for each row of `steps`."""
        columns = {name: value + np.zeros((len(steps), 1)) for name, value in self.params.items()}
        return self.family.moved(columns, dict(zip(self.free, steps.T[..., None])))

    def centred(self, x: Array) -> tuple[Model, Array]:
        """Shift the model and the points so that the location is 0, where small steps keep their digits."""
        location = self.family.location
        if location is None:
            return self, x
        shifted = self.family.less_location(x, self.params[location])
        return self._replace(params=self.params | {location: 0.0}), shifted

    def edges(self, count: int) -> Array:
        """Return the edges of about `count` cells, which narrow towards the tails and any kinks."""
        dist = self.family.freeze(self.params)
        kinks = dist.cdf(self.family.kinks(self.params))
        breaks = np.unique([0, *kinks[np.minimum(kinks, 1 - kinks) > 1e-6], 1])
        shares = np.sin(np.linspace(0, np.pi / 2, count // (breaks.size - 1) + 1)) ** 2
        probabilities = np.unique(breaks[:-1, None] + np.outer(np.diff(breaks), shares[:-1]))
        return dist.ppf(probabilities[1:])


class Partition(NamedTuple):
    """The cells between some edges, and the two beyond the first and the last."""

    edges: Array
    hole: int | None = None  # a cell that is ruled out; the probabilities are conditional on the others

    @property
    def size(self) -> int:
        return self.edges.size + 1

    def cell(self, x: Array) -> Array:
        return np.searchsorted(self.edges, x)

    def counts(self, x: Array) -> Array:
        """Count the values of a sorted sample in each cell, as one row."""
        return np.diff(np.r_[0, np.searchsorted(x, self.edges), x.size])[None]

    def centred(self, model: Model) -> tuple[Model, Partition]:
        model, edges = model.centred(self.edges)
        return model, self._replace(edges=edges)

    def log_probabilities(self, family: Family, params: Params) -> Array:
        """Return the logarithm of each cell's probability, for each row of parameters."""
        rows = len(params[family.parameters[0]])
        with np.errstate(all="ignore"):
            lower, upper = family.log_tails(np.broadcast_to(self.edges, (rows, self.edges.size)), params)
            on_left = lower[:, :-1] < upper[:, 1:]  # a difference of the smaller tails keeps its digits
            near = np.where(on_left, lower[:, 1:], upper[:, :-1])
            far = np.where(on_left, lower[:, :-1], upper[:, 1:])
            between = near + np.log(-np.expm1(far - near))
        logs = np.fmax(np.hstack([lower[:, :1], between, upper[:, -1:]]), IMPOSSIBLE)
        if self.hole is not None:
            logs -= special.logsumexp(np.delete(logs, self.hole, axis=1), axis=1, keepdims=True)
            logs[:, self.hole] = IMPOSSIBLE
        return logs


@dataclass
class Multinomial:
    """The large-sample theory of a model that is fitted to the counts in a partition."""

    model: Model
    partition: Partition

    @cached_property
    def _around(self) -> Array:
        """The probabilities at the model, then a small step up each parameter, then a step down each."""
        model, partition = self.partition.centred(self.model)
        steps = DIFFERENCE * np.eye(len(model.free))
        params = model.moved(np.vstack([np.zeros(len(steps)), steps, -steps]))
        return np.exp(partition.log_probabilities(model.family, params))

    @property
    def probabilities(self) -> Array:
        return self._around[0]

    @cached_property
    def gradient(self) -> Array:
        """The gradient of each cell's probability, with a row for each free parameter."""
        up, down = np.split(self._around[1:], 2)
        return (up - down) / (2 * DIFFERENCE)

    @cached_property
    def influence(self) -> Array:
        """The influence function: n times the change that one value in each cell makes to the estimates."""
        root = np.sqrt(self.probabilities.clip(1e-12))  # emptier cells tell nothing, and would divide by 0
        left, sizes, right = np.linalg.svd(self.gradient / root, full_matrices=False)
        kept = sizes > SMALLEST_SCORE
        return (left[:, kept] / sizes[kept]) @ right[kept] / root

    @property
    def covariance(self) -> Array:
        """The covariance of the counts, per value, if the values are independent."""
        return np.diag(self.probabilities) - np.outer(self.probabilities, self.probabilities)


def fit_counts(start: Model, partition: Partition, counts: Array, tolerance: float) -> tuple[Params, Array]:
    """Maximise the likelihood of each row of counts by Fisher scoring, to within about `tolerance`.

    Returns the parameters as columns, and the logarithms of the cells' probabilities.
    """
    model, partition = partition.centred(start)
    family = model.family
    identity = np.eye(len(model.free))

    def moved(rows: Array, steps: Array) -> Params:
        here = {name: column[rows] for name, column in params.items()}
        return family.moved(here, dict(zip(model.free, np.atleast_2d(steps).T[..., None])))

    params = model.moved(np.zeros((len(counts), len(model.free))))
    logs = partition.log_probabilities(family, params)
    rows = np.arange(len(counts))
    damping = np.ones(len(counts))
    for _ in range(MOST_STEPS if model.free else 0):
        nearby = [partition.log_probabilities(family, moved(rows, DIFFERENCE * step)) for step in identity]
        scores = (np.stack(nearby, axis=1) - logs[rows, None]) / DIFFERENCE
        expected = np.exp(logs[rows]) * counts[rows].sum(axis=1, keepdims=True)
        slope = np.einsum("rik,rk->ri", scores, counts[rows])
        # The added identity keeps the steps short along a ridge, or towards a limit of the family.
        information = np.einsum("rik,rjk->rij", scores * expected[:, None], scores) + identity
        steps = np.linalg.solve(information, slope[..., None])[..., 0]
        steps /= damping[rows, None] * np.abs(steps).max(axis=1, keepdims=True).clip(1)

        promising = (slope * steps).sum(axis=1) / 2 > tolerance
        rows = rows[promising]
        if not rows.size:
            break
        trial = moved(rows, steps[promising])
        trial_logs = partition.log_probabilities(family, trial)
        better = ((trial_logs - logs[rows]) * counts[rows]).sum(axis=1) > 0
        logs[rows[better]] = trial_logs[better]
        for name, column in params.items():
            column[rows[better]] = trial[name][better]
        damping[rows] = np.where(better, np.maximum(damping[rows] / 2, 1), damping[rows] * 4)
    if family.location:
        params[family.location] += start.params[family.location]
    return params, logs
