"""The answer: what to use, or that nothing can be used and why; then the evidence and the cautions."""

from collections import Counter
from functools import partial
from typing import NamedTuple

from ..fitting.intervals import percent
from ..sample.record import Sample, Weakness
from ..selection.candidate import Candidate, Verdict
from ..selection.misfit import Misfit
from ..selection.ranking import Gap, Ranking, beats
from .digits import of_the_sample, rounded
from .phrases import (
    MOST_NAMES,
    caution,
    censoring_note,
    join_labels,
    listed,
    on_the_doubt,
    on_the_heap,
    on_the_weakness,
)

TAIL = 0.1


class Answer(NamedTuple):
    lead: str
    evidence: list[str]
    cautions: list[str]

    @property
    def lines(self) -> list[str]:
        return [*self.evidence, *(f"Caution: {each}" for each in self.cautions)]

    def __str__(self) -> str:
        return "\n".join([self.lead, *(f"- {line}" for line in self.lines)])


def _lead_in_aic(one: Candidate, other: Candidate) -> str:
    gap = Gap.between(one, other)
    return f"{abs(gap.size):,.1f} ± {gap.error:,.1f}"


def _which_pass(ranking: Ranking) -> str:
    passing = ranking.judged(Verdict.PASSES)
    rejected = ranking.judged(Verdict.REJECTED)
    count = len(ranking.candidates)
    test = f"the test of fit at the {percent(ranking.settings.level)} level"
    if count == 1:
        return f"The {ranking.candidates[0].label} {'passes' if passing else 'does not pass'} {test}."
    if not passing:
        return f"None of the {count} models passes {test}."
    if len(passing) == 1:
        return f"Of {count} models, only {join_labels(passing)} passes {test}."
    if len(passing) == count:
        return f"Both models pass {test}." if count == 2 else f"All {count} models pass {test}."
    if len(passing) <= MOST_NAMES:
        return f"Of {count} models, {len(passing)} pass {test}: {join_labels(passing)}."
    if len(rejected) == count - len(passing) <= MOST_NAMES:
        return f"Of {count} models, all but {join_labels(rejected)} pass {test}."
    return f"Of {count} models, {len(passing)} pass {test}."


def _on_the_declined(ranking: Ranking) -> list[str]:
    """Say why the best model that passes is not recommended, and that the same goes for others."""
    declined = [each for each in ranking.declined if each.verdict is Verdict.PASSES]
    if not declined:
        return []
    first, *others = declined
    why = on_the_doubt(ranking.declined[first], ranking.sample)
    line = f"The {first.label} passes the test, but is not recommended: {why}."
    return [f"{line} Nor do the data bear out {join_labels(others, 'or')}." if others else line]


def is_clear_winner(ranking: Ranking) -> bool:
    choice = ranking.choice
    others = [each for each in ranking.candidates if each is not choice]
    return bool(choice and others) and all(choice and beats(choice, each) for each in others)


def _standing(ranking: Ranking, choice: Candidate) -> list[str]:
    """Compare the choice with the other models that could be used, and with a rejected leader."""
    lowest = ranking.candidates[0]
    if is_clear_winner(ranking):
        second = ranking.candidates[1]
        lead = _lead_in_aic(choice, second)
        return [f"It is clearly ahead of all others: by {lead} in AIC over the next, the {second.label}."]
    lines = []
    others = [each for each in ranking.judged(Verdict.PASSES) if each not in (choice, *ranking.declined)]
    if close := [each for each in others if not beats(choice, each)]:
        is_lowest = all(choice.fit.aic <= each.fit.aic for each in close)
        reason = "has the lowest AIC" if is_lowest else "is the simplest with about the lowest AIC"
        lines.append(
            f"None is clearly ahead: AIC cannot tell the {choice.label} from {join_labels(close, 'or')}."
        )
        lines.append(f"Of these, the {choice.label} {reason}.")
    elif others:
        lines.append(f"The {choice.label} is clearly ahead of {join_labels(others)} in AIC.")
    if lowest.verdict is Verdict.REJECTED and beats(lowest, choice):
        lines.append(
            f"The {lowest.label} is ahead by {_lead_in_aic(choice, lowest)} in AIC, but is rejected."
        )
    return lines


def _laplace_or_rival(ranking: Ranking, choice: Candidate) -> list[str]:
    """Say how the other side fares: the rivals if a Laplace model is chosen, and the reverse."""
    other_side = [each for each in ranking.candidates if each.family.is_laplace != choice.family.is_laplace]
    if not other_side:
        return []
    every = "rival from outside the Laplace family" if choice.family.is_laplace else "Laplace model"
    if all(beats(choice, each) for each in other_side):
        return [f"It beats every {every} in AIC."]
    if all(each.verdict is Verdict.REJECTED for each in other_side):
        return [f"Every {every} is rejected."]
    close = [each for each in other_side if each.verdict is Verdict.PASSES and not beats(choice, each)]
    if close and choice.family.is_laplace:
        return [f"The data do not single out the Laplace family: the {close[0].label} does as well."]
    return []


def _on_the_misfit(model: Candidate) -> list[str]:
    misfit = Misfit.of(model)
    sample = model.sample
    is_too_high = misfit.of_the_model > misfit.of_the_sample
    if misfit.probability <= TAIL:
        fault = f"has too {'short' if is_too_high else 'long'} a lower tail"
    elif misfit.probability >= 1 - TAIL:
        fault = f"has too {'long' if is_too_high else 'short'} an upper tail"
    else:
        fault = "is furthest off in the middle"
    shown = partial(of_the_sample, sample=sample, error=abs(misfit.of_the_model - misfit.of_the_sample))
    first, last = map(percent, misfit.bulk)
    most = rounded(misfit.largest_in_bulk, misfit.largest_in_bulk)
    return [
        f"The {model.label}, which comes closest, {fault}: its {percent(misfit.probability)} quantile is "
        f"{shown(misfit.of_the_model)}, where the sample's is {shown(misfit.of_the_sample)}.",
        f"From its {first} to its {last} quantile it is off by at most {most}"
        f"{' beyond the rounding' if sample.grid else ''}.",
    ]


def _cause(sample: Sample) -> Weakness | None:
    """Pick a feature of the values that no family here can follow."""
    harmless = {Weakness.TIES, Weakness.SMALL}
    if sample.heap and sample.heap.is_code and len(sample.codes) == 1:  # it was set aside
        harmless.add(Weakness.CODES)
    return next((each for each in sample.weaknesses if each not in harmless), None)


def _without_a_choice(ranking: Ranking) -> tuple[str, list[str]]:
    weakness = _cause(ranking.sample)
    cause = weakness and on_the_weakness(weakness, ranking.sample)[0]
    if not ranking.candidates:
        return f"No model can be fitted: {cause or 'each runs to a spike on tied values'}.", []
    evidence = [_which_pass(ranking), *_on_the_declined(ranking)]
    if ranking.judged(Verdict.PASSES):
        return (
            f"No model can be recommended: {cause or 'the data bear out none that passes the test'}.",
            evidence,
        )
    if ranking.judged(Verdict.UNDECIDED):
        return "No model can be recommended: the test cannot decide.", evidence
    if not cause:
        evidence += _on_the_misfit(ranking.closest or ranking.candidates[0])
    return f"No model fits: {cause or 'the test rejects them all'}.", evidence


def _cautions(ranking: Ranking) -> list[str]:
    """List what weakens the answer enough to stand beside it."""
    sample = ranking.sample
    choice = ranking.choice
    lines = []
    if sample.heap and sample.heap.cuts_off:
        lines.append(censoring_note(sample.heap))
    for weakness in sample.weaknesses:
        if not choice and weakness is _cause(sample):  # the lead has named it
            lines += filter(None, on_the_weakness(weakness, sample)[1:])
        elif choice or weakness is not Weakness.SMALL:
            lines.append(caution(weakness, sample))
    if undecided := ranking.judged(Verdict.UNDECIDED):
        lines.append(
            f"The p-value cannot go low enough to reject {join_labels(undecided, 'or')} at this level."
        )
    if choice and choice.fit.boundary:
        lines.append(f"The {choice.label} fit is at a limit of its family, where AIC is a poor guide.")
    return lines


def answer(ranking: Ranking) -> Answer:
    sample = ranking.sample
    if sample.dependence.ignored:
        lead = f"No model can be judged on these values, as {sample.dependence.evidence}."
        evidence = [f"The dependence cannot be allowed for: {sample.dependence.remedy}."]
    elif choice := ranking.choice:
        lead = f"Use the {choice.label}{' for the rest' if sample.heap else ''}."
        evidence = [
            _which_pass(ranking),
            *_on_the_declined(ranking),
            *_standing(ranking, choice),
            *_laplace_or_rival(ranking, choice),
        ]
    else:
        lead, evidence = _without_a_choice(ranking)
    if sample.heap:
        lead = f"{on_the_heap(sample.heap)} {lead}"
    return Answer(lead, evidence, [] if sample.dependence.ignored else _cautions(ranking))


def _that_pass(labels: list[str]) -> str:
    return f"The {listed(labels)} {'passes' if len(labels) == 1 else 'pass'}"


def across_groups(groups: list[Ranking]) -> str:
    votes = Counter(each.label for ranking in groups for each in ranking.judged(Verdict.PASSES))
    most = max(votes.values(), default=0)
    widest = [label for label in votes if votes[label] == most]
    every = {1: "the only group", 2: "both groups"}.get(len(groups), f"all {len(groups)} groups")
    if most == len(groups):
        return f"{_that_pass(widest)} the test of fit in {every}."
    none = f"No single model passes the test of fit in {every}."
    return f"{none} {_that_pass(widest)} in {most} of them." if widest else none
