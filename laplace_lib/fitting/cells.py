"""A family seen through cells: their probabilities, the information in their counts, and a fit to them.

Only the distribution function is needed, so one piece of code serves every family. Rounded data come in
cells, and for exact data many narrow cells stand in for the density.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._checks import Array
from ..families.base import Family, Limit, Params

DIFFERENCE = 1e-5  # the step of a numerical derivative, in the units of `Family.moved`
# The scores of a fit at a limit of its family are collinear; what is left below this size is rounding error.
SMALLEST_SCORE = 1e-4
IMPOSSIBLE = -1e9  # stands for log 0, so that an empty cell adds 0 to a likelihood
MOST_STEPS = 40


class Model(NamedTuple):
    """One law of a family, and which of its parameters count as estimated."""

    family: Family
    params: Params
    free: tuple[str, ...]

    @classmethod
    def of(cls, family: Family, params: Params, fixed: tuple[str, ...] = (), limit: int = 0) -> "Model":
        if limit == Limit.EXPONENTIAL:  # its end point is found too fast to matter
            fixed = (*fixed, family.parameters[0])
        numbers = {name: float(np.ravel(params[name])[0]) for name in family.parameters}
        return cls(family, numbers, tuple(name for name in family.parameters if name not in fixed))

    def moved(self, steps: Array) -> Params:
        """The parameters as columns, with a row for each row of `steps`."""
        columns = {name: value + np.zeros((len(steps), 1)) for name, value in self.params.items()}
        return self.family.moved(columns, dict(zip(self.free, steps.T[..., None])))

    def centred(self, x: Array) -> tuple["Model", Array]:
        """The same law and points with the location at 0, where small steps keep their digits."""
        if (location := self.family.location) is None:
            return self, x
        shifted = self.family.less_location(x, self.params[location])
        return self._replace(params=self.params | {location: 0.0}), shifted

    def edges(self, count: int) -> Array:
        """Of about `count` cells, which narrow towards both tails and towards the density's kinks."""
        law = self.family.freeze(self.params)
        kinks = law.cdf(self.family.kinks(self.params))
        breaks = np.unique([0, *kinks[np.minimum(kinks, 1 - kinks) > 1e-6], 1])
        shares = np.sin(np.linspace(0, np.pi / 2, count // (breaks.size - 1) + 1)) ** 2
        probabilities = np.unique(breaks[:-1, None] + np.outer(np.diff(breaks), shares[:-1]))
        return law.ppf(probabilities[1:])


def log_probabilities(family: Family, params: Params, edges: Array) -> Array:
    """Of the cells between the edges and beyond both ends, for each row of parameters."""
    rows = len(params[family.parameters[0]])
    with np.errstate(all="ignore"):
        lower, upper = family.log_tails(np.broadcast_to(edges, (rows, edges.size)), params)
        on_left = lower[:, :-1] < upper[:, 1:]  # a difference of the smaller tails keeps its digits
        near = np.where(on_left, lower[:, 1:], upper[:, :-1])
        far = np.where(on_left, lower[:, :-1], upper[:, 1:])
        between = near + np.log(-np.expm1(far - near))
    return np.fmax(np.hstack([lower[:, :1], between, upper[:, -1:]]), IMPOSSIBLE)


@dataclass
class Cells:
    """The large-sample theory of a model that is fitted to counts between these edges."""

    model: Model
    edges: Array

    @cached_property
    def _around(self) -> Array:
        """The probabilities at the model, then a small step up each parameter, then a step down each."""
        model, edges = self.model.centred(self.edges)
        steps = DIFFERENCE * np.eye(len(model.free))
        params = model.moved(np.vstack([np.zeros(len(steps)), steps, -steps]))
        return np.exp(log_probabilities(model.family, params, edges))

    @property
    def probabilities(self) -> Array:
        return self._around[0]

    @cached_property
    def gradient(self) -> Array:
        """Of each cell's probability, with a row for each free parameter."""
        up, down = np.split(self._around[1:], 2)
        return (up - down) / (2 * DIFFERENCE)

    @cached_property
    def influence(self) -> Array:
        """n times the change that one value in each cell makes to the estimates."""
        root = np.sqrt(self.probabilities.clip(1e-12))  # emptier cells tell nothing, and would divide by 0
        left, sizes, right = np.linalg.svd(self.gradient / root, full_matrices=False)
        kept = sizes > SMALLEST_SCORE
        return (left[:, kept] / sizes[kept]) @ right[kept] / root

    @property
    def covariance(self) -> Array:
        """Of the counts, per value, if the values are independent."""
        return np.diag(self.probabilities) - np.outer(self.probabilities, self.probabilities)


def fit_counts(start: Model, edges: Array, counts: Array, tolerance: float) -> tuple[Params, Array]:
    """Climb the likelihood of each row of counts by Fisher scoring, until it promises less than `tolerance`.

    Returns the parameters as columns, and the logarithms of the cells' probabilities.
    """
    model, edges = start.centred(edges)
    family, unit_steps = model.family, np.eye(len(model.free))

    def moved(rows: Array, steps: Array) -> Params:
        here = {name: column[rows] for name, column in params.items()}
        return family.moved(here, dict(zip(model.free, np.atleast_2d(steps).T[..., None])))

    params = model.moved(np.zeros((len(counts), len(model.free))))
    logs = log_probabilities(family, params, edges)
    rows, caution = np.arange(len(counts)), np.ones(len(counts))
    for _ in range(MOST_STEPS if model.free else 0):
        nearby = [log_probabilities(family, moved(rows, DIFFERENCE * step), edges) for step in unit_steps]
        scores = (np.stack(nearby, axis=1) - logs[rows, None]) / DIFFERENCE
        expected = np.exp(logs[rows]) * counts[rows].sum(axis=1, keepdims=True)
        slope = np.einsum("rik,rk->ri", scores, counts[rows])
        # The added identity keeps the steps short along a ridge, or towards a limit of the family.
        information = np.einsum("rik,rjk->rij", scores * expected[:, None], scores) + unit_steps
        steps = np.linalg.solve(information, slope[..., None])[..., 0]
        steps /= caution[rows, None] * np.abs(steps).max(axis=1, keepdims=True).clip(1)
        promising = (slope * steps).sum(axis=1) / 2 > tolerance
        rows, steps = rows[promising], steps[promising]
        if not rows.size:
            break
        trial = moved(rows, steps)
        trial_logs = log_probabilities(family, trial, edges)
        better = ((trial_logs - logs[rows]) * counts[rows]).sum(axis=1) > 0
        logs[rows[better]] = trial_logs[better]
        for name, column in params.items():
            column[rows[better]] = trial[name][better]
        caution[rows] = np.where(better, np.maximum(caution[rows] / 2, 1), caution[rows] * 4)
    if family.location:
        params[family.location] += start.params[family.location]
    return params, logs
