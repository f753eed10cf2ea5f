"""Test a large sample by Chen and Balakrishnan's A* or W* without resampling."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from .._checks import Array
from ..families import family_named
from ..families.base import Family
from ..fitting.cells import Model, Multinomial, Partition
from ..fitting.fit import fit_as_exact
from ..sample.record import Sample
from .budget import LARGE
from .calibration.limit_laws import FINE_CELLS, ChiSquareSum, limit_law, quadratic_law
from .statistics import statistic as compute_statistic
from .testing import IS_LARGE, GoodnessOfFit, result_of

UNSTARRED = {"a_star": "ad", "w_star": "cvm"}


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
    sample: Sample, family: Family, statistic: str, level: float
) -> GoodnessOfFit | None:
    """Test a large sample by A* or W* and a limit law; return None if only resampling will do.

    A family that is fitted by a search reaches its limit law slowly, and until then the p-value from that
    law can be too small. The law in normal samples ignores the first fit, which can only shrink the gaps, so
    its p-value is too large. Each is used only for the verdict at `level` that its error cannot undo.
    """
    if statistic not in UNSTARRED or sample.n <= LARGE or sample.grid:
        return None
    fit = fit_as_exact(sample, family, {})
    value = compute_statistic(sample.values, family.name, statistic)
    law = limit_law("normal", UNSTARRED[statistic])
    if (family.iterative or fit.boundary) and law.sf(value) <= level:
        remark = (
            "The sample is large, so the p-value is an asymptotic upper bound, which is enough to reject."
        )
    elif fit.boundary:
        return None
    else:
        law = starred_law(Model.of(family, fit.params), statistic)
        remark = IS_LARGE
        if family.iterative:
            if law.sf(value) <= level:
                return None
            remark += " For this family it can be too small, but even so it does not reject."
    return result_of(statistic, value, law, fit, sample, [remark])
