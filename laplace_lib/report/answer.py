"""What the findings come to, in sentences."""

from collections import Counter
from collections.abc import Iterable
from functools import partial

import numpy as np

from ..fitting.intervals import percent
from ..sample.record import HEAVY_TIES, SMALL_SAMPLE
from ..selection.candidate import Candidate, Verdict
from ..selection.ranking import Gap, Ranking, beats
from .digits import rounded

MOST_NAMES = 4  # in one sentence; the ranking has them all


def listed(names: Iterable[str], last: str = "and") -> str:
    *others, final = names
    return f"{', '.join(others)} {last} {final}" if others else final


def _the(models: list[Candidate], last: str = "and") -> str:
    return f"the {listed((each.label for each in models), last)}"


def on_left_out(ranking: Ranking) -> list[str]:
    """Say which families are left out, once for each explanation."""
    labels: dict[str, list[str]] = {}
    for each in ranking.left_out:
        labels.setdefault(each.explanation, []).append(each.family.label)
    return [
        f"The {listed(names)} {'is' if len(names) == 1 else 'are'} left out. {why}"
        for why, names in labels.items()
    ]


def _any_of(models: list[Candidate]) -> str:
    if len(models) > MOST_NAMES:
        return f"the {models[0].label} or {len(models) - 1} more"
    return _the(models, "or")


def _lead(one: Candidate, other: Candidate) -> str:
    gap = Gap.between(one, other)
    return f"{abs(gap.size):,.1f} ± {gap.error:,.1f}"


def _which_fit(ranking: Ranking) -> str:
    passing, rejected, count = (
        ranking.judged(Verdict.PASSES),
        ranking.judged(Verdict.REJECTED),
        len(ranking.candidates),
    )
    test = f"the test of fit at the {percent(ranking.settings.level)} level"
    if count == 1:
        return f"The {ranking.candidates[0].label} {'passes' if passing else 'does not pass'} {test}."
    if len(rejected) == count:
        return f"None of the {count} models fits: each fails {test}."
    if not passing:
        return f"None of the {count} models passes {test}."
    if len(passing) == 1:
        return f"Of {count} models, only {_the(passing)} passes {test}."
    if len(passing) == count:
        return f"Both models pass {test}." if count == 2 else f"All {count} models pass {test}."
    if len(passing) > MOST_NAMES and len(rejected) == count - len(passing) < len(passing):
        return f"Of {count} models, all but {_the(rejected)} pass {test}."
    return f"Of {count} models, {len(passing)} pass {test}: {_the(passing)}."


def is_clear_winner(ranking: Ranking) -> bool:
    others = [each for each in ranking.candidates if each is not ranking.preferred]
    return bool(others) and all(beats(ranking.preferred, each) for each in others)


def _which_leads(ranking: Ranking) -> str:
    best, lowest = ranking.preferred, ranking.candidates[0]
    if is_clear_winner(ranking):
        second = ranking.candidates[1]
        return (
            f"The {best.label} is clearly ahead of all others, by {_lead(best, second)} in AIC "
            f"over the next, the {second.label}."
        )
    if lowest.verdict != Verdict.PASSES and beats(lowest, best):
        return (
            f"The {lowest.label} is ahead by {_lead(best, lowest)} in AIC but does not pass, "
            f"so the choice here is the {best.label}."
        )
    tied = [each for each in ranking.candidates if each is not best and not Gap.between(best, each).is_clear]
    if passing := [each for each in tied if each.verdict == Verdict.PASSES]:
        return (
            f"None is clearly ahead: AIC cannot tell the {best.label}, which is the choice here, from "
            f"{_any_of(passing)}."
        )
    others = [each for each in ranking.judged(Verdict.PASSES) if each is not best]
    is_ahead = others and all(beats(best, each) for each in others)
    standing = "is clearly ahead of the rest that pass" if is_ahead else "is the choice here"
    doubt = f", though AIC alone cannot tell it from {_any_of(tied)}" if tied else ""
    return f"The {best.label} {standing}{doubt}."


def _misfit(ranking: Ranking) -> str:
    """Where the preferred model strays most, for the noise there, and by how much in the data's units."""
    best, grid, shares = ranking.preferred, ranking.sample.grid, np.arange(1, 100) / 100
    shares = shares[ranking.sample.n * np.minimum(shares, shares[::-1]) >= 1]
    own, fitted = np.quantile(ranking.sample.values, shares), best.fit.dist.ppf(shares)
    slack = grid.step / 2 if grid else 0
    nearest = fitted.clip(own - slack, own + slack)
    worst = np.argmax(np.abs(best.fit.dist.cdf(nearest) - shares) / np.sqrt(shares * (1 - shares)))
    central = np.flatnonzero((shares >= 0.05) & (shares <= 0.95))
    most, (first, last) = np.abs(nearest - fitted)[central].max(), central[[0, -1]]
    shown = partial(rounded, error=min(np.ptp(own) / 30, abs(own[worst] - fitted[worst])))
    return (
        f"The {best.label}, which comes as close as any, fails most plainly at the {percent(shares[worst])} "
        f"quantile: it has {shown(fitted[worst])} where the sample has {shown(own[worst])}. "
        f"Between the sample's {percent(shares[first])} and {percent(shares[last])} quantiles, "
        f"{shown(own[first])} and {shown(own[last])}, its percentiles are off by at most "
        f"{rounded(most, most)}{' beyond the rounding' if grid else ''}."
    )


def _laplace_or_rival(ranking: Ranking) -> list[str]:
    laplaces = [each for each in ranking.candidates if each.fit.family.endswith("laplace")]
    rivals = [each for each in ranking.candidates if each not in laplaces]
    if not (laplaces and rivals):
        return []
    ours, rival = laplaces[0], rivals[0]
    name = "plain Laplace" if ours.fit.family == "laplace" else ours.label
    if all(beats(ours, each) for each in rivals):
        return [f"The {name} beats every rival tried from outside the Laplace family."]
    if beats(rival, ours):
        relation = f"is {_lead(ours, rival)} behind the {rival.label} in AIC"
    else:
        tied = next(each for each in rivals if not beats(ours, each))
        relation = f"cannot be told from the {tied.label} (AIC gap {_lead(ours, tied)})"
    return [f"No Laplace model beats its rivals: the best, the {name}, {relation}."]


def cautions(ranking: Ranking) -> list[str]:
    """What weakens the answer enough to stand beside it."""
    x, best, lines = ranking.sample.sorted, ranking.preferred, []
    if ranking.sample.n < SMALL_SAMPLE:
        lines.append(
            f"With only {ranking.sample.n} values a test has little power, so passing it says little."
        )
    if ranking.sample.grid:
        cells = np.unique(ranking.sample.grid.cell(x)).size
        if cells <= max(len(each.fit.params) for each in ranking.candidates) + 1:
            lines.append(f"Only {cells} different values occur, too few to tell continuous models apart.")
    elif (tied := ranking.sample.frequencies.tied_share) > HEAVY_TIES:
        lines.append(f"{tied:.0%} of the values repeat another, which no continuous model allows for.")
    if undecided := ranking.judged(Verdict.UNDECIDED):
        lines.append(f"The p-value cannot go low enough to reject {_the(undecided, 'or')} at this level.")
    if best.fit.boundary:
        lines.append(f"The {best.label} fit is at a limit of its family, where AIC is a poor guide.")
    return lines


def answer(ranking: Ranking) -> str:
    if ranking.sample.dependence.ignored:
        dependence = ranking.sample.dependence
        return (
            f"No model can be judged on these values, as {dependence.evidence}. "
            f"The dependence cannot be allowed for: {dependence.remedy}."
        )
    sentences = [_which_fit(ranking)]
    if not ranking.judged(Verdict.PASSES):
        sentences.append(_misfit(ranking))
    elif len(ranking.candidates) > 1:
        sentences += [_which_leads(ranking), *_laplace_or_rival(ranking)]
    return " ".join(sentences + cautions(ranking))


def why_preferred(ranking: Ranking) -> str:
    best, first, passes = ranking.preferred, ranking.eligible[0], ranking.preferred.verdict == Verdict.PASSES
    pool = "the models that pass" if passes else "all the models"
    if len(ranking.eligible) == 1:
        reason = "It is the only model that passes" if passes else "It is the only model tried"
    elif best is first:
        reason = f"It has the lowest AIC of {pool}"
    elif first.fit.boundary and not best.fit.boundary:
        reason = f"Of {pool}, leaving aside fits at a limit, it is the simplest within 2 of the lowest AIC"
    else:
        reason = f"Of {pool}, it is the simplest within 2 of the lowest AIC"
    if passes:
        return f"Use the {best.label}. {reason}."
    if not ranking.sample.dependence.ignored:
        return f"Use the {best.label} as an approximation only, if its misfit does not matter. {reason}."
    return f"No model can be recommended. The {best.label} is shown as a description only. {reason}."


def across_groups(groups: list[Ranking]) -> str:
    passing, count = (
        [[each.label for each in ranking.judged(Verdict.PASSES)] for ranking in groups],
        len(groups),
    )
    every = f"all {count} groups" if count > 1 else "the only group"
    if shared := [label for label in passing[0] if all(label in others for others in passing)]:
        return f"The {listed(shared)} {'passes' if len(shared) == 1 else 'pass'} the test of fit in {every}."
    sentence = f"No single model passes the test of fit in {every}."
    if votes := Counter(label for labels in passing for label in labels):
        most = max(votes.values())
        widest = [label for label in votes if votes[label] == most]
        sentence += f" The {listed(widest)} {'passes' if len(widest) == 1 else 'pass'} in {most} of them."
    return sentence
