"""Every family fitted to one sample, tested and ranked, and the model to use."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..families.base import Family
from ..fitting.fit import Fit, fit
from ..gof.testing import GoodnessOfFit, Plan, Sample
from ..selection.comparison import affordable_test, aic_errors

QUANTILES = (0.01, 0.05, 0.95, 0.99)
SMALLEST_LEAD = 2  # in AIC; less is within the price of one parameter, however small its error
SEARCH_NOISE = 0.01  # in AIC; a family that has turned into a simpler one trails it by 2 and this much
SPIKE = "it is no estimate"  # how a fit's note says that its likelihood has no maximum
PASSES, REJECTED, UNDECIDED, UNRELIABLE = "not rejected", "rejected", "undecided", "unreliable"


def fit_as_recorded(sample: Sample, family: Family) -> Fit:
    """Rounded values are fitted by their cells, as a density at ties would flatter a peaked law."""
    return fit(sample.series, family.name, resolution=sample.grid.step if sample.grid else None)


class Gap(NamedTuple):
    """One fit's AIC less another's."""

    size: float
    error: float

    @classmethod
    def between(cls, one: Fit, other: Fit, sample: Sample) -> "Gap":
        return cls(one.aic - other.aic, aic_errors([one, other], sample.serial).max())

    @property
    def is_clear(self) -> bool:
        return bool(abs(self.size) > max(2 * self.error, SMALLEST_LEAD + SEARCH_NOISE))


@dataclass(frozen=True, kw_only=True)
class Settings:
    dependence: str
    resolution: float | str | None
    level: float
    seed: int
    plan: Plan

    def rng(self, purpose: str) -> np.random.Generator:
        """A stream of its own, so that no result depends on which other families or groups there are."""
        return np.random.default_rng([self.seed, zlib.crc32(purpose.encode())])


@dataclass(frozen=True, eq=False)
class Candidate:
    label: str
    fit: Fit
    test: GoodnessOfFit
    verdict: str

    @classmethod
    def of(cls, sample: Sample, family: Family, settings: Settings) -> "Candidate":
        if family.positive and sample.rows[0, 0] <= 0:
            raise ValueError("Not all values are positive.")
        test = affordable_test(sample, family, replace(settings.plan, rng=settings.rng(family.name)))
        fitted = fit_as_recorded(sample, family) if sample.grid else test.fit
        if fitted.boundary and SPIKE in fitted.notes[0]:
            raise ValueError(fitted.notes[0])
        if sample.ignores_dependence:
            verdict = UNRELIABLE
        elif test.pvalue <= settings.level:
            verdict = REJECTED
        else:
            verdict = UNDECIDED if test._at_floor else PASSES
        return cls(family.label, fitted, test, verdict)


@dataclass(frozen=True, eq=False)
class Findings:
    data: pd.Series
    sample: Sample
    settings: Settings
    ranked: list[Candidate]  # the lowest AIC first
    left_out: dict[str, str]  # why, by the family's label
    _gaps: dict[tuple[Candidate, Candidate], Gap] = field(default_factory=dict)

    @classmethod
    def of(
        cls, data: pd.Series, families: list[Family], settings: Settings, advance: Callable[[], object]
    ) -> "Findings":
        sample = Sample.of(data, settings.plan.statistic, settings.resolution, settings.dependence)
        candidates, left_out = [], {}
        for family in families:
            try:
                candidates.append(Candidate.of(sample, family, settings))
            except ValueError as error:
                left_out[family.label] = str(error)
            advance()
        if not candidates:
            raise ValueError(f"No family could be fitted and tested. {next(iter(left_out.values()))}")
        # Rounded, so that dust does not decide the order of two families that are at the same limit.
        return cls(data, sample, settings, sorted(candidates, key=lambda c: round(c.fit.aic, 3)), left_out)

    @property
    def n(self) -> int:
        return self.sample.series.size

    def judged(self, verdict: str) -> list[Candidate]:
        return [each for each in self.ranked if each.verdict == verdict]

    def gap(self, one: Candidate, other: Candidate) -> Gap:
        if (one, other) not in self._gaps:  # each takes a pass over the sample
            self._gaps[one, other] = Gap.between(one.fit, other.fit, self.sample)
        return self._gaps[one, other]

    def beats(self, one: Candidate, other: Candidate) -> bool:
        return one.fit.aic < other.fit.aic and self.gap(one, other).is_clear

    @property
    def eligible(self) -> list[Candidate]:
        return self.judged(PASSES) or self.ranked

    @cached_property
    def preferred(self) -> Candidate:
        """The simplest eligible model within 2 of their lowest AIC. A fit at a limit needs a clear lead."""
        pool, inside = self.eligible, [each for each in self.eligible if not each.fit.boundary]
        if inside and not self.beats(pool[0], inside[0]):
            pool = inside
        close = [each for each in pool if each.fit.aic <= pool[0].fit.aic + SMALLEST_LEAD]
        return min(close, key=lambda each: len(each.fit.params))

    @cached_property
    def intervals(self) -> pd.DataFrame:
        rng, dependence = self.settings.rng("intervals"), self.settings.dependence
        confidence = 1 - self.settings.level
        return self.preferred.fit.intervals(confidence, quantiles=QUANTILES, rng=rng, dependence=dependence)

    @cached_property
    def ranking(self) -> pd.DataFrame:
        rows = {}
        for each in self.ranked:
            gap = self.gap(each, self.ranked[0])
            rows[each.label] = {
                "log-likelihood": each.fit.loglik,
                "AIC": each.fit.aic,
                "BIC": each.fit.bic,
                each.test.name: each.test.statistic,
                "p-value": each.test.pvalue,
                "resamples": each.test.null_distribution.size or "asymptotic",
                "verdict": each.verdict,
                "flag": "boundary" if each.fit.boundary else "",
                "AIC gap": gap.size,
                "error of the gap": gap.error,
                "p-value at its floor": each.test._at_floor,
                "family": each.fit.family,
            }
        return pd.DataFrame.from_dict(rows, "index")

    @cached_property
    def estimates(self) -> pd.DataFrame:
        rows = {}
        for each in self.ranked:
            errors = np.array(list(each.fit.standard_errors().values()))
            if self.sample.serial and not each.fit.boundary:  # as for intervals, dependence only widens
                dependent = each.fit._estimates(()).standard_errors(rounded=True, dependent=True)
                errors = np.fmax(errors, dependent)
            for (name, value), error in zip(each.fit.params.items(), errors):
                rows[each.label, name] = value, error
        table = pd.DataFrame(rows, ["estimate", "standard error"]).T
        return table.rename_axis(["family", "parameter"])
