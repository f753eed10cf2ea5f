"""Cut a test down to seconds, where one is run for each of many families."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._checks import Array
from ..families import family_named
from ..families.base import Family
from ..fitting.cells import Model, Multinomial, Partition
from ..fitting.fit import fit_as_exact
from ..sample.record import Sample
from .calibration.limit_laws import (
    FINE_CELLS,
    QUADRATIC,
    ChiSquareSum,
    has_limit_law,
    limit_law,
    quadratic_law,
)
from .statistics import statistic as compute_statistic
from .statistics.discrete import DISCRETE
from .testing import GoodnessOfFit, Procedure, Shortcut, for_statistic

# Above these sizes a statistic's law is taken to have reached its limit. Families that are fitted by a
# search change over sooner, as the few resamples that they can afford are noisier than the limit is wrong.
LARGE = 2000
LARGE_FOR_A_SEARCH = 500
VALUES_TO_DRAW = 30_000_000
FEWEST_RESAMPLES = 99
RESAMPLES_FOR_A_SEARCH = 199
RESAMPLES_OF_COUNTS = 1999  # each is refitted by a search, though a quick one
UNSTARRED = {"a_star": "ad", "w_star": "cvm"}


def affordable(procedure: Procedure, sample: Sample, family: Family) -> Procedure:
    """Return the procedure with a limit law or fewer resamples, if it would be slow. The test says which."""
    if sample.dependence.allowed_for:
        return procedure
    statistic = procedure.statistic
    has_law = statistic in QUADRATIC if sample.grid else has_limit_law(family.name, statistic)
    if has_law and sample.n > (LARGE_FOR_A_SEARCH if family.iterative else LARGE):
        return replace(procedure, method="asymptotic", shortcut=Shortcut.LIMIT_LAW)
    if sample.grid and statistic in DISCRETE:
        most = RESAMPLES_OF_COUNTS
    else:
        most = max(VALUES_TO_DRAW // sample.n - 1, FEWEST_RESAMPLES)
    if family.iterative:
        most = min(most, RESAMPLES_FOR_A_SEARCH)
    if most < procedure.n_resamples:
        return replace(procedure, n_resamples=most, shortcut=Shortcut.FEWER_RESAMPLES)
    return procedure


@dataclass
class _NormalScores(Multinomial):
    """The counts of a sample's normal scores, which vary less because another model was fitted first."""

    first_fit: Multinomial

    @property
    def covariance(self) -> Array:
        first = self.first_fit
        residuals = np.eye(first.partition.size) - first.gradient.T @ first.influence
        return residuals @ first.covariance @ residuals.T


def starred_law(model: Model, statistic: str) -> ChiSquareSum:
    """Return the limit law of A* or W*, which fit a normal to the normal scores of a first fit."""
    counts = Multinomial(model, Partition(model.edges(FINE_CELLS)))
    edges = special.ndtri(counts.probabilities.cumsum()[:-1])
    normal = Model.of(family_named("normal"), {"mu": 0.0, "sigma": 1.0})
    return quadratic_law(_NormalScores(normal, Partition(edges), counts), UNSTARRED[statistic])


def starred_without_resampling(
    x: ArrayLike,
    family: str,
    statistic: str,
    *,
    level: float,
    resolution: float | str | None = None,
    dependence: str = "none",
    heap: float | str | None = None,
) -> GoodnessOfFit | None:
    """Test a large sample by A* or W* and a limit law; return None if only resampling will do.

    A family that is fitted by a search reaches its limit law slowly, and until then the p-value from that
    law can be too small. The law in normal samples ignores the first fit, which can only shrink the gaps, so
    its p-value is too large. Each is used only for the verdict at `level` that its error cannot undo.
    """
    sample = Sample.of(x, resolution, "auto" if dependence == "serial" else dependence, heap=heap)
    sample = for_statistic(sample, statistic)
    if sample.n <= LARGE or sample.grid:
        return None
    chosen = family_named(family)
    fit = fit_as_exact(sample, chosen, {})
    value = compute_statistic(sample.values, family, statistic)
    law = limit_law("normal", UNSTARRED[statistic])
    if (chosen.iterative or fit.boundary) and law.sf(value) <= level:
        remark = (
            "The sample is large, so the p-value is an asymptotic upper bound, which is enough to reject."
        )
    elif fit.boundary:
        return None
    else:
        law = starred_law(Model.of(chosen, fit.params), statistic)
        remark = "The sample is large, so the p-value is asymptotic."
        if chosen.iterative:
            if law.sf(value) <= level:
                return None
            remark += " For this family it can be too small, but even so it does not reject."
    on_limit = [chosen.limit_note(fit.params, fit.limit)] if fit.limit else []
    return GoodnessOfFit(
        name=statistic,
        statistic=value,
        pvalue=law.sf(value),
        method="asymptotic",
        null_distribution=np.empty(0),
        fit=fit,
        notes=(*on_limit, remark, *sample.notes),
        limit_law=law,
        dependence=sample.dependence,
        remarks=(remark,),
    )
