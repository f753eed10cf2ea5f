"""The null distribution of an EDF statistic of rounded data, by resampling the counts in their cells."""

from dataclasses import dataclass

import numpy as np

from ..._checks import Array
from ...families.base import Family, Fixed
from ...fitting.cells import Model, Multinomial, fit_counts
from ...fitting.rounded import first_guess, merged_cells
from ...sample.grid import Grid
from ..statistics.discrete import DISCRETE

TOLERANCE = 1e-3  # in log-likelihood: a twentieth of a standard error


@dataclass(frozen=True)
class CountBootstrap:
    """Draws counts from a fitted model, refits them and computes a statistic; a task for `simulate`."""

    fitted: Multinomial
    n: int
    statistic: str

    def measure(self, counts: Array) -> Array:
        _, logs = fit_counts(self.fitted.model, self.fitted.partition, counts, TOLERANCE)
        return DISCRETE[self.statistic](counts, np.exp(logs))

    def __call__(self, rng: np.random.Generator, rows: int) -> Array:
        probabilities = self.fitted.probabilities
        return self.measure(rng.multinomial(self.n, probabilities / probabilities.sum(), rows))


def fit_cells(x: Array, family: Family, grid: Grid, fixed: Fixed) -> Multinomial:
    """Fit a family to the counts of one sorted, rounded sample."""
    guess = Model.of(family, first_guess(x, grid, family, fixed).params, tuple(fixed))
    partition = merged_cells(grid, guess, x)
    params, _ = fit_counts(guess, partition, partition.counts(x), TOLERANCE)
    return Multinomial(Model.of(family, params, tuple(fixed)), partition)


def count_statistic_and_bootstrap(
    x: Array, family: Family, statistic: str, grid: Grid, fixed: Fixed
) -> tuple[float, CountBootstrap]:
    """Return the statistic of one sorted, rounded sample, and the bootstrap to judge it by."""
    bootstrap = CountBootstrap(fit_cells(x, family, grid, fixed), x.size, statistic)
    return bootstrap.measure(bootstrap.fitted.partition.counts(x)).item(), bootstrap
