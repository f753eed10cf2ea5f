"""Figures in one style. Each function draws on `ax`, or on new axes, and returns it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ._checks import Array, Seed, fraction, one_sample
from .families import family_named
from .fitting.fit import Fit
from .gof.statistics import STATISTICS
from .gof.testing import GoodnessOfFit
from .sample.heaps import Heap
from .selection.candidate import Curve
from .simulation import simulate

__all__ = ["COLOURS", "STYLE", "curves", "density", "ecdf", "finish", "null_distribution", "panels", "qq"]

COLOURS = {  # From the palettes of Okabe and Ito and of Tol, which colour-blind readers can tell apart
    "laplace": "#E69F00",
    "skew_laplace": "#0072B2",
    "modified_laplace": "#009E73",
    "beta_laplace": "#D55E00",
    "normal": "#333333",
    "beta_normal": "#CC79A7",
    "logistic": "#56B4E9",
    "student_t": "#882255",
    "generalized_normal": "#332288",
    "lognormal": "#999933",
    "gamma": "#44AA99",
}
DASHES = {
    "laplace": (5, 2),
    "normal": (1, 1.5),
    "beta_normal": (5, 1.5, 1, 1.5),
    "generalized_normal": (3, 1.5),
    "gamma": (8, 2),
}
GREY = "#C8CDD2"  # the data
PALE_BLUE = "#BBD5EA"  # what chance would give
STYLE: dict[Any, Any] = {
    "figure.figsize": (7, 3.6),
    "figure.dpi": 100,
    "figure.constrained_layout.use": True,
    "figure.constrained_layout.hspace": 0.08,
    "figure.constrained_layout.wspace": 0.04,
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": plt.cycler(color=["#332288", "#56B4E9", "#999933", "#AA4499", "#44AA99", "#777777"]),
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.7,
}
UNSEEN_TAIL = 0.002  # of a null law; drawing it would leave the picture mostly empty
HIGHEST_PEAK = 2.5  # times the highest bar; a density that rises without bound would flatten the bars
MOST_POINTS = 500  # drawn of a sample; more would add bytes and nothing to see


def _literal(text: object) -> str:
    """Escape dollar signs, between which Matplotlib would read mathematics."""
    return str(text).replace("$", r"\$")


def label_of(x: Any) -> str:
    name = getattr(x, "name", None)
    return "value" if name is None else _literal(name)


def _style_of(fit: Fit | Curve) -> dict[str, Any]:
    dashes = DASHES.get(fit.family, ())
    return {"color": COLOURS.get(fit.family), "dashes": dashes, "label": family_named(fit.family).label}


def finish(ax: Axes, **labels: Any) -> Axes:
    """Pass `labels` to ``ax.set``, and give the figure one legend, to the right, where it hides no data."""
    ax.set(**labels)
    figure: Any = ax.figure
    entries = {
        text: handle for each in figure.axes for handle, text in zip(*each.get_legend_handles_labels())
    }
    if figure.get_constrained_layout():
        figure.legends.clear()
        if entries:
            figure.legend(entries.values(), entries.keys(), loc="outside right center")
    elif ax.get_legend_handles_labels()[0]:
        ax.legend()
    return ax


def _axes(ax: Axes | None) -> Axes:
    return panels()[0] if ax is None else ax


def _ranks(n: int) -> Array:
    """Choose the order statistics to draw: all of a small sample; of a large one, more towards its ends."""
    ends = np.geomspace(1, n, MOST_POINTS // 4).astype(int) - 1
    return np.unique(
        np.concatenate([ends, n - 1 - ends, np.linspace(0, n - 1, MOST_POINTS).round().astype(int)])
    )


def panels(count: int = 1, columns: int = 3, **options: Any) -> list[Axes]:
    """Make a new figure with `count` axes, at most `columns` to a row. Options go to ``plt.subplots``."""
    columns = min(count, columns)
    rows = -(-count // columns)
    size = (7.5, 3.5) if count == 1 else (9.5, 0.5 + 2.6 * rows)
    options = {"figsize": size, "layout": "constrained", **options}
    axes = list(plt.subplots(rows, columns, squeeze=False, **options)[1].ravel())
    for spare in axes[count:]:
        spare.remove()
    return axes[:count]


def curves(grid: ArrayLike, lines: dict[str, Any], *, ax: Axes | None = None, **labels: Any) -> Axes:
    """Draw one line for each entry of `lines`: values on `grid`, or a function of it.

    A line named like a family gets the family's colour. `labels` go to ``ax.set``.
    """
    ax = _axes(ax)
    colours = {family_named(name).label: colour for name, colour in COLOURS.items()}
    for name, line in lines.items():
        ax.plot(grid, line(grid) if callable(line) else line, label=name, color=colours.get(name))
    return finish(ax, **labels)


def _bar_edges(x: Array, low: float, high: float) -> Array:
    """Choose the bars of a sorted sample's histogram."""
    edges = np.linspace(low, high, int(np.clip(1.5 * x.size**0.5, 5, 60)) + 1)
    inside = x[(x >= low) & (x <= high)]
    gaps = np.diff(np.unique(inside))
    step = gaps.min() if gaps.size else 0
    if step <= (high - low) / 300:
        return edges
    # Whole cells of rounded data go to a bar, or the bars would alternate.
    width = step * np.ceil((edges[1] - edges[0]) / step - 0.25).clip(1)
    return np.arange(inside[0] - step / 2, high + width, width)


def draw_density(
    ax: Axes, x: Array, fits: Sequence[Fit | Curve], *, log: bool, heap: Heap | None = None
) -> None:
    """Draw the histogram of a sorted sample, fitted densities, and a heap that was set aside from it."""
    low, high = x[[0, -1]]
    lower, upper = np.quantile(x, [0.05, 0.95])
    if upper > lower:  # a far outlier would squeeze the rest into one bar
        low = max(low, lower - 3 * (upper - lower))
        high = min(high, upper + 3 * (upper - lower))
    edges = _bar_edges(x, low, high)
    heights = np.histogram(x, edges)[0] / ((heap.total if heap else x.size) * np.diff(edges))
    beyond = np.count_nonzero((x < edges[0]) | (x > edges[-1]))
    label = f"sample ({beyond:,} off the axis)" if beyond else "sample"
    ax.stairs(heights, edges, fill=True, color=GREY, label=label)

    grid = np.linspace(1.08 * low - 0.08 * high, 1.08 * high - 0.08 * low, 801)
    for fit in fits:
        ax.plot(grid, fit.dist.pdf(grid), **_style_of(fit))
    if heap:
        ax.axvline(
            heap.value, color="black", lw=1, ls="-.", label=f"heap: {heap.share:.1%} at {heap.value:.6g}"
        )
    if log:
        ax.set(yscale="log", ylim=(heights[heights > 0].min() / 5, heights.max() * 2.5))
    elif ax.get_ylim()[1] > HIGHEST_PEAK * heights.max():
        ax.set(ylim=(0, HIGHEST_PEAK * heights.max()))


def density(x: ArrayLike, *fits: Fit, log: bool = False, ax: Axes | None = None, **labels: Any) -> Axes:
    """Draw a histogram with fitted densities. On a `log` scale a Laplace tail is a straight line."""
    ax = _axes(ax)
    draw_density(ax, one_sample(x, 2)[0], fits, log=log)
    return finish(ax, **{"xlabel": label_of(x), "ylabel": "density"} | labels)


def ecdf(x: ArrayLike, *fits: Fit, ax: Axes | None = None, **labels: Any) -> Axes:
    """Draw the empirical distribution function with fitted ones."""
    ax = _axes(ax)
    values = one_sample(x, 2)[0]
    ranks = _ranks(values.size)
    margin = 0.15 * np.ptp(values)  # the gap to a fit goes on beyond the last value
    low, high = values[0] - margin, values[-1] + margin
    shares = np.r_[0, (ranks + 1) / values.size, 1]
    ax.step(np.r_[low, values[ranks], high], shares, where="post", c=GREY, lw=3.5, label="sample")
    grid = np.union1d(np.linspace(low, high, 400), values[ranks])
    for fit in fits:
        ax.plot(grid, fit.dist.cdf(grid), lw=1.3, **_style_of(fit))
    return finish(ax, **{"xlabel": label_of(x), "ylabel": "share at or below"} | labels)


def qq(
    x: ArrayLike,
    fit: Fit | Curve,
    *,
    level: float = 0.05,
    rng: Seed = None,
    ax: Axes | None = None,
    **labels: Any,
) -> Axes:
    """Draw a Q-Q plot of the sample against a fit, with a pointwise band simulated from the fit.

    The band takes the fit as known, so it is a guide for the eye and no test.
    """
    ax = _axes(ax)
    values = one_sample(x, 2)[0]
    tail = fraction(level, "level") / 2
    n = values.size
    ranks = _ranks(n)
    gaps = np.diff(np.r_[0, ranks + 1, n + 1])

    def order_statistics(rng: np.random.Generator, rows: int) -> Array:
        """Simulate the chosen order statistics of a uniform sample as sums of gamma spacings."""
        sums = rng.standard_gamma(gaps, (rows, gaps.size)).cumsum(axis=1)
        return sums[:, :-1] / sums[:, -1:]

    band = np.quantile(simulate(order_statistics, 2000, n=gaps.size, rng=rng), [tail, 1 - tail], axis=0)
    expected = fit.dist.ppf((ranks + 0.5) / n)
    ax.fill_between(expected, *fit.dist.ppf(band), color="#E4E7EA", lw=0, label=f"{100 - 200 * tail:g}% band")
    ax.plot(expected, expected, **_style_of(fit))
    ax.plot(expected, values[ranks], ".", color="#555555", ms=4)
    return finish(ax, **{"xlabel": "fitted quantile", "ylabel": label_of(x)} | labels)


def null_distribution(
    test: GoodnessOfFit, *, level: float = 0.05, ax: Axes | None = None, **labels: Any
) -> Axes:
    """Draw the null distribution of a test, with the observed statistic and the critical value."""
    null = test.null_distribution[np.isfinite(test.null_distribution)]
    if not null.size:
        source = "limit law"
        edges = np.linspace(0, test.critical_value(UNSEEN_TAIL), 121)
        shares = -np.diff(test.limit_law.sf(edges))
    else:
        counts, edges = np.histogram(null, 60, (null.min(), np.quantile(null, 1 - UNSEEN_TAIL)))
        source = "simulated"
        shares = counts / null.size
    ax = _axes(ax)
    heights = shares / np.diff(edges)
    ax.stairs(heights, edges, fill=True, color=PALE_BLUE, label=f"{source} under the model")
    if test.statistic < edges[-1]:
        tail = edges.clip(min=test.statistic)
        ax.stairs(heights, tail, fill=True, color="#C491AA", label="at least as large: the p-value")
    ax.axvline(test.critical_value(level), color="#555555", ls=":", label=f"{100 * level:g}% critical value")
    ax.axvline(test.statistic, color="#882255", label="observed")
    return finish(
        ax, **{"xlabel": STATISTICS[test.name].label.replace("ₙ", "$_n$"), "ylabel": "density"} | labels
    )
