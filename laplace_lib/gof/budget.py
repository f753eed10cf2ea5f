"""Cut a test down to seconds, where one is run for each of many families."""

from dataclasses import replace

from ..families.base import Family
from ..sample.record import Sample
from .calibration.limit_laws import QUADRATIC, has_limit_law
from .statistics.discrete import DISCRETE
from .testing import Procedure, Shortcut

# Above these sizes a statistic's law is taken to have reached its limit. Families that are fitted by a
# search change over sooner, as the few resamples that they can afford are noisier than the limit is wrong.
LARGE = 2000
LARGE_FOR_A_SEARCH = 500
LARGE_IN_A_RANKING = 150  # which tests many families, and wants their verdicts more than their digits
VALUES_TO_DRAW = 30_000_000
FEWEST_RESAMPLES = 99
RESAMPLES_FOR_A_SEARCH = 199
RESAMPLES_OF_COUNTS = 1999  # each is refitted by a search, though a quick one
ENOUGH_AS_BAD = 20  # with 199 resamples, stopping there changes no p-value up to 0.1


def affordable(procedure: Procedure, sample: Sample, family: Family, *, ranked: bool = False) -> Procedure:
    """Return the procedure with a limit law or fewer resamples, if it would be slow. The test says which."""
    if sample.dependence.allowed_for:
        return procedure
    statistic = procedure.statistic
    has_law = statistic in QUADRATIC if sample.grid else has_limit_law(family.name, statistic)
    is_large = sample.n > (LARGE_FOR_A_SEARCH if family.iterative else LARGE)
    if has_law and (is_large or (ranked and sample.n >= LARGE_IN_A_RANKING)):
        return replace(procedure, method="asymptotic", shortcut=Shortcut.LIMIT_LAW)
    if sample.grid and statistic in DISCRETE:
        most = RESAMPLES_OF_COUNTS
    else:
        most = max(VALUES_TO_DRAW // sample.n - 1, FEWEST_RESAMPLES)
    if family.iterative:
        most = min(most, RESAMPLES_FOR_A_SEARCH)
        procedure = replace(procedure, enough_as_bad=ENOUGH_AS_BAD if ranked else None)
    if most < procedure.n_resamples:
        return replace(procedure, n_resamples=most, shortcut=Shortcut.FEWER_RESAMPLES)
    return procedure
