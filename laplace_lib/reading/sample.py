"""`read_sample`: read a column of a file, put it in time order, transform it, and split it into groups.

What the values are like once read (their grid, their dependence) is the subject of `laplace_lib.sample`.
"""

from __future__ import annotations

import os
import warnings
import zlib
from collections.abc import Sequence

import numpy as np
import pandas as pd

from .._checks import Array
from .dates import Times, in_order, read_times, refuse_repeat, written
from .kinds import EXACT
from .options import READ_OPTIONS, ReadOptions
from .table import Table, read_table


def times_of(table: Table) -> Times | None:
    """Parse the times of the rows that have a value; None without a time column that varies."""
    if not table.dates:
        return None
    present = ~np.isnan(table.values)
    times = read_times({name: cells[present] for name, cells in table.dates.items()}, table.lines[present])
    return None if (times.likely[0] == times.likely[0][0]).all() else times


def _in_time_order(table: Table, times: Times | None, rows: Array, lines: Array) -> tuple[Array, list[str]]:
    if times is None or table.layout is None or not table.dates:
        reason = "There is no date column, so differences" if table.dates is None else "Differences"
        return rows, [f"{reason} follow the order of the rows."]
    order, when = in_order(times, rows)
    if (repeats := np.flatnonzero(when[1:] == when[:-1])).size:
        pair = order[repeats[0] :][:2]
        date = " ".join(written(cells[table.lines == lines[pair[0]]][0]) for cells in table.dates.values())
        raise refuse_repeat(table.layout, table.position, lines[pair], date, repeats.size / rows.size)
    columns = "column" if len(times.names) == 1 else "columns"
    notes = [f"Time order follows the {columns} {', '.join(map(repr, times.names))}."]
    return order, notes + (["The rows were put in time order."] if (order != rows).any() else [])


def _members(table: Table, present: Array) -> dict[str, tuple[Array, int]]:
    """Return each group's indices among the values present, and its count of missing ones."""
    if table.groups is None:
        count = np.count_nonzero(present)
        return {"": (np.arange(count), int(present.size - count))}
    codes, labels = pd.factorize(table.groups)
    names = np.array([label.strip().lstrip(EXACT) or "(missing)" for label in labels], object)[codes]
    members = pd.Series(names).groupby(names, sort=False).indices
    places = np.cumsum(present) - 1
    rows = {name: members[name] for name in pd.unique(names)}
    return {name: (places[each[present[each]]], int((~present[each]).sum())) for name, each in rows.items()}


def _digest(sample: pd.Series) -> int:
    return zlib.crc32(sample.to_numpy(float).tobytes())


def are_logarithms(sample: pd.Series, *sources: object) -> bool:
    """Whether the reader took these logarithms. pandas hands attrs on to any result, hence the digest."""
    return any(_digest(sample) in getattr(each, "attrs", {}).get("logarithms", ()) for each in sources)


def by_group(table: Table, transform: str, dates: pd.DatetimeIndex | None = None) -> dict[str, pd.Series]:
    """Transform the values of each group; without groups there is one, named "".

    `dates`, one for each value present, become the index. A difference has the later of its two.
    """
    present = ~np.isnan(table.values)
    values = table.values[present]
    if transform.startswith("log"):
        if (bad := np.flatnonzero(values <= 0)).size:
            raise ValueError(
                f"The logarithm needs positive values, but line {table.lines[present][bad[0]]} holds "
                f"{values[bad[0]]:g} ({bad.size:,} of {values.size:,} values are 0 or less). Choose another "
                "transform, or name it with missing if it is a code."
            )
        values = np.log(values)
    differences = transform.endswith("diff")
    times = times_of(table) if differences else None
    lines = table.lines[present] if differences else table.lines
    samples = {}
    for name, (rows, missing) in _members(table, present).items():
        notes: list[str] = []
        if differences:
            rows, notes = _in_time_order(table, times, rows, lines)
            notes += ["A difference that meets a missing value spans the gap."] if missing else []
        elif table.tabulated:
            rows = rows[np.argsort(values[rows], kind="stable")]
        samples[name] = pd.Series(
            np.diff(values[rows]) if differences else values[rows], name=table.name, copy=False
        )
        if dates is not None:
            samples[name].index = dates[rows[1:] if differences else rows]
        samples[name].attrs.update(missing=missing, notes=(*table.notes, *notes))
        if table.tabulated:
            samples[name].attrs["tabulated"] = True
        if transform == "log":
            samples[name].attrs["logarithms"] = (_digest(samples[name]),)
    return samples


def read_sample(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    *,
    sheet: str | int | None = None,
    decimal: str | None = None,
    transform: str = "none",
    by: str | int | None = None,
    header: int | str | None = None,
    missing: float | str | Sequence[float | str] | None = None,
    encoding: str | None = None,
    time: str | int | Sequence[str | int] | None = None,
    counts: str | int | None = None,
    skip: int | str | None = None,
) -> pd.Series:
    """Read one column of numbers from a text file, a workbook, or an archive that holds one.

    Parameters
    ----------
    path : str or path
        The file.
    column : str or int, optional
        Its name, in any letter case, or its position from 1; needed if several columns hold values.
    sheet : str, optional
        Its name, or that of a file in a zip; needed if there are several with numbers.
    decimal : {".", ","}, optional
        Needed only where the file leaves it open, as with "1,234".
    transform : {"none", "log", "diff", "log_diff"}
        Differences run in time order if there is a date column. A repeated date is an error.
    by : str or int, optional
        The column that names each row's series. Each is transformed apart, and the first level of the
        result's index is the series.
    header : int, False or "no", optional
        The line of the names, counted from 1; or that there are none.
    missing : number, str or list, optional
        Further marks of a missing value, such as -99.99 or ``["M", 999]``.
    encoding : str, optional
        Such as "cp932", "gbk" or "cp1251".
    time : str, int, list, False or "no", optional
        The column of the dates, or several from coarse to fine; or that the rows are in order as they are.
    counts : str or int, optional
        In a frequency table, the column that says how often each value occurred. Such a table has no
        order in time, so this rules out differences and a column for `time`.
    skip : int, optional
        The number of lines, empty ones too, to pass over before the table. Lines keep their numbers,
        in `header` and in messages.

    Returns
    -------
    pandas.Series
        Floats, without the missing values. ``attrs["missing"]`` counts those, and ``attrs["notes"]``
        says what was skipped or assumed. With `counts` the values are in ascending order, and
        ``attrs["tabulated"]`` is True.

    Warns
    -----
    UserWarning
        If a value such as -99.99 looks like a code for a missing one.

    See Also
    --------
    fit : Fit one family to the values.
    report : Say which family describes the values.
    datasets.load : Load one of the papers' data sets.
    pandas.read_csv : Read a whole table whose layout is known.

    Notes
    -----
    The encoding, the delimiter, the row of names and the decimal mark are inferred from the file. Titles,
    comments and totals are skipped. Where the file allows two readings, as "1,234" does, a `ValueError`
    names the argument that settles it.

    With the values ``x[1], ..., x[n]`` in time order, "diff" gives ``x[t] - x[t-1]`` and "log_diff" gives
    the log returns ``log(x[t]) - log(x[t-1])``, so ``n - 1`` values remain. Missing values are dropped
    first, and a difference then spans the gap. "none" and "log" keep the order of the rows.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import laplace_lib as ll
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "rain.csv")
    ...     _ = path.write_text("day;Rain\\nMon;1,5\\nTue;NA\\nWed;0,25\\n")
    ...     rain = ll.read_sample(path, "rain")
    >>> rain.tolist(), rain.attrs["missing"]
    ([1.5, 0.25], 1)
    """
    arguments = locals()
    options = ReadOptions(**{name: arguments[name] for name in READ_OPTIONS})
    table = read_table(path, options)
    samples = by_group(table, transform)
    for code in table.suspect_codes:
        warnings.warn(code.note, stacklevel=2)
    if by is None:
        return samples[""]
    joined = pd.concat(samples, names=[str(by), None])
    notes = dict.fromkeys(note for sample in samples.values() for note in sample.attrs["notes"])
    joined.attrs = {"missing": int(np.isnan(table.values).sum()), "notes": tuple(notes)}
    if transform == "log":
        joined.attrs["logarithms"] = tuple(map(_digest, samples.values()))
    if table.tabulated:
        joined.attrs["tabulated"] = True
    return joined
