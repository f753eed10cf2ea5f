"""A paper's family on the user's sample, set against its rivals: the notebooks' view of the ranking."""

import pandas as pd

from ..families import family_named
from ..gof.testing import GoodnessOfFit
from ..selection.candidate import Candidate
from ..selection.ranking import Gap, Ranking, beats
from .output import p_value

QUANTILES = (0.01, 0.99)


def rivals(ranking: Ranking, own: Candidate) -> pd.DataFrame:
    """Tabulate every other family's AIC less that of `own`, with the standard error of that gap."""
    rows = {
        rival.label: [*Gap.between(rival, own), "at a limit" if rival.fit.boundary else ""]
        for rival in ranking.candidates
        if rival is not own
    }
    return pd.DataFrame.from_dict(
        rows, "index", columns=[f"AIC, less the {own.label}'s", "standard error", "fit"]
    )


def on_the_test(test: GoodnessOfFit, level: float) -> str:
    verdict = "rejects" if test.pvalue <= level else "does not reject"
    finding = f"A² **{verdict}** the {family_named(test.fit.family).label} ({p_value(test)})."
    if test.dependence.allowed_for:
        return f"Allowing for the dependence in the series, {finding}"
    if test.dependence.ignored:
        return f"{finding} **The dependence cannot be allowed for, so rely on none of these results.**"
    return finding


def on_the_rivals(ranking: Ranking, own: Candidate) -> str:
    others = [each for each in ranking.candidates if each is not own]
    if ahead := [each.label for each in others if beats(each, own)]:
        return f"By AIC, **{len(ahead)} of {len(others)} rivals** clearly beat it: {', '.join(ahead)}."
    beaten = sum(beats(own, each) for each in others) or "none"
    return f"By AIC, **no rival** clearly beats it, and it clearly beats {beaten} of the {len(others)}."
