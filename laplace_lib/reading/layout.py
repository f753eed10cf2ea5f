"""A table's columns: which one is meant, and which rows at its foot are notes."""

import re
from dataclasses import dataclass
from itertools import zip_longest

from .cells import EXACT, MISTYPED_NUMBER, Kind, conventions, count_filled, folded, kind_of, shown, whole
from .text import Row

TIME_NAME = re.compile(r"(.*[ _])?(date|time|datetime|timestamp)|year|month|period|datum|data|fecha|jahr|ano")
INDEX_NAME = re.compile(r"|#|id|index|obs|row|no\.?|unnamed: 0")
SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|median|count|summe|gesamt)\b\W*", re.IGNORECASE)


@dataclass
class Layout:
    """What the first rows of a file say about it."""

    above: list[Row]  # titles, names and units
    columns: list[list[str]]  # the first cells of the table
    kinds: list[Kind]
    header: list[str]

    def name(self, j: int) -> str:
        label = self.header[j].removeprefix(EXACT) if j < len(self.header) else ""
        return " ".join(label.split()) or str(j + 1)

    def _listed(self, columns: list[int]) -> str:
        names = [shown(self.name(j)) for j in columns]
        return ", ".join(names if len(names) <= 30 else [*names[:20], "...", *names[-5:]])

    def find(self, wanted: object) -> int:
        """A column by its name or by any other label above it, in any letter case."""
        every = list(range(len(self.kinds)))
        for matches in (
            [j for j in every if self.name(j) == str(wanted)],
            [j for j in every if folded(self.name(j)) == folded(wanted)],
            [j for j in every if any(folded(wanted) in map(folded, row[j : j + 1]) for _, row in self.above)],
        ):
            if len(matches) > 1:
                raise ValueError(f"{len(matches)} columns are named {str(wanted)!r}; rename all but one.")
            if matches:
                return matches[0]
        raise ValueError(f"There is no column {str(wanted)!r}; choose from {self._listed(every)}.")

    def _numbers(self, j: int) -> list[str]:
        return [cell for cell in self.columns[j] if kind_of(cell) == Kind.NUMBER]

    def _is_time(self, j: int) -> bool:
        if self.kinds[j] != Kind.NUMBER:
            named = self.kinds[j] == Kind.TEXT and re.search(
                r"\bdat(e|um)$", folded(self.name(j)).replace("_", " ")
            )
            return self.kinds[j] == Kind.DATE or bool(named)
        stamps = all((whole(cell[:9]) or 0) >= 1800 for cell in self._numbers(j))  # 2020, 20200131, seconds
        return stamps and bool(TIME_NAME.fullmatch(folded(self.name(j))))

    def _is_index(self, j: int) -> bool:
        counts = [whole(cell) for cell in self._numbers(j)]
        named = bool(self.header) and INDEX_NAME.fullmatch(
            folded(self.header[j] if j < len(self.header) else "")
        )
        return bool(named) and counts in (list(range(len(counts))), list(range(1, len(counts) + 1)))

    def time_columns(self) -> list[int]:
        times = [j for j in range(len(self.kinds)) if self._is_time(j)]
        return [j for j in times if self.kinds[j] == Kind.DATE] or times

    def value_column(self, wanted: object, group: int | None) -> int:
        if wanted is not None:
            return self.find(wanted)
        numeric = [j for j, kind in enumerate(self.kinds) if kind == Kind.NUMBER and j != group]
        values = [j for j in numeric if not (self._is_time(j) or self._is_index(j))]
        if len(values) > 1 or (not values and len(numeric) > 1):
            raise ValueError(
                f"Several columns hold numbers; choose one with column: {self._listed(numeric)}."
            )
        if not values and (not numeric or len(self.kinds) > 1):
            raise ValueError(f"No column of values was found; name one with column: {self._listed(numeric)}.")
        return (values or numeric)[0]

    def decimal_marks(self, but: int) -> list[str]:
        """The decimal mark that the other numeric columns prove, if they agree."""
        others = (self._numbers(j) for j, kind in enumerate(self.kinds) if kind == Kind.NUMBER and j != but)
        proved = {marks[0] for marks in map(conventions, others) if len(marks) == 1}
        return sorted(proved)

    def is_note(self, cells: list[str], value: int) -> bool:
        """Whether a row at the foot of the table is a remark or a total, and not an observation."""
        if any(
            SUMMARY.fullmatch(cell) and self.columns[j].count(cell) < 2 for j, cell in enumerate(cells[:1])
        ):
            return True
        kinds = [kind_of(cell) for cell in cells[: len(self.kinds)]]
        pairs = list(zip_longest(self.kinds, kinds, fillvalue=Kind.MISSING))
        if (Kind.DATE, Kind.DATE) in pairs or Kind.TEXT not in kinds:
            return False
        if pairs[0] in ((Kind.DATE, Kind.TEXT), (Kind.NUMBER, Kind.TEXT)) and value > 0:
            return not cells[0][0].isdigit() or pairs[value][1] != Kind.NUMBER
        if (Kind.NUMBER, Kind.NUMBER) in pairs or (
            value < len(cells) and MISTYPED_NUMBER.fullmatch(cells[value])
        ):
            return False
        if pairs[value][1] == Kind.MISSING:
            return count_filled(cells) == 1 and (len(cells) < len(self.kinds) or " " in cells[0])
        return len(self.kinds) == 1 or count_filled(cells) < len(self.kinds) or cells[0].endswith(":")
