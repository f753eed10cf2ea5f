"""Read the chosen columns of a file, check them and convert them."""

import os
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from .._checks import Array
from . import numbers
from .body import Body, label_columns, parse, sift
from .dates import time_columns
from .doubts import SuspectCode, suspect_codes, totals
from .header import find_layout
from .kinds import Kind, shown
from .layout import Layout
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


def _read(
    layout: Layout, value: int, others: list[int], groups: list[int], options: ReadOptions
) -> tuple[Body, Array, list[str]]:
    """Parse the rows and their values, with notes on the format; plain numbers take a fast path."""
    end = last_row(layout, value, layout.text.count)
    if end < layout.start:
        raise ValueError(f"The column {layout.name(value)!r} holds no numbers; name another with column.")
    wanted = {value, *others, *groups, *label_columns(layout, value)}
    floats = {j for j in wanted if layout.kinds[j] == Kind.NUMBER and j not in groups}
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
    above = [*range(1, options.header or 0), *(line for line, _ in layout.above)]
    notes = [
        *_skipped(layout, above, "above"),
        *_skipped(layout, sorted(line for line in body.skipped if line <= body.end), "within"),
        *_skipped(layout, range(body.end + 1, body.next_table or layout.text.count + 1), "below"),
    ]
    if layout.row_names:
        notes.append("The first column has no name and is taken for the names of the rows.")
    if body.next_table:
        notes.append(f"Another table follows and was not read; header={body.next_table} reads it.")
    return notes


def read_table(path: str | os.PathLike[str], options: ReadOptions, *, with_dates: bool) -> Table:
    """Read the column of values, with its groups and, if asked, its dates."""
    text = open_text(path, options)
    layout = find_layout(text, options)
    groups = [] if options.by is None else [layout.find(options.by, "by")]
    times = time_columns(layout, -1, options.time) if options.time else []
    value = layout.value_column(options.column, groups + times)
    if value in groups:
        raise ValueError(f"by and column both name {layout.name(value)!r}.")
    times = time_columns(layout, value, options.time) if with_dates else []
    body, values, on_form = _read(layout, value, times, groups, options)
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
    sums, on_totals = totals(layout, body, values)
    body.skipped += body.lines[sums].tolist()
    rows = np.delete(np.arange(len(values)), sums) if sums else slice(None)
    dates = {layout.name(j): body.columns[j][rows] for j in times}
    codes = suspect_codes(values)
    on_codes = [code.note for code in codes]
    return Table(
        name=layout.distinct_name(value),
        values=values[rows],
        lines=np.minimum(body.lines[rows], text.list_line) if text.list_line else body.lines[rows],
        notes=[*text.notes, *_on_layout(layout, body, options), *on_form, *on_totals, *on_codes],
        dates=dates if dates or options.time == [] else None,
        groups=body.columns[groups[0]][rows] if groups else None,
        layout=layout,
        position=value,
        suspect_codes=codes,
    )
