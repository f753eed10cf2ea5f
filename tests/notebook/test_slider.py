"""What a slider's chart holds, and what it refuses. test_site.py moves one in a browser."""

import json
import re

import matplotlib.pyplot as plt
import numpy as np
import pytest

from laplace_lib import plots
from laplace_lib.notebook.slider import STEPS, vega_lite

GRID = np.linspace(-5, 5, 1001)


def chart(paint, values=(1, 2, 4)):
    return vega_lite(lambda value: paint(plots.panels()[0], value), values, label="b", start=values[0])


def stored(spec, layer, name):
    """The distinct lists of positions along an axis, as shares of its length."""
    step = spec["vconcat"][0]["concat"][0]["layer"][layer]["transform"]["xy".index(name)]
    return [np.array(text.split(), float) / STEPS for text in re.findall('"(.*?)"', step["calculate"])]


@pytest.mark.parametrize("scale, straighten", [("linear", np.asarray), ("log", np.log)])
def test_every_frame_stays_within_a_thousandth_of_the_axis_of_its_curve(scale, straighten):
    def paint(ax, b):
        plots.curves(GRID, {"curve": b / (1 + b * GRID**2)}, ax=ax, yscale=scale)

    spec = chart(paint)
    axes = spec["vconcat"][0]["concat"][0]["encoding"]
    left, right = axes["x"]["scale"]["domain"]
    low, high = straighten(axes["y"]["scale"]["domain"])
    assert axes["y"]["scale"]["type"] == scale and high > straighten(4)
    for b, x, y in zip((1, 2, 4), stored(spec, 0, "x"), stored(spec, 0, "y"), strict=True):
        true = (straighten(b / (1 + b * (left + (right - left) * x) ** 2)) - low) / (high - low)
        slope = np.gradient(y, x)
        assert np.max(abs(y - true) / np.hypot(1, slope)) < 1e-3 and 10 < len(x) < len(GRID) / 4


def test_a_fixed_curve_is_stored_once_with_its_steps_and_gaps():
    def paint(ax, b):
        ax.step([0, 1, 2, 3, 4], [0, 1, np.nan, 1, 0], where="post")
        ax.axvline(b)
        ax.set(xlim=(0, 4), ylim=(0, 1))

    spec = chart(paint)
    (x,), (y,) = stored(spec, 0, "x"), stored(spec, 0, "y")
    np.testing.assert_equal(4 * x, [0, 1, 1, 2, np.nan, 3, 4, 4])
    np.testing.assert_equal(y, [0, 0, 1, 1, np.nan, 1, 1, 0])
    assert [4 * x[0] for x in stored(spec, 1, "x")] == [1, 2, 4]
    assert json.dumps(spec, allow_nan=False)


@pytest.mark.parametrize(
    "paint, message",
    [
        (lambda ax, b: ax.text(0, 0, "word"), "cannot draw a Text"),
        (lambda ax, b: ax.scatter([0], [b]), "cannot draw a PathCollection"),
        (lambda ax, b: ax.set(title=r"$\mu$"), "Unicode"),
        (lambda ax, b: ax.set(xscale="symlog"), "x axis must be linear"),
        (lambda ax, b: plots.panels(), "one new figure"),
        (lambda ax, b: ax.twinx(), "twin"),
    ],
)
def test_what_cannot_be_converted_is_refused_and_no_figure_stays_open(paint, message):
    before = plt.get_fignums()
    with pytest.raises(ValueError, match=message):
        chart(paint)
    assert plt.get_fignums() == before


def test_the_start_is_one_of_the_values():
    with pytest.raises(ValueError, match="starts at 3, which is not one"):
        vega_lite(print, [1, 2], label="b", start=3)


def test_the_control_shows_the_value_and_not_its_place():
    def draw(b):
        plt.subplots()[1].plot([0, b])

    even = vega_lite(draw, [-0.2, 0.0, 0.2], label="b", start=0.2)["params"][0]
    assert (even["value"], even["bind"]["min"], even["bind"]["step"]) == (0.2, -0.2, 0.2)
    uneven = vega_lite(draw, [1, 2, 5], label="b", start=2)["params"][0]
    assert uneven["bind"]["labels"][uneven["value"]] == "2"
