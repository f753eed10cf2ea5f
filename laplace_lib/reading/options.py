"""The reader's options, declared once for `read_sample`, the command line and the notebooks.

To add one, give `ReadOptions` a field and `read_sample` the argument of that name.
The command's ``--help`` imports this module, so importing it must not import NumPy or pandas.
"""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, fields
from typing import Any

from .kinds import NUMBER, is_number

# Each transform, with the label that it gives to a column.
TRANSFORMS = {"none": "{}", "log": "log {}", "diff": "change in {}", "log_diff": "change in log {}"}


@dataclass(frozen=True)
class Option:
    """How the command line and the notebooks offer one of the reader's options."""

    placeholder: str  # stands for the value in --help
    meaning: str
    default: str | None = None
    choices: Collection[str] = ()
    is_name: bool = False  # a notebook turns it into text, so that a column may be called 2020


def _declare(option: Option) -> Any:
    return field(default=option.default, metadata={"option": option})


@dataclass(kw_only=True)
class ReadOptions:
    """The options of one reading, checked. Each may be given as text; `read_sample` documents them."""

    column: Any = _declare(Option("NAME", "needed if several columns hold numbers", is_name=True))
    transform: str = _declare(
        Option(
            "T",
            "log, diff or log_diff; prices and other levels need one of the last two",
            default="none",
            choices=TRANSFORMS,
        )
    )
    by: Any = _declare(Option("NAME", "a column that splits the values into groups", is_name=True))
    counts: Any = _declare(Option("NAME", "a column that says how often each value occurred", is_name=True))
    sheet: Any = _declare(Option("NAME", "in a workbook, or a file in a zip", is_name=True))
    decimal: str | None = _declare(Option("MARK", ". or , if the file leaves that open", choices=NUMBER))
    # Becomes a line number, 0 for no header, or None for a guess.
    header: Any = _declare(Option("LINE", "the line that holds the column names, or no"))
    # Becomes a number of lines.
    skip: Any = _declare(Option("LINES", "how many to pass over before the table"))
    # Becomes a list of marks in lower case.
    missing: Any = _declare(Option("CODES", "what else stands for a missing value, such as -999"))
    encoding: str | None = _declare(Option("NAME", "such as shift_jis", is_name=True))
    # Becomes a list of names, empty for the order of the rows, or None for a guess.
    time: Any = _declare(Option("NAME", "the column of the dates; or no, to keep the order of the rows"))

    def __post_init__(self) -> None:
        from .._checks import choose  # it imports NumPy

        choose(TRANSFORMS, self.transform, "transform")
        if self.decimal not in (None, *NUMBER):
            raise ValueError(f'decimal must be "." or ",", not {self.decimal!r}.')
        if self.header is not None:
            self.header = _header_line(self.header)
        self.skip = 0 if self.skip is None else _skipped_lines(self.skip)
        if self.header and self.header <= self.skip:
            raise ValueError(f"skip={self.skip} passes over header={self.header}; both count from line 1.")
        self.missing = [] if self.missing is None else [each.lower() for each in _items(self.missing)]
        if self.time is not None:
            self.time = _time_names(self.time)
        if self.counts is not None and (self.time or self.transform.endswith("diff")):
            needs_order = "time" if self.time else f"the transform {self.transform}"
            raise ValueError(f"A frequency table has no order in time, so counts rules out {needs_order}.")

    @property
    def first_line(self) -> int:
        """The line at which the search for the table starts."""
        return int(self.header or self.skip + 1)


READ_OPTIONS: dict[str, Option] = {each.name: each.metadata["option"] for each in fields(ReadOptions)}


def _says_no(value: object) -> bool:
    return str(value).strip().lower() in ("false", "no")


def _items(value: Any) -> list[str]:
    """Split a list, or text that spells one, into its items."""
    if not isinstance(value, str):
        return [str(each) for each in (value if isinstance(value, Iterable) else [value])]
    if is_number(value.strip()):  # -99,9 is one number
        return [value.strip()]
    listed = value[1:-1] if re.fullmatch(r"\[(.*,.*|[^a-z]*|['\"].*)\]", value) else value
    return [each.strip(" '\"") for each in listed.split(";" if ";" in listed else ",")]


def _header_line(header: Any) -> int:
    if _says_no(header):
        return 0
    if not re.fullmatch(r" *[1-9]\d*(\.0)? *", str(header)):
        raise ValueError(f'header must be the line of the names, counted from 1, or "no"; not {header!r}.')
    return int(float(header))


def _skipped_lines(skip: Any) -> int:
    if not re.fullmatch(r" *\d+(\.0)? *", str(skip)):
        raise ValueError(f"skip must be the number of lines before the table, not {skip!r}.")
    return int(float(skip))


def _time_names(time: Any) -> list[str]:
    if _says_no(time):
        return []
    if isinstance(time, str) and not time.startswith("["):
        return [time]  # split only if no column has this very name
    return _items(time)
