"""Classify the first rows of a file as comments, labels or data."""

from collections import Counter
from itertools import takewhile, zip_longest
from statistics import median

from .kinds import Kind, count_filled, folded, is_year, kind_of, shown
from .options import ReadOptions
from .remarks import is_comment
from .text import Text

FITTING = {(Kind.NUMBER, Kind.NUMBER), (Kind.DATE, Kind.DATE)}  # pairs of a column's kind and a cell's
NAMING = {(Kind.NUMBER, Kind.TEXT), (Kind.DATE, Kind.TEXT), (Kind.NUMBER, Kind.DATE)}
RUN = 3  # rows of one shape that make a table


def column_kind(kinds: list[Kind]) -> Kind:
    """Return the commonest kind; a third of numbers is enough, so stray text is found later."""
    counts = Counter(kind for kind in kinds if kind != Kind.MISSING)
    if counts[Kind.NUMBER] and 3 * counts[Kind.NUMBER] >= counts.total():
        return Kind.NUMBER
    return counts.most_common(1)[0][0] if counts else Kind.MISSING


class Head:
    """The first rows that are not empty, each judged against the kinds of the columns."""

    def __init__(self, text: Text, options: ReadOptions) -> None:
        self.text = text
        self.options = options
        self.lines, self.rows = map(list, zip(*text.settle(options)))
        self.spaced = text.delimiter == " "  # then a title, too, falls into cells
        if self.spaced:
            self.rows = [row[1:] if row[1:] and not row[0].strip("#%") else row for row in self.rows]
        self.filled = [count_filled(cells) for cells in self.rows]
        self.comments = {i for i, line in enumerate(self.lines) if is_comment(text, line, self.rows[i])}
        self.seen = [list(map(kind_of, row)) for row in self.rows]
        if marks := {mark for mark in options.missing if kind_of(mark) == Kind.TEXT}:
            for row, seen in zip(self.rows[1:], self.seen[1:]):
                seen[:] = [Kind.MISSING if cell.lower() in marks else kind for cell, kind in zip(row, seen)]
        numbered = [i for i, row in enumerate(self.seen) if Kind.NUMBER in row and i not in self.comments]
        if not numbered:
            raise ValueError(f"No numbers were found; the first row reads {shown(' '.join(self.rows[0]))}.")
        # The row of names, where the caller's own words show it.
        self.anchor = 0 if options.header else self._row_of_the_name(numbered)
        if self.anchor is not None:  # judge by this table alone: another may follow
            below = [i for i in numbered if i > self.anchor]
            same_table = takewhile(lambda i: i < below[0] + RUN or not self._is_words(i - 1), below)
            numbered = list(same_table) or numbered
        core = numbered[len(numbered) // 3 :]  # surely below the titles
        self.usual = Counter(len(self.rows[i]) for i in core).most_common(1)[0][0]
        self.core = [i for i in core if len(self.rows[i]) == self.usual or not self.spaced]
        columns = zip_longest(*(self.seen[i] for i in self.core), fillvalue=Kind.MISSING)
        self.kinds = [column_kind(list(column)) for column in columns]
        self.pairs = [set(zip(self.kinds, row)) for row in self.seen]
        names = {i for i in range(self.core[0]) if self.is_years(i) or self._is_sentence(i)} | self.comments
        fitting = [i for i, pairs in enumerate(self.pairs) if pairs & FITTING and i not in names]
        self.data = fitting or numbered
        values = set(self.data)
        self.labels = [
            i for i in range(self.data[-1]) if i not in values and (self.pairs[i] & NAMING or i in names)
        ]

    def _is_sentence(self, i: int) -> bool:
        misshapen = self.spaced and len(self.rows[i]) != self.usual
        worded = self.seen[i][0] == Kind.TEXT or all(map(is_year, self.rows[i]))
        return misshapen and worded and self.kinds[0] != Kind.TEXT

    def _is_words(self, i: int) -> bool:
        return {*self.seen[i][1:]} == {Kind.TEXT} and self.seen[i][0] in (Kind.TEXT, Kind.MISSING)

    def names_it(self, i: int) -> bool:
        return self.options.column is not None and folded(self.options.column) in map(folded, self.rows[i])

    def _row_of_the_name(self, numbered: list[int]) -> int | None:
        """Find the first row of words that has the column's name, if rows of its shape follow."""
        for i in range(len(self.rows) - RUN):
            if self._is_words(i) and self.names_it(i) and i not in self.comments:
                below = range(i + 1, i + 1 + RUN)
                if all(len(self.rows[k]) == len(self.rows[i]) and not self._is_words(k) for k in below):
                    return i if any(k in numbered for k in below) else None
        return None

    def numeric(self, i: int) -> list[int]:
        """Return the numeric columns in which a row has a number."""
        return [j for j, pair in enumerate(zip(self.kinds, self.seen[i])) if pair == (Kind.NUMBER,) * 2]

    def is_years(self, i: int) -> bool:
        """Whether a row has several years, above columns that hold none."""
        numeric = self.numeric(i)
        if len(numeric) < 2 or self.options.header == 0 or (Kind.DATE, Kind.DATE) in self.pairs[i]:
            return False
        below = (cell for k in self.core[:20] for cell in self.rows[k][numeric[0] :][:1])
        return all(is_year(self.rows[i][j]) for j in numeric) and not any(map(is_year, below))

    def _is_title(self, i: int, usual: float) -> bool:
        """Whether a row is a title such as "Latitude: 15.8", with a number but not the table's shape."""
        if self.spaced and (len(self.rows[i]) != self.usual or (Kind.NUMBER, Kind.TEXT) in self.pairs[i]):
            return True
        undated = {(Kind.DATE, Kind.TEXT), (Kind.DATE, Kind.NUMBER)} & self.pairs[i]
        return bool(undated) or self.filled[i] <= 2 < usual

    def first_data_row(self) -> int:
        """Find the first row of data: it follows the fullest label that has only titles above it."""
        if self.anchor is not None:
            return next((i for i in self.data if i > self.anchor), len(self.rows))
        plain = [i for i in self.labels if i not in self.comments]
        for label in sorted(plain[:50], key=lambda i: (-min(self.filled[i], self.usual), -i * self.spaced)):
            later = [i for i in self.data if i > label]
            usual = min(self.filled[label], median(self.filled[i] for i in later))
            if all(self._is_title(i, usual) for i in self.data if i < label):
                return later[0]
        return self.data[0]
