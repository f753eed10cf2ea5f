"""Parse the rows of a table with pandas' C parser, and inspect only the irregular ones singly."""

import re
from dataclasses import dataclass, field
from io import BytesIO

import numpy as np
import pandas as pd

from .._checks import Array
from .kinds import DASHES, MISSING, Kind, is_year, kind_of, shown
from .layout import SKIP, Layout
from .numbers import no_number
from .options import ReadOptions
from .remarks import SUMMARY, is_comment, is_heading, last_row, next_table
from .text import ONE_COLUMN

# Before pandas 3.1 the default parser may be wrong in the last digit.
EXACTLY = {"float_precision": "round_trip"} if np.lib.NumpyVersion(pd.__version__) < "3.1.0" else {}
TO_NINES = str.maketrans("012345678", "9" * 9)


@dataclass
class Body:
    """The rows of a table: the columns that were read, and the line of each row."""

    columns: dict[int, Array]  # floats, or cells
    lines: Array
    end: int  # the last line
    skipped: list[int] = field(default_factory=list)  # lines within the table
    totals: list[int] = field(default_factory=list)  # lines labelled as totals, still among the rows
    next_table: int = 0  # the line of its names


def label_columns(layout: Layout, value: int) -> list[int]:
    """Return the columns in which a label may mark a row as a total or a remark."""
    worded = [j for j, kind in enumerate(layout.kinds) if kind == Kind.TEXT]
    return sorted({0, *worded[:3]} - {value})


def parse(layout: Layout, end: int, wanted: set[int], floats: set[int], mark: str) -> Body:
    """Parse the `wanted` columns as text, but `floats` as numbers; text there is a ValueError."""
    delimiter = layout.text.delimiter
    width = layout.width
    if delimiter != ONE_COLUMN:  # a column beyond the last shows surplus fields; the last, lacking ones
        wanted = wanted | ({width - 1, width} if delimiter == " " else {width})
        floats = floats | {width} if floats else floats
    names = delimiter.join(map(str, range(max(wanted) + 1))) + "\n"
    plain = MISSING - DASHES  # dashes are left to `to_numbers`, which counts them
    blanks = [*plain, *(each.upper() for each in plain)]
    try:
        frame = pd.read_csv(
            BytesIO(b"".join([names.encode(), layout.text.between(layout.start, end)])),
            sep=r"\s+" if delimiter == " " else delimiter,
            usecols=sorted(wanted),
            index_col=False,
            dtype={str(j): float if j in floats else object for j in wanted},
            decimal=mark,
            na_values={str(j): blanks if j < width else [""] for j in wanted & floats},
            keep_default_na=False,
            skip_blank_lines=False,
            skipinitialspace=delimiter != " ",
            **EXACTLY,
        )
    except pd.errors.ParserError:
        raise ValueError(f"Line {end} leaves a quotation mark open; the file may be cut short.") from None
    if len(frame) != end - layout.start + 1:
        raise ValueError(f"The rows of {layout.text.name} cannot be told apart; check its quotation marks.")
    return Body({j: frame[str(j)].to_numpy() for j in wanted}, np.arange(layout.start, end + 1), end)


def _is_empty(cells: Array) -> Array:
    return np.isnan(cells) if cells.dtype == float else cells == ""


def _odd_cells(layout: Layout, j: int, cells: Array, value: int) -> Array:
    """Flag the cells of a column which suggest that their row is not an observation."""
    if j == value and is_year(layout.name(j)):  # the names of a further table would pass for numbers
        if cells.dtype == float:
            return (cells >= 1800) & (cells <= 2200)
        return np.array([is_year(cell) or kind_of(cell) != Kind.NUMBER for cell in map(str.strip, cells)])
    if cells.dtype == float:
        return np.zeros(len(cells), bool)
    joined = "\n".join(cells).translate(TO_NINES) + "\n"  # that leaves few shapes, so each can be judged
    first = joined[: joined.index("\n") + 1]
    shapes = [first[:-1]] if joined.count(first) * len(first) == len(joined) else joined.split("\n")[:-1]
    if j == value:
        odd = {shape for shape in set(shapes) if kind_of(shape.strip()) in (Kind.TEXT, Kind.DATE)}
    else:
        remark = re.compile(r"\s*([-#%=]|$)" if layout.kinds[j] == Kind.TEXT else r"\s*([#%]|\D*$)")
        odd = {shape for shape in set(shapes) if remark.match(shape) or SUMMARY.search(shape)}
    return np.broadcast_to([shape in odd for shape in shapes] if odd else False, len(cells))


def _odd_rows(layout: Layout, body: Body, value: int) -> Array:
    odd = np.zeros(len(body.lines), bool)
    for j in (value, *label_columns(layout, value)):
        odd |= _odd_cells(layout, j, body.columns[j], value)
    if layout.width > 1:
        odd |= _is_empty(body.columns[0])
    if layout.width in body.columns:
        odd |= ~_is_empty(body.columns[layout.width])
    if layout.text.delimiter == " ":
        odd |= _is_empty(body.columns[layout.width - 1])
    elif layout.width > 1:
        odd |= layout.text.field_counts(layout.start, body.end) > layout.fields
    return np.flatnonzero(odd)


def _check_width(layout: Layout, line: int, cells: list[str], value: int) -> None:
    surplus = "".join(cells[layout.width :])
    spaced = layout.text.delimiter == " "
    may_have_remarks = spaced or not layout.header
    if may_have_remarks and surplus.isalpha() and Kind.TEXT not in map(kind_of, cells[: layout.width]):
        return  # such as "provisional"
    # An empty surplus may be the last column's gap, pushed there by a cell that was split.
    is_pushed = len(cells) > layout.fields and any(cells[value + 1 :])
    if surplus or is_pushed or (spaced and len(cells) < layout.width):
        raise ValueError(
            f"Line {line} has {len(cells)} fields where the table has {layout.width}: "
            f"{shown(' | '.join(cells))}. Quote a cell that holds the delimiter, and write NA in a gap. "
            + (layout.text_above() or SKIP)
        )


def sift(layout: Layout, body: Body, value: int, options: ReadOptions) -> Body:
    """Drop the rows that are no observations, and stop where another table starts."""
    text = layout.text
    labels = label_columns(layout, value)
    empty = []
    for line in body.lines[_odd_rows(layout, body, value)].tolist():
        cells = text.cells(line)
        cell = cells[value] if value < len(cells) else ""
        kind = Kind.MISSING if cell.lower() in options.missing else kind_of(cell)
        sums_counts = options.counts is not None and SUMMARY.search(cell)
        if not any(cells):  # in a bare list that is a missing value; in a table it is nothing
            empty += [line] if layout.width > 1 else []
        elif layout.width == 1 and kind == Kind.MISSING:
            continue
        elif is_comment(text, line, cells) or (layout.is_dated and cells[0].startswith("#")):
            body.skipped.append(line)
        elif (layout.is_dated or kind != Kind.MISSING or not cells[0]) and is_heading(layout, line):
            body.skipped.append(line)
            if names := next_table(layout, line, body.end, body.columns[0]):
                body.next_table = names
                body.end = last_row(layout, value, line - 1)
                break
        elif sums_counts or (layout.is_dated and SUMMARY.search(cells[0])):
            body.skipped.append(line)
        else:
            _check_width(layout, line, cells, value)
            if kind in (Kind.TEXT, Kind.DATE):
                raise no_number(cell, text.list_line or line, layout.text_above(line=line))
            if any(SUMMARY.search(cells[j]) for j in labels if j < len(cells)):
                body.totals.append(line)
    if empty or body.skipped:
        keep = (body.lines <= body.end) & ~np.isin(body.lines, empty + body.skipped)
        body.columns = {j: column[keep] for j, column in body.columns.items()}
        body.lines = body.lines[keep]
    return body
