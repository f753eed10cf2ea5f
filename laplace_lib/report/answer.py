"""What the findings come to, in sentences."""

from collections import Counter
from collections.abc import Iterable
from functools import partial

import numpy as np

from ..sample import dependence as serial
from ..sample.grid import tied_share
from .digits import percent, rounded
from .findings import PASSES, REJECTED, UNDECIDED, Candidate, Findings

SMALL_SAMPLE = 50
HEAVY_TIES = 0.2
MOST_NAMES = 4  # in one sentence; the ranking has them all


def listed(names: Iterable[str], last: str = "and") -> str:
    *others, final = names
    return f"{', '.join(others)} {last} {final}" if others else final


def _the(models: list[Candidate], last: str = "and") -> str:
    return f"the {listed((each.label for each in models), last)}"


def _any_of(models: list[Candidate]) -> str:
    if len(models) > MOST_NAMES:
        return f"the {models[0].label} or {len(models) - 1} more"
    return _the(models, "or")


def _lead(found: Findings, one: Candidate, other: Candidate) -> str:
    gap = found.gap(one, other)
    return f"{abs(gap.size):,.1f} ± {gap.error:,.1f}"


def _which_fit(found: Findings) -> str:
    passing, rejected, count = found.judged(PASSES), found.judged(REJECTED), len(found.ranked)
    test = f"the test of fit at the {percent(found.settings.level)} level"
    if count == 1:
        return f"The {found.ranked[0].label} {'passes' if passing else 'does not pass'} {test}."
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


def is_clear_winner(found: Findings) -> bool:
    others = [each for each in found.ranked if each is not found.preferred]
    return bool(others) and all(found.beats(found.preferred, each) for each in others)


def _which_leads(found: Findings) -> str:
    best, lowest = found.preferred, found.ranked[0]
    if is_clear_winner(found):
        second = found.ranked[1]
        return (
            f"The {best.label} is clearly ahead of all others, by {_lead(found, best, second)} in AIC "
            f"over the next, the {second.label}."
        )
    if lowest.verdict != PASSES and found.beats(lowest, best):
        return (
            f"The {lowest.label} is ahead by {_lead(found, best, lowest)} in AIC but does not pass, "
            f"so the choice here is the {best.label}."
        )
    tied = [each for each in found.ranked if each is not best and not found.gap(best, each).is_clear]
    if passing := [each for each in tied if each.verdict == PASSES]:
        return (
            f"None is clearly ahead: AIC cannot tell the {best.label}, which is the choice here, from "
            f"{_any_of(passing)}."
        )
    others = [each for each in found.judged(PASSES) if each is not best]
    is_ahead = others and all(found.beats(best, each) for each in others)
    standing = "is clearly ahead of the rest that pass" if is_ahead else "is the choice here"
    doubt = f", though AIC alone cannot tell it from {_any_of(tied)}" if tied else ""
    return f"The {best.label} {standing}{doubt}."


def _misfit(found: Findings) -> str:
    """Where the preferred model strays most, for the noise there, and by how much in the data's units."""
    best, grid, shares = found.preferred, found.sample.grid, np.arange(1, 100) / 100
    shares = shares[found.n * np.minimum(shares, shares[::-1]) >= 1]
    own, fitted = np.quantile(found.data, shares), best.fit.dist.ppf(shares)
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


def _laplace_or_rival(found: Findings) -> list[str]:
    laplaces = [each for each in found.ranked if each.fit.family.endswith("laplace")]
    rivals = [each for each in found.ranked if each not in laplaces]
    if not (laplaces and rivals):
        return []
    ours, rival = laplaces[0], rivals[0]
    name = "plain Laplace" if ours.fit.family == "laplace" else ours.label
    if all(found.beats(ours, each) for each in rivals):
        return [f"The {name} beats every rival tried from outside the Laplace family."]
    if found.beats(rival, ours):
        relation = f"is {_lead(found, ours, rival)} behind the {rival.label} in AIC"
    else:
        tied = next(each for each in rivals if not found.beats(ours, each))
        relation = f"cannot be told from the {tied.label} (AIC gap {_lead(found, ours, tied)})"
    return [f"No Laplace model beats its rivals: the best, the {name}, {relation}."]


def cautions(found: Findings) -> list[str]:
    """What weakens the answer enough to stand beside it."""
    x, best, lines = found.sample.rows[0], found.preferred, []
    if found.n < SMALL_SAMPLE:
        lines.append(f"With only {found.n} values a test has little power, so passing it says little.")
    if found.sample.grid:
        cells = np.unique(found.sample.grid.cell(x)).size
        if cells <= max(len(each.fit.params) for each in found.ranked) + 1:
            lines.append(f"Only {cells} different values occur, too few to tell continuous models apart.")
    elif (tied := tied_share(x)) > HEAVY_TIES:
        lines.append(f"{tied:.0%} of the values repeat another, which no continuous model allows for.")
    if undecided := found.judged(UNDECIDED):
        lines.append(f"The p-value cannot go low enough to reject {_the(undecided, 'or')} at this level.")
    if best.fit.boundary:
        lines.append(f"The {best.label} fit is at a limit of its family, where AIC is a poor guide.")
    return lines


def answer(found: Findings) -> str:
    if found.sample.ignores_dependence:
        remedy = found.sample.notes[-1].partition("do not rely on the result. ")[2]
        return f"No model can be judged on these values, as {serial.evidence(found.sample.series)}. {remedy}"
    sentences = [_which_fit(found)]
    if not found.judged(PASSES):
        sentences.append(_misfit(found))
    elif len(found.ranked) > 1:
        sentences += [_which_leads(found), *_laplace_or_rival(found)]
    return " ".join(sentences + cautions(found))


def why_preferred(found: Findings) -> str:
    best, first, passes = found.preferred, found.eligible[0], found.preferred.verdict == PASSES
    pool = "the models that pass" if passes else "all the models"
    if len(found.eligible) == 1:
        reason = "It is the only model that passes" if passes else "It is the only model tried"
    elif best is first:
        reason = f"It has the lowest AIC of {pool}"
    elif first.fit.boundary and not best.fit.boundary:
        reason = f"Of {pool}, leaving aside fits at a limit, it is the simplest within 2 of the lowest AIC"
    else:
        reason = f"Of {pool}, it is the simplest within 2 of the lowest AIC"
    if passes:
        return f"Use the {best.label}. {reason}."
    if not found.sample.ignores_dependence:
        return f"Use the {best.label} as an approximation only, if its misfit does not matter. {reason}."
    return f"No model can be recommended. The {best.label} is shown as a description only. {reason}."


def across_groups(groups: list[Findings]) -> str:
    passing, count = [[each.label for each in found.judged(PASSES)] for found in groups], len(groups)
    every = f"all {count} groups" if count > 1 else "the only group"
    if shared := [label for label in passing[0] if all(label in others for others in passing)]:
        return f"The {listed(shared)} {'passes' if len(shared) == 1 else 'pass'} the test of fit in {every}."
    sentence = f"No single model passes the test of fit in {every}."
    if votes := Counter(label for labels in passing for label in labels):
        most = max(votes.values())
        widest = [label for label in votes if votes[label] == most]
        sentence += f" The {listed(widest)} {'passes' if len(widest) == 1 else 'pass'} in {most} of them."
    return sentence
