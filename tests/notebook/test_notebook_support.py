"""Parameters, cautions, exported text and plots."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import laplace_lib as ll
from laplace_lib import plots
from laplace_lib._saving import as_csv, file_name
from laplace_lib.notebook import cautions, rejection_rate, upper_point
from laplace_lib.notebook.parameters import converted, settle


@pytest.mark.parametrize(
    "name, given, expected",
    [
        ("n_resamples", 1e4, 10_000),
        ("n_resamples", "1e4", 10_000),
        ("seed", "12345678901234567891", 12345678901234567891),
        ("replications", "None", None),
        ("column", 2020, "2020"),
        ("transform", None, "none"),
        ("n_jobs", "-1", -1),
        ("sample_sizes", "[20,50]", [20, 50]),
        ("sample_sizes", 20, [20]),
        ("sample_sizes", [50.0, 20], [20, 50]),
        ("resolution", "0.5", 0.5),
        ("resolution", "None", None),
        ("decimal", ",", ","),
    ],
)
def test_every_form_of_a_parameter(name, given, expected):
    value = converted({name: given})[name]
    assert value == expected and type(value) is type(expected)


@pytest.mark.parametrize(
    "name, given",
    [
        ("seed", -1),
        ("seed", "false"),
        ("level", True),
        ("n_resamples", 9.5),
        ("sample_sizes", "[2]"),
        ("location", "nan"),
        ("statistic", "shapiro"),
    ],
)
def test_bad_parameters_are_named(name, given):
    with pytest.raises(ValueError, match=name):
        converted({name: given})


@pytest.mark.parametrize("statistic", ["dlo", "da", "symmetry"])
def test_a_notebook_that_tests_several_families_refuses_a_statistic_for_one(statistic):
    parameters = {"seed": 1, "level": 0.05, "n_resamples": 99, "n_jobs": 1, "statistic": statistic}
    with pytest.raises(ValueError, match="laplace family only"):
        settle(parameters, ["statistic"])


def test_cautions():
    x = np.random.default_rng(0).laplace(size=500)
    assert cautions(x) == []
    assert "neighbouring values" in cautions(x[1:] + x[:-1])[0]
    assert "lag-3 rank autocorrelation 0.4" in cautions(x[3:] + x[:-3])[0]
    assert "distances from the median" in cautions(x * np.repeat([1, 9], 250))[0]
    assert cautions(x.round())[0].startswith("Heavy ties") and cautions(x[:20])[0].startswith("Small sample")


def test_simulated_numbers_report_their_true_error():
    draws = np.random.default_rng(0).normal(size=(400, 2, 2000))
    for results in (
        [upper_point(a, 0.05) for a, _ in draws],
        [rejection_rate(b + 1.5, a, 0.05) for a, b in draws],
    ):
        values, errors, _ = np.transpose(results)
        assert errors.mean() == pytest.approx(values.std(), rel=0.15)


def test_exported_text_is_no_formula_and_no_path():
    table = pd.DataFrame({"=a": ["@b", "-1.5"]}, pd.Index(["+c", "d"], name="e"))
    assert as_csv(table) == b"e,'=a\n'+c,'@b\nd,-1.5\n"
    assert file_name("../Table 1: $x$") == "table_1_x"


@pytest.mark.parametrize("draw", [plots.density, plots.ecdf, plots.qq])
def test_plots_draw_on_the_given_axes_and_keep_dollars(draw, flood):
    figure, ax = plt.subplots()
    assert draw(flood.rename(r"$\nosuch$"), ll.fit(flood, "laplace"), ax=ax) is ax
    figure.canvas.draw()
    assert plots.COLOURS["laplace"] in [line.get_color() for line in ax.lines]
    plt.close(figure)


def test_evenly_spaced_row_labels_are_saved():
    table = pd.DataFrame({"size": [0.05, 0.06]}, pd.RangeIndex(10, 30, 10, name="n"))
    assert as_csv(table) == b"n,size\n10,0.05\n20,0.06\n"
    assert as_csv(table.rename_axis(None)).endswith(b"20,0.06\n")
