"""The report's quantiles: with a model that was chosen, and without any."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import laplace_lib as ll
from laplace_lib.sample.quantiles import effective_sizes, order_intervals
from laplace_lib.sample.record import Sample

R = np.random.default_rng
QUICK = {"n_resamples": 39, "rng": 1}
PROBABILITIES = [0.01, 0.05, 0.5, 0.9, 0.99]


def intervals(x, dependence="auto"):
    sample = Sample.of(x, "auto", dependence, heap="auto")
    sizes = effective_sizes(sample, np.quantile(x, PROBABILITIES), 0.95)
    return order_intervals(sample, PROBABILITIES, sizes, 0.95)


def flat(report):
    return " ".join(repr(report).split())


@pytest.mark.parametrize("n", [5, 60, 367, 368, 2000])
def test_independent_values_get_scipys_interval(n):
    x = R(n).pareto(1.4, n)
    expected = np.array([stats.quantile_test(x, p=p).confidence_interval() for p in PROBABILITIES]).T
    np.testing.assert_array_equal(
        intervals(x, "none"), np.where(np.isnan(expected), [[-np.inf], [np.inf]], expected)
    )


def test_values_that_come_in_fours_are_worth_about_a_quarter():
    x = R(0).normal(size=5000).repeat(4)
    sizes = effective_sizes(Sample.of(x, None, "auto"), np.quantile(x, [0.1, 0.5]), 0.95)
    assert sizes == pytest.approx(5000, rel=0.3)


def test_dry_spells_count_though_the_wet_days_are_independent():
    rain = R(0).gamma(2, size=4000) * (R(1).random(400) < 0.5).repeat(10)
    sample = Sample.of(rain, None, "auto", heap="auto")
    assert not sample.dependence.allowed_for
    assert effective_sizes(sample, np.array([0.5]), 0.95) < 1000


def test_rounded_values_cover_the_quantile_before_rounding_and_a_heap_is_exact():
    low, high = intervals(R(0).laplace(size=20_000).round())
    truths = stats.laplace.ppf(PROBABILITIES)
    assert np.all((low <= truths) & (truths <= high))
    rain = (R(0).gamma(3, 3, 2000) * (R(1).random(2000) < 0.3)).round()
    assert intervals(rain)[:, :3].tolist() == [[0, 0, 0], [0, 0, 0]]


def test_a_random_walk_has_no_intervals():
    found = ll.report(R(0).normal(size=500).cumsum(), families="normal", **QUICK)
    assert np.isinf(found.quantiles[["sample_low", "sample_high"]]).all(axis=None)
    assert "no lasting quantiles" in flat(found)


def test_floods_get_an_interval_that_allows_for_the_choice():
    x = 100 + 150 * (R(2).exponential(size=60) ** -0.2 - 1)
    found = ll.report(x, **QUICK)
    assert list(found.quantiles) == ["estimate", "low", "high", "sample", "sample_low", "sample_high"]
    row = found.quantiles.loc["99%"]
    assert row.estimate == pytest.approx(ll.fit(x, found.choice).dist.ppf(0.99))
    assert row.low < 100 + 150 * ((-np.log(0.99)) ** -0.2 - 1) < row.high
    assert "These 60 values do not reach as far as the 1% or 99% quantile" in flat(found)
    files = found.document.files()
    assert files["Quantiles by model"].xs("99%", level="quantile").high.max() == row.high
    assert files["Intervals"].high["99%"] == row.high


def test_claims_that_no_model_fits_end_in_something_to_quote():
    x = 1 + R(0).pareto(1.4, 2167)
    found = ll.report({"a": x, "b": 2 * x}, families=["lognormal", "gamma"], **QUICK)
    row = found.quantiles.loc["b", "99%"]
    assert np.isnan(row.estimate) and row.sample_low < 2 * 100 ** (1 / 1.4) < row.sample_high
    assert "model = " not in flat(found)
    assert f"({row.sample_low:.2f} to {row.sample_high:.2f})" in found.conclusion


def test_the_sample_overrules_a_model_whose_tail_it_contradicts():
    x = R(1).standard_t(3, 550) - np.r_[np.zeros(300), R(1).uniform(10, 60, 15), np.zeros(235)]
    table = ll.report(x, **QUICK).quantiles
    assert table.high["1%"] < np.median(x) < table.low["99%"]
    assert ((table.low <= table["sample"]) & (table["sample"] <= table.high)).all()


@pytest.mark.parametrize("by", [None, "group"])
def test_logarithms_are_also_given_in_the_original_units(tmp_path, by):
    x = R(0).lognormal(3, 1, 800)
    pd.DataFrame({"x": x, "group": "a"}).to_csv(tmp_path / "x.csv", index=False)
    logs = ll.read_sample(tmp_path / "x.csv", "x", transform="log", by=by)
    files = ll.report(logs, families="normal", **QUICK).document.files()
    (table,) = (each for title, each in files.items() if "original units" in title)
    assert table.sample_high["95%"] == pytest.approx(
        stats.quantile_test(x, p=0.95).confidence_interval().high
    )
    assert "original units" not in flat(ll.report(logs * 2, families="normal", **QUICK))


def test_the_table_of_groups_numbers_them_as_their_files_do_and_links_to_them():
    found = ll.report({"a": R(0).normal(size=40), "b": R(1).normal(size=40)}, families="normal", **QUICK)
    page = found.document.html().decode()
    assert '<a href="#group-2">2. b</a>' in page and '<h2 id="group-2">Group 2, “b”' in page
    assert 'download="group_2_quantiles.csv"' in page
