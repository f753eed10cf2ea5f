"""Convert one sheet of a workbook to tab-separated text, a line for each row."""

import csv
import html
import re
import zipfile
from collections.abc import Iterator
from datetime import date, datetime
from io import BytesIO, StringIO
from itertools import islice
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from .kinds import EXACT, folded, is_number, shown_list
from .text import HEAD, Text

MAX_CELLS = 50_000_000  # calamine sets memory aside for the whole rectangle, however empty
TAG = rb"(?:\w+:)?"  # an XML name may have a prefix
CELL = rb'<%sc (?=[^>]*?\br="([A-Z]+)(\d+)")' % TAG
FILLED = re.compile(CELL + rb"[^>/]*>(?!</)")
ERROR = re.compile(CELL + rb'[^>/]*\bt="e"[^>/]*>.*?<%sv>([^<]*)' % TAG, re.S)
FORMULA = rb"\s*<%sf\b[^>]*>([^<]*)(?:</%sf>)?\s*" % (TAG, TAG)  # a shared one has no text of its own
NO_VALUE = rb"(?:<%sv ?/>|<%sv></%sv>)?\s*</%sc>" % ((TAG,) * 4)
NO_RESULT = re.compile(CELL + rb'(?![^>]*t="str")[^>/]*>' + FORMULA + NO_VALUE)


def _column(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters)))


def _unreadable_cells(data: bytes, sheet: str) -> dict[tuple[int, int], str]:
    """Find an .xlsx sheet's errors and formulas without a result, which calamine gives as empty."""
    if (
        not data.startswith(b"PK")
        or "xl/workbook.xml" not in (book := zipfile.ZipFile(BytesIO(data))).namelist()
    ):
        return {}
    sheets = ElementTree.fromstring(book.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    ids = [
        value for each in sheets if each.get("name") == sheet for key, value in each.items() if "}id" in key
    ]
    links = ElementTree.fromstring(book.read("xl/_rels/workbook.xml.rels"))
    target = {link.get("Id"): link.get("Target", "") for link in links}[ids[0]]
    xml = book.read("xl/" + target.removeprefix("/").removeprefix("xl/"))
    columns = {b"A"}
    last_row = b"0"
    for cell in FILLED.finditer(xml):
        columns.add(cell[1])
        last_row = cell[2]
    if (cells := max(map(_column, columns)) * int(last_row)) > MAX_CELLS:
        raise ValueError(f"The sheet {sheet!r} spans {cells:,} cells; the limit is {MAX_CELLS:,}.")
    return {
        (int(row), _column(letters)): sign + html.unescape(content.decode())
        for sign, pattern in (("", ERROR), ("=", NO_RESULT))
        for letters, row, content in pattern.findall(xml)
    }


def _cell(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return EXACT + repr(value).removesuffix(".0")
    if isinstance(value, date):
        return datetime.fromisoformat(value.isoformat()).isoformat()
    return " ".join(str(value).splitlines())


def _rows(data: bytes, book: CalamineWorkbook, sheet: str) -> Iterator[list[str]]:
    unreadable = _unreadable_cells(data, sheet)
    rows: list[list[Any]] = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
    for (row, column), content in unreadable.items():
        rows += [[] for _ in range(row - len(rows))]
        rows[row - 1] += [""] * (column - len(rows[row - 1]))
        rows[row - 1][column - 1] = content
    return ([_cell(value) for value in row] for row in rows)


def choose_sheet(names: list[str], sheet: object, likely: list[str], what: str) -> str:
    if sheet is None:
        if len(likely) > 1:
            raise ValueError(f"Several {what}; choose one with sheet: {shown_list(likely)}.")
        return (likely or names)[0]
    for name in names:
        if folded(name) == folded(sheet):
            return name
    raise ValueError(f"There is no sheet {str(sheet)!r}; choose from {shown_list(names)}.")


def sheet_as_text(data: bytes, name: str, sheet: object) -> Text:
    try:
        book = CalamineWorkbook.from_filelike(BytesIO(data))
        names = [each.name for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        filled = names
        if sheet is None and len(names) > 1:
            heads = ((each, islice(_rows(data, book, each), HEAD)) for each in names)
            filled = [each for each, head in heads if sum(any(map(is_number, row)) for row in head) > 1]
        chosen = choose_sheet(names, sheet, filled, "sheets hold numbers")
        lines = StringIO()
        csv.writer(lines, delimiter="\t", lineterminator="\n").writerows(_rows(data, book, chosen))
    except (CalamineError, IndexError) as error:
        raise ValueError(f"{name} is damaged or is no workbook ({error}); save it as CSV or .xlsx.") from None
    return Text(lines.getvalue().encode(), name, [f"The sheet is {chosen!r}."], delimiter="\t")
