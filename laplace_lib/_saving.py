"""Tables and figures as the contents of files, for the notebooks and the report."""

import re
from io import BytesIO
from typing import Any

import pandas as pd
from matplotlib.figure import Figure


def file_name(title: str) -> str:
    """Return a title as the stem of a file name."""
    return re.sub(r"[^a-z0-9]+", "_", title.lower()).strip("_")[:60] or "untitled"


def as_png(figure: Figure) -> bytes:
    buffer = BytesIO()
    figure.savefig(buffer, format="png", metadata={"Software": None})
    return buffer.getvalue()


def _as_text(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    is_formula = (
        isinstance(cell, str) and re.match(r"[=+\-@\t\r]", cell) and not re.fullmatch(r"-[\d.e-]+", cell)
    )
    return f"'{cell}" if is_formula else cell


def as_csv(table: pd.DataFrame) -> bytes:
    """Return a table as CSV, with its index unless that only numbers the rows."""
    if isinstance(table.columns, pd.MultiIndex):  # one line of names
        table = table.set_axis([" ".join(map(str, parts)).strip() for parts in table.columns], axis="columns")
    unnamed = table.index.name is None and table.index.equals(pd.RangeIndex(len(table)))
    flat = table if unnamed else table.reset_index(allow_duplicates=True)
    return flat.map(_as_text).rename(columns=_as_text).to_csv(index=False, lineterminator="\n").encode()
