"""A paper's family on the user's sample, set against its rivals: the notebooks' view of the ranking."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import plots
from ..families import family_named
from ..gof.testing import GoodnessOfFit
from ..reporting.phrases import on_left_out, on_the_doubt
from ..sample.record import Sample
from ..selection.candidate import Candidate
from ..selection.credibility import Doubt, doubt_about
from ..selection.quantiles import Quantiles
from ..selection.ranking import Gap, Ranking, beats
from ..selection.settings import Settings, chosen_families
from .output import p_value, remarks

if TYPE_CHECKING:
    from .run import Run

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


def appraise(run: Run, x: ArrayLike, sample: Sample, family: str, parameters: dict[str, Any]) -> str:
    """Carry out `Run.appraise` on the values `x`, whose record is `sample`."""
    settings = Settings(families=chosen_families("all"), seed=parameters["seed"], level=parameters["level"])
    allowances = {name: parameters[name] for name in ("resolution", "dependence")}
    ranking = Ranking.of(sample, settings, tested=False)
    for each in ranking.left_out:
        if each.family is family_named(family):
            remarks(on_left_out(ranking))
            return f"The {each.family.label} is **left out**. {each.explanation}"

    own = next(each for each in ranking.candidates if each.family is family_named(family))
    test = run.test(x, family, "ad", **allowances)
    doubt = doubt_about(own)
    intervals, _, on_intervals = own.intervals(QUANTILES)
    if doubt:
        intervals = intervals.assign(low=np.nan, high=np.nan)
        intervals.iloc[-len(QUANTILES) :] = np.nan
    on_family = (
        f"The intervals take the {own.label} to be the right family; those of the sample's own quantiles "
        "need no model. Notebook 6 allows for the choice of one."
    )
    remarks(dict.fromkeys([*test.notes, on_family, *on_intervals, *on_left_out(ranking)]))
    of_the_sample = Quantiles(ranking, QUANTILES).of_the_sample
    run.table("Intervals", intervals.assign(**of_the_sample), ".5g", yours=True)
    run.table("Rivals", rivals(ranking, own), ".1f", yours=True)

    sentences = [on_the_test(test, settings.level), on_the_rivals(ranking, own)]
    if doubt:
        sentences.append(on_declining(own, doubt))
    if heap := own.sample.heap:
        draw_the_whole(own, plots.label_of(x), run.rng("band"))
        caption = "The heap and the fit to the rest, against all the values."
        run.figure("The model in two parts", caption, yours=True)
        sentences.append(
            f"The tests and the ranking leave out the {heap.count:,} values of {heap.value:.12g}."
        )
    return " ".join(sentences)
