"""Rows of cells from a text file: its encoding, its delimiter, its records."""

import codecs
import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from .._checks import MAX_VALUES
from .cells import MISSING, is_number

HEAD = 1000  # the rows that decide how a file is laid out
ONE_COLUMN = "\x1f"  # a delimiter that no file uses
DELIMITERS = ("\t", ";", "|", ONE_COLUMN, ",", " ")  # in order of preference
Row = tuple[int, list[str]]  # a line number and its cells


class Source(NamedTuple):
    rows: Iterator[Row]
    delimiter: str
    notes: list[str]


def _encoding(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(4096)
        if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
            return "utf-32"
        if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            return "utf-16"
        for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
            if high_bytes.count(0) > 0.8 * len(high_bytes) and b"\0\0\0" not in start:
                return name
        if b"\0" in start or start.startswith((b"\x1f\x8b", b"%PDF")):
            raise ValueError(f"{path.name} is neither text nor an .xlsx workbook; save it as CSV or .xlsx.")
        file.seek(0)
        try:
            for _ in codecs.iterdecode(iter(lambda: file.read(2**20), b""), "utf-8"):
                pass
        except UnicodeDecodeError:
            return "utf-8-sig" if start.startswith(codecs.BOM_UTF8) else "cp1252"
    return "utf-8-sig"


def _records(lines: Iterable[str], delimiter: str) -> Any:
    if delimiter == " ":
        lines = (line.strip().replace("\t", " ") for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _split(line: str, delimiter: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(_records([line], delimiter), [])]
    except csv.Error:
        return []


def _one_column_or_two(lines: list[str], delimiter: str, column: object, decimal: str | None) -> str:
    """Lines such as 12,5 are one number each, or two."""
    split = [_split(line, delimiter) for line in lines]
    numeric = [i for i, cells in enumerate(split) if any(map(is_number, cells))]
    whole = [is_number(lines[i].strip().strip('"')) for i in numeric]
    pieces = [i for i in numeric if sum(map(is_number, split[i])) > 1]
    if not pieces or decimal == delimiter:
        return ONE_COLUMN
    width = len(split[pieces[0]])
    above = [cells for cells in split[: numeric[0]] if cells[0].lower() not in MISSING or len(cells) > 1]
    ragged = len({len(split[i]) for i, is_whole in zip(numeric, whole) if is_whole}) > 1
    if any(len(cells) == width for cells in above[-2:]) and not (ragged and delimiter == " "):
        return delimiter
    if ragged or (all(whole) and above):
        return ONE_COLUMN
    if not all(whole):
        return ONE_COLUMN if above and whole.count(False) < 3 else delimiter
    if decimal or any(re.match(r"0\d", split[i][1]) or split[i][0] in ("-0", "−0") for i in pieces):
        return ONE_COLUMN
    if column is not None:
        return delimiter
    raise ValueError(
        f"{lines[pieces[0]].strip()!r} is ambiguous: it may be one number or {width}. For one, name "
        "the decimal "
        'mark (decimal="," or "."); for a table, name a column by its position (column=1, 2, ...).'
    )


def _delimiter(lines: list[str], column: object, decimal: str | None) -> str:
    def rows_with_numbers(delimiter: str) -> int:
        rows = (_split(line, delimiter) for line in lines)
        return sum((len(row) > 1 or delimiter == ONE_COLUMN) and any(map(is_number, row)) for row in rows)

    scores = {delimiter: rows_with_numbers(delimiter) for delimiter in DELIMITERS}
    best = next(delimiter for delimiter, score in scores.items() if 2 * score >= max(scores.values()))
    if best == ONE_COLUMN:
        for rival in (",", " "):
            if scores[rival] and _one_column_or_two(lines, rival, column, decimal) == rival:
                return rival
    return best


def _rows(path: Path, encoding: str, delimiter: str) -> Iterator[Row]:
    with path.open(encoding=encoding, errors="replace", newline="") as file:
        reader, line = _records(file, delimiter), 1
        try:
            for cells in reader:
                if reader.line_num > line:  # a quoted cell with line breaks, or a quote left open
                    inner = (text for cell in cells for text in cell.splitlines()[1:])
                    if any(is_number(piece) for text in inner for piece in _split(text, delimiter)):
                        raise csv.Error("a quotation mark opens there and swallows the next lines")
                yield line, cells
                line = reader.line_num + 1
        except csv.Error as error:
            raise ValueError(f"Line {line} cannot be read: {error}.") from None


def _as_list(lines: list[str], decimal: str | None) -> list[str] | None:
    """The numbers of a file that has them all on its last line, under a title at most."""
    if not 0 < len(lines) <= 2:
        return None
    separator = (
        ";" if ";" in lines[-1] else r",\s+|\s+" if decimal == "," or " " in lines[-1].strip() else r"[,\s]"
    )
    cells = [cell.strip() for cell in re.split(separator, lines[-1].strip().strip("[]").rstrip(",;"))]
    titled = len(lines) == 1 or not (re.search(r"[,;\t]", lines[0]) or any(map(is_number, lines[0].split())))
    return cells if titled and sum(map(is_number, cells)) > max(2, len(cells) / 2) else None


def open_text(path: Path, column: object, decimal: str | None) -> Source:
    encoding = _encoding(path)
    with path.open(encoding=encoding, errors="replace") as file:
        if sum(block.count("\n") for block in iter(lambda: file.read(2**22), "")) > MAX_VALUES + HEAD:
            raise ValueError(f"{path.name} has too many lines; the limit is {MAX_VALUES:,} values.")
        file.seek(0)
        numbered = list(islice(((n, line) for n, line in enumerate(file, 1) if line.strip()), HEAD))
    if not numbered:
        raise ValueError(f"{path.name} is empty.")
    lines = [line.rstrip("\n") for _, line in numbered]
    if cells := _as_list(lines, decimal):
        rows = [(n, [line]) for n, line in numbered[:-1]] + [(numbered[-1][0], [cell]) for cell in cells]
        return Source(iter(rows), ONE_COLUMN, [])
    declared = re.fullmatch(r"sep=(.)", lines[0])
    delimiter = declared[1] if declared else _delimiter(lines, column, decimal)
    return Source(islice(_rows(path, encoding, delimiter), bool(declared), None), delimiter, [])
