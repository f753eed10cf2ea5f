"""A Matplotlib figure for each value of a parameter, as one Vega-Lite chart whose slider needs no kernel."""

from __future__ import annotations

import json
import textwrap
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import zip_longest
from numbers import Real
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import is_math_text
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_hex, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.ticker import FixedLocator

MIME = "application/vnd.vegalite.v5+json"
STEPS = 4000  # positions along an axis are stored as whole numbers up to this, several to a pixel
FAR = 20 * STEPS  # stands for any position further off the axis, such as zero on a log scale
TOLERANCE = 1.0  # a vertex is dropped if the curve passes within this many steps without it
TITLE_COLUMNS = 46  # the characters that fit across a phone
PIXELS_PER_POINT = 4 / 3
Spec = dict[str, Any]


@dataclass
class _Shape:
    """One curve, area or set of dots in one frame."""

    mark: Spec
    label: str = ""
    x: str = ""
    y: str = ""


def _plain(text: str) -> str:
    if is_math_text(text):
        raise ValueError(f"A slider cannot typeset {text!r}; write it in Unicode, without dollar signs.")
    return text.replace(r"\$", "$")


def _by_frame(choices: list[Any]) -> str:
    """Return a Vega expression that picks the current frame's choice; each is stored once."""
    texts = [json.dumps(choice, ensure_ascii=False) for choice in choices]
    distinct = list(dict.fromkeys(texts))
    if len(distinct) == 1:
        return distinct[0]
    return f"[{','.join(distinct)}][{[distinct.index(text) for text in texts]}[frame]]"


def _paint(part: str, colour: Any, alpha: float | None = None) -> Spec:
    return {part: to_hex(colour), f"{part}Opacity": to_rgba(colour, alpha)[3]}


def _stroke(colour: Any, width: float, alpha: float | None = None) -> Spec:
    return {"type": "line", "strokeWidth": round(width * PIXELS_PER_POINT, 1)} | _paint(
        "stroke", colour, alpha
    )


def _fill(colour: Any) -> Spec:
    return {"type": "line", "strokeWidth": 0} | _paint("fill", colour)


def _marks(artist: Any) -> Iterator[tuple[Spec, Path]]:
    """Yield the Vega-Lite marks that draw an artist, each with its path."""
    if isinstance(artist, Line2D):
        if artist.get_linestyle() != "None":
            mark = _stroke(artist.get_color(), artist.get_linewidth(), artist.get_alpha())
            pattern = vars(artist)["_dash_pattern"][1] or ()  # Matplotlib has no getter for it
            dashes = [round(length * PIXELS_PER_POINT, 1) for length in pattern]
            yield mark | {"strokeDash": dashes}, artist.get_path()
        if (marker := artist.get_marker()) not in ("None", "none", "", " "):
            across = artist.get_markersize() * PIXELS_PER_POINT * (0.5 if marker == "." else 1)
            shape = {"|": "M0,-1L0,1", "s": "square", "^": "triangle-up", "v": "triangle-down"}
            mark = {"type": "point", "shape": shape.get(str(marker), "circle"), "size": round(across**2)}
            mark |= _paint("fill", artist.get_markerfacecolor(), artist.get_alpha())
            mark |= _paint("stroke", artist.get_markeredgecolor(), artist.get_alpha())
            yield mark | {"opacity": 1, "strokeWidth": 1}, Path(artist.get_xydata())
    elif isinstance(artist, Patch) and artist.get_fill():
        yield _fill(artist.get_facecolor()), artist.get_path()
    elif isinstance(artist, Patch):
        yield _stroke(artist.get_edgecolor(), artist.get_linewidth()), artist.get_path()
    elif isinstance(artist, PolyCollection) and len(artist.get_facecolor()) == 1:
        yield _fill(artist.get_facecolor()[0]), Path.make_compound_path(*artist.get_paths())
    elif isinstance(artist, LineCollection) and len(artist.get_edgecolor()) == 1:
        mark = _stroke(artist.get_edgecolor()[0], np.max(artist.get_linewidth()))
        yield mark, Path.make_compound_path(*artist.get_paths())
    else:
        raise ValueError(
            f"A slider cannot draw a {type(artist).__name__}. Use plot (also for dots), stairs, "
            "fill_between or vlines in one colour, and put words in the title or the legend."
        )


def _shapes(ax: Axes) -> Iterator[_Shape]:
    artists = [*ax.collections, *ax.patches, *ax.lines, *ax.texts, *ax.images, *ax.tables, *ax.artists]
    for artist in sorted(artists, key=lambda each: each.get_zorder()):
        label = str(artist.get_label())
        for mark, path in _marks(artist):
            with np.errstate(all="ignore"):
                points = STEPS * (artist.get_transform() - ax.transAxes).transform(path.vertices)
            points = points.clip(-FAR, FAR)
            if mark["type"] == "line" and len(points):
                path = Path(points, path.codes)
                path.simplify_threshold = TOLERANCE
                path = path.cleaned(remove_nans=True, simplify=True)
                codes = np.asarray(path.codes)
                drawn = np.isin(codes, [Path.MOVETO, Path.LINETO])
                gaps = np.flatnonzero(codes[drawn] == Path.MOVETO)[1:]
                points = np.insert(np.asarray(path.vertices)[drawn], gaps, np.nan, axis=0)
                moved = np.diff(points.round(), axis=0, prepend=np.nan) != 0
                points = points[moved.any(axis=1)]
            x, y = (" ".join(f"{step:z.0f}" for step in column) for column in points.T)
            yield _Shape(mark, "" if label.startswith("_") else _plain(label), x, y)


def _is_fixed(frames: list[Axes], name: str) -> bool:
    """Whether an axis has one label in all frames. In Vega-Lite only a panel's title can change."""
    return len({getattr(ax, f"get_{name}label")() for ax in frames}) == 1


def _share_axis(frames: list[Axes], name: str) -> tuple[Spec, str]:
    """Give all frames the same limits. Returns the encoding, and the way back from steps to values."""
    axes = [getattr(ax, f"{name}axis") for ax in frames]
    scales = {axis.get_scale() for axis in axes}
    if scales not in ({"linear"}, {"log"}):
        raise ValueError(f"A slider's {name} axis must be linear in every frame, or log in every frame.")
    limits = [axis.get_view_interval() for axis in axes]
    low, high = sorted([float(np.min(limits)), float(np.max(limits))], reverse=bool(axes[0].get_inverted()))
    for ax in frames:
        ax.set(**{f"{name}lim": (low, high)})
    guide: Spec = {"title": _plain(axes[0].get_label_text()) if _is_fixed(frames, name) else None}
    guide |= {"tickCount": 5, "format": ".6~g"}  # without a precision, 100 reads 1e+2
    if isinstance(axes[0].get_major_locator(), FixedLocator):
        ticks = [float(tick) for tick in axes[0].get_majorticklocs()]
        words = [_plain(word) for word in axes[0].get_major_formatter().format_ticks(ticks)]
        guide |= {"values": ticks, "labelExpr": f"{json.dumps(words)}[indexof({ticks}, datum.value)]"}
    scale = {"type": scales.pop(), "domain": [low, high], "nice": False, "zero": False}
    share = f"datum.{name} / {STEPS}"
    value = (
        f"{low} * pow({high / low}, {share})" if scale["type"] == "log" else f"{low} + {high - low} * {share}"
    )
    return {"field": name, "type": "quantitative", "scale": scale, "axis": guide}, value


def _series(frames: list[Axes]) -> Iterator[list[_Shape]]:
    """Yield each shape through all frames; it is empty in a frame that lacks it or draws it otherwise."""
    for shapes in zip_longest(*map(_shapes, frames)):
        for mark in {str(shape.mark): shape.mark for shape in shapes if shape}.values():
            yield [shape if shape and shape.mark == mark else _Shape(mark) for shape in shapes]


def _panel(frames: list[Axes], width: int) -> tuple[Spec, list[list[_Shape]]]:
    x, x_value = _share_axis(frames, "x")
    y, y_value = _share_axis(frames, "y")
    series = list(_series(frames))
    layers = []
    for shapes in series:
        transform = [
            {"calculate": f"split({_by_frame([shape.x for shape in shapes])}, ' ')", "as": "xs"},
            {"calculate": f"split({_by_frame([shape.y for shape in shapes])}, ' ')", "as": "ys"},
            {"flatten": ["xs", "ys"], "as": ["x", "y"]},
            {"filter": "datum.x != ''"},
            {"calculate": x_value, "as": "x"},
            {"calculate": y_value, "as": "y"},
        ]
        mark = shapes[0].mark | {"clip": True, "order": False, "aria": False}
        layers.append({"transform": transform, "mark": mark})
    titles = [" ".join(ax.get_title(side) for side in ("left", "center", "right")).strip() for ax in frames]
    for name in "xy":
        if not _is_fixed(frames, name):
            labels = [getattr(ax, f"get_{name}label")() for ax in frames]
            titles = [f"{title} ({name}: {label})".strip() for title, label in zip(titles, labels)]
    lines = [textwrap.wrap(_plain(title), TITLE_COLUMNS) for title in titles]
    most = max(1, *map(len, lines))  # a title of constant height keeps the panel still
    title = {"text": {"expr": _by_frame([[" "] * (most - len(each)) + each for each in lines])}}
    return {
        "title": title,
        "width": width,
        "height": 230,
        "encoding": {"x": x, "y": y},
        "layer": layers,
    }, series


def _legend(series: list[list[_Shape]]) -> list[Spec]:
    """Return the legend as rows of marks, so that a label can change with the slider."""
    entries = {tuple(shape.label for shape in shapes): shapes[0].mark for shapes in series}
    rows = []
    for labels, mark in entries.items():
        if not any(labels):
            continue
        if mark["type"] == "point":
            key = mark | {"x": 12}
        elif "fill" in mark:
            key = _stroke(mark["fill"], 9, mark["fillOpacity"]) | {"type": "rule", "x": 0, "x2": 24}
        else:
            key = mark | {"type": "rule", "x": 0, "x2": 24}
        text = _by_frame(list(labels))
        words = {"type": "text", "text": {"expr": text}, "align": "left", "x": 30, "fontSize": 12}
        layers = [{"mark": key | {"opacity": {"expr": f"{text} ? 1 : 0"}}}, {"mark": words}]
        rows.append({"width": 24, "height": 12, "encoding": {"y": {"value": 6}}, "layer": layers})
    return rows


def _figure(draw: Callable[[Any], object], value: Any) -> Figure:
    before = set(plt.get_fignums())
    try:
        draw(value)
    finally:
        made = [plt.figure(number) for number in set(plt.get_fignums()) - before]
        for figure in made:
            plt.close(figure)
    if len(made) != 1:
        raise ValueError("A slider's function must make one new figure each time that it is called.")
    if len({ax.get_position().bounds for ax in made[0].axes}) < len(made[0].axes):
        raise ValueError("A slider cannot draw twin axes; use two panels.")
    return made[0]


def _control(values: list[Any], readings: list[str], label: str, start: int) -> list[Spec]:
    """Return the parameters that set `frame` in JupyterLab, where a slider can only show its own number."""
    steps = np.diff(values) if all(isinstance(each, Real) for each in values) else np.zeros(1)
    if steps.min() <= 0 or not np.allclose(steps, steps[0]):
        menu = {
            "input": "select",
            "options": list(range(len(values))),
            "labels": readings,
            "name": f"{label} ",
        }
        return [{"name": "frame", "value": start, "bind": menu}]
    first, last, step, value = (
        float(f"{each:.10g}") for each in (values[0], values[-1], steps[0], values[start])
    )
    slider = {"input": "range", "min": first, "max": last, "step": step, "name": f"{label} "}
    frame = {"name": "frame", "expr": f"round((setting - ({first})) / {step})"}
    return [{"name": "setting", "value": value, "bind": slider}, frame]


def vega_lite(draw: Callable[[Any], object], values: Iterable[Any], *, label: str, start: Any) -> Spec:
    """Return a Vega-Lite chart of the figures ``draw(value)``, under a slider that begins at `start`.

    Each axis spans its limits in all the figures. Titles and legend labels may change; an axis label that
    changes is shown in the title.

    Examples
    --------
    >>> chart = vega_lite(lambda b: plt.subplots()[1].plot([0, b]), [1, 2, 5], label="slope", start=2)
    >>> chart["params"][0]["bind"]["labels"]
    ['1', '2', '5']
    """
    values = list(values)
    at_start = [each == start or (not isinstance(each, str) and np.isclose(each, start)) for each in values]
    if not any(at_start):
        raise ValueError(f"The slider starts at {start}, which is not one of its values.")
    figures = [_figure(draw, value) for value in values]
    if {len(figure.axes) for figure in figures} not in ({1}, {2}):
        raise ValueError("A slider's figure must have one panel for every value, or two for every value.")
    width = 600 // len(figures[0].axes)
    panels, series = zip(*(_panel(list(frames), width) for frames in zip(*(each.axes for each in figures))))
    readings = [f"{value:z.4g}" if isinstance(value, float) else str(value) for value in values]
    return {
        "$schema": "https://vega.github.io/schema/vega-lite/v5.json",
        "usermeta": {"label": _plain(label), "readings": "\t".join(readings), "start": at_start.index(True)},
        "params": _control(values, readings, label, at_start.index(True)),
        "title": {"text": {"expr": f"{json.dumps(label + ' = ')} + {_by_frame(readings)}"}},
        "data": {"values": [{}]},
        "spacing": 4,
        "vconcat": [{"concat": list(panels), "columns": 2, "spacing": 16}, *_legend(sum(series, []))],
        "config": {
            "view": {"stroke": None},
            "title": {"fontSize": 13, "fontWeight": "normal"},
            "axis": {"grid": False, "labelFontSize": 12, "titleFontSize": 12, "titleFontWeight": "normal"},
        },
    }
