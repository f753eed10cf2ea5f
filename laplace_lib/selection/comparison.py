"""Several families fitted to one sample, tested and ranked."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._checks import Array, Seed, generator, whole_number
from ..families import FAMILIES, OF_THE_PAPERS, family_named
from ..families.base import Family
from ..fitting.fit import Fit
from ..gof.calibration.limit_laws import QUADRATIC, has_limit_law
from ..gof.statistics import measure_for
from ..gof.statistics.discrete import DISCRETE
from ..gof.testing import GoodnessOfFit, Plan, Sample, run_test
from ..sample import dependence as serial

# Above these sizes a statistic's law is taken to have reached its limit. Families that are fitted by a
# search change over sooner, as the few resamples that they can afford are noisier than the limit is wrong.
LARGE, LARGE_FOR_A_SEARCH = 2000, 500
VALUES_TO_DRAW = 30_000_000
FEWEST_RESAMPLES, RESAMPLES_FOR_A_SEARCH = 99, 199
RESAMPLES_OF_COUNTS = 1999  # each is refitted by a search, though a quick one


def affordable_test(sample: Sample, family: Family, plan: Plan) -> GoodnessOfFit:
    """A test that takes seconds where it can. Its notes say what was done to make it so."""
    if sample.serial:
        return run_test(sample, family, plan)
    n, notes = sample.series.size, []
    has_law = plan.statistic in QUADRATIC if sample.grid else has_limit_law(family.name, plan.statistic)
    most = max(VALUES_TO_DRAW // n - 1, FEWEST_RESAMPLES)
    if sample.grid and plan.statistic in DISCRETE:
        most = RESAMPLES_OF_COUNTS
    if family.iterative:
        most = min(most, RESAMPLES_FOR_A_SEARCH)
    if has_law and n > (LARGE_FOR_A_SEARCH if family.iterative else LARGE):
        plan, notes = (
            replace(plan, method="asymptotic"),
            ["The sample is large, so the p-value is asymptotic."],
        )
    elif most < plan.n_resamples:
        plan, notes = (
            replace(plan, n_resamples=most),
            [f"To save time the p-value rests on {most:,} resamples."],
        )
    test = run_test(sample, family, plan)
    return replace(test, notes=(*test.notes, *notes))


def chosen_families(families: str | Sequence[str] | None, smallest: float) -> list[Family]:
    """What the argument `families` names, for a sample with this smallest value."""
    if isinstance(families, str) and families == "all":
        return [family for family in FAMILIES.values() if smallest > 0 or not family.positive]
    if families is None:
        return list(OF_THE_PAPERS)
    if not (names := np.ravel(families).tolist()):
        raise ValueError("Name at least one family.")
    return [family_named(name) for name in dict.fromkeys(names)]


def aic_errors(fits: Sequence[Fit], dependent: bool) -> Array:
    """The standard error of each fit's gap to the lowest AIC (Vuong 1989), for fits to one series."""
    terms = np.array([fit._loglik_terms() for fit in fits])
    gaps, n = terms - terms[np.argmin([fit.aic for fit in fits])], terms.shape[1]
    variances = gaps.var(axis=1, ddof=1)
    if dependent:
        variances = np.ravel([serial.long_run_covariance(np.zeros(n, int), 1, each) for each in gaps])
    return 2 * np.sqrt(n * variances)


def compare(
    x: ArrayLike,
    *,
    rng: Seed = None,
    statistic: str = "ad",
    n_resamples: int = 9999,
    resolution: float | str | None = "auto",
    n_jobs: int = 1,
    families: str | Sequence[str] | None = None,
    dependence: str = "none",
) -> pd.DataFrame:
    """Fit several families to a sample, and test each with one statistic.

    Parameters
    ----------
    x : array_like
        At least five values.
    rng, statistic, resolution, n_jobs, dependence
        As for `goodness_of_fit`.
    n_resamples : int
        The most to use. Families that are fitted by a search get 199, rounded data 1,999, and large
        samples fewer or the asymptotic method; the notes say so.
    families : None, "all" or list of str
        By default the six of the papers. "all" adds the rivals, less those for positive data where they
        do not apply.

    Returns
    -------
    pandas.DataFrame
        One row per family, the lowest AIC first. Columns: params and standard_errors (dicts), loglik,
        aic, bic, statistic, pvalue, n_resamples (0 if asymptotic), boundary, notes (a tuple), fit, and
        aic_se, the standard error of the gap to the lowest AIC. A gap below two of them names no winner.

    Examples
    --------
    >>> import laplace_lib as ll
    >>> table = ll.compare(ll.datasets.load("flood"), rng=1, n_resamples=19)
    >>> round(float(table.loc["skew_laplace", "loglik"]), 3)
    -94.944
    """
    sample = Sample.of(x, statistic, resolution, dependence)
    count = whole_number(n_resamples, "n_resamples")
    plan = Plan(statistic=statistic, n_resamples=count, rng=generator(rng), n_jobs=n_jobs)
    chosen, results = chosen_families(families, sample.rows[0, 0]), {}
    for family in chosen:  # refuse what some family cannot do before any work is done
        measure_for(family, [statistic], {})
        family.check_support(sample.rows)
    for family in chosen:
        test = affordable_test(sample, family, plan)
        fit = test.fit
        results[family.name] = {
            "params": fit.params,
            "standard_errors": fit.standard_errors(),
            "loglik": fit.loglik,
            "aic": fit.aic,
            "bic": fit.bic,
            "statistic": test.statistic,
            "pvalue": test.pvalue,
            "n_resamples": test.null_distribution.size,
            "boundary": fit.boundary,
            "notes": tuple(dict.fromkeys([*fit.notes, *test.notes])),
            "fit": fit,
        }
    table = pd.DataFrame(results.values(), pd.Index(list(results), name="family"))
    table["aic_se"] = aic_errors(list(table.fit), sample.serial)
    return table.sort_values("aic", kind="stable")
