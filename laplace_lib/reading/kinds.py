"""Classify the text of a file's cell as a number, a date, a missing value or other text."""

import re
import unicodedata
from enum import IntEnum

from .calendar import is_date

EXACT = "\ue000"  # prefixes a spreadsheet's true numbers, which follow no decimal convention
MIDNIGHT = "T00:00:00"  # ends a spreadsheet's dates
DASHES = frozenset("-–—")  # missing, though statistical offices write them for 0
MISSING = DASHES.union(["", ".", "..", "...", "na", "n/a", "n.a.", "nd", "n.d.", "#n/a", "null"])
NOT_FINITE = re.compile(r"[+\-−]?(nan|inf|infinity|∞)", re.IGNORECASE)
MISTYPED_NUMBER = re.compile(  # such as <0.5, 1.2.3, 12 kg, about 1.5, #DIV/0! or a formula
    r"[<>~≤≥=(]?\s?[+\-−]?([A-Z]{0,3}[$€£¥₹₩]\s?)?[(\-]*[\d.,]*\d\S*( \S{1,4})?"
    r"|[\w.]+ [+\-−]?\d+[.,]\d+|#[A-Z/0]+[!?]|=\S*"
)
# A flag says that a value is provisional, estimated and so on. Neither k nor m is one: they multiply.
FLAG = re.compile(r"(?<=[\d%])( ?[*#†‡]+| ?[(\[][a-zA-Z][)\]]| ?[eprEPR]| [bcdefnprsuz]{1,3})$")
WITHHELD = re.compile(r"\*+|:( ?[a-z]{1,3})?|-{2,3}|\.{4,}|[…/?]|\(na\)|\[[cxz]\]", re.IGNORECASE)
COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|%|[-=_+| ]*(----|====)[-=_+| ]*$)")


def _number(point: str, thousands: str) -> re.Pattern[str]:
    integer = rf"\d+|[1-9]\d{{0,2}}(?:{thousands}\d{{3}})+|[1-9]\d{{0,2}}(?:[\s'’]\d{{3}})+"
    digits = rf"(?:(?:{integer})(?:{point}\d*)?|{point}\d+)(?:[eEdD][+\-−]?\d+)?"  # D is Fortran's
    amount = rf"{digits}(?:\s?[%€])?"
    currency = r"(?:[$€£]\s*)?"
    accountants_negative = rf"{currency}\({currency}{amount}\)"
    return re.compile(rf"(?:[+\-−–]?{currency}|[$€£]-){amount}|{accountants_negative}|{EXACT}.*")


NUMBER = {".": _number(r"\.", ","), ",": _number(",", r"\.")}


class Kind(IntEnum):
    """What a cell, or most of a column, holds."""

    MISSING = 0
    NUMBER = 1
    DATE = 2
    TEXT = 3


def is_number(cell: str) -> bool:
    return bool(NUMBER["."].fullmatch(cell) or NUMBER[","].fullmatch(cell) or NOT_FINITE.fullmatch(cell))


def kind_of(cell: str) -> Kind:
    if is_number(cell):
        return Kind.NUMBER
    if cell.lower() in MISSING or WITHHELD.fullmatch(cell):
        return Kind.MISSING
    return Kind.DATE if is_date(cell) else Kind.NUMBER if is_number(FLAG.sub("", cell)) else Kind.TEXT


def shown(cell: str) -> str:
    """Quote a cell as one short line for a message."""
    text = " ".join(cell.replace(EXACT, "").split())
    return repr(text if len(text) <= 70 else text[:67] + "...")


def shown_list(cells: list[str]) -> str:
    """Quote cells for a message, shortening a long list."""
    names = [shown(cell) for cell in cells]
    return ", ".join(names if len(names) <= 30 else [*names[:20], "...", *names[-5:]])


def folded(name: object) -> str:
    """Normalise a name's case, spacing and Unicode form for comparison."""
    text = str(name).removeprefix(EXACT).removesuffix(MIDNIGHT)
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def as_label(name: str) -> str:
    """Put a column's name in plain lower case: "<TRADE_DATE>" is "trade date"."""
    return folded(name).strip("#%<> ").replace("_", " ")


def count_filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


def whole(cell: str) -> int | None:
    """Return the whole number in a cell, or None."""
    return int(match[1]) if (match := re.fullmatch(rf"{EXACT}?(\d{{1,9}})", cell)) else None


def is_year(cell: str) -> bool:
    return 1800 <= (whole(FLAG.sub("", cell)) or 0) <= 2200
