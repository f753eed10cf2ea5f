"""The time order of rows."""

import re
import warnings

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from .._checks import Array
from .cells import EXACT, shown

PERIOD = re.compile(r"(\d{4})[- ]?[QM](\d\d?)", re.IGNORECASE)
UNGUESSED = ["ISO8601", "%m/%Y", "%b %Y", "%B %Y", "%b-%y", "%d-%b-%y", "%b %d, %Y"] + [
    sep.join(order) + time
    for sep in "/.-"
    for order in (("%d", "%m", "%y"), ("%m", "%d", "%y"))
    for time in ("", " %H:%M")
]


def _readings(cells: Array, lines: Array) -> list[Array]:
    """The times under every format that fits all the cells."""
    first = str(cells[0])
    if re.fullmatch(rf"{EXACT}?\d+(\.\d*)?", first):
        tried = [pd.to_numeric(pd.Series(cells, dtype=object).str.removeprefix(EXACT), errors="coerce")]
    elif PERIOD.fullmatch(first):
        parts = pd.Series(cells, dtype=object).str.extract(PERIOD).astype(float)
        tried = [parts[0] * 100 + parts[1]]
    else:
        with warnings.catch_warnings(action="ignore"):
            guesses = {guess_datetime_format(first, dayfirst=day) for day in (False, not first[:4].isdigit())}
        formats = [
            form for form in sorted(filter(None, guesses)) + UNGUESSED
            if pd.notna(pd.to_datetime(first, format=form, errors="coerce", utc=True))
        ]  # fmt: skip
        texts = pd.Series(cells, dtype=object)
        tried = []
        for form in formats:
            tried.append(pd.to_datetime(texts, format=form, errors="coerce", utc=True).dt.tz_localize(None))
            if first[:4].isdigit() and tried[-1].notna().all():  # with the year first there is no doubt
                break
    if complete := [times.to_numpy() for times in tried if times.notna().all()]:
        return complete
    at = max((int(times.isna().argmax()) for times in tried), default=0)
    raise ValueError(
        f"Line {lines[at]} has the date {shown(cells[at])}, which cannot be read; write it as 2024-01-31."
    )


def time_order(cells: Array, lines: Array) -> tuple[Array, list[str]]:
    """The permutation that sorts the rows by date, and what to tell the user."""
    readings = _readings(cells, lines)
    orders = [np.argsort(times, kind="stable") for times in readings]
    if any((order != orders[0]).any() for order in orders):
        # Only one reading leaves the file sorted, forwards or backwards: that is no accident.
        tidy = [i for i, order in enumerate(orders) if len(set(np.diff(order))) == 1]
        if not tidy:
            raise ValueError(
                f"Dates such as {shown(cells[0])} are ambiguous: day first and month first give different "
                "orders. Write them as 2024-01-31."
            )
        readings, orders = [readings[tidy[0]]], [orders[tidy[0]]]
    order, times = orders[0], readings[0][orders[0]]
    moved, repeats = (np.diff(order) < 0).any(), np.flatnonzero(times[1:] == times[:-1])
    if repeats.size and moved:
        first, second = lines[order[repeats[0] : repeats[0] + 2]]
        raise ValueError(
            f"Lines {first} and {second} have the same date and the file is not in time order, so the "
            "order of "
            "the values is unknown. Sort the file, or separate its series with by."
        )
    notes = ["The rows were put in time order."] if moved else []
    return order, notes + ["Some dates repeat; their rows keep the order of the file."] * bool(repeats.size)
