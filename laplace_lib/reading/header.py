"""Find a table's row of names and its first row of values, below any titles and units."""

import re

from .head import Head, column_kind
from .kinds import MISTYPED_NUMBER, Kind, count_filled, folded, is_year, kind_of, shown, whole
from .layout import INDEX_NAME, TIME_NAME, Layout
from .numbers import no_number
from .options import ReadOptions
from .remarks import is_preamble
from .text import Text

UNIT = re.compile(r"[(\[].*[)\]]|units?\b.*|[%°].*", re.IGNORECASE)
SYMBOL = re.compile(r"[kcm]?[mgsl][23]?|ft|cfs|hpa|deg.?|.*/.*|-+", re.IGNORECASE)
UNIT_WITH_DIGITS = re.compile(  # RDB's "8s", "2020=100", "1000 t", "10^6 m3", "(2010 US$)"
    r"\d+[sdn]|.*= ?100\)?|\(?(1?[ ,.]?000|10\^-?\d+|1/) ?[^\d.,].*|\([^.,]*[^\W\d][^.,]*\)"
)


def _is_numeric_header(head: Head, i: int) -> bool:
    """Whether the first row with numbers holds names."""
    cells = head.rows[i]
    wanted = str(head.options.column)
    width = len(head.kinds)
    if (Kind.DATE, Kind.DATE) in head.pairs[i]:
        return False
    if {(Kind.DATE, Kind.TEXT), (Kind.NUMBER, Kind.TEXT)} & head.pairs[i]:
        return True
    numeric = head.numeric(i)
    if not numeric or None in (labels := [whole(cells[j]) for j in numeric]):
        return False
    if labels == list(range(len(labels))) and (len(labels) > 1 or not cells[0]):
        return True
    if whole(wanted) in labels and (not 1 <= int(wanted) <= width or labels[:3] == [1, 2, 3]):
        return True
    below = [cell for row in head.rows[i + 1 :] for cell in row[numeric[0] :][:1]]
    unlike = all(is_year(cells[j]) for j in numeric) and not any(map(is_year, below[:20]))
    if unlike and width == 1 and wanted != "1" and all(whole(cell) is None for cell in below):
        raise ValueError(
            f"{shown(cells[0])} on line {head.lines[i]} is ambiguous: it may be a name or a value. "
            f'For a name, say column={labels[0]}; for a value, say header="no".'
        )
    return unlike and width > 1


def _has_row_names(head: Head, header: int, first: int) -> bool:
    """Whether the names are one short because the first column, as R writes it, has none."""
    names = head.rows[header]
    rows = [head.rows[i] for i in head.data if first <= i <= head.core[-1]]
    line = head.text.line(head.lines[first])
    r_counter = bool(re.match(r'"1"[ \t,;](?!"-?\d)', line))  # R quotes no other number
    ends_in_a_gap = r_counter and head.spaced and line.endswith(" ")
    if {len(row) + ends_in_a_gap for row in rows} != {len(names) + 1}:
        return False
    # An empty last cell may only be a delimiter that closes the line. R's default is a space or a tab.
    if not any(row[-1] for row in rows) and not (r_counter or line.endswith(("\t", '""'))):
        return False
    labels = [row[0] for row in rows]
    name = folded(names[0])
    commas = head.text.delimiter == ","
    if TIME_NAME.fullmatch(name) and (head.kinds[0] == Kind.DATE or is_year(labels[0])):
        return False
    if commas and all(re.fullmatch(r"-?\d+,\d+", ",".join(row[-2:])) for row in rows):
        return False  # more likely a decimal comma
    counted = labels == [str(n + 1) for n in range(len(rows))] and not INDEX_NAME.fullmatch(name)
    worded = head.kinds[0] != Kind.NUMBER and head.kinds[-1] == Kind.NUMBER and not commas
    quoted = line.startswith('"') and head.text.line(head.lines[header]).startswith('"')
    may_be_title = len(names) == 1 and (worded or " " in name)
    return len(set(labels)) == len(labels) and (quoted or ((counted or worded) and not may_be_title))


def _names_among(head: Head, labels: list[int], first: int) -> int | None:
    """Choose the row of names among the labels above the data; it may be `first` itself."""
    width = len(head.kinds)
    full = [i for i in labels if width == 1 or head.filled[i] > max(1, head.filled[first] / 2)]
    if head.spaced:
        full = [i for i in full if len(head.rows[i]) == width]
    plain = [i for i in full if i not in head.comments or width == 1 or head.names_it(i)]
    if not plain and _is_numeric_header(head, first):
        return first
    commented = [i for i in full if i >= first - 3 and len(head.rows[i]) == width]
    sparse = [i for i in labels if len(head.rows[i]) >= width and i not in head.comments and not head.spaced]
    full = plain or commented or sparse[-1:]
    named = [i for i in full if not UNIT.fullmatch(head.rows[i][-1])] or full
    dated = [i for i in named if TIME_NAME.fullmatch(folded(head.rows[i][0]).removeprefix("time "))]
    if dated and dated[0] > named[0] + 1:  # a block of metadata stands above the names
        named = dated
    if head.spaced:
        words = [i for i in named if not any(map(SYMBOL.fullmatch, head.rows[i][-2:]))] or named[:1]
        named = [i for i in named if head.names_it(i)] or words
    # Of equally full rows, a table has its names first and then its units; a list has its title first.
    return max(named[::-1] if width == 1 or head.spaced else named, key=head.filled.__getitem__, default=None)


def _header_and_start(head: Head) -> tuple[int | None, int]:
    """Find the row of names, if there is one, and the table's first row."""
    first = head.first_data_row()
    labels = [i for i in head.labels if i < first]
    if head.options.header == 0:
        header = None
    elif head.anchor is not None and (head.spaced or head.anchor - 1 not in labels):
        header = head.anchor
    elif labels and labels[-1] not in head.comments and _has_row_names(head, labels[-1], first):
        header = labels[-1]
    else:
        header = _names_among(head, labels, first)
    if header is not None:
        return header, max([header, *labels]) + 1
    titles = [i for i in range(first) if i in labels or i in head.data or head.filled[i] < len(head.kinds)]
    return None, max(titles, default=-1) + 1


def _refuse_mistyped_first_value(head: Head, start: int, header: int | None) -> None:
    """Raise an error if a first value such as <0.5 would be skipped as a row of units."""
    i = start - 1
    if i not in head.labels or i in head.comments or (head.spaced and len(head.rows[i]) != head.usual):
        return
    if i == header and (len(head.kinds) > 1 or start == 1):
        return
    for kind, seen, cell in zip(head.kinds, head.seen[i], head.rows[i]):
        mistyped = kind == Kind.NUMBER and seen != Kind.NUMBER and MISTYPED_NUMBER.fullmatch(cell)
        if mistyped and not UNIT_WITH_DIGITS.fullmatch(cell) and folded(cell) != folded(head.options.column):
            line = head.lines[i]
            raise ValueError(f"{no_number(cell, line)} If it is a name, say header={line}.")


def _levels(head: Head, at: int, header: list[str], start: int) -> list[list[str]]:
    """Return the rows that label the columns; a cell above repeated names spans them all."""
    width = len(header)
    levels = []
    repeated = len(set(filter(None, header))) < count_filled(header)
    for i in range(max((i + 1 for i in head.data if i < at and not head.names_it(i)), default=0), start):
        row = header if i == at else (head.rows[i] + [""] * width)[:width]
        if i < at and repeated:
            for j in range(2, width):
                row[j] = row[j] or row[j - 1]
        is_title = head.filled[i] < min(2, width) or (head.spaced and len(head.rows[i]) != width)
        if i == at or not is_title:
            levels.append(row)
    return levels


def find_layout(text: Text, options: ReadOptions) -> Layout:
    """Infer the layout of a table from the first rows of its file."""
    head = Head(text, options)
    at, start = _header_and_start(head)
    _refuse_mistyped_first_value(head, start, at)
    last = len(head.rows) - 1 if head.anchor is None else head.core[-1]
    if not (body := [head.rows[i] for i in range(start, last + 1) if i not in head.comments]):
        raise ValueError("The file has a header but no values.")
    row_names = at is not None and _has_row_names(head, at, start)
    header = [] if at is None else ["", *head.rows[at]] if row_names else head.rows[at]
    width = len(header) or head.usual
    columns = [list(cells) for cells in zip(*((row + [""] * width)[:width] for row in body))]
    kinds = [  # a column may be filled in its first rows only
        column_kind([kind_of(cell) for cell in column]) if kind == Kind.MISSING else kind
        for kind, column in zip(head.kinds + [Kind.MISSING] * width, columns)
    ]
    layout = Layout(text, head.lines[start], header, kinds, columns, row_names, max(width, head.usual))
    if at is not None:
        while start < head.core[-1] and is_preamble(layout, head.rows[start]):
            start += 1
            layout.start = head.lines[start]
            layout.columns = [column[1:] for column in layout.columns]
        layout.header_line = head.lines[at]
        layout.levels = _levels(head, at, header, start)
    layout.above = [(line, text.cells(line)) for line in head.lines[:start] if line != layout.header_line]
    return layout
