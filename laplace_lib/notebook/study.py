"""A table from `power` for a reader: with its errors, as a picture, and in words."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from .. import plots
from .output import literal

CLEAR = 2  # standard errors
CLEAR_OF_LEVEL = 3  # one of several rates strays from the level by two too often
MARKERS = "osD^vP*X"
CASE = ["alternative", "n"]


def with_errors(powers: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each law and size, and a column for each statistic."""
    cells = [f"{row.power:.3f} ± {row.standard_error:.3f}" for row in powers.itertuples()]
    return powers.assign(cell=cells).pivot_table("cell", CASE, "statistic", aggfunc="first", sort=False)


def draw_powers(powers: pd.DataFrame, level: float) -> None:
    cases = powers.groupby(CASE, sort=False)
    places = cases.ngroup()
    statistics = powers.groupby("statistic", sort=False)
    (ax,) = plots.panels(figsize=(7.5, min(1.2 + cases.ngroups * (0.2 + 0.07 * statistics.ngroups), 40)))
    for number, (name, rows) in enumerate(statistics):
        offset = 0.7 * (number + 0.5) / statistics.ngroups - 0.35
        marker = MARKERS[number % len(MARKERS)]
        errors = CLEAR * rows.standard_error
        ax.errorbar(rows.power, places[rows.index] + offset, None, errors, marker, ms=4, lw=1, label=name)
    ax.axvline(level, color="black", ls=":", lw=1, label=f"the {100 * level:g}% level")
    ax.set_yticks(range(cases.ngroups), [f"{law}, n = {n}" for (law, n), _ in cases])
    ax.set_yticks(np.arange(cases.ngroups) + 0.5, minor=True)
    ax.grid(axis="y", which="minor", color=plots.GREY, lw=0.5)
    plots.finish(ax, xlabel="share of samples rejected", xlim=(0, None), ylim=(cases.ngroups - 0.5, -0.5))


def _on_sizes(rows: pd.DataFrame, level: float) -> str:
    off = rows[abs(rows.power - level) > CLEAR_OF_LEVEL * rows.standard_error.max()]
    if off.empty:
        return f"these are sizes, and none is clearly off the level (by {CLEAR_OF_LEVEL} standard errors)"
    sizes = ", ".join(f"{row.statistic} ({row.power:.3f})" for row in off.itertuples())
    return f"these are sizes, and the level is clearly missed by {sizes}"


def _on_powers(rows: pd.DataFrame, level: float) -> str:
    best = rows.loc[rows.power.idxmax()]
    if best.power - level <= CLEAR_OF_LEVEL * best.standard_error:
        return "no test rejects clearly more often than the level"
    noise = CLEAR * np.hypot(best.standard_error, rows.standard_error)
    leaders = rows.statistic[best.power - rows.power <= noise]
    if len(leaders) > 1:
        return (
            f"no clear leader; {', '.join(leaders)} are within the noise of the best power, {best.power:.2f}"
        )
    return f"**{best.statistic} leads**, with a power of {best.power:.2f}"


def conclusion(powers: pd.DataFrame, level: float, true_models: Collection[str]) -> str:
    """Say of each law and size which test leads. `true_models` are the laws that belong to the family."""
    lines = [f"**Conclusion.** At {100 * level:g}%, where a lead must exceed {CLEAR} standard errors:\n"]
    for (law, n), rows in powers.groupby(CASE, sort=False):
        finding = _on_sizes(rows, level) if law in true_models else _on_powers(rows, level)
        lines.append(f"- {literal(law)}, n = {n}: {finding}.")
    return "\n".join(lines)
