"""The ledger for a reader: tables, pictures and a summary."""

from typing import Any

import numpy as np
import pandas as pd

from .. import plots
from .ledger import Entry, Ledger
from .output import formatted

MARKS = {"reproduced": "", "explained": " ≈", "differs": " ✗"}
KEY = "Computed (printed). ≈ marks a miss that is explained, ✗ one that is not."
POINTS: dict[str, dict[str, Any]] = {
    "reproduced": {"color": "#332288", "marker": "o"},
    "explained": {"color": "#56B4E9", "marker": "s"},
    "differs": {"color": "#882255", "marker": "X"},
}


def _cell(entry: Entry | None, result: float | None) -> str:
    if entry is None or not entry.verdict:
        return formatted(result, ".4g")
    if entry.verdict == "not_checkable":
        return f"({entry.printed})"
    return f"{entry.written(entry.computed)} ({entry.printed}){MARKS[entry.verdict]}"


def side_by_side(ledger: Ledger, item: str) -> pd.DataFrame:
    """An item in the shape of the paper's table, or as a list if it has one column."""
    entries, results = ledger.entries[item], ledger.results.get(item, {})
    keys = [key for key, entry in entries.items() if entry.verdict or key in results]
    keys += [key for key in results if key not in entries]
    rows = list(dict.fromkeys(row for row, _ in keys))
    fullest = max(rows, key=[row for row, _ in keys].count)
    columns = list(dict.fromkeys(column for _, column in sorted(keys, key=lambda key: key[0] != fullest)))
    if len(columns) == 1 and all(key in entries and entries[key].verdict for key in keys):
        listed = [(e.printed, e.written(e.computed), e.verdict) for e in map(entries.__getitem__, keys)]
        return pd.DataFrame(listed, rows, ["printed", "computed", "verdict"])
    cells = [[_cell(entries.get((r, c)), results.get((r, c))) for c in columns] for r in rows]
    table = pd.DataFrame(cells, rows, columns)
    return (
        table.T if len(columns) > 4 and len(rows) <= 6 and len(rows) < len(columns) else table
    )  # to fit the page


def draw_agreement(entries: list[Entry]) -> None:
    left, right = plots.panels(2)
    right.axhspan(-1, 1, color="#E4E7EA", label="within tolerance")
    for verdict, style in POINTS.items():
        if chosen := [entry for entry in entries if entry.verdict == verdict]:
            table = np.array([(e.number, e.computed, e.tolerance, *e.departure) for e in chosen])
            printed, computed, tolerance, departure, its_tolerance = table.T
            look: dict[str, Any] = style | {"s": 14, "linewidths": 0}
            left.scatter(printed, computed, label=f"{verdict} ({len(chosen)})", **look)
            right.scatter(printed, (computed - printed) / tolerance, **look)
            if verdict == "explained":
                gaps = (departure - printed) / its_tolerance
                right.scatter(printed, gaps, 12, "#333333", marker="+", lw=0.7, label="after the departure")
    left.axline((entries[0].number,) * 2, slope=1, color=plots.GREY, lw=1, zorder=0)
    right.set_yscale("symlog", linthresh=2, linscale=2)
    low, high = right.get_ylim()
    ticks = [tick for tick in (-100, -30, -10, -3, -1, 0, 1, 3, 10, 30, 100) if low <= tick <= high]
    right.set_yticks(ticks, [str(tick) for tick in ticks])
    left.set(xlabel="printed", ylabel="computed as described")
    plots.curves([], {}, ax=right, xlabel="printed", ylabel="difference, in tolerances")


def summary(ledger: Ledger) -> str:
    verdicts = [entry.verdict for entries in ledger.entries.values() for entry in entries.values()]
    words = {
        "reproduced": "reproduced",
        "explained": "explained by a stated departure or a misprint",
        "differs": "still different",
        "not_checkable": "not checkable without the data",
        "": "not compared in this run, which has other data or settings",
    }
    parts = [f"**{verdicts.count(key)}** {text}" for key, text in words.items() if key in verdicts]
    return f"**Verdict on the {len(verdicts)} printed numbers:** {'; '.join(parts)}."
