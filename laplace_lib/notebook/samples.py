"""The sample that the `data` parameter names."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import datasets
from .._checks import one_sample
from .._files import bundled
from ..gof.statistics import MIN_VALUES
from ..reading.sample import TRANSFORMS, by_group, load_table, transformed
from ..reading.table import Table

MOST_GROUPS = 50


def _table(settings: dict[str, Any]) -> Table:
    data = settings["data"]
    if data == "inpc":
        if settings["column"] not in (None, "inpc") or settings["sheet"] or settings.get("by"):
            raise ValueError("The inpc series has no columns, sheets or groups to choose from.")
        values = datasets.load(data).to_numpy()
        return Table(data, values, np.arange(len(values)) + 2, None, None, [])
    path = bundled("data") / f"{data}.csv" if data in datasets.NAMES else data
    options = {name: settings[name] for name in ("column", "sheet", "decimal", "transform")}
    return load_table(path, **options, by=settings.get("by"))


def _problem(sample: pd.Series) -> str | None:
    try:
        one_sample(sample, MIN_VALUES)
    except ValueError as error:
        return str(error)
    return None


def read_groups(settings: dict[str, Any]) -> tuple[dict[str, pd.Series], list[str]]:
    """The samples by group (one, named "", without `by`), and sentences on what was read."""
    table, transform = _table(settings), settings["transform"]
    groups = (
        by_group(table, transform) if settings.get("by") else {"": transformed(table, slice(None), transform)}
    )
    if len(groups) > MOST_GROUPS:
        raise ValueError(f"by gives {len(groups):,} groups; the limit is {MOST_GROUPS}.")
    problems = {name: problem for name, sample in groups.items() if (problem := _problem(sample))}
    if len(problems) == len(groups):
        raise ValueError(next(iter(problems.values())))
    missing = int(np.isnan(table.values).sum())
    report = [
        f"Read {table.values.size - missing:,} values of {table.name!r} from "
        f"{Path(settings['data']).name!r}; "
        f"{missing:,} missing.",
        *dict.fromkeys(note for sample in groups.values() for note in sample.attrs["notes"]),
    ]
    if transform != "none":
        report.append(f"The transform {transform} leaves {sum(map(len, groups.values())):,} values.")
    report += [f"The group {name!r} is left out. {problem}" for name, problem in problems.items()]
    label = TRANSFORMS[transform].format(table.name)
    return {name: sample.rename(label) for name, sample in groups.items() if name not in problems}, report
