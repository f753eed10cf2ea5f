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


def _exchange_rates(given: dict[str, Any]) -> Table:
    """Read one currency, if `column` names it; or else all four."""
    path = bundled("data") / "exchange_rates.csv"
    column = given.get("column", "per_usd")
    currencies = list(datasets.load("exchange_rates").currency.unique())
    if column.upper() in currencies:
        table = read_table(path, ReadOptions(**given | {"column": "per_usd", "by": "currency"}))
        rows = table.groups == column.upper()
        dates = table.dates and {name: each[rows] for name, each in table.dates.items()}
        one = {"values": table.values[rows], "lines": table.lines[rows], "dates": dates}
        return table._replace(name=f"{column.upper()} per USD", groups=None, **one)
    if column.lower() not in ("per_usd", "year"):
        raise ValueError(f"exchange_rates has no column {column!r}; choose from {', '.join(currencies)}.")
    table = read_table(path, ReadOptions(**given))
    pooled = f"The four currencies were pooled. For one, set column to one of {', '.join(currencies)}."
    return table if "by" in given else table._replace(notes=[pooled])


def read_data(settings: dict[str, Any]) -> tuple[dict[str, pd.Series], list[str]]:
    """Read the samples by group (one, named "", without `by`), with notes on what was read."""
    data = settings["data"]
    given = {name: settings[name] for name in READ_OPTIONS if settings.get(name) is not None}
    if data == "inpc":
        table = _inpc_table(given)
    elif data == "exchange_rates":
        table = _exchange_rates(given)
    else:
        path = bundled("data") / f"{data}.csv" if data in datasets.NAMES else data
        table = read_table(path, ReadOptions(**given))
    reading = grouped(table, settings["transform"], source=Path(data).name)
    return reading.groups, reading.notes
