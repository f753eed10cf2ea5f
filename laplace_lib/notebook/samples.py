"""Read the sample that a notebook's `data` parameter names."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import datasets
from .._files import bundled
from ..reading.groups import grouped
from ..reading.options import READ_OPTIONS, ReadOptions
from ..reading.table import Table, read_table


def _inpc_table(given: dict[str, Any]) -> Table:
    """Load the INPC series as if it were a file's only column."""
    harmless = ("transform", "decimal")
    about_the_file = {name: value for name, value in given.items() if name not in harmless}
    if about_the_file not in ({}, {"column": "inpc"}):
        raise ValueError("The inpc series has no columns, sheets or groups to choose from.")
    values = datasets.load("inpc").to_numpy()
    return Table("inpc", values, lines=np.arange(len(values)) + 2, notes=[])


def read_data(settings: dict[str, Any]) -> tuple[dict[str, pd.Series], list[str]]:
    """Read the samples by group (one, named "", without `by`), with notes on what was read."""
    data = settings["data"]
    given = {name: settings[name] for name in READ_OPTIONS if settings.get(name) is not None}
    if data == "inpc":
        table = _inpc_table(given)
    else:
        path = bundled("data") / f"{data}.csv" if data in datasets.NAMES else data
        table = read_table(path, ReadOptions(**given))
    reading = grouped(table, settings["transform"], source=Path(data).name)
    return reading.groups, reading.notes
