"""What the page says about one sample, and about several side by side."""

import numpy as np

from ..fitting.intervals import percent
from ..gof.statistics import STATISTICS
from ..sample.dependence import Treatment
from ..selection.candidate import Candidate
from ..selection.ranking import Gap
from . import page
from .analysis import Analysis
from .answer import answer, is_clear_winner
from .digits import as_python, of_the_sample, p_value, sample_spread, with_error
from .page import Part
from .phrases import listed, on_left_out, on_the_doubt
from .pictures import Picture
from .quantile_tables import quantile_cell, quantile_parts, with_interval

MOST_SHARES = 12  # rows in the table of a sample's values


def _on_the_parameters(choice: Candidate) -> list[str]:
    notes = [choice.family.limit_note(choice.fit.params, choice.fit.limit)] if choice.fit.boundary else []
    if choice.sample.heap:
        notes.append("The parameters are those of the rest. The quantiles are those of all the values.")
    notes.append(f"The parameters' intervals take the {choice.label} to be the right family.")
    return [*notes, *choice.intervals_of_the_rest.remarks]


def _the_model(found: Analysis, choice: Candidate) -> list[Part]:
    location = None if choice.family.positive else choice.family.location
    rows = []
    for name, numbers in found.intervals.drop(found.quantiles.index).iterrows():
        estimate, interval = with_interval(found, numbers, in_data_units=name == location)
        rows.append({"parameter": name, choice.label: estimate, str(found.intervals.columns.name): interval})
    return [
        *quantile_parts(found),
        page.paragraph(f"The parameters of the {choice.label}:"),
        page.table(rows, numbers=list(rows[0])[1:]),
        page.remarks(_on_the_parameters(choice)),
        page.code(as_python(choice.dist, found.sample.n)),
    ]


def _the_sample_itself(found: Analysis) -> list[Part]:
    x = found.sample.whole
    smallest, largest = (of_the_sample(each, found.sample) for each in (x.min(), x.max()))
    opening = f"No model is recommended, so here is the sample itself. It runs from {smallest} to {largest}."
    return [page.paragraph(opening), *quantile_parts(found)]


def _shares(found: Analysis) -> list[Part]:
    """Tabulate a sample that has only a few different values."""
    if found.sample.n_distinct > min(MOST_SHARES, found.sample.n / 2):
        return []
    table = found.frequencies
    rows = [
        {"value": f"{value:z,.12g}", "count": f"{count:,}", "share": f"{count / table.counts.sum():.1%}"}
        for value, count in zip(table.values, table.counts)
    ]
    return [page.paragraph("The values and their shares:"), page.table(rows, numbers=["count", "share"])]


def _treatment(found: Analysis) -> list[str]:
    """Say what was done about dependence and rounding, then each other note once, with whom it concerns."""
    sample = found.sample
    candidates = found.ranking.candidates
    lines = [note for note in sample.notes if note not in sample.on_piles]  # the answer has those
    if sample.dependence.ignored:
        lines.append("The standard errors ignore the dependence too.")
    if found.is_tabulated:
        lines.append("A frequency table has no order in time, so the values were taken as independent.")
    elif sample.dependence.treatment is Treatment.NOT_ASKED:
        lines.append("The values were taken as independent, as asked.")
    if sample.grid:
        lines.append(f"The fits and AIC allow for rounding to steps of {sample.grid.step:.6g}.")
    elif sample.taken_as_exact:
        lines.append("The values were taken as exact, as asked.")
    else:
        lines.append("No rounding that matters was found, so the values were taken as exact.")
    if sample.grid and sample.grid.excluded_cell is not None:
        lines.append(
            "What rounds to the heap's value is part of the heap; the models are for the other cells."
        )

    concerns: dict[str, list[str]] = {}
    for each in candidates:
        for note in (*each.fit.remarks, *each.test.remarks):
            concerns.setdefault(note, []).append(each.label)
    for note, labels in concerns.items():
        lines.append(note if len(labels) == len(candidates) else f"For the {listed(labels)}: {note}")
    for model, doubt in found.ranking.declined.items():
        lines.append(f"The {model.label} is passed over: {on_the_doubt(doubt, sample)}.")
    return lines + on_left_out(found.ranking)


def _ranking_row(model: Candidate, leader: Candidate) -> dict[str, str]:
    gap = Gap.between(model, leader)
    behind = "clearly" if gap.is_clear else "not clearly"
    if model.sample.dependence.ignored:
        behind = "unknown"
    return {
        "model": f"{model.label} (at a limit)" if model.fit.boundary else model.label,
        "verdict": model.verdict,
        "p-value": p_value(model.test),
        "AIC gap": "0" if model is leader else f"{gap.size:z,.1f} ± {gap.error:,.1f}",
        "behind?": "" if model is leader else behind,
        "statistic": f"{model.test.statistic:,.2f}",
    }


def _estimates_row(model: Candidate) -> dict[str, str]:
    estimates = (
        with_error(model.fit, name, error, model.sample) for name, error in model.standard_errors.items()
    )
    return {"model": model.label, "estimates ± standard errors": "; ".join(estimates)}


def _ranking(found: Analysis) -> list[Part]:
    candidates = found.ranking.candidates
    settings = found.ranking.settings
    if not candidates:
        return [page.remarks(on_left_out(found.ranking))]
    leader = candidates[0]
    key = (
        f"AIC weighs fit against the number of parameters; the lowest is {leader.fit.aic:,.1f}. "
        "A gap is clear if it exceeds both 2 and twice the standard error that follows it. "
        f"The statistic is the {STATISTICS[settings.statistic].label}, and a p-value of at most "
        f"{settings.level:g} rejects."
    )
    return [
        page.table([_ranking_row(each, leader) for each in candidates], ["AIC gap", "statistic", "p-value"]),
        page.paragraph(key),
        page.remarks(_treatment(found)),
        page.table([_estimates_row(each) for each in candidates]),
    ]


def about_one(found: Analysis, pictures: list[Picture], level: int) -> list[Part]:
    said = answer(found.ranking)
    choice = found.ranking.choice
    return [
        page.heading("The answer", level),
        page.answer(said.lead, said.lines),
        page.heading("What to use", level),
        *(_the_model(found, choice) if choice else _the_sample_itself(found)),
        *_shares(found),
        page.heading("Pictures", level),
        *map(page.figure, pictures),
        page.heading("The ranking", level),
        *_ranking(found),
    ]


def _group_row(label: str, found: Analysis) -> dict[str, str]:
    choice = found.ranking.choice
    sample = found.sample
    row = {
        "group": label,
        "values": f"{sample.whole.size:,}",
        "median": of_the_sample(np.median(sample.whole), sample, sample_spread(sample)),
        "heap": f"{sample.heap.share:.1%} at {sample.heap.value:.12g}" if sample.heap else "",
        "model": choice.label if choice else "none",
        "p-value": p_value(choice.test) if choice else "",
        "clearly ahead?": ("yes" if is_clear_winner(found.ranking) else "no") if choice else "",
    }
    for name in map(percent, (min(found.probabilities), max(found.probabilities))):
        row[f"{name} quantile"] = quantile_cell(found, name)
    return row


def group_anchor(number: int) -> str:
    return f"group-{number}"


def side_by_side(groups: dict[str, Analysis]) -> Part:
    rows = [_group_row(f"{number}. {label}", groups[label]) for number, label in enumerate(groups, start=1)]
    filled = [column for column in rows[0] if column == "group" or any(row[column] for row in rows)]
    anchors = map(group_anchor, range(1, len(rows) + 1))
    numbers = set(filled) - {"group", "heap", "model", "clearly ahead?"}
    return page.table([{column: row[column] for column in filled} for row in rows], numbers, anchors)
