"""Read the counts of a frequency table, and notice such a table where no counts were named."""

import re
from dataclasses import replace

import numpy as np

from .._checks import MAX_VALUES, Array
from . import numbers
from .body import Body
from .dates import HOUR, WITHIN_A_YEAR, written
from .kinds import Kind, is_number, shown
from .layout import TIME_NAME, Layout
from .options import ReadOptions

COUNT_NAME = re.compile(
    r"(.* )?(counts?|freq\.?|frequency|frequencies)|n|f|number|(number|no\.?|count) of .*|n ?obs|occurrences"
    r"|tally|anzahl|häufigkeit|effectifs?|fréquence|frecuencia|частота|度数|频数"
)
PERIOD_NAME = re.compile("|".join([TIME_NAME.pattern, *WITHIN_A_YEAR, HOUR]))


def read_counts(layout: Layout, body: Body, j: int, options: ReadOptions) -> tuple[Array, list[str]]:
    """Convert column `j` to numbers, NaN where missing, with notes on their format."""
    cells = body.columns[j]
    if any(cell.endswith("%") for cell in layout.columns[j]):
        raise ValueError(f"The column {layout.name(j)!r} holds percentages, which are no counts.")
    context = numbers.context(layout, j)
    if not context and any("," in cell for cell in cells):
        context = ["."]  # a count of 1,234 is no fraction
    words = [mark for mark in options.missing if not is_number(mark)]  # 99 may be a code, and yet a count
    return numbers.to_numbers(cells, body.lines, replace(options, missing=words), context)


def repeated(rows: Array, counts: Array, values: Array, body: Body, j: int) -> Array:
    """Check the counts of these rows, which are in column `j`, and repeat each row that often."""
    counts = np.where(np.isnan(counts) & np.isnan(values), 0, counts)[rows]
    running_sum = np.cumsum(counts.clip(0, MAX_VALUES + 1))
    faults = {
        "has a value but no count; write 0 if the value never occurred": np.isnan(counts),
        "has the negative count {}": counts < 0,
        "has the fractional count {}; counts are whole numbers, not shares or weights": counts % 1 > 0,
        f"has the count {{}}, which takes the sum past the limit of {MAX_VALUES:,} values": (
            running_sum > MAX_VALUES
        ),
    }
    for fault, found in faults.items():
        if found.any():
            row = rows[found.argmax()]
            raise ValueError(f"Line {body.lines[row]} {fault.format(shown(written(body.columns[j][row])))}.")
    if not counts[~np.isnan(values[rows])].any():
        raise ValueError("Every value has the count 0, so the table holds no sample.")
    return np.repeat(rows, counts.astype(int))


def _first_numbers(layout: Layout, j: int) -> dict[int, float]:
    """Return the numbers among the first cells of a column, by row; none if they mix decimal marks."""
    cells = {row: cell for row, cell in enumerate(layout.columns[j]) if is_number(cell)}
    marks = numbers.conventions(cells.values())
    return {row: numbers.as_float(cell, marks[0]) for row, cell in cells.items()} if marks else {}


def _looks_like_counts(layout: Layout, j: int) -> bool:
    if layout.kinds[j] != Kind.NUMBER or not COUNT_NAME.fullmatch(layout.label(j)):
        return False
    counts = np.array([*_first_numbers(layout, j).values()])
    evenly_spaced = len(set(np.diff(counts))) < 2  # as a row counter is
    return bool((counts >= 0).all() and (counts == counts.round()).all() and not evenly_spaced)


def _looks_tabulated(layout: Layout, j: int, labels: list[int], *, alone: bool) -> bool:
    """Whether a column's values are in strict order or, if `alone` beside the counts, distinct by label."""
    values = _first_numbers(layout, j)
    if set(np.sign(np.diff([*values.values()]))) in ({1}, {-1}):
        return True
    groups = [tuple(layout.columns[k][row] for k in labels) for row in values]
    distinct = len(set(zip(groups, values.values()))) == len(values)
    return alone and distinct and 2 * len(set(groups)) < len(values)


def on_frequencies(layout: Layout, value: int, groups: list[int]) -> list[str]:
    """Say what to pass if the first rows look like a frequency table. Rows with a date are no such table."""
    every = range(layout.width)
    counted = [j for j in every if j not in groups and _looks_like_counts(layout, j)]
    others = [j for j in every if j != value and j not in groups]
    if not counted or any(
        layout.kinds[j] == Kind.DATE or PERIOD_NAME.fullmatch(layout.label(j)) for j in others
    ):
        return []
    counts = next((j for j in counted if j != value), value)
    numeric = [j for j in others if layout.kinds[j] == Kind.NUMBER and not layout.is_index(j)]
    labels = groups + [j for j in others if layout.kinds[j] == Kind.TEXT]
    tabulated = numeric[0] if counts == value and numeric else value
    if tabulated == counts or not _looks_tabulated(layout, tabulated, labels, alone=len(numeric) == 1):
        return []
    values_name = layout.distinct_name(tabulated)
    counts_name = layout.distinct_name(counts)
    return [
        f"Each row was read as one value, but {counts_name!r} may hold the frequencies of {values_name!r}. "
        f"If it does, say column={values_name!r} and counts={counts_name!r}."
    ]
