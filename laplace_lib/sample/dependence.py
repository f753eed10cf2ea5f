"""Detect serial dependence, and decide whether it can be allowed for."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from scipy import stats

from .._checks import Array, choose
from .blocks import block_length

CHOICES = ("none", "serial", "auto")
DETECTION_LEVEL = 0.01
FEWEST_VALUES = 100  # fewer hold under five blocks


class Autocorrelation(NamedTuple):
    """The strongest rank autocorrelation of a series that fails the Ljung-Box test."""

    lag: int
    value: float
    of_distances: bool  # from the median, as in volatility clustering; otherwise of the values

    def __str__(self) -> str:
        what = "distances from the median" if self.of_distances else "values"
        return f"neighbouring {what} are related (lag-{self.lag} rank autocorrelation {self.value:z.2f})"


class Obstacle(Enum):
    """Why dependence cannot be allowed for. The value says so, and what to do."""

    SORTED = "the values are sorted. Give them in the order of time, or the changes of a running total"
    RANDOM_WALK = (
        "the series is close to a random walk, and holds too few independent stretches. "
        "Study its changes, with the transform diff or log_diff"
    )
    TOO_SHORT = (
        f"that takes {FEWEST_VALUES} values. If the rows are a series in time, get a longer one or study its "
        "changes. If they are a list, ask what put them in this order"
    )
    STATISTIC = "{statistic} has no limit law under dependence; only ad (A²) and cvm (W²) have one"


class Treatment(Enum):
    """What is done about dependence."""

    NOT_ASKED = auto()
    HIDDEN_BY_SORTING = auto()
    NOT_FOUND = auto()
    ALLOWED_FOR = auto()
    IGNORED = auto()  # it was found, but there is an obstacle


@dataclass(frozen=True)
class Dependence:
    """What was found about the dependence in a series, and what is done about it."""

    treatment: Treatment = Treatment.NOT_ASKED
    block_length: int = 0
    evidence: Autocorrelation | None = None  # None if the user asked for the allowance outright
    obstacle: Obstacle | None = None
    statistic: str = ""  # the one that is the obstacle

    @property
    def allowed_for(self) -> bool:
        return self.treatment is Treatment.ALLOWED_FOR

    @property
    def ignored(self) -> bool:
        return self.treatment is Treatment.IGNORED

    def blocked_by(self, obstacle: Obstacle | None, statistic: str = "") -> Dependence:
        """Give up the allowance if there is an obstacle; raise if the user had asked for it outright."""
        if obstacle is None or not self.allowed_for:
            return self
        blocked = replace(self, treatment=Treatment.IGNORED, obstacle=obstacle, statistic=statistic)
        if self.evidence is None:
            raise ValueError(f"Serial dependence cannot be allowed for: {blocked.remedy}.")
        return blocked

    @property
    def remedy(self) -> str:
        return self.obstacle.value.format(statistic=self.statistic) if self.obstacle else ""

    @property
    def notes(self) -> tuple[str, ...]:
        match self.treatment:
            case Treatment.HIDDEN_BY_SORTING:
                return ("The values are sorted, which hides any dependence; independence was assumed.",)
            case Treatment.NOT_FOUND:
                return ("No serial dependence was found, so independence was assumed.",)
            case Treatment.ALLOWED_FOR:
                method = f"from sums over blocks of {self.block_length:,} values"
                reason = f", because {self.evidence}" if self.evidence else ""
                return (f"Serial dependence was allowed for, {method}{reason}.",)
            case Treatment.IGNORED:
                return (
                    f"Independence was assumed, but {self.evidence}, so do not rely on the result. "
                    f"The dependence cannot be allowed for: {self.remedy}.",
                )
        return ()


def is_sorted(x: Array) -> bool:
    steps = np.diff(x)
    return bool((steps >= 0).all() or (steps <= 0).all())


def _rank_autocorrelations(x: Array) -> Array:
    ranks = stats.rankdata(x) - (x.size + 1) / 2
    lags = range(1, min(5, max(1, x.size // 10)) + 1)
    return np.array([(ranks[lag:] * ranks[:-lag]).sum() for lag in lags]) / max((ranks**2).sum(), 1)


def significant_autocorrelation(x: Array) -> Autocorrelation | None:
    """Apply the Ljung-Box test to the ranks of the values, then of their distances from the median."""
    n = x.size
    for of_distances, series in ((False, x), (True, np.abs(x - np.median(x)))):
        correlations = _rank_autocorrelations(series)
        lags = np.arange(1, correlations.size + 1)
        ljung_box = n * (n + 2) * (correlations**2 / (n - lags)).sum()
        if stats.chi2.sf(ljung_box, lags.size) < DETECTION_LEVEL:
            strongest = np.abs(correlations).argmax()
            return Autocorrelation(int(lags[strongest]), float(correlations[strongest]), of_distances)
    return None


def _obstacle(x: Array) -> Obstacle | None:
    if is_sorted(x):
        return Obstacle.SORTED
    correlation = _rank_autocorrelations(x)[0]
    memory = (1 + correlation) / (1 - correlation)  # how many values of an AR(1) series are worth one
    if memory > block_length(x.size) / 2:
        return Obstacle.RANDOM_WALK
    if x.size < FEWEST_VALUES:
        return Obstacle.TOO_SHORT
    return None


def find_dependence(x: Array, dependence: object) -> Dependence:
    """Act on the argument `dependence` for a series in its own order."""
    if choose(dict(zip(CHOICES, CHOICES)), dependence, "dependence") == "none":
        return Dependence()
    evidence = None
    if dependence == "auto":
        if is_sorted(x):
            return Dependence(Treatment.HIDDEN_BY_SORTING)
        evidence = significant_autocorrelation(x)
        if evidence is None:
            return Dependence(Treatment.NOT_FOUND)
    return Dependence(Treatment.ALLOWED_FOR, block_length(x.size), evidence).blocked_by(_obstacle(x))
