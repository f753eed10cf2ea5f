"""Notebook 5 under papermill, with other data and other parameters."""

import re

import numpy as np
import pytest
from running import X, ledger, run_on_own_data, saved, shown
from scipy import stats

import laplace_lib as ll


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("notebook_05")


@pytest.fixture(scope="module")
def notebook(folder):
    return run_on_own_data("05", folder, sample_sizes="30", weight="0.25")


def test_the_files_hold_results_on_own_data(notebook, folder):
    fit = ll.fit(X, "modified_laplace")
    text = shown(notebook, "Your data")
    assert "At 1%" in text and f"the maximum is {fit.loglik:.3f}" in text
    assert saved(folder, "05", "Table 2")["your data"]["MCL sigma"] == pytest.approx(
        fit.params["sigma"], rel=1e-3
    )
    gap = stats.kstest(X, fit.dist.cdf).statistic
    assert saved(folder, "05", "Table 3")["MCL K-S"]["your data"] == pytest.approx(gap, rel=1e-3)
    assert saved(folder, "05", "Refitted tests").index[-1] == "your data"


def test_the_record_checks_the_papers_examples_at_its_own_weight(notebook):
    rows = ledger(notebook).set_index(["item", "row", "column"]).sort_index()
    assert {row[-2:] for row, _ in rows.loc["Table 1"].index} == {"30"}
    assert set(rows.verdict["Example 3.1"]) == {"reproduced"}
    assert rows.computed["Table 4", "flood", "MCL theta"] == pytest.approx((7.84 + 7.99) / 2)
    assert "does not follow `weight` = 0.25" in shown(notebook, "Replication record")
    assert "differs" not in set(rows.verdict["Table 1"]) and (rows.verdict == "differs").sum() <= 5


def test_table_6_follows_from_the_statistics_alone(notebook):
    rows = ledger(notebook).query("item == 'Table 6' and verdict != 'not_checkable'")
    assert len(rows) == 12 and set(rows.basis) == {"printed_inputs"}
    assert "explained" not in set(rows.verdict)
    women = rows.set_index(["row", "column"]).computed["F1", "MCL p"]
    assert women == pytest.approx(stats.kstwobign.sf(2208**0.5 * 0.0250))


def test_the_rounding_of_printed_inputs_accounts_for_all_but_three_p_values(notebook):
    rows = ledger(notebook).set_index(["item", "row", "column"]).sort_index()
    verdicts = rows.verdict["Table 6"]
    assert list(verdicts.index[verdicts == "differs"]) == [("M1", "CL p"), ("M2", "MCL p"), ("M3", "CL p")]
    assert rows.basis["Flood tests", "flood", "CL p"] == "printed_inputs"
    assert "runs from 0.3678 to 0.3688" in shown(notebook, "Replication record")


def test_the_record_measures_what_still_differs(notebook):
    text = shown(notebook, "Replication record")
    inverted = np.sqrt(np.log(2 / 2.1e-16) / (2 * 8629))  # so far out, the law's first term is all of it
    assert f"inverts to a statistic of {inverted:.4f}" in text
    assert "log-likelihood of -94.6569, and the maximum is -94.6569" in text
    assert re.search(r"The two agree on ([\d,]+) of \1 simulated", text)


def log_rates(currency):
    return np.log(ll.datasets.load("exchange_rates").query("currency == @currency").per_usd.to_numpy())


def test_the_krones_dip_under_the_peak_depends_on_the_bars():
    krone = log_rates("DKK")
    counts, edges = np.histogram(krone, 7)
    assert edges[counts.argmax()] < np.median(krone) < edges[counts.argmax() + 1]


def test_the_library_finds_the_krones_heap_in_the_changes_and_misses_it_in_the_rates():
    krone = log_rates("DKK")
    options = {"families": ["laplace", "normal"], "n_resamples": 99, "rng": 1}
    assert ll.report(np.diff(krone), **options).heap == (0, 8)
    assert np.unique(krone, return_counts=True)[1].max() == 7
    assert ll.report(krone, **options).heap is None


def test_only_the_mens_second_statistic_exceeds_its_bound_in_table_6(notebook, folder):
    bounds = saved(folder, "05", "Bounds in Table 6").T
    assert list(bounds.index[bounds["MCL K-S"] > bounds["MCL K-S at most"]]) == ["M2"]
    assert bounds["MCL K-S at most"]["M2"] == pytest.approx(0.0734, abs=5e-5)


def test_the_lessons_closed_form_is_the_librarys_fit(notebook):
    theta, sigma = ll.fit(ll.datasets.load("flood"), "modified_laplace").params.values()
    assert f"theta = {theta:.3f}, sigma = {sigma:.3f}" in shown(notebook, "Lesson")
