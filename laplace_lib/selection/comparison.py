"""`compare`: the ranking as a table."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from .._checks import Seed
from ..fitting.fit import with_zeros_inside
from ..gof.testing import for_statistic
from ..sample.record import Sample
from ..simulation import progress_bar
from .candidate import Candidate, Reason
from .ranking import Gap, Ranking
from .settings import Settings


def _row(candidate: Candidate, leader: Candidate, notes: tuple[str, ...]) -> dict[str, Any]:
    fit = candidate.fit
    test = candidate.test
    return {
        "params": fit.params,
        "standard_errors": candidate.standard_errors,
        "loglik": fit.loglik,
        "aic": fit.aic,
        "bic": fit.bic,
        "statistic": test.statistic,
        "pvalue": test.pvalue,
        "n_resamples": test.null_distribution.size,
        "boundary": fit.boundary,
        "notes": tuple(dict.fromkeys([*notes, *fit.notes, *candidate.sample.notes, *test.remarks])),
        "fit": fit,
        "aic_se": Gap.between(candidate, leader).error,
    }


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
    progress: bool | None = None,
) -> pd.DataFrame:
    r"""Fit several families to a sample, test each with one statistic, and rank them by AIC.

    Parameters
    ----------
    x : array_like
        At least five values.
    rng, statistic, n_jobs, dependence
        As for `goodness_of_fit`.
    resolution : "auto", float or None
        As for `goodness_of_fit`. Rounded values are fitted and ranked by the likelihood of their cells.
    n_resamples : int
        The most to use. Families that are fitted by a search get 199, or fewer once the p-value is
        clearly large, and rounded data 1,999. From 150 values on, ``ad`` and ``cvm`` take the asymptotic
        method. The notes say so.
    families : None, "all" or list of str
        By default the six of the papers. "all" adds the rivals, less those for positive data where they
        do not apply.
    progress : bool, optional
        Show a bar on standard error once the work has taken two seconds. By default it shows in a terminal
        or a live notebook.

    Returns
    -------
    pandas.DataFrame
        One row per family, the lowest AIC first. A fit that is no estimate, such as a spike on tied values,
        comes last whatever its AIC, and its notes say why. Columns: params and standard_errors (dicts),
        loglik, aic, bic, statistic, pvalue, n_resamples (0 if asymptotic), boundary, notes (a tuple), fit,
        and aic_se, the standard error of the gap to the first row. A gap below two of them names no winner.

    See Also
    --------
    report : The same ranking with a recommendation, quantiles and pictures.

    Notes
    -----
    With :math:`k` parameters, :math:`\mathrm{AIC} = 2k - 2\ell`. If :math:`d_i` is the difference between
    two fits' log-likelihoods at the :math:`i`-th value, the gap between their AICs has the standard error
    :math:`2\sqrt{n \mathrm{Var}(d_i)}`. Under serial dependence the variance is the long-run one.

    References
    ----------
    Q. H. Vuong (1989), "Likelihood ratio tests for model selection and non-nested hypotheses",
    Econometrica 57.

    Examples
    --------
    >>> import laplace_lib as ll
    >>> table = ll.compare(ll.datasets.load("flood"), rng=1, n_resamples=19)
    >>> round(float(table.loc["skew_laplace", "loglik"]), 3)
    -94.944
    """
    sample = for_statistic(Sample.of(x, resolution, dependence), statistic)
    settings = Settings.checked(families, rng, statistic, n_resamples, n_jobs)
    if not (isinstance(families, str) and families == "all"):
        for family in settings.families:
            family.check_support(with_zeros_inside(sample, family).sorted)
    with progress_bar(progress, total=len(settings.families), desc="Testing", unit="model") as bar:
        ranking = Ranking.of(sample, settings, advance=bar.update)

    notes: dict[Candidate, tuple[str, ...]] = dict.fromkeys(ranking.candidates, ())
    for left_out in ranking.left_out:
        if left_out.reason is Reason.FAILED:
            raise ValueError(left_out.explanation)
        if left_out.attempt:
            notes[left_out.attempt] = (left_out.explanation,)
    leader = next(iter(notes))
    names = pd.Index([each.family.name for each in notes], name="family")
    return pd.DataFrame([_row(each, leader, notes[each]) for each in notes], names)
