"""Read the chosen columns of a file, check them and convert them."""

import os
from collections.abc import Iterable
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .._checks import MAX_VALUES, Array
from ..sample.codes import SuspectCode, suspect_codes
from . import numbers
from .body import Body, label_columns, parse, sift
from .counts import on_frequencies, read_counts, repeated
from .dates import time_columns
from .doubts import on_mixed_periods, on_other_series, totals
from .header import find_layout
from .kinds import Kind, shown
from .layout import TIME_NAME, Layout
from .options import ReadOptions
from .remarks import SUMMARY, last_row
from .source import open_text


class Table(NamedTuple):
    """The values of one column, with their lines, dates and groups."""

    name: str
    values: Array  # NaN where missing
    lines: Array
    notes: list[str]
    dates: dict[str, Array] | None = None  # empty if the caller wants the order of the rows
    groups: Array | None = None
    layout: Layout | None = None
    position: int = 0  # of the values among the columns
    suspect_codes: tuple[SuspectCode, ...] = ()
    tabulated: bool = False  # each row of a frequency table stands here as often as its count says


def _read(
    layout: Layout, value: int, others: list[int], as_text: list[int], options: ReadOptions
) -> tuple[Body, Array, list[str]]:
    """Parse the rows and their values, with notes on the format; plain numbers take a fast path."""
    end = last_row(layout, value, layout.text.count)
    if end < layout.start:
        raise ValueError(f"The column {layout.name(value)!r} holds no numbers; name another with column.")
    if (rows := end - layout.start + 1) > MAX_VALUES:
        raise ValueError(f"{layout.text.name} has {rows:,} rows; the limit is {MAX_VALUES:,} values.")
    wanted = {value, *others, *as_text, *label_columns(layout, value)}
    floats = {j for j in wanted if layout.kinds[j] == Kind.NUMBER and j not in as_text}
    marks = [options.decimal] if options.decimal else numbers.conventions(layout.numbers(value))
    mark = "," if marks == [","] else "."
    plain = None
    if value in floats:
        with suppress(ValueError):
            plain = parse(layout, end, wanted, floats, mark)
    if plain and numbers.can_be_trusted(plain.columns[value], marks, layout, value):
        body = sift(layout, plain, value, options)
        return body, body.columns[value], [numbers.COMMA_NOTE] if mark == "," else []
    body = sift(layout, parse(layout, end, wanted, set(), "."), value, options)
    lines = np.minimum(body.lines, layout.text.list_line or end)
    return body, *numbers.to_numbers(body.columns[value], lines, options, numbers.context(layout, value))


def _skipped(layout: Layout, lines: Iterable[int], where: str) -> list[str]:
    lines = [line for line in lines if line != layout.header_line and any(layout.text.cells(line))]
    quoted = [f"line {line}, {shown(' '.join(layout.text.cells(line)))}" for line in lines[:5]]
    more = f"; and {len(lines) - 5} more" if len(lines) > 5 else ""
    return [f"Skipped {where} the table: {'; '.join(quoted)}{more}."] if lines else []


def _on_layout(layout: Layout, body: Body, options: ReadOptions) -> list[str]:
    above = [*range(1, options.first_line), *(line for line, _ in layout.above)]
    notes = [
        *_skipped(layout, above, "above"),
        *_skipped(layout, sorted(line for line in body.skipped if line <= body.end), "within"),
        *_skipped(layout, range(body.end + 1, body.next_table or layout.text.count + 1), "below"),
    ]
    if layout.row_names:
        notes.append("The first column has no name and is taken for the names of the rows.")
    elif 0 < len(layout.header) == layout.fields - 1 and not TIME_NAME.fullmatch(layout.label(0)):
        notes.append(
            "The rows have one more field than there are names, and it is empty. That is ambiguous, and was "
            "taken for a trailing delimiter. If the first column holds row names, the wrong column was read: "
            f"add a name for it at the start of line {layout.header_line}."
        )
    if body.next_table:
        notes.append(f"Another table follows and was not read; header={body.next_table} reads it.")
    return notes


def _refuse_shared(layout: Layout, **columns: list[int]) -> None:
    for one, other in combinations(columns, 2):
        if columns[one] and columns[one] == columns[other]:
            raise ValueError(f"{one} and {other} both name {layout.name(columns[one][0])!r}.")


def _rows_once(layout: Layout, body: Body, values: Array) -> tuple[Array | slice, list[str]]:
    """Return the rows that are no totals, with notes."""
    sums, notes = totals(layout, body, values)
    body.skipped += body.lines[sums].tolist()
    return np.delete(np.arange(len(values)), sums) if sums else slice(None), notes


def _rows_by_count(
    layout: Layout, body: Body, values: Array, j: int, options: ReadOptions
) -> tuple[Array | slice, list[str]]:
    """Return the rows that are no totals, each as often as column `j` says, with notes."""
    counts, notes = read_counts(layout, body, j, options)
    may_be_total = np.isnan(values) | np.isin(body.lines, body.totals)
    sums = [at for at in totals(layout, body, counts)[0] if may_be_total[at]]
    body.skipped += body.lines[sums].tolist()
    rows = repeated(np.delete(np.arange(len(values)), sums), counts, values, body, j)
    notes.append(f"Each value was repeated as often as {layout.distinct_name(j)!r} says.")
    if (unvalued := body.lines[rows[np.isnan(values[rows])]]).size:
        notes.append(f"Counts without a value, as on line {unvalued[0]}, add {unvalued.size:,} missing.")
    return rows, notes


def read_table(path: str | os.PathLike[str], options: ReadOptions) -> Table:
    """Read the column of values, with its groups and dates."""
    text = open_text(path, options)
    layout = find_layout(text, options)
    groups = [] if options.by is None else [layout.find(options.by, "by")]
    counted = [] if options.counts is None else [layout.find(options.counts, "counts")]
    times = time_columns(layout, -1, options.time) if options.time else []
    value = layout.value_column(options.column, groups + counted + times, tabulated=bool(counted))
    _refuse_shared(layout, by=groups, counts=counted, column=[value])
    times = time_columns(layout, value, options.time) if not counted else []
    body, values, on_form = _read(layout, value, times, groups + counted, options)
    if body.next_table and options.header is None:
        starts = next(line for line in range(body.end + 1, text.count + 1) if any(text.cells(line)))
        raise ValueError(
            f"A second table starts at line {starts}. Choose one by the line of its names: "
            f"header={layout.header_line or repr('no')} or header={body.next_table}."
        )
    if options.missing:
        values = numbers.without(values, options.missing)
    if np.isnan(values).all():
        raise ValueError(f"The column {layout.name(value)!r} holds no numbers: all its values are missing.")
    for j in groups:  # a group may well be called Total
        body.totals = [line for line in body.totals if not SUMMARY.search("".join(text.cells(line)[j:][:1]))]
    if counted:
        rows, on_rows = _rows_by_count(layout, body, values, counted[0], options)
    else:
        rows, on_rows = _rows_once(layout, body, values)
        on_rows += on_frequencies(layout, value, groups) + on_other_series(layout, body, times, groups)
        if options.time is None and (times or value):
            on_rows += on_mixed_periods(body, values, [*times, 0][0], groups)
    values = values[rows]
    dates = {layout.name(j): body.columns[j][rows] for j in times}
    codes = suspect_codes(values)
    notes = [*text.notes, *_on_layout(layout, body, options), *on_form, *on_rows]
    notes += [code.note for code in codes]
    return Table(
        name=layout.distinct_name(value),
        values=values,
        lines=np.minimum(body.lines[rows], text.list_line) if text.list_line else body.lines[rows],
        notes=list(dict.fromkeys(notes)),
        dates=dates if dates or options.time == [] else None,
        groups=body.columns[groups[0]][rows] if groups else None,
        layout=layout,
        position=value,
        suspect_codes=codes,
        tabulated=bool(counted),
    )
