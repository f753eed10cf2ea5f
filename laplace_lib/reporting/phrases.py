"""Phrases that the answer, the page and the notebooks share."""

from collections.abc import Iterable, Sequence

from ..fitting.intervals import percent
from ..sample.heaps import Heap, pile_note
from ..sample.record import Sample, Weakness
from ..selection.candidate import Candidate
from ..selection.credibility import Doubt, MassBeyond, TooFewValues, Undetermined, WildQuantile
from ..selection.ranking import Ranking
from .digits import of_the_sample, rounded

MOST_NAMES = 4  # in one sentence; the ranking has them all


def listed(names: Iterable[str], last: str = "and") -> str:
    *others, final = names
    return f"{', '.join(others)} {last} {final}" if others else final


def join_labels(models: Sequence[Candidate], last: str = "and") -> str:
    """Name some models, or the first and the number of the others."""
    if len(models) > MOST_NAMES:
        return f"the {models[0].label} {last} {len(models) - 1} more"
    return f"the {listed((each.label for each in models), last)}"


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def on_left_out(ranking: Ranking) -> list[str]:
    """Say which families are left out, once for each explanation."""
    labels: dict[str, list[str]] = {}
    for each in ranking.left_out:
        labels.setdefault(each.explanation, []).append(each.family.label)
    return [
        f"The {listed(names)} {'is' if len(names) == 1 else 'are'} left out. {why}"
        for why, names in labels.items()
    ]


def on_the_heap(heap: Heap) -> str:
    return f"{heap}; this heap is set aside, and the models are fitted to the rest."


def censoring_note(heap: Heap) -> str:
    cause, side = ("a detection limit", "below") if heap.is_lowest else ("a ceiling", "above")
    return (
        f"No value lies {side} the heap, so {heap.value:.12g} is probably {cause}. The rest is cut off "
        "there, which no model here allows for, and the data say nothing about what lies beyond."
    )


def on_the_weakness(weakness: Weakness, sample: Sample) -> tuple[str, str]:
    """Return what was found, as a clause, and any sentences on what follows from it."""
    match weakness:
        case Weakness.CODES:
            return "; ".join(map(str, sample.codes)), "Remove any such code, and analyse the other values."
        case Weakness.PILE if pile := sample.pile:
            return f"there is a heap, as {pile}" if isinstance(pile, Heap) else str(pile), pile.caution
        case Weakness.FEW_VALUES:
            finding = f"only {sample.n_distinct} different values occur, and the models are continuous"
            return finding, "A model can only describe the values before rounding."
        case Weakness.OUTLIER:
            return f"one value, {sample.outlier:,.12g}, lies far from all the others; check it", ""
        case Weakness.HUMPS if humps := sample.humps:
            places = listed(rounded(each, humps.width, fewest_digits=0) for each in humps[:2])
            return f"the values have two humps, near {places}, and may mix two populations", ""
        case Weakness.TIES:
            tied = sample.frequencies.tied_share
            return f"heavy ties: {tied:.0%} of the values repeat another, and the models are continuous", ""
    finding = f"small sample: with only {sample.n} values a test has little power"
    return finding, "Passing it says little, and estimates are rough."


def caution(weakness: Weakness, sample: Sample) -> str:
    if weakness is Weakness.PILE and sample.pile:
        return pile_note(sample.pile)
    finding, consequence = on_the_weakness(weakness, sample)
    return f"{sentence(finding)} {consequence}".strip()


def on_the_doubt(doubt: Doubt, sample: Sample) -> str:
    """Say what the data do not bear out about a model, as a clause whose subject is "it"."""
    whose = "the rest's" if sample.heap else "the sample's"
    match doubt:
        case TooFewValues():
            return f"{doubt.n_distinct} different values cannot determine its {doubt.n_parameters} parameters"
        case Undetermined():
            return f"the data do not determine its parameter {doubt.parameter}"
        case MassBeyond():
            side = "above the largest" if doubt.is_above else "below the smallest"
            extreme = of_the_sample(doubt.extreme, sample)
            return f"it puts {doubt.mass:.1%} of its probability {side} value, {extreme}"
        case WildQuantile():
            quantile = f"its {percent(doubt.probability)} quantile"
            claim = f"{quantile} is" if doubt.is_estimate else f"the interval for {quantile} reaches"
            own = of_the_sample(doubt.of_the_sample, sample)
            return f"{claim} {of_the_sample(doubt.of_the_model, sample)}, where {whose} is {own}"
