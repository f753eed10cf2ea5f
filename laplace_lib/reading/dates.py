"""Find the time columns of a table, and sort its rows by them."""

import re
from statistics import mode
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._checks import Array
from .calendar import CLOCK, MONTHS, parts, seconds
from .kinds import EXACT, MIDNIGHT, Kind, folded, is_year, shown, whole
from .layout import STAMP, TIME_NAME, Layout

ROW_ORDER = 'say time="no" if the rows run from the oldest to the newest'
OVERRIDE = f"name the time column with time, or {ROW_ORDER}"
WHERE_BY_IS = "(in read_sample, the report and notebook 6)"  # the other notebooks take one sample
TWO_KEYS = "Where two columns name a series, join them into one, or keep one series in the file."
DAY = 86_400
LAST_CLOCK = 240_000  # 24:00:00, written without its colons
WORDS = MONTHS | {"i": 1, "ii": 2, "iii": 3, "iv": 4}
WITHIN_A_YEAR = (  # the names of such columns, from coarse to fine
    r"q(uarter|tr|uartal)?|trimestre|period",
    r"month|mon?|mm|mnth|monat|mois|m[eê]s|mese|месяц|月",
    r"week|wk|woche",
    r"day|d[ady]|doy|day of year|tag|jour|d[ií]a|giorno|день|日",
)
HOUR = r"(hour|hr|hh|time|hora|heure|stunde|uhrzeit|zeit|время|時刻|时间)( .*)?"
WITHIN_AN_HOUR = (r"minute|min|mi|mn|mm", r"second|sec|ss")
SEASON_NAME = re.compile(r"seas(on)?|saison|semester|half|term")
MONTH_INITIALS = "jfmamjjasond" * 2  # a season such as DJF is a run of them
KEY_COLUMNS = 20  # the first ones, among which an unnamed time is looked for
MANY_REPEATS = 0.2  # the share of rows with a repeated date that suggests several series
LONGEST_STEP = 10  # years between rows, up to which a two-digit year is followed across a century


class FinerColumn(NamedTuple):
    """A further time column, such as the months beside the years."""

    name: str
    first: str  # its first cell
    numbers: Array


class Times(NamedTuple):
    """The possible interpretations of the time columns, as values that sort like the times."""

    names: list[str]
    cells: Array  # of the first column
    likely: list[Array]
    unlikely: list[Array]  # such as 24-01-31; believed only where the file is sorted under them
    coarse: list[Array]  # the likely ones of the first column alone
    finer: list[FinerColumn]


def time_columns(layout: Layout, value: int, asked: list[str] | None) -> list[int]:
    """Find the column of dates or years, then finer ones that may break its ties."""
    if asked is not None:
        if len(asked) == 1 and not layout.matches(asked[0]):
            asked = [name.strip() for name in re.split("[,;]", asked[0])]
        return [layout.find(name, "time") for name in asked]
    others = [j for j in range(layout.width) if j != value]
    found = sorted(filter(layout.is_time, others), key=lambda j: layout.kinds[j] != Kind.DATE)
    if not found:
        return [j for j in others[:KEY_COLUMNS] if _may_be_time(layout, j)][:1]
    small = [j for j in others if all(_fraction(cell) < LAST_CLOCK for cell in layout.filled(j))]
    hourly = [j for j in small if re.fullmatch(HOUR, layout.label(j))]
    # A date that never changes is that of the whole file, or of a day that has many rows.
    chosen = [next((j for j in found if len(set(layout.filled(j))) > 1 and j not in hourly), found[0])]
    for names in (*WITHIN_A_YEAR, HOUR, *(WITHIN_AN_HOUR if hourly else ())):
        chosen += [j for j in small if j not in chosen and re.fullmatch(names, layout.label(j))][:1]
    while chosen[-1] + 1 in small and chosen[-1] + 1 not in chosen and _refines(layout, chosen):
        chosen.append(chosen[-1] + 1)
    return chosen


def _may_be_time(layout: Layout, j: int) -> bool:
    """Whether a column holds successive months, or years or day counts in falling order."""
    cells = layout.filled(j)
    if set(np.diff([MONTHS.get(folded(cell), np.nan) for cell in cells]) % 12) in ({1}, {11}):
        return True
    counts = re.fullmatch("|".join([TIME_NAME.pattern, *WITHIN_A_YEAR[1:], "t"]), layout.label(j))
    pattern = r"\d+" if counts and layout.kinds[j] == Kind.NUMBER else r"\b(1[89]|20)\d\d\b"
    found = [re.search(pattern, cell) for cell in cells] if counts or layout.kinds[j] == Kind.TEXT else []
    steps = np.diff([int(each[0][:18]) if each else np.nan for each in found])
    return bool((steps <= 0).all() and (steps < 0).any())


def _refines(layout: Layout, chosen: list[int]) -> bool:
    """Whether the next column, whatever its name, holds the months of those years, their days, or a clock."""
    cells = layout.filled(chosen[-1] + 1)
    if all(map(CLOCK.match, cells)) or all(folded(cell) in MONTHS for cell in cells):
        return bool(cells)
    ends = {1: (12,), 2: (30, 31)}.get(len(chosen), ())
    return not layout.header and is_year(layout.columns[chosen[0]][0]) and max(map(_fraction, cells)) in ends


def _fraction(cell: str) -> float:
    """Convert a month, a day or a time of day to a number: 3, March, M03, 0300 UTC, 03:00."""
    if CLOCK.match(cell):
        return seconds([cell])[0]
    digits = re.fullmatch(rf"[{EXACT}QMW]?(\d+)( ?(UTC|[hZ月日]))?", cell)
    return int(digits[1]) if digits else WORDS.get(folded(cell).rstrip("."), np.nan)


def _fractions(column: Array) -> Array:
    codes, distinct = pd.factorize(column, use_na_sentinel=False)
    cells = [written(cell) for cell in distinct]
    return np.array(seconds(cells) if all(map(CLOCK.match, cells)) else list(map(_fraction, cells)))[codes]


def _with_century(years: Array) -> Array:
    followed = np.unwrap(years, period=100)
    if np.abs(np.diff(followed)).max(initial=0) <= LONGEST_STEP:
        return followed
    seen = np.unique(years)  # otherwise the century turns in the longest gap
    return (years - seen[np.diff(seen, prepend=seen[-1] - 100).argmax()]) % 100


def _typical(column: Array) -> str:
    """Return a cell of the commonest shape, by which the others are judged."""
    some = [written(cell) for cell in column[:: len(column) // 100 + 1]]
    shapes = [parts(CLOCK.sub("", cell))[0] for cell in some]
    return some[shapes.index(mode(shapes))]


def _written_dates(column: Array) -> tuple[list[Array], list[Array]]:
    """Parse dates in each likely and unlikely order of day, month and year; NaN where one fails."""
    codes, distinct = pd.factorize(column)
    cells = [cell.strip() for cell in distinct]
    days = [parts(CLOCK.sub("", cell)) for cell in cells]
    shape, first, named = parts(CLOCK.sub("", _typical(column)))
    if shape in ("", "M"):  # a clock alone, or a month alone
        within = _fractions(column)
        return [np.unwrap(within, period=12) if shape else within], []
    clock = np.array(seconds(cells))[codes]
    blank = (np.nan,) * len(first)
    numbers = np.array([n if len(n) == len(first) and at == named else blank for _, n, at in days])[codes]
    likely: list[Array] = []
    unlikely: list[Array] = []
    for order in {2: ["my", "ym", "md", "dm"], 3: ["mdy", "dmy", "ymd"]}.get(len(first), []):
        if named not in (-1, order.find("m")) or any(n > 99 and part != "y" for n, part in zip(first, order)):
            continue
        year, month, day = (numbers[:, order.find(part)] if part in order else 0 * clock for part in "ymd")
        short = np.nanmax(year) < 100
        fits = ((month <= 12) | (len(order) == 2 and not short)) & (day <= 31) & (short | (year > 999))
        if np.isfinite(year).all() and short:
            year = _with_century(year)
        times = np.where(fits, ((year * 100 + month) * 32 + day) * DAY + clock, np.nan)
        if (clock // DAY).any() and fits.all():  # an offset moves some to another day, and perhaps month
            months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
            times = months + (1e6 * ((day - 1) * DAY + clock)).astype("timedelta64[us]")
        (unlikely if short and order[-1] != "y" else likely).append(times)
    return likely, unlikely


def _packed_dates(numbers: Array) -> tuple[list[Array], list[Array]] | None:
    """Parse numbers such as 31012024 or 240131 as dates, if all are; 20240131 sorts as it is."""
    digits = len(f"{numbers.max():.0f}")
    some = numbers[:: len(numbers) // 100 + 1]
    if digits not in (6, 8) or (numbers % 1).any() or all(STAMP.fullmatch(f"{n:.0f}") for n in some):
        return None
    if (numbers // 10 ** (digits - 4) % 100 > 31).any():
        return None
    texts = (f"{number:0{digits}.0f}" for number in numbers)
    readings = _written_dates(np.array([f"{text[:2]}-{text[2:4]}-{text[4:]}" for text in texts], object))
    return readings if any(np.isfinite(times).all() for each in readings for times in each) else None


def _readings(cells: Array, lines: Array) -> tuple[list[Array], list[Array]]:
    """Return the likely and the unlikely interpretations of a time column that fit all its cells."""
    readings: tuple[list[Array], list[Array]]
    if cells.dtype == float or re.fullmatch(r"-?\d+([.,]\d*)?", _typical(cells)):
        plain = cells if cells.dtype == float else [written(cell).replace(",", ".") for cell in cells]
        numbers = np.asarray(pd.to_numeric(plain, errors="coerce"))
        readings = _packed_dates(numbers) or ([numbers], [])
    else:
        if re.match(r"\d{4}-\d\d-", cells[0]):  # quick, and heeds time zones
            stamps = pd.to_datetime(cells, format="ISO8601", errors="coerce", utc=True, cache=False)
            if stamps.notna().all():
                return [stamps.tz_localize(None).to_numpy()], []
        readings = _written_dates(cells)
    likely, unlikely = ([times for times in each if not np.isnan(times).any()] for each in readings)
    if likely or unlikely:
        return (likely, unlikely) if likely else (unlikely, [])
    at = max((int(np.isnan(times).argmax()) for each in readings for times in each), default=0)
    problem = f"Line {lines[at]} has the date {shown(written(cells[at]))}, which cannot be read."
    if any((times[1:] < times[:-1]).any() for each in readings for times in each):  # so row order is no cure
        raise ValueError(f"{problem} Write it like the other dates, or remove its row.")
    raise ValueError(f"{problem} Write it as 2024-01-31, {OVERRIDE}.")


def written(cell: str | float) -> str:
    """Return a date as the file writes it."""
    if isinstance(cell, str):
        return cell.strip().removeprefix(EXACT).removesuffix(MIDNIGHT)
    return "" if np.isnan(cell) else f"{cell:.15g}"


def read_times(columns: dict[str, Array], lines: Array) -> Times:
    """Parse the time columns, using a later one only while the earlier ones leave ties."""
    (name, cells), *finer = columns.items()
    likely, unlikely = _readings(cells, lines)
    times = Times([name], cells, likely, unlikely, coarse=likely.copy(), finer=[])
    for name, column in finer:
        if pd.Index(times.likely[0]).is_unique:
            break
        within = _fractions(column)
        if np.isnan(within).any():
            within = _readings(column, lines)[0][0]
        rank = np.unique(within, return_inverse=True)[1]
        times.names.append(name)
        times.finer.append(FinerColumn(name, written(column[0]), within))
        for readings in (times.likely, times.unlikely):
            readings[:] = [np.unique(each, return_inverse=True)[1] * len(rank) + rank for each in readings]
    return times


def is_sorted(times: Array) -> bool:
    """Whether the times run forwards or backwards."""
    return bool((times[1:] >= times[:-1]).all() or (times[1:] <= times[:-1]).all())


def in_order(times: Times, rows: Array) -> tuple[Array, Array]:
    """Sort the rows by time, and return them with their times."""
    # If a reading leaves the file sorted, forwards or backwards, that is no accident.
    readings = (
        [reading for reading in times.likely if is_sorted(reading[rows])]
        or [reading for reading in times.unlikely if is_sorted(reading[rows])]
        or times.likely
    )
    orders = [rows[np.argsort(reading[rows], kind="stable")] for reading in readings]
    if any((order != orders[0]).any() for order in orders):
        raise ValueError(
            f"Dates such as {shown(written(times.cells[rows[0]]))} are ambiguous: day first and month first "
            f"give different orders. Write them as 2024-01-31, {OVERRIDE}."
        )
    return orders[0], readings[0][orders[0]]


def _holds_seasons(layout: Layout, j: int) -> bool:
    spelled = all(len(cell) > 2 and folded(cell) in MONTH_INITIALS for cell in layout.columns[j])
    return spelled or bool(SEASON_NAME.fullmatch(layout.label(j)))


def refuse_repeat(layout: Layout, value: int, lines: Array, date: str, share: float) -> ValueError:
    """Build the error for two lines with one date. `share` is that of all the rows that repeat a date."""
    first, second = lines
    pairs = enumerate(zip(layout.text.cells(first), layout.text.cells(second), layout.kinds))
    apart = [
        j for j, (one, other, kind) in pairs
        if j != value and one != other and (kind == Kind.TEXT or whole(one) is not None)
    ]  # fmt: skip
    start = f"Lines {first} and {second} have the same date, {date}, so their difference has no order."
    if not apart or share < MANY_REPEATS:
        return ValueError(f"{start} Remove one of them, {OVERRIDE}.")
    key = min(apart, key=lambda j: (layout.kinds[j] != Kind.TEXT, len(set(layout.columns[j]))))
    name = layout.name(key)
    if _holds_seasons(layout, key):
        return ValueError(f"{start} The column {name!r} seems to hold seasons. For one series, {ROW_ORDER}.")
    return ValueError(
        f"{start} The column {name!r} may hold several series: part them with by={name!r} {WHERE_BY_IS}. "
        f"{TWO_KEYS} If it is one series, {OVERRIDE}."
    )
