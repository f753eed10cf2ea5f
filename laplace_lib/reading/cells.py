"""What a cell holds, and a column of cells as numbers."""

import re
import unicodedata
from collections.abc import Iterable
from enum import Enum

import numpy as np

from .._checks import Array

EXACT = "\ue000"  # prefixes a spreadsheet's true numbers, which follow no decimal convention
MISSING = frozenset(["", ".", "..", "...", "-", "–", "—", "na", "n/a", "n.a.", "nd", "n.d.", "#n/a", "null"])
NOT_FINITE = re.compile(r"[+\-−]?(nan|inf|infinity|∞)", re.IGNORECASE)
MISTYPED_NUMBER = re.compile(  # such as <0.5, 1.2.3, 12 kg, about 1.5, #DIV/0! or a formula
    r"[<>~≤≥=(]?\s?[+\-−]?[\d.,]*\d\S*( \S{1,3})?|[\w.]+ [+\-−]?\d+[.,]\d+|#[A-Z/0]+[!?]|=\S+"
)
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
DATE = re.compile(
    r"(\d{4}[-/]\d\d?([-/]\d\d?)?|\d{4}\.\d\d?\.\d\d?|\d\d?[-/.]\d\d?[-/.](\d{4}|\d\d)|\d\d?/\d{4}"
    rf"|\d{{4}}[- ]?[QM]\d\d?|(\d{{1,4}}[- /])?{_MONTH}[- /](\d\d?,? )?\d{{2,4}})([T ]\d\d?:.*)?",
    re.IGNORECASE,
)


def _number(point: str, thousands: str) -> re.Pattern[str]:
    integer = rf"\d+|[1-9]\d{{0,2}}(?:{thousands}\d{{3}})+|[1-9]\d{{0,2}}(?:[\s'’]\d{{3}})+"
    digits = rf"(?:(?:{integer})(?:{point}\d*)?|{point}\d+)(?:[eE][+\-−]?\d+)?"
    return re.compile(rf"[+\-−–]?[$€£]?{digits}(?:\s?[%€])?|{EXACT}.*")


NUMBER = {".": _number(r"\.", ","), ",": _number(",", r"\.")}
_PLAIN = {"−": "-", "–": "-"} | dict.fromkeys(f" \xa0\u2009\u202f\t'’%$€£{EXACT}")
_TO_FLOAT = {".": str.maketrans(_PLAIN | {",": None}), ",": str.maketrans(_PLAIN | {".": None, ",": "."})}


class Kind(Enum):
    MISSING = 0
    NUMBER = 1
    DATE = 2
    TEXT = 3


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in (*NUMBER.values(), NOT_FINITE))


def kind_of(cell: str) -> Kind:
    if cell.lower() in MISSING:
        return Kind.MISSING
    return Kind.NUMBER if is_number(cell) else Kind.DATE if DATE.fullmatch(cell) else Kind.TEXT


def shown(cell: str) -> str:
    """A cell as one short line for a message."""
    text = " ".join(cell.removeprefix(EXACT).split())
    return repr(text if len(text) <= 70 else text[:67] + "...")


def folded(name: object) -> str:
    return " ".join(unicodedata.normalize("NFKC", str(name).removeprefix(EXACT)).casefold().split())


def count_filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


def whole(cell: str) -> int | None:
    return int(match[1]) if (match := re.fullmatch(rf"{EXACT}?(\d{{1,9}})", cell)) else None


def conventions(cells: Iterable[str]) -> list[str]:
    """The decimal marks under which every cell is a number."""
    return [mark for mark, pattern in NUMBER.items() if all(map(pattern.fullmatch, cells))]


def _refuse(cells: Array, lines: Array, decimal: str | None) -> ValueError:
    for cell, line in zip(cells, lines):
        if NOT_FINITE.fullmatch(cell):
            return ValueError(
                f"Line {line} holds {shown(cell)}, a NaN or infinite value; blank it if it is missing."
            )
        if not is_number(cell):
            return ValueError(f"Line {line} holds {shown(cell)} where a number should be.")
    odd = {
        mark: next((i for i, c in enumerate(cells) if not NUMBER[mark].fullmatch(c)), 0) for mark in NUMBER
    }
    if decimal:
        at = odd[decimal]
        return ValueError(f"Line {lines[at]} holds {shown(cells[at])}, no number with decimal={decimal!r}.")
    first, second = (f"{shown(cells[i])} on line {lines[i]}" for i in sorted(odd.values()))
    return ValueError(f"The column mixes decimal points and commas: {first}, {second}.")


def _decimal_mark(cells: Array, lines: Array, decimal: str | None, context: list[str]) -> str:
    """One mark for the whole column. `context` holds the marks that the rest of the file leaves open."""
    possible = [mark for mark in conventions(cells) if decimal in (None, mark)]
    if not possible:
        raise _refuse(cells, lines, decimal)
    if len(possible) == 1:
        return possible[0]
    marked = (i for i, cell in enumerate(cells) if ("," in cell or "." in cell) and cell[0] != EXACT)
    if (at := next(marked, None)) is None:
        return "."
    if len(context) == 1:
        return context[0]
    if not context and "." in cells[at]:
        return "."
    raise ValueError(
        f"{shown(cells[at])} on line {lines[at]} is ambiguous: its separator may mark thousands or decimals. "
        'Name the decimal mark, with decimal="." or decimal=",".'
    )


def to_numbers(
    cells: Array, lines: Array, decimal: str | None, context: list[str]
) -> tuple[Array, list[str]]:
    """The values of cells that are not missing, and what to tell the user about their form."""
    mark = _decimal_mark(cells, lines, decimal, context)
    plain = (cell[1:] if cell[0] == EXACT else cell.translate(_TO_FLOAT[mark]) for cell in cells)
    values = np.fromiter(map(float, plain), float, len(cells))
    if (overflow := np.flatnonzero(~np.isfinite(values))).size:
        raise ValueError(f"Line {lines[overflow[0]]} holds {shown(cells[overflow[0]])}, an infinite value.")
    notes = ["The decimal mark is a comma."] if mark == "," else []
    if (percent := np.strings.endswith(cells, "%")).any():
        if (bare := np.flatnonzero(~percent & (values != 0))).size:
            raise ValueError(
                f"Line {lines[percent.argmax()]} has a percent sign and line {lines[bare[0]]} has none, "
                "so their units may differ."
            )
        notes.append("Percent signs were dropped: 5% is read as 5.")
    return values, notes
