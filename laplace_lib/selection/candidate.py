"""One family in a ranking: its fit, its test and its verdict, or why it is left out."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._checks import Array
from ..families.base import Family, Limit
from ..fitting.estimands import Estimands
from ..fitting.fit import Fit, fit_as_recorded, has_too_few_cells, model_of, pointwise_loglik, too_few_cells
from ..gof.budget import affordable
from ..gof.testing import GoodnessOfFit, run_test
from ..sample.record import Sample
from .settings import Settings


class Verdict(StrEnum):
    PASSES = "not rejected"
    REJECTED = "rejected"
    UNDECIDED = "undecided"  # the p-value is at its floor, and that is above the level
    UNRELIABLE = "unreliable"  # the test ignores dependence that was found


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
    def pointwise_loglik(self) -> Array:
        return pointwise_loglik(self.fit, self.sample.values)

    @cached_property
    def test(self) -> GoodnessOfFit:
        procedure = affordable(self.settings.procedure(self.family), self.sample, self.family)
        return run_test(self.sample, self.family, procedure, None if self.fit.grid else self.fit)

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
    if family.positive and sample.sorted[0] <= 0:
        return LeftOut(family, Reason.NOT_POSITIVE, "Not all values are positive.")
    try:
        candidate = Candidate(family, fit_as_recorded(sample, family, {}), sample, settings)
        if has_too_few_cells(sample, len(family.parameters)):
            return LeftOut(family, Reason.TOO_FEW_CELLS, too_few_cells(sample), candidate)
        if candidate.fit.limit is Limit.SPIKE:
            return LeftOut(
                family, Reason.SPIKE, family.limit_note(candidate.fit.params, Limit.SPIKE), candidate
            )
        if tested:
            _ = candidate.test
    except ValueError as error:
        return LeftOut(family, Reason.FAILED, str(error))
    return candidate
