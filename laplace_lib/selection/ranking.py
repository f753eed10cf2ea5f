"""The one ranking of families by AIC: who is left out, the gaps with their errors, and the choice."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..sample.blocks import long_run_variance
from ..sample.record import Sample
from .candidate import Candidate, LeftOut, Verdict, fit_candidate
from .credibility import Doubt, doubt_about
from .settings import Settings

SMALLEST_LEAD = 2  # in AIC; less is within the price of one parameter, however small its error
SEARCH_NOISE = 0.01  # in AIC; a family that has turned into a simpler one trails it by 2 and this much


class Gap(NamedTuple):
    """One fit's AIC less another's, with its standard error (Vuong 1989)."""

    size: float
    error: float

    @classmethod
    def between(cls, one: Candidate, other: Candidate) -> Gap:
        sample = one.sample
        differences = one.pointwise_loglik - other.pointwise_loglik
        variance = (
            long_run_variance(differences) if sample.dependence.allowed_for else differences.var(ddof=1)
        )
        return cls(one.fit.aic - other.fit.aic, float(2 * np.sqrt(sample.n * variance)))

    @property
    def is_clear(self) -> bool:
        return bool(abs(self.size) > max(2 * self.error, SMALLEST_LEAD + SEARCH_NOISE))


def beats(one: Candidate, other: Candidate) -> bool:
    """Whether `one` is clearly ahead of `other`."""
    return one.fit.aic < other.fit.aic and Gap.between(one, other).is_clear


def best_of(candidates: list[Candidate]) -> Candidate:
    """Return the simplest within 2 of the lowest AIC. A fit at a limit of its family needs a clear lead."""
    inside = [each for each in candidates if not each.fit.boundary]
    pool = inside if inside and not beats(candidates[0], inside[0]) else candidates
    close = [each for each in pool if each.fit.aic <= pool[0].fit.aic + SMALLEST_LEAD]
    return min(close, key=lambda each: len(each.fit.params))


@dataclass(frozen=True, eq=False)
class Ranking:
    sample: Sample
    settings: Settings
    candidates: list[Candidate]  # the lowest AIC first
    left_out: list[LeftOut]

    @classmethod
    def of(
        cls,
        sample: Sample,
        settings: Settings,
        *,
        tested: bool = True,
        advance: Callable[[], object] = lambda: None,
    ) -> Ranking:
        """Fit every family of the settings, calling `advance` after each."""
        results = []
        for family in settings.families:
            results.append(fit_candidate(sample, family, settings, tested=tested))
            advance()
        candidates = [each for each in results if isinstance(each, Candidate)]
        # Rounded, so that dust does not decide the order of two families that are at the same limit.
        candidates.sort(key=lambda each: round(each.fit.aic, 3))
        return cls(sample, settings, candidates, [each for each in results if isinstance(each, LeftOut)])

    def judged(self, verdict: Verdict) -> list[Candidate]:
        return [each for each in self.candidates if each.verdict is verdict]

    @cached_property
    def _search(self) -> tuple[Candidate | None, dict[Candidate, Doubt]]:
        """Go down the models that pass, or all if none does, to the best that the data bear out."""
        remaining = self.judged(Verdict.PASSES) or list(self.candidates)
        declined: dict[Candidate, Doubt] = {}
        while remaining:
            best = best_of(remaining)
            doubt = doubt_about(best)
            if doubt is None:
                return best, declined
            declined[best] = doubt
            remaining.remove(best)
        return None, declined

    @property
    def closest(self) -> Candidate | None:
        """The model that best describes the sample, even if the test rejects it."""
        return self._search[0]

    @property
    def declined(self) -> dict[Candidate, Doubt]:
        """The models that would have come before `closest`, the best first."""
        return self._search[1]

    @property
    def choice(self) -> Candidate | None:
        """The model to use."""
        return self.closest if self.closest and self.closest.verdict is Verdict.PASSES else None
