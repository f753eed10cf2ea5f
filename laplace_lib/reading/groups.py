"""Read a file's samples by group, with notes on what was read."""

import os
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._checks import one_sample
from ..gof.statistics import MIN_VALUES
from .dates import in_order, written
from .options import TRANSFORMS, ReadOptions
from .sample import by_group, times_of
from .table import Table, read_table

MOST_GROUPS = 50


class Reading(NamedTuple):
    """The samples of a file, and what the report says about their source."""

    groups: dict[str, pd.Series]  # without `by` there is one, named ""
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


def _span(table: Table) -> tuple[str, str] | None:
    """Return the first and the last date, if the table has dates that can be read."""
    try:
        if (times := times_of(table)) is None:
            return None
        order, _ = in_order(times, np.arange(len(times.cells)))
    except ValueError:  # only a difference needs the dates
        return None
    return written(times.cells[order[0]]), written(times.cells[order[-1]])


def grouped(table: Table, transform: str, source: str) -> Reading:
    """Split a table into the groups that can be fitted. `source` names the file in the notes."""
    groups = by_group(table, transform)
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
    return Reading(kept, table.name, missing, notes, _span(table))


def read_groups(path: str | os.PathLike[str], **given: Any) -> Reading:
    """Read a file's samples by group. The options are those of `read_sample`, and may be given as text."""
    options = ReadOptions(**given)
    table = read_table(path, options, with_dates=True)
    return grouped(table, options.transform, Path(path).name)
