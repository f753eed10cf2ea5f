"""Where a table starts, below its titles, names and units."""

import re
from collections import Counter
from itertools import zip_longest
from statistics import median

from .cells import MISTYPED_NUMBER, Kind, count_filled, folded, kind_of, shown, whole
from .layout import Layout
from .text import Row

FITTING = {(Kind.NUMBER, Kind.NUMBER), (Kind.DATE, Kind.DATE)}  # pairs of a column's kind and a cell's
NAMING = {(Kind.NUMBER, Kind.TEXT), (Kind.DATE, Kind.TEXT), (Kind.NUMBER, Kind.DATE)}
UNIT = re.compile(r"[(\[].*[)\]]|units?\b.*|[%°].*", re.IGNORECASE)


def _is_year(cell: str) -> bool:
    return 1800 <= (whole(cell) or 0) <= 2200


def _column_kind(kinds: list[Kind]) -> Kind:
    """The commonest kind; a column is numeric if a third of it is, so that stray text is found later."""
    counts = Counter(kind for kind in kinds if kind != Kind.MISSING)
    if counts[Kind.NUMBER] and 3 * counts[Kind.NUMBER] >= counts.total():
        return Kind.NUMBER
    return counts.most_common(1)[0][0] if counts else Kind.MISSING


def _is_numeric_header(row: Row, below: list[Row], kinds: list[Kind], wanted: object) -> bool:
    """Whether the first row with numbers holds names, such as years."""
    line, cells = row
    pairs = list(zip(kinds, map(kind_of, cells)))
    if (Kind.DATE, Kind.DATE) in pairs:
        return False
    if {(Kind.DATE, Kind.TEXT), (Kind.NUMBER, Kind.TEXT)} & set(pairs):
        return True
    numeric = [j for j, pair in enumerate(pairs) if pair == (Kind.NUMBER, Kind.NUMBER)]
    labels = [whole(cells[j]) for j in numeric]
    if None in labels:
        return False
    if labels == list(range(len(labels))) and (len(labels) > 1 or not cells[0]):
        return True
    if whole(str(wanted)) in labels and (not 1 <= int(str(wanted)) <= len(kinds) or labels[:3] == [1, 2, 3]):
        return True
    years = all(_is_year(cells[j]) for j in numeric)
    unlike = years and not any(_is_year(cell) for _, other in below[:20] for cell in other[numeric[0] :][:1])
    if unlike and len(kinds) == 1 and all(whole(other[0]) is None for _, other in below):
        raise ValueError(
            f"{shown(cells[0])} on line {line} is ambiguous: it may be a name or a value. "
            f"For a name, say column={labels[0]}; for a value, say column=1."
        )
    return unlike and len(kinds) > 1


class _Head:
    """The first rows that are not empty, each judged against the kinds of the columns."""

    def __init__(self, rows: list[Row]) -> None:
        self.rows, self.filled = rows, [count_filled(cells) for _, cells in rows]
        seen = [[kind_of(cell) for cell in cells] for _, cells in rows]
        numbered = [i for i, row in enumerate(seen) if Kind.NUMBER in row]
        if not numbered:
            raise ValueError(f"No numbers were found; the first row reads {shown(' '.join(rows[0][1]))}.")
        core = seen[numbered[len(numbered) // 3] : numbered[-1] + 1]
        self.kinds = [_column_kind(list(column)) for column in zip_longest(*core, fillvalue=Kind.MISSING)]
        self.pairs = [set(zip(self.kinds, row)) for row in seen]
        self.data = [i for i, pairs in enumerate(self.pairs) if pairs & FITTING] or numbered
        self.labels = [
            i for i in range(self.data[-1]) if self.pairs[i] & NAMING and not self.pairs[i] & FITTING
        ]

    def _is_title(self, i: int, usual: float) -> bool:
        """A row such as "Latitude: 15.8": it has a number, but not the shape of the table."""
        return (Kind.DATE, Kind.TEXT) in self.pairs[i] or self.filled[i] <= 2 < usual

    def first_data_row(self) -> int:
        for label in sorted(self.labels[:50], key=lambda i: -self.filled[i]):
            later = [i for i in self.data if i > label]
            usual = min(self.filled[label], median(self.filled[i] for i in later))
            if all(self._is_title(i, usual) for i in self.data if i < label):
                return later[0]
        return self.data[0]

    def header_and_start(self, wanted: object) -> tuple[int | None, int]:
        """The row of names, if there is one, and the table's first row."""
        first, width = self.first_data_row(), len(self.kinds)
        labels = [i for i in self.labels if i < first]
        full = [i for i in labels if width == 1 or self.filled[i] > max(1, self.filled[first] / 2)]
        if not full and _is_numeric_header(self.rows[first], self.rows[first + 1 :], self.kinds, wanted):
            return first, first + 1
        titles = labels if full else [i for i in range(first) if i in labels or self.filled[i] < width]
        full = full or [i for i in labels if len(self.rows[i][1]) >= width][-1:]
        named = [i for i in full if not UNIT.fullmatch(self.rows[i][1][-1])] or full
        # Of equally full rows, a table has its names first and then its units; a list has its title first.
        header = max(named if width > 1 else named[::-1], key=self.filled.__getitem__, default=None)
        return header, max(titles, default=-1) + 1

    def refuse_mistyped_first_value(self, start: int, header: int | None, wanted: object) -> None:
        """A value such as <0.5 must not pass for a row of units."""
        if start - 1 not in self.labels or (start - 1 == header and (len(self.kinds) > 1 or start == 1)):
            return
        line, cells = self.rows[start - 1]
        for kind, cell in zip(self.kinds, cells):
            if kind == Kind.NUMBER and MISTYPED_NUMBER.fullmatch(cell) and folded(cell) != folded(wanted):
                raise ValueError(f"Line {line} holds {shown(cell)} where a number should be.")


def find_layout(rows: list[Row], wanted: object) -> Layout:
    """`rows` holds the first rows that are not empty, stripped."""
    head = _Head(rows)
    at, start = head.header_and_start(wanted)
    head.refuse_mistyped_first_value(start, at, wanted)
    if start == len(rows):
        raise ValueError("The file has a header but no values.")
    header = [] if at is None else rows[at][1]
    width = len(header) or max(len(head.kinds), len(rows[start][1]))
    columns = [[cells[j] if j < len(cells) else "" for _, cells in rows[start:]] for j in range(width)]
    kinds = [  # a column may be filled in its first rows only
        _column_kind([kind_of(cell) for cell in column]) if kind == Kind.MISSING else kind
        for kind, column in zip(head.kinds + [Kind.MISSING] * width, columns)
    ]
    return Layout(rows[:start], columns, kinds, header)
