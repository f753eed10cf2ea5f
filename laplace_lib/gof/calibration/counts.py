"""The null law of an EDF statistic of rounded data, by resampling the counts in their cells."""

from dataclasses import dataclass

import numpy as np

from ..._checks import Array
from ...families.base import Family
from ...fitting.cells import Cells, Model, fit_counts
from ...fitting.rounded import count, edges_for, first_guess
from ...sample.grid import Grid
from ..statistics.discrete import DISCRETE

TOLERANCE = 1e-3  # in log-likelihood: a twentieth of a standard error


@dataclass(frozen=True)
class CountModel:
    """Draws a statistic under a model of the counts; a task for `simulate`."""

    cells: Cells
    n: int
    statistic: str

    def measure(self, counts: Array) -> Array:
        _, logs = fit_counts(self.cells.model, self.cells.edges, counts, TOLERANCE)
        return DISCRETE[self.statistic](counts, np.exp(logs))

    def __call__(self, rng: np.random.Generator, rows: int) -> Array:
        probabilities = self.cells.probabilities
        return self.measure(rng.multinomial(self.n, probabilities / probabilities.sum(), rows))


def fit_cells(x: Array, family: Family, grid: Grid) -> Cells:
    """The cells of one sorted, rounded sample, with the law that fits their counts best."""
    guess = Model.of(family, first_guess(x, grid, family, {}).params)
    edges = edges_for(grid, guess, x)
    params, _ = fit_counts(guess, edges, count(x, edges), TOLERANCE)
    return Cells(Model.of(family, params), edges)


def observe_counts(x: Array, family: Family, statistic: str, grid: Grid) -> tuple[float, CountModel]:
    """The statistic of one sorted, rounded sample, and the model to judge it by."""
    model = CountModel(fit_cells(x, family, grid), x.size, statistic)
    return model.measure(count(x, model.cells.edges)).item(), model
