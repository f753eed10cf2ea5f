"""One family in a ranking: its fit, its test and its verdict, or why it is left out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._checks import Array
from ..families.base import Boundary, Family
from ..fitting.estimands import Estimands
from ..fitting.fit import (
    Fit,
    fit_as_recorded,
    has_too_few_cells,
    model_of,
    pointwise_loglik,
    too_few_cells,
    with_zeros_inside,
)
from ..fitting.intervals import Intervals, confidence_intervals
from ..fitting.two_part import two_part_intervals, whole_distribution
from ..gof.budget import affordable
from ..gof.testing import GoodnessOfFit, run_test
from ..sample.record import Sample
from .settings import Settings

QUANTILES = (0.01, 0.05, 0.95, 0.99)


class Verdict(StrEnum):
    PASSES = "not rejected"
    REJECTED = "rejected"
    UNDECIDED = "undecided"  # the p-value is at its floor, and that is above the level
    UNRELIABLE = "unreliable"  # the test ignores dependence that was found


class Curve(NamedTuple):
    """A fitted distribution under its family's name, which is all that a plot needs of a `Fit`."""

    family: str
    dist: Any


@dataclass(frozen=True, eq=False)
class Candidate:
    """A family fitted to a sample. It is tested when the test is first asked for."""

    family: Family
    fit: Fit
    sample: Sample
    settings: Settings

    @property
    def label(self) -> str:
        return self.family.label

    @cached_property
    def dist(self) -> Any:
        """The fitted distribution of the whole sample, its heap included."""
        return whole_distribution(self.fit.dist, self.sample)

    @property
    def curve(self) -> Curve:
        return Curve(self.family.name, self.dist)

    @cached_property
    def pointwise_loglik(self) -> Array:
        return pointwise_loglik(self.fit, self.sample.values)

    @cached_property
    def test(self) -> GoodnessOfFit:
        procedure = affordable(self.settings.procedure(self.family), self.sample, self.family, ranked=True)
        return run_test(self.sample, self.family, procedure, self.fit)

    @property
    def verdict(self) -> Verdict:
        if self.sample.dependence.ignored:
            return Verdict.UNRELIABLE
        if self.test.pvalue <= self.settings.level:
            return Verdict.REJECTED
        return Verdict.UNDECIDED if self.test.at_floor else Verdict.PASSES

    @cached_property
    def standard_errors(self) -> dict[str, float]:
        """The fit's standard errors. As for intervals, allowing for dependence can only raise them."""
        errors = self.fit.standard_errors()
        if self.sample.dependence.allowed_for and not self.fit.boundary:
            dependent = Estimands(model_of(self.fit), np.empty(0)).standard_errors(
                self.sample, dependent=True
            )
            return dict(zip(errors, np.fmax(list(errors.values()), dependent)))
        return errors

    def _intervals(self, quantiles: Sequence[float]) -> Intervals:
        return confidence_intervals(
            model_of(self.fit),
            self.sample,
            at_limit=self.fit.boundary,
            quantiles=quantiles,
            confidence=1 - self.settings.level,
            rng=self.settings.rng("intervals"),
        )

    @cached_property
    def intervals_of_the_rest(self) -> Intervals:
        """Intervals for the parameters and the usual quantiles of the continuous part."""
        return self._intervals(QUANTILES)

    def intervals(self, quantiles: Sequence[float]) -> Intervals:
        """Compute intervals for the parameters, and for quantiles of the whole."""
        if self.sample.heap:
            confidence = 1 - self.settings.level
            return two_part_intervals(self.dist, self.sample, self._intervals, quantiles, confidence)
        return self.intervals_of_the_rest if tuple(quantiles) == QUANTILES else self._intervals(quantiles)


class Reason(Enum):
    """Why a family takes no part in the ranking."""

    NOT_POSITIVE = auto()
    TOO_FEW_CELLS = auto()
    SPIKE = auto()
    FAILED = auto()  # its fit or its test raised an error


class LeftOut(NamedTuple):
    family: Family
    reason: Reason
    explanation: str
    attempt: Candidate | None = None  # a fit that is no estimate


def fit_candidate(sample: Sample, family: Family, settings: Settings, *, tested: bool) -> Candidate | LeftOut:
    """Fit one family, and test it at once if it is to be `tested`; or say why it is left out."""
    sample = with_zeros_inside(sample, family)
    if family.positive and sample.sorted[0] <= 0:
        return LeftOut(family, Reason.NOT_POSITIVE, "Not all values are positive.")
    try:
        candidate = Candidate(family, fit_as_recorded(sample, family, {}), sample, settings)
        if has_too_few_cells(sample, len(family.parameters)):
            return LeftOut(family, Reason.TOO_FEW_CELLS, too_few_cells(sample), candidate)
        if candidate.fit.limit is Boundary.SPIKE:
            return LeftOut(
                family, Reason.SPIKE, family.limit_note(candidate.fit.params, Boundary.SPIKE), candidate
            )
        if tested:
            _ = candidate.test
    except ValueError as error:
        return LeftOut(family, Reason.FAILED, str(error))
    return candidate
