"""`ll.report`: its sentences against its numbers, and its numbers against scipy. Samples are simulated."""

import io
import re
import subprocess
import sys
from dataclasses import replace
from html.parser import HTMLParser
from itertools import combinations

import joblib
import numpy as np
import pandas as pd
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from scipy import stats

import laplace_lib as ll
from laplace_lib._saving import as_csv
from laplace_lib.families import FAMILIES
from laplace_lib.reporting import pictures
from laplace_lib.reporting.digits import as_python, rounded

QUICK = {"families": ["laplace", "skew_laplace", "normal"], "n_resamples": 199, "rng": 1}


def draw(law, n, seed=0):
    return law.rvs(n, random_state=np.random.default_rng(seed))


def flat(found):
    return " ".join(repr(found).split())


@pytest.fixture(scope="module")
def yarn():
    return ll.report(ll.datasets.load("yarn"), rng=1)


def test_rounded_values_are_ranked_by_their_cells(yarn):
    x, table = ll.datasets.load("yarn").to_numpy(), yarn.table
    assert set(table.family) == set(FAMILIES) and table.AIC.round(3).is_monotonic_increasing
    for label, law in (("normal", stats.norm), ("Laplace", stats.laplace)):
        fitted = law(*yarn.document.files()["Estimates"].estimate[label])
        cells = np.log(fitted.cdf(x + 0.5) - fitted.cdf(x - 0.5)).sum()
        assert table.loc[label, "log-likelihood"] == pytest.approx(cells)
    assert "None is clearly ahead" in yarn.conclusion and "rounding to steps of 1." in flat(yarn)


def test_the_files_hold_what_notebook_6_released(yarn):
    files = yarn.document.files()
    assert as_csv(files["Ranking"]).startswith(
        b"index,log-likelihood,AIC,BIC,ad,p-value,resamples,verdict,flag"
    )
    assert as_csv(files["Estimates"]).startswith(b"family,parameter,estimate,standard error")
    assert files["Fitted models"][:4] == files["Q-Q plots"][:4] == b"\x89PNG"


@pytest.mark.parametrize("seed", range(12))
def test_a_winner_is_named_only_with_a_clear_lead(seed):
    law = [stats.laplace(), stats.norm(), stats.logistic()][seed % 3]
    x = draw(law, [40, 400][seed % 2], seed)
    found = ll.report(x, **QUICK | {"families": ["laplace", "normal"]}, dependence="none")
    gaps = stats.laplace.logpdf(x, *stats.laplace.fit(x)) - stats.norm.logpdf(x, *stats.norm.fit(x))
    lead, error = 2 * gaps.sum(), 2 * np.sqrt(x.size) * gaps.std(ddof=1)
    assert found.table.iloc[1][["AIC gap", "error of the gap"]].tolist() == pytest.approx([abs(lead), error])
    is_clear, passes = abs(lead) > max(2, 2 * error), found.table["p-value"] > 0.05
    assert ("clearly ahead of all" in found.conclusion) == (is_clear and passes.iloc[0])
    assert ("beats every rival" in found.conclusion) == (is_clear and lead > 0 and passes["Laplace"])
    assert found.conclusion.startswith("No model fits") == (not passes.any())


def test_a_family_that_has_turned_into_a_simpler_one_is_not_beaten_by_it():
    found = ll.report(draw(stats.truncnorm(-3, 3), 600), families=["student_t", "normal"], rng=1)
    assert found.table.flag["Student's t"] == "boundary"
    assert "None is clearly ahead" in found.conclusion and "Use the normal." in flat(found)


def test_the_misfit_is_given_in_the_units_of_the_data():
    x = 1000 * draw(stats.gumbel_r(), 5000)
    found = ll.report(x, families=["normal", "laplace"], rng=1, dependence="none")
    law = {"normal": stats.norm, "Laplace": stats.laplace}[found.table.index[0]]
    model, shares = law(*law.fit(x)), np.arange(5, 96) / 100
    pattern = r"too long a lower tail: its (\d+)% quantile is (\S+), .* is (\S+)\.\n.* at most (\S+)\.\n"
    where, fitted, own, most = (
        float(n.replace(",", "")) for n in re.search(pattern, found.conclusion).groups()
    )
    assert [fitted, own] == pytest.approx([model.ppf(where / 100), np.quantile(x, where / 100)], abs=5)
    whole = np.arange(1, 100) / 100
    assert abs(fitted - own) == pytest.approx(np.abs(model.ppf(whole) - np.quantile(x, whole)).max(), abs=10)
    assert most == pytest.approx(np.abs(model.ppf(shares) - np.quantile(x, shares)).max(), rel=0.05)
    assert found.choice is None and "≤ 1e-10" in flat(found)
    assert "below the smallest value, -2,150." in flat(found)


def test_no_rejected_model_is_on_offer():
    found = ll.report(draw(stats.t(8), 5000), families=["normal"], rng=1, dependence="none")
    assert found.choice is None and "model = " not in flat(found)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("shift, unit", [(20, 1), (1e9, 1), (20, 1e-12)])
def test_the_line_of_python_rebuilds_the_model(family, shift, unit):
    fit, names = ll.fit(unit * (shift + draw(stats.skewnorm(2), 200)), family), {}
    exec(as_python(fit.dist, fit.n), names)
    shares = [0.01, 0.05, 0.5, 0.95, 0.99]
    assert names["model"].ppf(shares) == pytest.approx(fit.dist.ppf(shares), rel=0, abs=0.005 * unit)


def test_the_printed_line_gives_the_printed_quantiles(yarn):
    text, names = repr(yarn), {}
    exec(re.search(r"^.*; model = .*$", text, re.M)[0], names)
    printed = [float(value) for value in re.findall(r"% quantile +([\d.]+)", text)]
    assert names["model"].ppf([0.01, 0.05, 0.95, 0.99]) == pytest.approx(printed, abs=0.5)


@pytest.mark.parametrize(
    "value, error, text",
    [
        (1e9 + 0.123456, 0.04, "1,000,000,000.123"),
        (-1e-5, 0.3, "0.00"),
        (26.1, 5000, "26"),
        (-0.0031, 0.3, "-0.0031"),
        (123456, 7000, "123,500"),
        (1.23456e-12, 4e-14, "1.235e-12"),
        (0.123456, np.nan, "0.1235"),
        (np.inf, 1, "∞"),
    ],
)
def test_digits_follow_the_error(value, error, text):
    assert rounded(value, error) == text


def test_a_far_location_keeps_its_digits_at_a_limit_too():
    found = ll.report(1e9 + draw(stats.uniform(), 600), families=["student_t", "generalized_normal"], rng=1)
    assert (found.table.flag == "boundary").all() and "at a limit" in found.conclusion
    assert "e+09" not in repr(found) and "mu = 1,000,000,000.5" in repr(found)


def test_a_random_walk_gets_no_verdict_and_no_intervals():
    found = ll.report(draw(stats.laplace(), 600).cumsum(), **QUICK)
    assert found.conclusion.startswith("No model can be judged") and "log_diff" in found.conclusion
    assert set(found.table.verdict) == {"unreliable"} and "interval" not in repr(found)
    assert "Intervals" not in found.document.files()


def test_a_small_sample_is_not_quoted_beyond_its_ends():
    text = flat(ll.report(draw(stats.laplace(), 30), **QUICK))
    assert "only 30 values" in text and text.count("too few values") == 2


def test_a_test_that_cannot_reject_passes_nothing():
    found = ll.report(draw(stats.expon(), 100), families="normal", n_resamples=9, rng=1)
    assert found.table.verdict.tolist() == ["undecided"] and "cannot go low enough" in found.conclusion


def test_families_that_cannot_be_fitted_are_left_out_with_the_reason():
    x = np.random.default_rng(0).permutation(np.r_[np.zeros(300), draw(stats.lognorm(1), 400)])
    found = ll.report(x, families=["laplace", "student_t", "gamma"], n_resamples=99, rng=1, heap=None)
    assert found.table.family.tolist() == ["laplace"] and "300 of the 700 values" in found.conclusion
    assert "Student's t is left out. The fit runs to a spike" in flat(found)
    assert "gamma is left out. Not all values are positive" in flat(found)


@pytest.mark.parametrize(
    "x, options, message",
    [
        ([1, 2, 3], {}, "Too few"),
        ([1, 2, 3, 4, np.nan], {}, "NaN"),
        ([-1, 2, 3, 4, 6], {"families": "gamma"}, "Not all values are positive"),
        (range(9), {"heap": 20}, "no value equals that"),
        (range(9), {"heap": "yes"}, "heap must be"),
        ([0, 0, 0, 1, 2, 3], {"heap": 0}, "too little to fit"),
        (range(9), {"quantiles": [99]}, "between 0 and 1"),
        (range(9), {"quantiles": []}, "at least one"),
        ({}, {}, "at least one group"),
        ({1: range(9), "1": range(9)}, {}, "reads differently"),
        (range(9), {"families": ["weibull"]}, "Unknown family"),
        (range(9), {"statistic": "dlo"}, "laplace family only"),
        (range(9), {"dependence": "serial"}, "cannot be allowed for"),
        (range(9), {"level": 5}, "level must be"),
        (range(9), {"n_jobs": 0}, "n_jobs"),
    ],
)
def test_bad_input_names_its_cause(x, options, message):
    with pytest.raises(ValueError, match=message):
        ll.report(x, **options)


def test_the_stated_seed_repeats_a_report():
    x = draw(stats.laplace(), 60)
    first = ll.report(x, **QUICK | {"rng": None})
    seed = int(re.search(r"Seed: (\d+)", repr(first))[1])
    assert repr(ll.report(x, **QUICK | {"rng": seed})) == repr(first)


class Tags(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.names, self.links, self.anchors, self.text = set(), [], set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.names.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]
        self.anchors |= {f"#{value}" for name, value in attrs if name == "id"}

    def handle_data(self, data):
        self.text += data


def test_groups_come_side_by_side_and_their_labels_stay_text(tmp_path):
    labels = ["=1+1", "<i>東京</i> $x$"]
    groups = {label: pd.Series(draw(stats.laplace(), 60, seed)) for seed, label in enumerate(labels)}
    found = ll.report(pd.concat(groups | {"few": pd.Series([1.0, 2])}).rename("<b>v</b>"), **QUICK)
    pd.testing.assert_frame_equal(found.table, ll.report(groups, **QUICK).table)
    pd.testing.assert_frame_equal(found.table.loc[labels[1]], ll.report(groups[labels[1]], **QUICK).table)
    found.to_html(tmp_path / "page.html")
    page = Tags((tmp_path / "page.html").read_text("utf-8"))
    assert not page.names & {"i", "b", "script"}
    within_the_page = {link for link in page.links if not link.startswith("data:")}
    assert len(within_the_page) == len(labels) and within_the_page <= page.anchors
    assert page.text.index(labels[1]) < page.text.index("'few' is left out") < page.text.index("The answer")
    assert "'few' is left out" in found.conclusion
    for title in ("Ranking", "Estimates", "Intervals"):
        assert set(pd.read_csv(io.BytesIO(as_csv(found.document.files()[f"Group 1: {title}"]))).group) == {
            "'=1+1"
        }


def test_in_jupyter_it_brings_no_style_date_or_version(yarn):
    InteractiveShell.instance()
    try:
        with capture_output() as shown:
            yarn._ipython_display_()
    finally:
        InteractiveShell.clear_instance()
    bundles = [output.data for output in shown.outputs]
    assert sum("image/png" in each for each in bundles) == 3 and all(each["text/plain"] for each in bundles)
    html = "".join(each.get("text/html", "") for each in bundles)
    assert not Tags(html).names & {"style", "img"} and yarn.conclusion.split("\n")[0] in Tags(html).text
    assert ll.__version__ not in html and not re.search(r"\d{4}-\d\d-\d\d", html)


@pytest.mark.parametrize("shift, unit", [(0, 1e-3), (-5000, 0.3), (1.7e9, 1), (0, 3e4)])
def test_no_labels_overlap(shift, unit, monkeypatch):
    def clashes(figure):
        figure.draw_without_rendering()
        boxes = []
        for axis in (axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)):
            low, high = sorted(axis.get_view_interval())
            ticks = [tick.label1 for tick in axis.get_major_ticks() if low <= tick.get_loc() <= high]
            texts = [text for text in (*ticks, axis.label, axis.offsetText) if text.get_visible()]
            boxes += [(text.get_text(), text.get_window_extent()) for text in texts if text.get_text()]
        assert len(boxes) > 5
        return [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)]

    monkeypatch.setattr(pictures, "as_png", clashes)
    found = ll.report(shift + unit * draw(stats.laplace(), 200), **QUICK).document.first
    dated = found.data.set_axis(pd.date_range("2020", periods=200))
    assert [each.png for each in pictures.pictures(replace(found, data=dated))] == [[], [], []]


def test_a_task_that_mentions_the_package_reaches_a_worker():
    tasks = [joblib.delayed(lambda: ll.__version__)()] * 2
    assert joblib.Parallel(2)(tasks) == [ll.__version__] * 2


def test_names_load_on_first_use_and_report_stays_a_function():
    code = """
import sys, laplace_lib as ll, laplace_lib.command.arguments
assert not {"numpy", "scipy", "pandas"} & set(sys.modules) and set(ll.__all__) <= set(dir(ll))
assert ll.gof.power.power is ll.power and ll.fitting.fit.fit is ll.fit and ll.reading.sample
import laplace_lib.reporting.analysis, laplace_lib.notebook.cautions
from laplace_lib import *
from laplace_lib.notebook import *
assert report is ll.report and callable(report) and callable(cautions) and plots.qq and datasets.load
assert not hasattr(ll, "nothing")
"""
    subprocess.run([sys.executable, "-c", code], check=True)
