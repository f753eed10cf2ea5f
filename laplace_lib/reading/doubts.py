"""Find what may not belong in one sample: totals, other periods and series."""

from itertools import pairwise

import numpy as np
import pandas as pd

from .._checks import Array
from .body import Body
from .calendar import period
from .dates import MANY_REPEATS, TWO_KEYS, WHERE_BY_IS, written
from .kinds import Kind
from .layout import DOWN_A_COLUMN, Layout
from .remarks import SUMMARY

ROUNDING = 1e-3  # a printed total may be this far, relatively, from the sum of its printed parts
JUDGED_ROWS = 2000  # about so many, evenly spaced, show which periods a column holds
FEWEST_PARTS = 5  # with fewer, an unlabelled value may equal their sum by chance


def totals(layout: Layout, body: Body, values: Array) -> tuple[list[int], list[str]]:
    """Find the rows that sum their neighbours, with notes on possible totals that are kept."""

    def is_sum(at: int, parts: Array) -> bool:
        return abs(np.nansum(parts) - values[at]) < ROUNDING * abs(values[at])

    labelled = np.flatnonzero(np.isin(body.lines, body.totals)).tolist()
    runs = [values[after + 1 : before] for after, before in pairwise([-1, *labelled, len(values)])]
    sums = [at for at, near in zip(labelled, pairwise(runs)) if any(is_sum(at, run) for run in near)]
    others = sorted({*labelled} - {*sums})
    kept = [at for at in others if any(map(SUMMARY.match, layout.text.cells(body.lines[at])))]
    for at, parts in ((0, values[1:]), (len(values) - 1, values[:-1])):
        if len(parts) < FEWEST_PARTS or at in labelled:
            continue
        unlabelled = layout.width > 1 and not layout.text.cells(body.lines[at])[0]
        if unlabelled and (is_sum(at, parts) or is_sum(at, parts / max(1, np.isfinite(parts).sum()))):
            sums.append(at)
        elif values[at] > np.fmax.reduce(parts) and is_sum(at, parts):
            named = layout.kinds[0] == Kind.TEXT and np.fmin.reduce(parts) >= 0
            (sums if named else kept).append(at)
    lines = ", ".join(map(str, body.lines[kept[:5]])) + (", ..." if kept[5:] else "")
    note = f"Kept, though it may be a total or an average: line {lines}. Delete it if it is one."
    return sums, [note] if kept else []


def on_mixed_periods(body: Body, values: Array, time: int, groups: list[int]) -> list[str]:
    """Refuse a series whose rows are years, quarters and months. With days among them, only say so."""
    rows = np.flatnonzero(~np.isnan(values))
    rows = rows[:: len(rows) // JUDGED_ROWS + 1]
    found = pd.DataFrame({j: body.columns[j][rows] for j in groups}, body.lines[rows])
    found["period"] = [period(written(cell)) for cell in body.columns[time][rows]]
    found = found.dropna().drop_duplicates()
    if not found.assign(period=0).duplicated().any():
        return []
    kinds = ", ".join(f"{name} (as on line {line})" for line, name in found.period.drop_duplicates().items())
    problem = f"The rows stand for periods of different lengths: {kinds}."
    if "days" in set(found.period):  # then the others may be days that are not known exactly
        return [problem]
    raise ValueError(
        f"{problem} Choose one kind, and delete the other rows or part them with by {WHERE_BY_IS}. "
        'To pool them all the same, say time="no".'
    )


def on_other_series(layout: Layout, body: Body, times: list[int], groups: list[int]) -> list[str]:
    """Say if the values may be only a part of one series, or several series pooled."""
    keys = times + groups
    if layout.width == len(keys) + 1:
        return []
    if not (keys or layout.header) and set(layout.kinds) == {Kind.NUMBER}:
        return [f"One of {layout.width} unnamed columns was read. {DOWN_A_COLUMN}"]
    repeats = pd.DataFrame({j: body.columns[j] for j in keys}).duplicated().sum() if times else 0
    if MANY_REPEATS * len(body.lines) <= repeats < len(body.lines) - 1:  # one date for all is no time
        return [
            f"Rows that share a date were pooled. If they are several series, keep only one in the file, "
            f"or part them with by {WHERE_BY_IS}. {TWO_KEYS}"
        ]
    return []
