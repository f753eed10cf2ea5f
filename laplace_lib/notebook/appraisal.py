"""A paper's family on the user's sample, set against its rivals: the notebooks' view of the ranking."""

import numpy as np
import pandas as pd

from .. import plots
from ..families import family_named
from ..gof.testing import GoodnessOfFit
from ..report.phrases import on_the_doubt
from ..selection.candidate import Candidate
from ..selection.credibility import Doubt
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


def draw_the_whole(own: Candidate, label: str, rng: np.random.Generator) -> None:
    """Draw the model in two parts against all the values, as a density and as a Q-Q plot."""
    left, right = plots.panels(2)
    plots.draw_density(left, own.sample.sorted, [own.curve], log=False, heap=own.sample.heap)
    left.set(xlabel=label, ylabel="density")
    plots.qq(own.sample.whole, own.curve, rng=rng, ax=right, ylabel=label)


def on_the_test(test: GoodnessOfFit, level: float) -> str:
    verdict = "rejects" if test.pvalue <= level else "does not reject"
    finding = f"A² **{verdict}** the {family_named(test.fit.family).label} ({p_value(test)})."
    if test.dependence.allowed_for:
        return f"Allowing for the dependence in the series, {finding}"
    if test.dependence.ignored:
        return f"{finding} **The dependence cannot be allowed for, so rely on none of these results.**"
    return finding


def on_declining(own: Candidate, doubt: Doubt) -> str:
    return f"**Do not take quantiles from the {own.label}:** {on_the_doubt(doubt, own.sample)}."


def on_the_rivals(ranking: Ranking, own: Candidate) -> str:
    """Say how `own` ranks, and name any heaps, as they can decide that."""
    standing = _standing(ranking, own)
    if pile := ranking.sample.pile:
        return f"{standing} But **{pile}**, which none of these models describes."
    return standing


def _standing(ranking: Ranking, own: Candidate) -> str:
    others = [each for each in ranking.candidates if each is not own]
    if ahead := [each.label for each in others if beats(each, own)]:
        return f"By AIC, **{len(ahead)} of {len(others)} rivals** clearly beat it: {', '.join(ahead)}."
    beaten = sum(beats(own, each) for each in others) or "none"
    return f"By AIC, **no rival** clearly beats it, and it clearly beats {beaten} of the {len(others)}."
