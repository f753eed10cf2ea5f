"""Describe the columns of a table, and find the one that the caller means."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

import numpy as np

from .kinds import EXACT, FLAG, Kind, as_label, folded, is_number, is_year, kind_of, shown, shown_list, whole
from .text import Row, Text

YEAR_NAME = re.compile(r"year|yr|yy(yy)?|jahr|a[nñ]n?o|année|год|年[份度]?")
TIME_NAME = re.compile(
    rf"(.* )?(date|time|datetime|timestamp)|{YEAR_NAME.pattern}"
    r"|month|period|datum|data|fecha|дата|年月|日付|日期"
)
STAMP = re.compile(rf"{EXACT}?((18|19|20)\d\d(0[1-9]|1[0-2])([0-3]\d([0-2]\d([0-5]\d){{0,2}})?)?)")
DOWN_A_COLUMN = "A sample that runs along a row, or several to a line, must first be put in one column."
SKIP = "If text above the table was taken for its names, pass over those lines with skip."
INDEX_NAME = re.compile(r"|#|id|index|obs|row|no\.?|unnamed: 0")


@dataclass
class Layout:
    """Where a table starts, and the names and kinds of its columns."""

    text: Text
    start: int  # the line of the first row of values
    header: list[str]
    kinds: list[Kind]
    columns: list[list[str]]  # the first cells of each
    row_names: bool  # R writes no name above its first column
    fields: int  # in a row; more than the columns if a delimiter closes each line
    header_line: int = 0
    levels: list[list[str]] = field(default_factory=list)  # the rows that label the columns
    above: list[Row] = field(default_factory=list)  # titles, comments and units

    @property
    def width(self) -> int:
        return len(self.kinds)

    def name(self, j: int) -> str:
        label = self.header[j].removeprefix(EXACT) if j < len(self.header) else ""
        return " ".join(label.split()) or str(j + 1)

    def full_name(self, j: int) -> str:
        """Return a column's name with the other levels of the header, such as "Close AAA"."""
        return " ".join(" ".join(row[j] for row in self.levels).replace(EXACT, "").split())

    def label(self, j: int) -> str:
        return as_label(self.name(j))

    def filled(self, j: int) -> list[str]:
        return [cell for cell in self.columns[j] if cell]

    def numbers(self, j: int) -> list[str]:
        return [bare for cell in self.columns[j] if is_number(bare := FLAG.sub("", cell))]

    def distinct_name(self, j: int) -> str:
        return self.full_name(j) if self._counts[self.name(j)] > 1 else self.name(j)

    @cached_property
    def _counts(self) -> Counter[str]:
        return Counter(map(self.name, range(self.width)))

    def _listed(self, columns: Iterable[int]) -> str:
        return shown_list([self.distinct_name(j) for j in columns])

    def text_above(self, wanted: object = None, line: int = 0) -> str:
        """Advise `skip`, for an error, if the longest run of rows of one width starts below `line`."""
        lines = [number for number, _ in self.text.head(1)]
        runs = [list(run) for _, run in groupby(lines, lambda number: len(self.text.cells(number)))]
        first = max(runs, key=len)[0]
        cells = self.text.cells(first)
        above = lines[: lines.index(first)]
        is_same_table = self.header and (len(cells) == self.width or above == [self.header_line])
        if is_same_table or first <= max(lines[0], self.header_line, line):
            return ""
        seen = sorted({*above[:2], *above[-2:], first})
        quoted = "; ".join(f"line {number}, {shown(self.text.line(number))}" for number in seen)
        advice = f"The file has: {quoted}. If the table starts at line {first}, say skip={first - 1}"
        if wanted is None or folded(wanted) in map(folded, cells) or whole(str(wanted)):
            return f"{advice}."
        return f"{advice}, and give the column's position there, from 1 to {len(cells)}."

    def matches(self, wanted: object) -> list[int]:
        """Find the columns with this name, in any letter case; failing that, by position."""
        every = range(self.width)
        name = folded(wanted)
        numbered = any(0 < (whole(cell) or 0) <= self.width for cell in self.header)
        return (
            [j for j in every if self.name(j) == str(wanted)]
            or [j for j in every if folded(self.name(j)) == name]
            or [j for j in every if any(folded(row[j]) == name for row in self.levels)]
            or [j for j in every if name in (folded(self.full_name(j)), folded(self.name(j)).strip("#%<> "))]
            or [j for j in every if name == str(j + 1) and not numbered]
        )

    def find(self, wanted: object, argument: str = "column") -> int:
        if len(found := self.matches(wanted)) > 1:
            positions = ", ".join(str(j + 1) for j in found[:30])
            raise ValueError(
                f"{len(found)} columns are named {str(wanted)!r}: {self._listed(found)}. "
                f"Set {argument} to one of these, or to its position ({positions})."
            )
        if not found:
            hint = "" if str(wanted).isascii() else " If they look wrong, set encoding."
            advice = self.text_above(wanted) or f"{SKIP} {DOWN_A_COLUMN}"
            raise ValueError(
                f"There is no column {str(wanted)!r}; choose from {self._listed(range(self.width))}."
                f"{hint} {advice}"
            )
        return found[0]

    def is_time(self, j: int) -> bool:
        if self.kinds[j] != Kind.NUMBER:
            named = self.kinds[j] == Kind.TEXT and re.search(
                r"\bdat(e|um)$|^(дата|日付|日期)$", self.label(j)
            )
            return self.kinds[j] == Kind.DATE or bool(named)
        stamped = all(STAMP.fullmatch(cell) for cell in self.columns[j] if kind_of(cell) == Kind.NUMBER)
        if stamped and len(set(self.columns[j])) > 2:
            return True
        if j and not TIME_NAME.fullmatch(self.label(j)):
            return False  # only the first column is known by its even steps alone
        leading = [re.split("[.,]", cell)[0] for cell in self.numbers(j)]
        if TIME_NAME.fullmatch(self.label(j)):  # 2020, 2020.5, a spreadsheet's days, seconds; or 98, 99, 00
            short = self.label(j) in ("yr", "yy", "year") and all(len(cell) == 2 for cell in leading)
            return short or all(len(cell) >= 6 or (whole(cell[:9]) or 0) >= 1800 for cell in leading)
        if len(set(leading)) < 3 or not all(is_year(c) or re.fullmatch(r"1\d{9}(000)?", c) for c in leading):
            return False
        steps = np.diff([int(cell.removeprefix(EXACT)) for cell in leading if cell[-1].isdigit()])
        return len({*steps} - {0}) == 1

    @cached_property
    def is_dated(self) -> bool:
        """Whether each row opens with its time, so that a word in that place marks another sort of row."""
        return self.width > 1 and self.kinds[0] != Kind.TEXT and self.is_time(0)

    def is_index(self, j: int) -> bool:
        if not self.header or not INDEX_NAME.fullmatch(folded(self.header[j])):
            return False
        counts = [whole(cell) for cell in self.numbers(j)]
        return self.row_names or counts in (list(range(len(counts))), list(range(1, len(counts) + 1)))

    def value_column(self, wanted: object, taken: list[int], *, tabulated: bool) -> int:
        if wanted is not None:
            return self.find(wanted)
        numeric = [j for j, kind in enumerate(self.kinds) if kind == Kind.NUMBER and j not in taken]
        if tabulated and len(numeric) == 1:  # its even steps may pass for years or a row counter
            return numeric[0]
        values = [j for j in numeric if not (self.is_time(j) or self.is_index(j))]
        if len(values) > 1 or (not values and len(numeric) > 1):
            raise ValueError(
                f"Several columns hold numbers; choose one with column: {self._listed(numeric)}. "
                + (self.text_above() or DOWN_A_COLUMN)
            )
        if not values and (not numeric or self.width > 1):
            every = self._listed(range(self.width))
            raise ValueError(f"No column of values was found; name one with column: {every}. {SKIP}")
        return (values or numeric)[0]
