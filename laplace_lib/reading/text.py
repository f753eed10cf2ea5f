"""Index the lines of a file, and find the delimiter that splits them into cells."""

import csv
import re
from collections.abc import Iterator

import numpy as np

from .._checks import MAX_VALUES, Array
from .kinds import COMMENT, FLAG, MISSING, is_number
from .options import ReadOptions

HEAD = 1000  # the rows that decide how a file is laid out
HEAD_CHARACTERS = 300_000  # a wide table is judged by fewer rows
FEWEST_ROWS = 20
MAX_LINE_BYTES = 2_000_000
BLOCK = 2**18  # bytes searched at a time, so that they stay in the processor's cache
ONE_COLUMN = "\x1f"  # a delimiter that no file uses
DELIMITERS = ("\t", ";", "|", ONE_COLUMN, ",", " ")  # in order of preference
Row = tuple[int, list[str]]  # a line number and its cells


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = line.strip().replace("\t", " ")
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error:  # a cell of enormous length
        return [line]


def _one_column_or_two(lines: list[str], delimiter: str, options: ReadOptions) -> str:
    """Decide whether lines such as 12,5 hold one number or two, and return the delimiter."""
    rows = [split(line.lstrip("#% ") or line, delimiter) for line in lines]
    numeric = [i for i, row in enumerate(rows) if any(map(is_number, row)) and not COMMENT.match(lines[i])]
    whole = [is_number(lines[i].strip().strip('"')) for i in numeric]
    pieces = [i for i in numeric if sum(map(is_number, rows[i])) > 1]
    if not pieces or options.decimal == delimiter:
        return ONE_COLUMN
    width = len(rows[pieces[0]])
    above = [cells for cells in rows[: numeric[0]] if cells[0].lower() not in MISSING or len(cells) > 1]
    ragged = len({len(rows[i]) for i, is_whole in zip(numeric, whole) if is_whole}) > 1
    if any(len(cells) == width for cells in above[-2:]) and not (ragged and delimiter == " "):
        return delimiter
    counted = [rows[i][0] for i in pieces[:5]] == list("12345") and delimiter == " "
    if counted or lines[pieces[0]].startswith(f'"{rows[pieces[0]][0]}"{delimiter}'):  # R's row names
        return delimiter
    if ragged or (all(whole) and above):
        return ONE_COLUMN
    if not all(whole):
        return ONE_COLUMN if above and whole.count(False) < 3 else delimiter
    if options.decimal or any(re.match(r"0\d", rows[i][1]) or rows[i][0] in ("-0", "−0") for i in pieces):
        return ONE_COLUMN
    if options.column is not None:
        return delimiter
    raise ValueError(
        f"{lines[pieces[0]].strip()!r} is ambiguous: it may be one number or {width}. For one, name the "
        'decimal mark (decimal="," or "."); for a table, name a column by its position (column=1, 2, ...).'
    )


def _delimiter(lines: list[str], options: ReadOptions) -> str:
    plain = [line for line in lines if not COMMENT.match(line)]
    voters = plain if any(re.search(r"\d", line) for line in plain[1:]) else lines
    voters = [line[:2000] for line in voters[:20] + voters[20 :: len(voters) // 100 + 1]]  # that is enough

    def rows_with_numbers(delimiter: str) -> int:
        rows = [split(line, delimiter) for line in voters]
        if delimiter not in (" ", ONE_COLUMN):  # there, the p of "1.5 p" may be a column
            rows = [[FLAG.sub("", cell) for cell in row] for row in rows]
        return sum((len(row) > 1 or delimiter == ONE_COLUMN) and any(map(is_number, row)) for row in rows)

    scores = {delimiter: rows_with_numbers(delimiter) for delimiter in DELIMITERS}
    best = next(delimiter for delimiter, score in scores.items() if 2 * score >= max(scores.values()))
    if best == ",":  # the commas may be decimal marks between spaces; the names have none then
        names = [line for line in voters[:20] if not re.search(r"\d", line)]
        widths = {len(split(line, " ")) for line in names} - {1}
        spaced = sum(len(split(line, " ")) in widths for line in voters) > 0.8 * len(voters)
        if spaced and "," not in "".join(names) and not re.search(r"\D,|,\D", voters[len(voters) // 2]):
            return " "
    if best == ONE_COLUMN:
        for rival in (",", " "):
            if scores[rival] and _one_column_or_two(lines, rival, options) == rival:
                return rival
    return best


class Text:
    """UTF-8 lines, numbered from 1. After `settle`, each is one row."""

    def __init__(self, data: bytes, name: str, notes: list[str], delimiter: str = "") -> None:
        self.name = name
        self.notes = notes
        self.delimiter = delimiter
        self.list_line: int | None = None  # the line that held all the values, if one did
        self._hold(data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data)

    def _hold(self, data: bytes) -> None:
        self.data = data if data.endswith(b"\n") else data + b"\n"
        codes = np.frombuffer(self.data, np.uint8)
        self.count = 0
        starts = [np.zeros(1, np.int32)]
        for at in range(0, len(codes), BLOCK):
            starts.append(np.flatnonzero(codes[at : at + BLOCK] == ord("\n")).astype(np.int32) + (at + 1))
            self.count += len(starts[-1])
            if self.count > MAX_VALUES + HEAD:
                raise ValueError(f"{self.name} has too many lines; the limit is {MAX_VALUES:,} values.")
        self._starts = np.concatenate(starts)

    def between(self, first: int, last: int) -> memoryview:
        return memoryview(self.data)[self._starts[first - 1] : self._starts[last]]

    def line(self, number: int) -> str:
        return str(self.between(number, number)[:-1], "utf-8")

    def cells(self, number: int) -> list[str]:
        return split(self.line(number), self.delimiter)

    def field_counts(self, first: int, last: int) -> Array:
        """Count the fields on all these lines at once. A delimiter within quotation marks is none."""
        codes = np.frombuffer(self.between(first, last), np.uint8)
        is_delimiter = codes == ord(self.delimiter)
        if b'"' in self.data:
            is_delimiter &= ~np.logical_xor.accumulate(codes == ord('"'))
        starts = self._starts[first - 1 : last + 1] - self._starts[first - 1]
        return 1 + np.diff(np.flatnonzero(is_delimiter).searchsorted(starts))

    def head(self, first: int) -> Iterator[tuple[int, str]]:
        """Yield the first non-empty lines from line `first` on, with their numbers."""
        rows = characters = 0
        for number in range(first, self.count + 1):
            if rows == HEAD or (rows >= FEWEST_ROWS and characters > HEAD_CHARACTERS):
                break
            if (line := self.line(number)).strip(' \t,;"'):
                rows += 1
                characters += len(line)
                yield number, line

    def _unfold_list(self, lines: list[str], number: int, decimal: str | None) -> None:
        """Give each value a line, if they all stand on the last one, under a title at most."""
        values = lines[-1].strip().strip("[]").rstrip(",;")
        separator = ";" if ";" in values else r",\s+|\s+" if decimal == "," or " " in values else r"[,\s]"
        cells = [cell.strip() for cell in re.split(separator, values[:10_000])]
        titled = len(lines) == 1 or not (
            re.search(r"[,;\t]", lines[0]) or any(map(is_number, lines[0].split()))
        )
        if not titled or sum(map(is_number, cells)) <= max(2, len(cells) / 2):
            return
        unfolded, parted = re.subn(separator, "\n", values, count=MAX_VALUES)
        if parted == MAX_VALUES:
            raise ValueError(f"Line {number} has too many values; the limit is {MAX_VALUES:,}.")
        self._hold(bytes(self.between(1, number - 1)) + unfolded.encode())
        self.list_line = number
        self.delimiter = ONE_COLUMN

    def _join_quoted_lines(self, first: int) -> None:
        """Put a quoted cell with line breaks on one line; empty lines after its row keep the numbering."""
        quotes = np.flatnonzero(np.frombuffer(self.data, np.uint8) == ord('"'))
        if not (np.searchsorted(quotes, self._starts) % 2).any():
            return
        lines = self.data.decode().split("\n")
        opened = r' *"(?:[^"]|"")*'
        rest = f"[^{re.escape(self.delimiter)}]*{re.escape(self.delimiter)}"
        # Possessive repeats would be neater, but they match wrongly in early releases of Python 3.11.
        left_open = re.compile(rf'(?:{opened}"(?!"){rest}|(?! *"){rest})*{opened}')
        for i in range(first - 1, len(lines)):
            if lines[i].count('"') % 2 and COMMENT.match(lines[i]):
                lines[i] = lines[i].replace('"', "'")
            below = i + 1
            while '"' in lines[i] and left_open.fullmatch(lines[i]) and below < len(lines) - 1:
                if any(map(is_number, split(lines[below].split('"')[0], self.delimiter))) or below > i + HEAD:
                    raise ValueError(f"Line {i + 1} opens a quotation mark that swallows the next lines.")
                lines[i] = f"{lines[i]} {lines[below]}"
                lines[below] = ""
                below += 1
        self._hold("\n".join(lines).encode())

    def settle(self, options: ReadOptions) -> list[Row]:
        """Find the delimiter, and return the first rows that are not empty."""
        first = options.first_line
        if declared := re.fullmatch(r'"?sep=(.)"?', self.line(1)):
            self.delimiter = declared[1]
            first = max(first, 2)
        if not (head := dict(self.head(first))):
            raise ValueError(f"{self.name} is empty" + (f" from line {first} on." if first > 1 else "."))
        lines = list(head.values())
        if not self.delimiter and len(lines) <= 2:
            self._unfold_list(lines, max(head), options.decimal)
        if len(self.data) > MAX_LINE_BYTES and (sizes := np.diff(self._starts)).max() > MAX_LINE_BYTES:
            raise ValueError(
                f"Line {sizes.argmax() + 1} is too long; the limit for a row of a table is 2 MB."
            )
        self.delimiter = self.delimiter or _delimiter(lines, options)
        if self.list_line or b'"' in self.data:
            self._join_quoted_lines(first)
            head = dict(self.head(first))
        rows = ((number, split(line, self.delimiter)) for number, line in head.items())
        return [row for row in rows if any(row[1])]
