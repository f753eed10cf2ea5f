"""Notebook 1 under papermill, with other data and other parameters."""

import numpy as np
import pytest
from running import X, ledger, run, run_on_own_data, saved, shown

import laplace_lib as ll
from benchmarks.processes import series


def test_on_own_data(tmp_path):
    notebook = run_on_own_data("01", tmp_path, sample_sizes="[10, 35]")
    assert "At 1%" in shown(notebook, "Your data") and "**shows skewness**" in shown(notebook, "Your data")
    assert saved(tmp_path, "01", "Example").value["mu"] == pytest.approx(
        ll.fit(X, "skew_laplace").params["mu"]
    )
    tests = saved(tmp_path, "01", "Tests")
    assert tests.statistic["A²"] == pytest.approx(ll.statistic(X, "skew_laplace", "ad"))
    intervals = saved(tmp_path, "01", "Intervals")
    rivals = saved(tmp_path, "01", "Rivals")
    assert intervals.low["99%"] < ll.skew_laplace(1, 3, loc=5).ppf(0.99) < intervals.high["99%"]
    gap = ll.fit(X, "normal").aic - ll.fit(X, "skew_laplace").aic
    assert rivals.loc["normal"].iloc[0] == pytest.approx(gap)
    rows = ledger(notebook)
    assert rows.row[rows.item == "Boundary fits"].tolist() == ["10"]
    assert set(rows.verdict[rows.item == "Flood example"]) == {"reproduced"}


def test_a_dependent_series_gets_the_corrected_test(tmp_path):
    x = series("AR(0.6)", ll.skew_laplace(1, 2), 4, 400)[0]
    np.savetxt(tmp_path / "x.txt", x)
    notebook = run("01", data=str(tmp_path / "x.txt"), output_dir=str(tmp_path), sample_sizes="10")
    text = shown(notebook, "Your data")
    assert "Allowing for the dependence" in text and "which ignores the dependence" in text
    corrected = ll.goodness_of_fit(x, "skew_laplace", dependence="serial")
    assert saved(tmp_path, "01", "Tests")["p, refitted"]["A²"] == pytest.approx(corrected.pvalue)
