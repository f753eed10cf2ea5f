"""Goodness-of-fit tests and their result."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, Seed, choose, fraction, generator, whole_number
from .._display import Displayable
from ..families import Distribution, family_named
from ..families.base import Family, Fixed
from ..fitting.cells import Model
from ..fitting.fit import Fit, fit_as_exact, with_zeros_inside
from ..sample.dependence import Dependence, Obstacle
from ..sample.heaps import ties_note
from ..sample.record import Sample
from ..simulation import Task, simulate
from .calibration import limit_laws
from .calibration.counts import count_statistic_and_bootstrap
from .calibration.limit_laws import QUADRATIC, SMALLEST_PVALUE
from .calibration.resampling import (
    critical_value,
    monte_carlo_pvalue,
    resample_until,
    statistic_and_bootstrap,
)
from .statistics import STATISTICS, TOO_COARSE, check_can_test, measure_for
from .statistics.discrete import DISCRETE
from .statistics.fitted import FittedBatch

METHODS = {"monte_carlo": "simulated with refitting", "asymptotic": "asymptotic"}
FEWEST_FOR_A_LIMIT_LAW = 100
IS_LARGE = "The sample is large, so the p-value is asymptotic."


@dataclass(frozen=True, repr=False, eq=False)
class GoodnessOfFit(Displayable):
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
        The model under test, fitted to the data as given. Its `fixed` holds the known parameters.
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
    # The rest serves the library itself, and may change.
    limit_law: Any = None
    dependence: Dependence = Dependence()
    remarks: tuple[str, ...] = ()  # those of the notes that concern how this p-value was found

    @property
    def at_floor(self) -> bool:
        """Whether the p-value is the smallest that this test can give."""
        resamples = self.null_distribution.size
        return self.pvalue <= (1 / (resamples + 1) if resamples else SMALLEST_PVALUE)

    def critical_value(self, level: float = 0.05) -> float:
        """Return the value that the statistic must exceed for a p-value of at most `level`."""
        level = fraction(level, "level")
        if self.limit_law is not None:
            return float(self.limit_law.isf(level))
        return float(critical_value(self.null_distribution, level))

    def _summary(self) -> tuple[str, dict[str, str]]:
        method = METHODS[self.method]
        if self.method == "monte_carlo" and self.fit.fixed.keys() == self.fit.params.keys():
            method = "simulated"
        if self.null_distribution.size:
            method += f", {self.null_distribution.size:,} resamples"
        model = f"{family_named(self.fit.family).label} model"
        if self.fit.fixed:
            known = " and ".join(f"{name} = {value:.12g}" for name, value in self.fit.fixed.items())
            model += f" with known {known}"
        title = f"{STATISTICS[self.name].label} test of the {model}, n = {self.fit.n:,}"
        return title, {
            "statistic": f"{self.statistic:.4g}",
            "p-value": f"{self.pvalue:.3g}",
            "method": method,
        }


class Shortcut(Enum):
    """What the library did to save time, beyond what the user asked for."""

    LIMIT_LAW = auto()
    FEWER_RESAMPLES = auto()


@dataclass(frozen=True, kw_only=True)
class Procedure:
    """How to test: the statistic, and how its null distribution is found."""

    statistic: str
    n_resamples: int
    rng: np.random.Generator
    n_jobs: int = 1
    method: str = "monte_carlo"
    options: dict[str, Any] = field(default_factory=dict)
    shortcut: Shortcut | None = None
    enough_as_bad: int | None = None  # resampling stops once this many fit at least as badly as the sample

    def resample(self, task: Task, n: int, observed: float) -> Array:
        """Return the statistics of the resamples, of `n` values each."""

        def draw(count: int) -> Array:
            return simulate(task, count, n=n, rng=self.rng, n_jobs=self.n_jobs).ravel()

        if self.enough_as_bad is None:
            return draw(self.n_resamples)
        return resample_until(self.enough_as_bad, observed, draw, self.n_resamples)


def for_statistic(sample: Sample, statistic: str) -> Sample:
    """Give up the sample's allowance for dependence if the statistic cannot make it."""
    choose(STATISTICS, statistic, "statistic")
    obstacle = None if statistic in QUADRATIC else Obstacle.STATISTIC
    return replace(sample, dependence=sample.dependence.blocked_by(obstacle, statistic))


def goodness_of_fit(
    x: ArrayLike,
    family: str | Distribution,
    statistic: str = "ad",
    *,
    fixed: Fixed | None = None,
    n_resamples: int = 9999,
    rng: Seed = None,
    resolution: float | str | None = "auto",
    method: str = "monte_carlo",
    n_jobs: int = 1,
    dependence: str = "none",
    **options: Any,
) -> GoodnessOfFit:
    r"""Test the null hypothesis that a sample comes from some member of a family.

    Parameters
    ----------
    x : array_like
        At least five values; in the order of time, if `dependence` is used.
    family : str or distribution
    statistic : str
        Any name that `statistic` takes. ``symmetry`` tests the Laplace against the skew-Laplace.
    fixed : dict, optional
        Parameters whose values are known, as for `fit`. They are part of the null hypothesis, so they must
        not have been estimated from this sample.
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

    See Also
    --------
    statistic : The statistic alone, on a sample or a batch.
    limit_law : The large-sample null distribution.
    power : How often the test rejects.

    Notes
    -----
    The null distribution comes from a parametric bootstrap. :math:`B` samples are drawn from the fitted
    model, and each is refitted before its statistic :math:`T_b` is computed. Then

    .. math:: p = \frac{1 + \#\{b : T_b \ge T\}}{B + 1}.

    For a family with a shape, only resamples whose fit lies on or off the boundary as the sample's does
    are counted. For rounded data the EDF statistics are those of the counts in the cells.

    Parameters in `fixed` keep their values in every refit, and the limit law allows only for the estimation
    of the others. With all of them fixed, its 5% points are the classical 2.492 for A² and 0.461 for W².
    A statistic that cannot test the fixed values is refused: ``w_star`` and ``a_star`` standardise a centre
    and a scale away, ``da`` a scale, and ``symmetry`` compares two free fits. The p-value of ``dlo`` must
    be simulated, as its chi-square law needs both parameters estimated.

    References
    ----------
    V. Choulakian, R. A. Lockhart and M. A. Stephens (1994), "Cramér-von Mises statistics for discrete
    distributions", Canadian Journal of Statistics 22.

    Examples
    --------
    >>> import laplace_lib as ll
    >>> test = ll.goodness_of_fit(ll.datasets.load("flood"), "laplace", "dlo", method="asymptotic")
    >>> round(test.pvalue, 3)
    0.012

    Does simulated noise of scale 2 pass for noise of scale 1?

    >>> noise = ll.laplace(0, 2).rvs(200, random_state=1)
    >>> ll.goodness_of_fit(noise, "laplace", fixed={"mu": 0, "sigma": 1}, rng=1).pvalue
    0.0001
    """
    sample = for_statistic(Sample.of(x, resolution, dependence), statistic)
    choose(METHODS, method, "method")
    procedure = Procedure(
        statistic=statistic,
        n_resamples=whole_number(n_resamples, "n_resamples"),
        rng=generator(rng),
        n_jobs=n_jobs,
        method=method,
        options=options,
    )
    chosen = family_named(family)
    return run_test(sample, chosen, procedure, fit_as_exact(sample, chosen, chosen.check_fixed(fixed)))


def _check_limit_law(sample: Sample, family: Family, statistic: str, fixed: Fixed) -> None:
    limit_laws.check_available(family.name, statistic)
    has_excluded_cell = sample.grid is not None and sample.grid.excluded_cell is not None
    if statistic not in QUADRATIC and (fixed or has_excluded_cell):
        cause = "a parameter is fixed" if fixed else "a heap's cell is left out"
        raise ValueError(
            f'The chi-square law of {statistic} does not hold when {cause}; use method="monte_carlo".'
        )


def _remarks(sample: Sample, n_free: int, procedure: Procedure, resamples: int) -> list[str]:
    asymptotic = not resamples
    remarks = []
    if sample.grid:
        found = f"The values lie on a grid of {sample.grid.step:.6g}"
        if procedure.statistic not in DISCRETE and asymptotic:
            remarks.append(f"{found}, which the asymptotic p-value ignores: it is too small.")
        elif procedure.statistic not in DISCRETE:
            remarks.append(
                f"{found}. The data and the rounded resamples were spread at random over their cells, so the "
                "statistic depends on the seed."
            )
        elif sample.n_distinct <= n_free + 1:
            remarks.append(
                f"{found}, and in only {sample.n_distinct} of its cells, so the test has next to no power."
            )
        else:
            remarks.append(f"{found}, so the counts in its cells were tested.")
    is_close = STATISTICS[procedure.statistic].chi_square_degrees
    if asymptotic and sample.n < FEWEST_FOR_A_LIMIT_LAW and not is_close:
        remarks.append(
            f"Below {FEWEST_FOR_A_LIMIT_LAW} values the asymptotic law is rough; "
            "prefer the simulated p-value."
        )
    if procedure.shortcut is Shortcut.LIMIT_LAW:
        remarks.append(IS_LARGE)
    elif 0 < resamples < procedure.n_resamples:
        remarks.append("To save time resampling stopped early, as the p-value is not small.")
    elif procedure.shortcut is Shortcut.FEWER_RESAMPLES:
        remarks.append(f"To save time the p-value rests on {procedure.n_resamples:,} resamples.")
    return remarks


def result_of(
    name: str, value: float, null: Any, fit: Fit, sample: Sample, remarks: list[str]
) -> GoodnessOfFit:
    """Judge a statistic by its `null` distribution, which is an array of resamples or a limit law."""
    simulated = isinstance(null, np.ndarray)
    pvalue = monte_carlo_pvalue(np.array(value), null) if simulated else max(null.sf(value), SMALLEST_PVALUE)
    on_limit = [family_named(fit.family).limit_note(fit.params, fit.limit)] if fit.limit else []
    return GoodnessOfFit(
        name=name,
        statistic=value,
        pvalue=float(pvalue),
        method="monte_carlo" if simulated else "asymptotic",
        null_distribution=null if simulated else np.empty(0),
        fit=fit,
        notes=(*on_limit, *remarks, *sample.notes),
        limit_law=None if simulated else null,
        dependence=sample.dependence,
        remarks=tuple(remarks),
    )


def _refuse_infinite(value: float, statistic: str, sample: Sample) -> None:
    if not np.isfinite(value):  # notebooks show this, so it names no argument
        way_out = "" if statistic == "ad" else " A² can be computed all the same."
        raise ValueError(f"{TOO_COARSE} {ties_note(sample.frequencies)}{way_out}")


def run_test(sample: Sample, family: Family, procedure: Procedure, fit: Fit | None = None) -> GoodnessOfFit:
    """Carry out `goodness_of_fit` on checked arguments.

    A `fit` to the sample spares making one for the result; its fixed parameters count as known.
    """
    sample = with_zeros_inside(sample, family)
    name = procedure.statistic
    measure = measure_for(family, name, procedure.options)
    fixed = fit.fixed if fit else {}
    check_can_test(name, fixed)
    asymptotic = sample.dependence.allowed_for or procedure.method == "asymptotic"
    if asymptotic:
        _check_limit_law(sample, family, name, fixed)
    fit = fit or fit_as_exact(sample, family, {})
    series = sample.values if sample.dependence.allowed_for else None

    null: Any
    if sample.grid and name in DISCRETE:
        value, counts = count_statistic_and_bootstrap(sample.sorted, family, name, sample.grid, fixed)
        if asymptotic:
            null = limit_laws.quadratic_law(counts.fitted, name, series)
        else:
            null = procedure.resample(counts, counts.fitted.partition.size, value)
    elif asymptotic:
        exact = fit_as_exact(sample, family, fixed) if fit.grid else fit
        params = {parameter: np.array([[estimate]]) for parameter, estimate in exact.params.items()}
        fitted = FittedBatch(sample.sorted[None], family, params, np.array([exact.limit]), fixed)
        value = measure(fitted).item()
        _refuse_infinite(value, name, sample)
        null = limit_laws.law_of(Model.of(family, fit.params, tuple(fixed), exact.limit), name, series)
    else:
        observed, bootstrap = statistic_and_bootstrap(
            sample.sorted, family, measure, sample.grid, procedure.rng, fixed
        )
        value = observed.item()
        _refuse_infinite(value, name, sample)
        null = procedure.resample(bootstrap, sample.n, value)

    remarks = _remarks(sample, len(family.parameters) - len(fixed), procedure, 0 if asymptotic else null.size)
    return result_of(name, value, null, fit, sample, remarks)
