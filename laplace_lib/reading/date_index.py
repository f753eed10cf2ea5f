"""Turn a table's times into calendar dates, where they leave no doubt.

A period is a `numpy.datetime64` whose unit says how long it is: a year, a month, a day or less.
"""

import re
from contextlib import suppress

import numpy as np
import pandas as pd

from .._checks import Array
from .calendar import CLOCK, MONTHS, parts
from .dates import DAY, HOUR, WITHIN_A_YEAR, WITHIN_AN_HOUR, FinerColumn, Times, is_sorted, written
from .kinds import as_label, folded
from .layout import STAMP, TIME_NAME, YEAR_NAME

_, MONTH, _, DAY_NAME = WITHIN_A_YEAR
MINUTE, SECOND = WITHIN_AN_HOUR
FIRST_YEAR = 1000  # before it, the century is missing or the numbers count something
LAST_YEAR = 2999  # 9999-12-31 is a code


class NoDatesError(ValueError):
    """The times are no dates, or it is open which ones."""


def _require(condition: Array | bool) -> None:
    if not np.all(condition):
        raise NoDatesError


def _years(numbers: Array) -> Array:
    _require((numbers % 1 == 0) & (numbers >= FIRST_YEAR) & (numbers <= LAST_YEAR))
    return (numbers - 1970).astype(np.int64).astype("datetime64[Y]")


def _part(periods: Array, numbers: Array, unit: str) -> Array:
    """Return the month ("M") or the day ("D") with that number in each period."""
    chosen = periods + (numbers - 1).astype(np.int64).astype(f"timedelta64[{unit}]")
    _require(chosen.astype(periods.dtype) == periods)
    return chosen


def _later(periods: Array, seconds: Array) -> Array:
    return periods + np.round(seconds * 1e6).astype("timedelta64[us]")


def _from_numbers(numbers: Array, name: str) -> Array:
    """Read years, or stamps such as 20240131. A counter is neither."""
    _require(np.isfinite(numbers) & (numbers % 1 == 0))
    first = f"{numbers[0]:.0f}"
    if not STAMP.fullmatch(first):
        may_be_years = TIME_NAME.fullmatch(name) or name.isdecimal()
        _require(bool(YEAR_NAME.fullmatch(name) or (may_be_years and numbers.min() >= 1800)))
        return _years(numbers)
    padded = numbers.astype(np.int64) * 10 ** (14 - len(first))
    month, day, hour, minute, second = (padded // 10**power % 100 for power in (8, 6, 4, 2, 0))
    _require((hour <= 24) & (minute < 60) & (second < 60))
    months = _part(_years(padded // 10**10), month, "M")
    if len(first) == len("202401"):
        return months
    return _later(_part(months, day, "D"), 3600 * hour + 60 * minute + second)


def _from_written(reading: Array, cells: Array) -> Array:
    """Unpack the numbers by which written dates were sorted."""
    days, clock = np.divmod(reading, DAY)
    months, day = np.divmod(days, 32)
    year, month = np.divmod(months, 100)
    years = _years(year)
    if day.any():
        return _later(_part(_part(years, month, "M"), day, "D"), clock)
    letters = {re.sub("[^a-z]", "", parts(written(cell))[0]) for cell in pd.unique(cells)}
    if letters == {"q"}:
        return _part(years, 3 * month - 2, "M")
    _require(letters <= {"", "m"})  # and not weeks or half-years
    _require(bool((month != (year + 1) % 100).any()))  # 2001-02, 2002-03 are seasons
    return _part(years, month, "M")


def _seconds(column: FinerColumn, name: str) -> Array:
    """Return what a column adds to the time of day; 0 if it is of another kind."""
    numbers = column.numbers
    if CLOCK.match(column.first):
        return numbers
    if re.fullmatch(HOUR, name) and numbers.max() > 24:  # such as 0330
        _require((numbers <= 2400) & (numbers % 100 < 60))
        return 3600 * (numbers // 100) + 60 * (numbers % 100)
    lengths = {HOUR: 3600, MINUTE: 60, SECOND: 1}
    return numbers * next((length for names, length in lengths.items() if re.fullmatch(names, name)), 0)


def _refined(periods: Array, column: FinerColumn) -> Array:
    """Narrow the periods by a column of quarters, months, days or times of day."""
    name = as_label(column.name)
    numbers = column.numbers
    _require(numbers.dtype.kind != "M" and np.isfinite(numbers))
    last = numbers.max() if name.isdecimal() else None  # all that tells of a column without a name
    is_month = re.fullmatch(MONTH, name) or last == 12 or folded(column.first) in MONTHS
    if periods.dtype == "datetime64[Y]":
        if re.match("q|trimestre", name) or column.first.startswith("Q"):
            return _part(periods, 3 * numbers - 2, "M")
        if name in ("doy", "day of year"):
            return _part(periods, numbers, "D")
        _require(bool(is_month or column.first.startswith("M")))
        return _part(periods, numbers, "M")
    if periods.dtype == "datetime64[M]":
        _require(bool(is_month or re.fullmatch(DAY_NAME, name) or last in (30, 31)))
        return periods if is_month else _part(periods, numbers, "D")
    if name == "mm" and (numbers == periods.astype("datetime64[M]").astype(int) % 12 + 1).all():
        return periods  # the month again, not the minute
    return _later(periods, _seconds(column, name))


def _dates(times: Times, reading: Array) -> Array:
    """Return the dates under one reading of the first time column."""
    first = written(times.cells[0])
    if reading.dtype.kind == "M":
        periods = reading
    elif pd.to_numeric(first.replace(",", "."), errors="coerce") == reading[0]:
        periods = _from_numbers(reading, as_label(times.names[0]))
    else:
        periods = _from_written(reading, times.cells)
    for column in [] if CLOCK.search(first) else times.finer:
        periods = _refined(periods, column)
    dates = periods.astype("datetime64[us]")  # nanoseconds would span only 1677 to 2262
    _require((dates >= np.datetime64(str(FIRST_YEAR))) & (dates < np.datetime64(str(LAST_YEAR + 1))))
    return dates


def date_index(times: Times, groups: Array | None) -> pd.DatetimeIndex | None:
    """Return the start of each row's period; None if the times are no dates, or it is open which ones."""
    found = []
    for reading in times.coarse:
        with suppress(NoDatesError):
            found.append(_dates(times, reading))
    if len(found) > 1 and (found[0] != found[1]).any():  # day first or month first: the sorted one wins
        labels = np.zeros(len(times.cells)) if groups is None else groups
        members = pd.Series(labels).groupby(labels).indices.values()
        found = [dates for dates in found if all(is_sorted(dates[rows]) for rows in members)]
    if not found or any((dates != found[0]).any() for dates in found[1:]):
        return None
    return pd.DatetimeIndex(found[0])
