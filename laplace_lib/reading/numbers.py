"""Convert a column of text to numbers, inferring its decimal mark."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from .._checks import Array
from .kinds import (
    DASHES,
    EXACT,
    FLAG,
    MISSING,
    NOT_FINITE,
    NUMBER,
    WITHHELD,
    Kind,
    is_number,
    shown,
    shown_list,
)
from .layout import Layout
from .options import ReadOptions

_PLAIN = (
    dict.fromkeys("−–(", "-") | dict.fromkeys("dD", "e") | dict.fromkeys(f") \xa0\u2009\u202f\t'’%$€£{EXACT}")
)
_TO_FLOAT = {".": str.maketrans(_PLAIN | {",": None}), ",": str.maketrans(_PLAIN | {".": None, ",": "."})}
FOOTNOTE_OR_UNIT = re.compile(r"\((\d|1?[ ,.]?000)\)")
SUFFIXED = re.compile(r".*\d\s?[^\W\d]{1,4}\.?")  # 1.25M, 12 kg
UNIT_LIKE = re.compile(r"[cfns]")  # in us, ns or usd, but in none of the everyday flags
ONE_UNIT = "Write the column as plain numbers in one unit"
COMMA_NOTE = "The decimal mark is a comma."


def conventions(cells: Iterable[str]) -> list[str]:
    """Return the decimal marks under which every cell is a number."""
    return [mark for mark, pattern in NUMBER.items() if all(map(pattern.fullmatch, cells))]


def as_float(cell: str, mark: str) -> float:
    return float(cell[1:] if cell[0] == EXACT else cell.translate(_TO_FLOAT[mark]))


def _may_be_thousands(whole: Array, pointed: Array) -> bool:
    """Whether the likes of 1.178 lie nearer to the likes of 954 as thousands than as decimals."""
    largest = np.abs(whole).max(initial=0)
    return bool(largest >= 100 and largest > np.sqrt(1000) * np.abs(pointed).min(initial=np.inf))


def context(layout: Layout, value: int) -> list[str]:
    """Return the decimal marks that the other columns allow; none if they give no evidence."""
    others = (layout.numbers(j) for j, kind in enumerate(layout.kinds) if kind == Kind.NUMBER and j != value)
    proved = {marks[0] for marks in map(conventions, others) if len(marks) == 1}
    # Semicolons are the habit of countries where 1.234 is a thousand.
    return sorted(proved) or (list(NUMBER) if layout.text.delimiter == ";" else [])


def can_be_trusted(values: Array, marks: list[str], layout: Layout, value: int) -> bool:
    """Whether pandas' floats are unambiguous, given the `marks` that the first cells allow."""
    if np.isinf(values).any():
        return False
    if len(marks) == 1 or b"." not in layout.text.data:
        return True
    whole = values[values == np.round(values)]
    large = values[np.abs(values) >= 1]
    return "," not in context(layout, value) and not _may_be_thousands(whole, large)


def no_number(cell: str, line: int, advice: str = "") -> ValueError:
    what = ", a NaN or infinite value" if NOT_FINITE.fullmatch(cell) else " where a number should be"
    remedy = f"Correct it, or say missing={shown(cell)} if it marks a missing value."
    if SUFFIXED.fullmatch(cell):
        remedy = f"{ONE_UNIT}; a suffix such as K or M may stand for thousands or millions."
    return ValueError(f"Line {line} holds {shown(cell)}{what}. {advice or remedy}")


def _refuse(cells: list[str], lines: Array, decimal: str | None) -> ValueError:
    for cell, line in zip(cells, lines):
        if NOT_FINITE.fullmatch(cell) or not is_number(cell):
            return no_number(cell, line)
    odd = {
        mark: next((i for i, c in enumerate(cells) if not NUMBER[mark].fullmatch(c)), 0) for mark in NUMBER
    }
    if decimal:
        at = odd[decimal]
        return ValueError(f"Line {lines[at]} holds {shown(cells[at])}, no number with decimal={decimal!r}.")
    first, second = (f"{shown(cells[i])} on line {lines[i]}" for i in sorted(odd.values()))
    return ValueError(f"The column mixes decimal points and commas: {first}, {second}. Correct one of them.")


def _decimal_mark(cells: list[str], lines: Array, decimal: str | None, context: list[str]) -> str:
    """Choose the column's decimal mark. `context` holds those that the rest of the file allows."""
    possible = [mark for mark in conventions(cells) if decimal in (None, mark)]
    if not possible:
        raise _refuse(cells, lines, decimal)
    if len(possible) == 1:
        return possible[0]
    marked = np.array([("," in cell or "." in cell) and cell[0] != EXACT for cell in cells])
    if not marked.any():
        return "."
    if len(context) == 1:
        return context[0]
    at = marked.argmax()
    as_decimals = np.array([as_float(cell, ".") for cell in cells])
    if not context and "." in cells[at] and not _may_be_thousands(as_decimals[~marked], as_decimals[marked]):
        return "."
    raise ValueError(
        f"{shown(cells[at])} on line {lines[at]} is ambiguous: its separator may mark thousands or decimals. "
        'Name the decimal mark, with decimal="." or decimal=",".'
    )


def _on_flags(flags: list[str], numbers: Array, lines: Array) -> list[str]:
    """Name the flags that were dropped. Refuse those that may be units, if they differ and none is absent."""
    if not (distinct := sorted(set(flags) - {""})):
        return []
    if len(distinct) == 1:
        return [f"Flags after the numbers were dropped: {shown_list(distinct)}."]
    always = all(flag.isalpha() for flag, number in zip(flags, numbers) if number)
    if always and any(map(UNIT_LIKE.search, distinct)):
        found = ", ".join(f"{flag!r} (as on line {lines[flags.index(flag)]})" for flag in distinct[:5])
        raise ValueError(f"The values seem to be in different units: {found}. {ONE_UNIT}.")
    return [
        f"Flags after the numbers were dropped: {shown_list(distinct)}. If they are units, convert first."
    ]


def to_numbers(
    column: Array, lines: Array, options: ReadOptions, context: list[str]
) -> tuple[Array, list[str]]:
    """Convert cells to floats, NaN where missing, with notes on their format."""
    codes, distinct = pd.factorize(column)
    lines = lines[np.unique(codes, return_index=True)[1]]
    distinct = np.array([cell.strip() for cell in distinct], object)
    marks = MISSING.union(options.missing)
    withheld = sorted(set(filter(WITHHELD.fullmatch, distinct)))
    present = np.array(
        [cell.lower() not in marks and not WITHHELD.fullmatch(cell) for cell in distinct], bool
    )
    cells = [FLAG.sub("", cell) for cell in distinct[present]]
    lines = lines[present]
    flags = [cell[len(bare) :].strip() for cell, bare in zip(distinct[present], cells)]
    mark = _decimal_mark(cells, lines, options.decimal, context)
    numbers = np.array([as_float(cell, mark) for cell in cells])
    if (overflow := np.flatnonzero(~np.isfinite(numbers))).size:
        raise ValueError(f"Line {lines[overflow[0]]} holds {shown(cells[overflow[0]])}, an infinite value.")
    notes = [COMMA_NOTE] if mark == "," else []
    if bracketed := [cell for cell in cells if "(" in cell]:
        has_minus_signs = np.signbit(numbers).sum() > len(bracketed)
        if has_minus_signs or all(map(FOOTNOTE_OR_UNIT.fullmatch, bracketed)):  # so they mean something else
            raise no_number(bracketed[0], lines[cells.index(bracketed[0])])
        notes.append("Numbers in brackets were read as negative.")
    if (percent := np.array(["%" in cell for cell in cells], bool)).any():
        if (bare := np.flatnonzero(~percent & (numbers != 0))).size:
            raise ValueError(
                f"Line {lines[percent.argmax()]} has a percent sign and line {lines[bare[0]]} has none, "
                "so their units may differ. Write them alike."
            )
        notes.append("Percent signs were dropped: 5% is read as 5.")
    notes += _on_flags(flags, numbers, lines)
    unexplained = DASHES.difference(options.missing)
    if dashes := np.array([cell in unexplained for cell in distinct], bool)[codes].sum():
        notes.append(
            f"A dash was taken for a missing value in {dashes:,} of {codes.size:,} rows. Statistical offices "
            "write one for zero: if it means that here, write 0 in the cells that hold only a dash."
        )
    if withheld:
        notes.append(f"Taken for missing values: {shown_list(withheld)}.")
    values = np.full(len(distinct), np.nan)
    values[present] = numbers
    return values[codes], notes


def without(values: Array, marks: list[str]) -> Array:
    """Replace by NaN the numbers that the caller named as missing, however they are spelled."""
    codes = [as_float(mark, conventions([mark])[0]) for mark in marks if conventions([mark])]
    return np.where(np.isin(values, codes), np.nan, values)
