"""The report's three figures. They hold none of the user's text, so they need no font for it."""

from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from .. import plots
from .._saving import as_png
from ..fitting.intervals import percent
from ..selection.candidate import Candidate
from .analysis import Analysis

WIDTH = 7.2  # inches; narrow enough for its text to be read on a phone
CURVE_WIDTHS = (3.4, 2, 1)  # each lies on the one before, and close fits would hide each other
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


def _in_order(found: Analysis) -> tuple[Figure, str]:
    figure, index = Figure((WIDTH, 2.4)), found.data.index
    ax = figure.subplots()
    has_dates = isinstance(index, pd.DatetimeIndex) and index.is_monotonic_increasing
    places = index if has_dates else np.arange(found.sample.n) + 1
    is_series = found.sample.dependence.allowed_for or found.sample.dependence.ignored
    marks: dict[str, Any] = {"lw": 0.6} if is_series else {"ls": "", "marker": ".", "ms": 3}
    ax.plot(places, found.sample.values, color="#555555", **marks)
    ax.set(ylabel="value")
    if not has_dates:
        ax.set(xlabel="place in the sample")
        ax.locator_params("x", nbins=7, integer=True)
    return figure, "Trends, cycles, or calm and wild stretches would show that neighbours are related."


def _densities(found: Analysis, models: list[Candidate]) -> tuple[Figure, str]:
    figure = Figure((WIDTH, 3.2))
    for ax, log in zip(figure.subplots(1, 2), (False, True)):
        label = "density, log scale" if log else "density"
        plots.density(found.sample.values, *(each.fit for each in models), log=log, ax=ax, ylabel=label)
        ax.locator_params("x", nbins=4)
        ax.tick_params(which="minor", labelleft=False)
        for line, width in zip(ax.lines, CURVE_WIDTHS):
            line.set_linewidth(width)
    figure.legends.clear()
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=len(models) + 1)
    return figure, "The log scale shows the tails: exponential ones are straight, and normal ones bend down."


def _quantiles(found: Analysis, models: list[Candidate]) -> tuple[Figure, str]:
    figure, level, x = Figure((WIDTH, 2.9)), found.ranking.settings.level, found.sample.values
    for ax, each in zip(figure.subplots(1, len(models), sharey=True, squeeze=False)[0], models):
        title = f"{each.label}\n({each.verdict})"
        plots.qq(
            x,
            each.fit,
            level=level,
            rng=found.ranking.settings.rng("band"),
            ax=ax,
            title=title,
            xlabel="model",
        )
        ax.set(ylabel="sample quantile", ylim=(x.min() - np.ptp(x) / 8, x.max() + np.ptp(x) / 8))
        ax.locator_params("x", nbins=3)
        ax.locator_params("y", nbins=5)
        ax.label_outer()
    figure.legends.clear()
    caption = (
        f"A model that fits keeps the points near its line. The band is where each would fall "
        f"{percent(1 - level)} of the time if the model were exact and the values independent."
    )
    return figure, f"{caption} The steps come from rounding." if found.sample.grid else caption


def pictures(found: Analysis) -> list[Picture]:
    """The models drawn are the preferred one and the next by AIC, those that pass before those that fail."""
    models = list(
        dict.fromkeys([found.ranking.preferred, *found.ranking.eligible, *found.ranking.candidates])
    )[: len(CURVE_WIDTHS)]
    with plt.style.context(["default", plots.STYLE, STYLE]):
        drawn = {
            "The data in order": _in_order(found),
            "Fitted models": _densities(found, models),
            "Q-Q plots": _quantiles(found, models),
        }
        return [Picture(title, caption, as_png(figure)) for title, (figure, caption) in drawn.items()]
