"""Goodness-of-fit tests and their result."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, Seed, choose, fraction, generator, one_series, whole_number
from .._report import Report
from ..families import family_named
from ..families.base import Family
from ..fitting.cells import Model
from ..fitting.fit import Fit, fit_sorted
from ..sample import dependence as serial
from ..sample.grid import Grid, find_grid
from ..simulation import simulate
from .calibration import limit_laws
from .calibration.counts import observe_counts
from .calibration.limit_laws import QUADRATIC, SMALLEST_PVALUE
from .calibration.resampling import observe
from .statistics import MIN_VALUES, STATISTICS, finite, measure_for
from .statistics.discrete import DISCRETE

METHODS = {"monte_carlo": "simulated with refitting", "asymptotic": "asymptotic"}


@dataclass(frozen=True, repr=False, eq=False)
class GoodnessOfFit(Report):
    """The result of a test.

    Attributes
    ----------
    name : str
        The statistic's name, such as ``ad``.
    statistic, pvalue : float
    method : str
    null_distribution : numpy.ndarray
        The statistic of every resample; empty with the asymptotic method.
    fit : Fit
        The model under test, fitted to the data as given.
    notes : tuple of str
        What to know before using the p-value.
    """

    name: str
    statistic: float
    pvalue: float
    method: str
    null_distribution: Array
    fit: Fit
    notes: tuple[str, ...]
    _law: Any = None
    _ignores_dependence: bool = False

    @property
    def _at_floor(self) -> bool:
        resamples = self.null_distribution.size
        return self.pvalue <= (1 / (resamples + 1) if resamples else SMALLEST_PVALUE)

    def critical_value(self, level: float = 0.05) -> float:
        """The value that the statistic must exceed for a p-value of at most `level`."""
        if self._law is not None:
            return float(self._law.isf(fraction(level, "level")))
        return float(critical_value(self.null_distribution, level))

    def _summary(self) -> tuple[str, dict[str, str]]:
        model, method = family_named(self.fit.family).label, METHODS[self.method]
        if self.null_distribution.size:
            method += f", {self.null_distribution.size:,} resamples"
        return f"{STATISTICS[self.name].label} test of the {model} model, n = {self.fit.n:,}", {
            "statistic": f"{self.statistic:.4g}",
            "p-value": f"{self.pvalue:.3g}",
            "method": method,
        }


def critical_value(null: Array, level: float) -> Array:
    """Along the first axis; infinite if there are too few resamples ever to reject."""
    rank = int(fraction(level, "level") * (len(null) + 1) + 1e-9)
    return np.partition(null, -rank, axis=0)[-rank] if rank else np.full(null.shape[1:], np.inf)


def monte_carlo_pvalue(observed: Array, null: Array) -> Array:
    return (1 + (null >= observed - 1e-12 * np.abs(observed)).sum(axis=0)) / (1 + len(null))


class Sample(NamedTuple):
    """One checked sample, with what a test must allow for in it."""

    series: Array
    rows: Array  # the same, as one sorted row
    grid: Grid | None
    serial: bool
    notes: tuple[str, ...]
    ignores_dependence: bool

    @classmethod
    def of(cls, x: ArrayLike, statistic: str, resolution: object, dependence: object) -> "Sample":
        choose(STATISTICS, statistic, "statistic")
        series, rows = one_series(x, MIN_VALUES)
        grid, notes = find_grid(rows[0], resolution)
        obstacle = (
            None if statistic in QUADRATIC else f"{statistic} has no such law. Use the statistic ad or cvm"
        )
        decision = serial.decide(series, dependence, obstacle)
        return cls(series, rows, grid, decision.serial, (*notes, *decision.notes), decision.ignored)


@dataclass(frozen=True, kw_only=True)
class Plan:
    """How to test."""

    statistic: str
    n_resamples: int
    rng: np.random.Generator
    n_jobs: int = 1
    method: str = "monte_carlo"
    options: dict[str, Any] = field(default_factory=dict)


def goodness_of_fit(
    x: ArrayLike,
    family: str,
    statistic: str = "ad",
    *,
    n_resamples: int = 9999,
    rng: Seed = None,
    resolution: float | str | None = "auto",
    method: str = "monte_carlo",
    n_jobs: int = 1,
    dependence: str = "none",
    **options: Any,
) -> GoodnessOfFit:
    """Test whether a sample comes from a family whose parameters are unknown.

    Parameters
    ----------
    x : array_like
        At least five values; in the order of time, if `dependence` is used.
    family : str
    statistic : str
        Any name that `statistic` takes. ``symmetry`` tests the Laplace against the skew-Laplace.
    n_resamples : int
        How many samples to simulate and refit; the smallest p-value is 1 / (n_resamples + 1).
    rng : int or numpy.random.Generator, optional
    resolution : "auto", float or None
        The step to which the data were rounded. "auto" looks for one and allows for it if it matters;
        None takes the data as exact, as the papers do.
    method : {"monte_carlo", "asymptotic"}
        The second is available where `limit_law` is.
    n_jobs : int
        Workers; the result does not depend on their number.
    dependence : {"none", "serial", "auto"}
        "serial" tests the law of a single value in a dependent series, by the asymptotic method. It takes
        ``ad`` or ``cvm``, and 100 values that are neither sorted nor close to a random walk. "auto" does so
        if it finds dependence and can; the notes say what was done.
    **options
        Passed to the statistic.

    Returns
    -------
    GoodnessOfFit

    Examples
    --------
    >>> import laplace_lib as ll
    >>> test = ll.goodness_of_fit(ll.datasets.load("flood"), "laplace", "dlo", method="asymptotic")
    >>> round(test.pvalue, 3)
    0.012
    """
    sample = Sample.of(x, statistic, resolution, dependence)
    choose(METHODS, method, "method")
    count, random = whole_number(n_resamples, "n_resamples"), generator(rng)
    plan = Plan(
        statistic=statistic, n_resamples=count, rng=random, n_jobs=n_jobs, method=method, options=options
    )
    return run_test(sample, family_named(family), plan)


def _on_rounding(grid: Grid, x: Array, family: Family, statistic: str, asymptotic: bool) -> str:
    found = f"The values lie on a grid of {grid.step:.6g}"
    if statistic in DISCRETE:
        if (occupied := np.unique(grid.cell(x)).size) <= len(family.parameters) + 1:
            return f"{found}, and in only {occupied} of its cells, so the test has next to no power."
        return f"{found}, so the counts in its cells were tested."
    if asymptotic:
        return f"{found}, which the asymptotic p-value ignores: it is too small."
    return (
        f"{found}. The data and the rounded resamples were spread at random over their cells, so the "
        "statistic depends on the seed."
    )


def run_test(sample: Sample, family: Family, plan: Plan) -> GoodnessOfFit:
    """`goodness_of_fit` on checked arguments."""
    measure, x, grid = measure_for(family, plan.statistic, plan.options), sample.rows[0], sample.grid
    asymptotic = sample.serial or plan.method == "asymptotic"
    if asymptotic:
        limit_laws.check_available(family.name, plan.statistic)
    fit = fit_sorted(sample.rows, (), family, {}, sample.series)
    notes = [fit.notes[0]] if fit.boundary else []
    if grid:
        notes.append(_on_rounding(grid, x, family, plan.statistic, asymptotic))
    notes += sample.notes
    if asymptotic and x.size < 100 and plan.statistic != "dlo":
        notes.append("Below 100 values the asymptotic law is rough; prefer the simulated p-value.")

    series, law, null = sample.series if sample.serial else None, None, np.empty(0)
    if grid and plan.statistic in DISCRETE:
        value, counts = observe_counts(x, family, plan.statistic, grid)
        if asymptotic:
            law = limit_laws.quadratic_law(counts.cells, plan.statistic, series)
        else:
            size = counts.cells.probabilities.size
            null = simulate(counts, plan.n_resamples, n=size, rng=plan.rng, n_jobs=plan.n_jobs)
    else:
        observed, model = observe(x, family, measure, None if asymptotic else grid, plan.rng)
        value = finite(observed).item()
        if asymptotic:
            law = limit_laws.law_of(Model.of(family, fit.params, limit=model.limit), plan.statistic, series)
        else:
            null = simulate(model, plan.n_resamples, n=x.size, rng=plan.rng, n_jobs=plan.n_jobs)[:, 0]
    pvalue = max(law.sf(value), SMALLEST_PVALUE) if law else monte_carlo_pvalue(np.array(value), null)
    method = "asymptotic" if asymptotic else "monte_carlo"
    return GoodnessOfFit(
        plan.statistic, value, float(pvalue), method, null, fit, tuple(notes), law, sample.ignores_dependence
    )
