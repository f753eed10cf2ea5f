"""The likelihood of counts in cells: their probabilities, their information, and the fit to them.

Only the distribution function is needed, so one piece of code serves every family. Rounded data come in
cells, and for exact data many narrow cells stand in for the density.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._checks import Array
from ..families.base import Boundary, Family, Params

DIFFERENCE = 1e-5  # the step of a numerical derivative, in the units of `Family.moved`
# The scores of a fit at a limit of its family are collinear; what is left below this size is rounding error.
SMALLEST_SCORE = 1e-4
IMPOSSIBLE = -1e9  # stands for log 0, so that an empty cell adds 0 to a likelihood
MOST_STEPS = 40
NARROW = 1e-6  # a cell with less than this share of its tail is measured by the density
# Added to the probability outside an excluded cell. It holds a fit back from where that has no digits left.
LEAST_OUTSIDE = 1e-10


class Model(NamedTuple):
    """One member of a family, and which of its parameters count as estimated."""

    family: Family
    params: Params
    free: tuple[str, ...]

    @classmethod
    def of(cls, family: Family, params: Params, fixed: tuple[str, ...] = (), limit: int = 0) -> Model:
        if limit == Boundary.EXPONENTIAL:  # its end point converges too fast to matter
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
    excluded_cell: int | None = None  # the probabilities are conditional on the other cells

    @property
    def size(self) -> int:
        return self.edges.size + 1

    def cell(self, x: Array) -> Array:
        return np.searchsorted(self.edges, x)

    def counts(self, x: Array) -> Array:
        """Count the values of a sorted sample in each cell, as one row."""
        return np.diff(np.r_[0, np.searchsorted(x, self.edges, side="right"), x.size])[None]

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
            if (narrow := near - far < NARROW).any():  # even the smaller tails cancel, as at a far value
                widths = np.diff(self.edges)
                densities = family.logpdf((self.edges[:-1] + widths / 2)[None], params)
                between = np.where(narrow, densities + np.log(widths), between)
        logs = np.fmax(np.hstack([lower[:, :1], between, upper[:, -1:]]), IMPOSSIBLE)
        if self.excluded_cell is not None:
            logs[:, self.excluded_cell] = IMPOSSIBLE
            outside = np.exp(logs).sum(axis=1, keepdims=True) + LEAST_OUTSIDE
            logs = np.where(logs > IMPOSSIBLE, logs - np.log(outside), IMPOSSIBLE)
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


def step_bounds(family: Family, params: Params, free: tuple[str, ...]) -> tuple[Array, Array]:
    """Return the least and the greatest steps that keep each row of parameters within the family's bounds."""
    reach = np.full((len(params[family.parameters[0]]), len(free), 2), [-np.inf, np.inf])
    for name in family.bounds.keys() & free:
        with np.errstate(divide="ignore"):  # a floor of 0 is never reached
            reach[:, free.index(name)] = np.log(family.bounds[name] / params[name])
    return reach[..., 0].clip(max=0), reach[..., 1].clip(min=0)


def fisher_scoring(
    family: Family,
    starts: Params,
    free: tuple[str, ...],
    partition: Partition,
    counts: Array,
    tolerance: float,
) -> tuple[Params, Array]:
    """Maximise the likelihood of each row of counts by Fisher scoring, from its own row of `starts`."""
    identity = np.eye(len(free))

    def moved(rows: Array, steps: Array) -> Params:
        here = {name: column[rows] for name, column in params.items()}
        return family.moved(here, dict(zip(free, steps.T[..., None])))

    params = {name: column.copy() for name, column in starts.items()}
    logs = partition.log_probabilities(family, params)
    rows = np.arange(len(counts))
    damping = np.ones(len(counts))
    for _ in range(MOST_STEPS if free else 0):
        probes = moved(rows.repeat(len(free)), np.tile(DIFFERENCE * identity, (rows.size, 1)))
        nearby = partition.log_probabilities(family, probes).reshape(rows.size, len(free), -1)
        scores = (nearby - logs[rows, None]).clip(-1, 1) / DIFFERENCE  # a cell may have become impossible
        slope = np.einsum("rik,rk->ri", scores, counts[rows])

        least, greatest = (reach[rows] for reach in step_bounds(family, params, free))
        held = np.where(slope < 0, -least, greatest) < DIFFERENCE**2  # on a bound, and pressing against it
        scores[held] = slope[held] = 0
        expected = np.exp(logs[rows]) * counts[rows].sum(axis=1, keepdims=True)
        # The added identity keeps the steps short along a ridge, or towards a limit of the family.
        information = np.einsum("rik,rjk->rij", scores * expected[:, None], scores) + identity
        steps = np.linalg.solve(information, slope[..., None])[..., 0]
        steps /= damping[rows, None] * np.abs(steps).max(axis=1, keepdims=True).clip(1)

        promising = (slope * steps).sum(axis=1) / 2 > tolerance
        rows = rows[promising]
        if not rows.size:
            break
        trial = moved(rows, steps.clip(least, greatest)[promising])
        trial_logs = partition.log_probabilities(family, trial)
        better = ((trial_logs - logs[rows]) * counts[rows]).sum(axis=1) > 0
        logs[rows[better]] = trial_logs[better]
        for name, column in params.items():
            column[rows[better]] = trial[name][better]
        damping[rows] = np.where(better, np.maximum(damping[rows] / 2, 1), damping[rows] * 4)
    return params, logs


def fit_counts(start: Model, partition: Partition, counts: Array, tolerance: float) -> tuple[Params, Array]:
    """Maximise the likelihood of each row of counts within the family's bounds, to about `tolerance`.

    Returns the parameters as columns, and the logarithms of the cells' probabilities.
    """
    model, partition = partition.centred(start)
    family = model.family
    starts = model.moved(np.zeros((len(counts), len(model.free))))
    params, logs = fisher_scoring(family, starts, model.free, partition, counts, tolerance)
    if family.location:
        params[family.location] += start.params[family.location]
    return params, logs
