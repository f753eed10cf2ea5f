"""The report's figures: the data in order, the fitted densities and the Q-Q plots."""

import textwrap
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib import font_manager
from matplotlib.figure import Figure

from .. import plots
from .._saving import as_png
from ..fitting.intervals import percent
from ..selection.candidate import Candidate, Verdict
from .analysis import Analysis

WIDTH = 7.2  # inches; narrow enough for its text to be read on a phone
CURVE_WIDTHS = (3.4, 2, 1)  # each lies on the one before, and close fits would hide each other
LABEL_WIDTH = 26  # characters to a line of an axis label
STYLE = {
    "figure.dpi": 120,
    "axes.formatter.limits": (-3, 5),
    "date.converter": "concise",
    "agg.path.chunksize": 10_000,  # a longer jagged line overflows the renderer
}


class Picture(NamedTuple):
    title: str
    caption: str
    png: bytes


def _axis_label(found: Analysis) -> str:
    """Return the column's name in at most two lines, if there is one and the font can write it."""
    name = "" if found.data.name is None else " ".join(str(found.data.name).split())
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    if not name or not all(font.get_char_index(ord(letter)) for letter in name):
        return "value"
    return textwrap.fill(name, LABEL_WIDTH, max_lines=2, placeholder=" …").replace("$", r"\$")


def _dates(index: pd.Index) -> pd.DatetimeIndex | None:
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    elif index.inferred_type in ("date", "datetime"):
        index = pd.to_datetime(index, utc=True, errors="coerce")
    return index if isinstance(index, pd.DatetimeIndex) and not index.hasnans else None


def _in_order(found: Analysis) -> tuple[Figure, str]:
    figure = Figure((WIDTH, 2.4))
    ax = figure.subplots()
    x = found.sample.whole
    dates = _dates(found.data.index)
    places = pd.RangeIndex(1, x.size + 1) if dates is None else dates
    is_series = found.sample.dependence.allowed_for or found.sample.dependence.ignored
    is_in_order = places.is_monotonic_increasing or places.is_monotonic_decreasing
    marks: dict[str, Any] = {"lw": 0.6} if is_series and is_in_order else {"ls": "", "marker": ".", "ms": 3}
    ax.plot(places, x, color="#555555", **marks)
    ax.set(ylabel=_axis_label(found))
    if dates is None:
        ax.set(xlabel="place in the sample")
        ax.locator_params("x", nbins=7, integer=True)
    return figure, "Trends, cycles, or calm and wild stretches would show that neighbours are related."


def _densities(found: Analysis, models: list[Candidate]) -> tuple[Figure, str]:
    figure = Figure((WIDTH, 3.2))
    sample = found.sample
    for ax, log in zip(figure.subplots(1, 2), (False, True)):
        plots.draw_density(ax, sample.sorted, [each.curve for each in models], log=log, heap=sample.heap)
        ax.set(xlabel=_axis_label(found), ylabel="density, log scale" if log else "density")
        ax.locator_params("x", nbins=4)
        ax.tick_params(which="minor", labelleft=False)
        for line, width in zip(ax.lines[: len(models)], CURVE_WIDTHS):
            line.set_linewidth(width)
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=3 if sample.heap else 4)
    caption = "The log scale shows the tails: exponential ones are straight, and normal ones bend down."
    if not models:
        caption = "No model could be fitted, so the sample stands alone."
    elif sample.heap:
        caption += (
            f" The heap has no density: the bars and curves hold the other {1 - sample.heap.share:.1%}."
        )
    return figure, caption


def _quantiles(found: Analysis, models: list[Candidate]) -> tuple[Figure, str]:
    figure = Figure((WIDTH, 3))
    settings = found.ranking.settings
    x = found.sample.whole
    margin = np.ptp(x) / 8
    for ax, each in zip(figure.subplots(1, len(models), sharey=True, squeeze=False)[0], models):
        plots.qq(x, each.curve, level=settings.level, rng=settings.rng("band"), ax=ax)
        status = (
            "passed over"
            if each.verdict is Verdict.PASSES and each in found.ranking.declined
            else each.verdict
        )
        ax.set(title=f"{each.label}\n({status})", xlabel="model", ylabel=_axis_label(found))
        ax.set(ylim=(x.min() - margin, x.max() + margin))
        ax.locator_params("x", nbins=3)
        ax.locator_params("y", nbins=5)
        ax.label_outer()
    figure.legends.clear()
    caption = (
        "A model that fits keeps the points near its line. The band is where each would fall "
        f"{percent(1 - settings.level)} of the time if the model were exact and the values independent."
    )
    return figure, f"{caption} The steps come from rounding." if found.sample.grid else caption


def pictures(found: Analysis) -> list[Picture]:
    """Draw the closest model and the next by AIC, those that pass before those that fail."""
    ranking = found.ranking
    by_merit = sorted(
        ranking.candidates, key=lambda each: (each is not ranking.closest, each.verdict is not Verdict.PASSES)
    )
    models = by_merit[: len(CURVE_WIDTHS)]
    with plt.style.context(["default", plots.STYLE, STYLE]):
        drawn = {} if found.is_tabulated else {"The data in order": _in_order(found)}
        drawn["Fitted models"] = _densities(found, models)
        if models:
            drawn["Q-Q plots"] = _quantiles(found, models)
        return [Picture(title, caption, as_png(figure)) for title, (figure, caption) in drawn.items()]
