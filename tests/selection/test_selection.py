"""`compare`, the report and the notebooks show one ranking. Samples are simulated."""

import numpy as np
import pandas as pd
import pytest
from running import run_part, shown

import laplace_lib as ll
from laplace_lib.families import FAMILIES

RNG = np.random.default_rng(0)
WITH_ZEROS = RNG.permutation(np.r_[RNG.laplace(size=210), np.zeros(90)])
RATINGS = RNG.integers(1, 5, 200)
FEW = {"families": ["laplace", "student_t", "normal"], "n_resamples": 19, "rng": 1}


@pytest.mark.parametrize("name", ["flood", "yarn"])
def test_compare_and_the_report_agree_under_the_same_settings(name):
    x = ll.datasets.load(name)
    table, report = ll.compare(x, dependence="auto", **FEW), ll.report(x, **FEW).table
    assert list(table.index) == list(report.family)
    assert table[["aic", "aic_se", "pvalue"]].to_numpy() == pytest.approx(
        report[["AIC", "error of the gap", "p-value"]].to_numpy()
    )


@pytest.mark.parametrize(
    "x, last", [(WITH_ZEROS, {"student_t", "generalized_normal"}), (RATINGS, {"beta_laplace", "beta_normal"})]
)
def test_compare_keeps_a_fit_that_is_no_estimate_but_last(x, last):
    table = ll.compare(x, families="all", n_resamples=1, rng=1)
    assert set(table.index[-2:]) == last and table.aic_se.iloc[0] == 0
    assert table.aic.iloc[:-2].round(3).is_monotonic_increasing


def test_rewording_a_note_changes_no_decision(monkeypatch):
    monkeypatch.setattr(type(FAMILIES["student_t"]), "limit_note", lambda *_: "Other words.")
    assert ll.compare(WITH_ZEROS, **FEW).index[-1] == "student_t"


def test_the_report_takes_a_single_column_in_any_form(flood):
    expected = ll.report(flood, **FEW)
    assert isinstance(expected, ll.Report) and repr(ll.report(flood.to_frame(), **FEW)) == repr(expected)
    for x in (flood.to_numpy()[:, None], [[each] for each in flood], {"": flood.to_frame()}):
        pd.testing.assert_frame_equal(ll.report(x, **FEW).table, expected.table)


def test_a_family_that_cannot_be_fitted_does_not_end_a_notebook(tmp_path):
    pd.Series(RATINGS, name="rating").to_csv(tmp_path / "ratings.csv", index=False)
    options = {"data": str(tmp_path / "ratings.csv"), "n_resamples": "19"}
    assert "beta normal are left out" in shown(run_part("03", "data", **options))
