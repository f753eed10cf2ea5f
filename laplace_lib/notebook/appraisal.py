"""What real data ask of a paper's model: a test that allows for dependence, intervals, and rivals."""

import pandas as pd

from ..families import family_named
from ..fitting.fit import Fit
from ..gof.testing import GoodnessOfFit, Sample
from ..report.findings import Gap, fit_as_recorded
from ..selection.comparison import chosen_families
from .output import p_value

QUANTILES = (0.01, 0.99)


def rivals(sample: Sample, own: Fit) -> pd.DataFrame:
    """Every other family's AIC, less that of `own`, with the standard error of that gap."""
    rows = {}
    for family in chosen_families("all", sample.rows[0, 0]):
        if family.name != own.family:
            rival = fit_as_recorded(sample, family)
            rows[family.label] = [*Gap.between(rival, own, sample), "at a limit" if rival.boundary else ""]
    return pd.DataFrame.from_dict(rows, "index", columns=["gap", "error", "fit"]).sort_values("gap")


def on_the_test(test: GoodnessOfFit, sample: Sample, level: float) -> str:
    verdict = "rejects" if test.pvalue <= level else "does not reject"
    finding = f"A² **{verdict}** the {family_named(test.fit.family).label} ({p_value(test)})."
    if sample.serial:
        return f"Allowing for the dependence in the series, {finding}"
    if sample.ignores_dependence:
        return f"{finding} **The dependence cannot be allowed for, so rely on none of these results.**"
    return finding


def on_the_rivals(table: pd.DataFrame) -> str:
    clear = table[[Gap(*pair).is_clear for pair in zip(table.gap, table.error)]]
    ahead, behind = clear.index[clear.gap < 0], clear.index[clear.gap > 0]
    if ahead.size:
        return f"By AIC, **{ahead.size} of {len(table)} rivals** clearly beat it: {', '.join(ahead)}."
    beaten = behind.size or "none"
    return f"By AIC, **no rival** clearly beats it, and it clearly beats {beaten} of the {len(table)}."
