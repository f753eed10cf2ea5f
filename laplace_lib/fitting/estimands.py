"""What a fit estimates, its free parameters and some quantiles, and their standard errors."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._checks import Array
from ..families.base import Family, Params
from ..sample.blocks import long_run_covariance
from ..sample.record import Sample
from .cells import Model, Multinomial, Partition
from .rounded import merged_cells

DIFFERENCE = 1e-4  # wider than the cells' step, as a quantile is computed less exactly than a probability
CELLS = 64  # stand in for the density


@dataclass
class Estimands:
    """The free parameters of a model, followed by its quantiles at `probabilities`."""

    model: Model
    probabilities: Array

    @property
    def family(self) -> Family:
        return self.model.family

    def at(self, params: Params) -> Array:
        """Return their values, with a row for each member of the family in `params`."""
        columns = {name: np.reshape(value, (-1, 1)) for name, value in params.items()}
        values = [columns[name] for name in self.model.free]
        if self.probabilities.size:
            values.append(self.family.freeze(columns).ppf(self.probabilities))
        return np.hstack(values)

    @cached_property
    def estimates(self) -> Array:
        return self.at(self.model.params)[0]

    @property
    def is_positive(self) -> Array:
        parameters = [name != self.family.location for name in self.model.free]
        return np.array(parameters + [self.family.positive] * self.probabilities.size, bool)

    @cached_property
    def _gradient(self) -> Array:
        model = self.model if self.family.positive else self.model.centred(np.empty(0))[0]
        steps = DIFFERENCE * np.eye(len(model.free))
        up, down = np.split(self.at(model.moved(np.vstack([steps, -steps]))), 2)
        return (up - down).T / (2 * DIFFERENCE)

    def _delta_method(self, counts: Multinomial, covariance: Array, n: int) -> Array:
        influence = self._gradient @ counts.influence
        return np.sqrt(((influence @ covariance) * influence).sum(axis=1).clip(0) / n)

    def plain_errors(self, n: int, cells: int = CELLS) -> Array:
        """Return standard errors from the expected information in n exact, independent values."""
        counts = Multinomial(self.model, Partition(self.model.edges(cells)))
        return self._delta_method(counts, counts.covariance, n)

    def standard_errors(self, sample: Sample, *, dependent: bool) -> Array:
        """Return standard errors that allow for the sample's rounding and, if asked, its dependence."""
        if sample.grid:
            partition = merged_cells(sample.grid, self.model, sample.sorted)
        else:
            partition = Partition(self.model.edges(CELLS))
        counts = Multinomial(self.model, partition)
        if dependent:
            covariance = long_run_covariance(partition.cell(sample.values), partition.size)
        else:
            covariance = counts.covariance
        return self._delta_method(counts, covariance, sample.n)
