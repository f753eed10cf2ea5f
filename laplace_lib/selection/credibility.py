"""The one rule by which a model may be declined: the data must bear out every figure that it would give.

A test of fit weighs the bulk of a sample. A model can pass it and still put its probability, its quantiles
or its parameters where no value has been seen.
"""

from dataclasses import dataclass

import numpy as np

from ..fitting.intervals import Method, percent
from .candidate import Candidate

TAIL = 0.01  # the quantiles that are judged lie this far from either end
CHANCE = 0.01  # a tail may hold as much as leaves it this chance of staying empty
FARTHEST_ESTIMATE = 5  # times as far from the median as the sample's own quantile
FARTHEST_END = 25  # the same, for the end of an interval
WIDEST_RATIO = 100  # of a positive parameter's upper end to its estimate
VALUES_PER_PARAMETER = 2


@dataclass(frozen=True)
class TooFewValues:
    n_distinct: int
    n_parameters: int


@dataclass(frozen=True)
class Undetermined:
    parameter: str


@dataclass(frozen=True)
class MassBeyond:
    mass: float
    extreme: float
    is_above: bool


@dataclass(frozen=True)
class WildQuantile:
    probability: float
    of_the_model: float  # its estimate, or else the far end of its interval
    of_the_sample: float
    is_estimate: bool


Doubt = TooFewValues | Undetermined | MassBeyond | WildQuantile


def is_determined(estimate: float, error: float) -> bool:
    """Whether a standard error places a positive parameter within a factor of `WIDEST_RATIO`."""
    return bool(2 * error <= np.log(WIDEST_RATIO) * estimate)


def has_too_few_values(candidate: Candidate) -> bool:
    return candidate.sample.n_distinct <= VALUES_PER_PARAMETER * len(candidate.fit.params)


def _mass_beyond(candidate: Candidate) -> MassBeyond | None:
    sample = candidate.sample
    slack = sample.grid.step / 2 if sample.grid else 0
    lowest = sample.whole.min()
    highest = sample.whole.max()
    below = MassBeyond(candidate.dist.cdf(np.nextafter(lowest - slack, -np.inf)), lowest, is_above=False)
    above = MassBeyond(candidate.dist.sf(highest + slack), highest, is_above=True)
    most = max(1 - CHANCE ** (1 / sample.whole.size), TAIL)
    larger = max(below, above, key=lambda tail: tail.mass)
    return None if larger.mass <= most else larger


def _wild_quantile(candidate: Candidate) -> WildQuantile | None:
    sample = candidate.sample
    lower, median, upper = np.quantile(sample.sorted, [0.25, 0.5, 0.75])
    for probability, far_end in ((TAIL, "low"), (1 - TAIL, "high")):
        own = np.quantile(sample.sorted, probability)
        unit = max(abs(own - median), upper - lower, sample.grid.step if sample.grid else 0)
        row = candidate.intervals_of_the_rest.table.loc[percent(probability)]
        for column, farthest in (("estimate", FARTHEST_ESTIMATE), (far_end, FARTHEST_END)):
            if not abs(row[column] - median) <= farthest * unit:
                return WildQuantile(probability, row[column], own, is_estimate=column == "estimate")
    return None


def _undetermined(candidate: Candidate) -> Undetermined | None:
    table, method, _ = candidate.intervals_of_the_rest
    if method is Method.WALD:  # the other methods bound a scale even where its estimate is 0
        for name in candidate.family.parameters:
            if name != candidate.family.location and table.high[name] > WIDEST_RATIO * table.estimate[name]:
                return Undetermined(name)
    return None


def doubt_about(candidate: Candidate) -> Doubt | None:
    """Return the first of a model's figures that the data do not bear out, if there is one."""
    if has_too_few_values(candidate):
        return TooFewValues(candidate.sample.n_distinct, len(candidate.fit.params))
    return _mass_beyond(candidate) or _wild_quantile(candidate) or _undetermined(candidate)
