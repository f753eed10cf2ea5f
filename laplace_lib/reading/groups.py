"""Read a file's samples by group, with notes on what was read."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._checks import one_sample
from ..sample.record import MIN_VALUES
from .date_index import date_index
from .dates import in_order, written
from .options import TRANSFORMS, ReadOptions
from .sample import by_group, times_of
from .table import Table, read_table

MOST_GROUPS = 50


class Reading(NamedTuple):
    """The samples of a file, and what the report says about their source."""

    groups: dict[str, pd.Series]  # without `by` there is one, named ""; indexed by their dates, if any
    column: str
    missing: int
    notes: list[str]  # the first says how many values were read, and from where
    dates: tuple[str, str] | None  # the first and the last, as the file writes them


def _problem(sample: pd.Series) -> str | None:
    """Say why a sample cannot be fitted; None if it can."""
    try:
        one_sample(sample, MIN_VALUES)
    except ValueError as error:
        return str(error)
    return None


def _dates(table: Table) -> tuple[pd.DatetimeIndex | None, tuple[str, str] | None]:
    """Return the date of each value, and the first and the last as written, as far as they can be read."""
    index = span = None
    with suppress(ValueError):  # only a difference needs the dates
        if (times := times_of(table)) is not None:
            index = date_index(times, None if table.groups is None else table.groups[~np.isnan(table.values)])
            order, _ = in_order(times, np.arange(len(times.cells)))
            span = written(times.cells[order[0]]), written(times.cells[order[-1]])
    return index, span


def grouped(table: Table, transform: str, source: str) -> Reading:
    """Split a table into the groups that can be fitted. `source` names the file in the notes."""
    index, span = _dates(table)
    groups = by_group(table, transform, index)
    if len(groups) > MOST_GROUPS:
        raise ValueError(f"by gives {len(groups):,} groups; the limit is {MOST_GROUPS}.")
    problems = {name: problem for name, sample in groups.items() if (problem := _problem(sample))}
    if len(problems) == len(groups):
        raise ValueError(next(iter(problems.values())))
    missing = int(np.isnan(table.values).sum())
    count = table.values.size - missing
    notes = [
        f"Read {count:,} values of {table.name!r} from {source!r}; {missing:,} missing.",
        *dict.fromkeys(note for sample in groups.values() for note in sample.attrs["notes"]),
    ]
    if transform != "none":
        notes.append(f"The transform {transform} leaves {sum(map(len, groups.values())):,} values.")
    notes += [f"The group {name!r} is left out. {problem}" for name, problem in problems.items()]
    label = TRANSFORMS[transform].format(table.name)
    kept = {name: sample.rename(label) for name, sample in groups.items() if name not in problems}
    return Reading(kept, table.name, missing, notes, span)


def read_groups(path: str | os.PathLike[str], **given: Any) -> Reading:
    """Read a file's samples by group. The options are those of `read_sample`, and may be given as text."""
    options = ReadOptions(**given)
    table = read_table(path, options)
    return grouped(table, options.transform, Path(path).name)
