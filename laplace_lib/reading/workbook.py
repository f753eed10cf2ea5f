"""Rows of cells from one sheet of an .xlsx workbook."""

import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing
from datetime import date
from io import BytesIO
from itertools import islice
from pathlib import Path
from typing import Any

from .._checks import MAX_VALUES
from .cells import EXACT, is_number
from .text import HEAD, Row, Source

MAX_UNPACKED_BYTES = 2_000_000_000
DAMAGED = (zipfile.BadZipFile, zlib.error, KeyError, SyntaxError, EOFError, OSError)


def _cell(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return EXACT + repr(value)
    return "" if value is None else value.isoformat() if isinstance(value, date) else str(value)


def _load(content: bytes, *, results: bool) -> Any:
    import openpyxl  # slow to import, and seldom needed

    with warnings.catch_warnings(action="ignore"):  # they concern styles, not values
        return openpyxl.load_workbook(BytesIO(content), read_only=True, data_only=results)


def _values(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs record a wrong size, which would cut the sheet short
    return sheet.iter_rows(values_only=True)


def _rows(content: bytes, book: Any, name: str) -> Iterator[Row]:
    """A formula gives its stored result; without one it stays text, and so is refused as a value."""
    with ExitStack() as stack:
        results = None
        try:
            for line, row in enumerate(islice(_values(book[name]), MAX_VALUES), 1):
                if results is None and any(str(value).startswith("=") for value in row):
                    stored = stack.enter_context(closing(_load(content, results=True)))[name]
                    stored.reset_dimensions()
                    results = stored.iter_rows(min_row=line)
                if results is not None:
                    cells = zip(row, next(results))
                    row = tuple(
                        raw if c.value is None and c.data_type == "n" else c.value for raw, c in cells
                    )
                yield line, [_cell(value) for value in row]
        except DAMAGED as error:
            raise ValueError(f"The sheet {name!r} is damaged: {error}.") from None


def _choose_sheet(content: bytes, book: Any, sheet: object) -> str:
    names = [each.title for each in book.worksheets]
    if sheet is None:
        heads = {name: islice(_rows(content, book, name), HEAD) for name in names}
        filled = [n for n, head in heads.items() if sum(any(map(is_number, cells)) for _, cells in head) > 1]
        if len(filled) > 1:
            raise ValueError(
                f"Several sheets hold numbers; choose one with sheet: {', '.join(map(repr, filled))}."
            )
        return (filled or names)[0]
    for name in names:
        if name.strip().casefold() == str(sheet).strip().casefold():
            return name
    raise ValueError(f"There is no sheet {str(sheet)!r}; choose from {', '.join(map(repr, names))}.")


def open_workbook(path: Path, sheet: object) -> Source:
    content = path.read_bytes()
    try:
        if (
            sum(entry.file_size for entry in zipfile.ZipFile(BytesIO(content)).infolist())
            > MAX_UNPACKED_BYTES
        ):
            raise ValueError(f"{path.name} unpacks to more than the limit of 2 GB; export one sheet as CSV.")
        book = _load(content, results=False)
    except DAMAGED:
        raise ValueError(
            f"{path.name} is damaged or is no .xlsx workbook; save it as CSV or .xlsx."
        ) from None
    name = _choose_sheet(content, book, sheet)
    return Source(_rows(content, book, name), "", [f"The sheet is {name!r}."])
