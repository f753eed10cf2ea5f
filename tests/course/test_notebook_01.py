"""Notebook 1 with other data and other parameters, and the functions that it defines."""

import numpy as np
import pytest
from running import X, ledger, run_on_own_data, run_part, saved, shown
from scipy import optimize, stats

import laplace_lib as ll
from benchmarks.processes import series
from laplace_lib.command.runner import find_notebooks, read_notebook
from laplace_lib.notebook import check

FLOOD = ll.datasets.load("flood").to_numpy()


def cell_with(text):
    notebook = read_notebook(find_notebooks(["01"])[0])
    (source,) = [cell.source for cell in notebook.cells if cell.cell_type == "code" and text in cell.source]
    return source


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
    coverage = saved(tmp_path, "01", "Coverage")
    assert coverage.loc["profile, simulated cutoff"].min() > 0.94
    assert coverage.drop("profile, simulated cutoff").to_numpy().max() < 0.92
    rows = ledger(notebook)
    assert rows.row[rows.item == "Boundary fits"].tolist() == ["10"]
    assert set(rows.verdict[rows.item == "Flood example"]) == {"reproduced"}


def test_a_dependent_series_gets_the_corrected_test(tmp_path):
    x = series("AR(0.6)", ll.skew_laplace(1, 2), 4, 400)[0]
    np.savetxt(tmp_path / "x.txt", x)
    notebook = run_part("01", "data", data=str(tmp_path / "x.txt"), output_dir=str(tmp_path))
    text = shown(notebook, "Your data")
    assert "Allowing for the dependence" in text and "which ignores the dependence" in text
    corrected = ll.goodness_of_fit(x, "skew_laplace", dependence="serial")
    assert saved(tmp_path, "01", "Tests")["p, refitted"]["A²"] == pytest.approx(corrected.pvalue)


@pytest.mark.parametrize("theta", [0.1, 0.5, 1, 6])
def test_the_profile_of_theta_agrees_with_a_search_through_scipy(theta):
    def least_loss(mu):
        def loss(scale):
            return -stats.laplace_asymmetric.logpdf(FLOOD, theta**-0.5, mu, scale).sum()

        return optimize.minimize_scalar(loss, bounds=(0.1, 50)).fun

    names = {"np": np, "ll": ll}
    exec(cell_with("def likelihood_ratio"), names)
    expected = 2 * (min(map(least_loss, FLOOD)) - 94.944321)
    assert names["likelihood_ratio"](FLOOD, theta) == pytest.approx(expected, abs=1e-4)


def test_the_normals_lead_on_the_floods_is_as_clear_as_lessons_1_and_3_say():
    ranking = ll.compare(FLOOD, families=["normal", "laplace", "skew_laplace"], n_resamples=19, rng=0)
    standard_errors_behind = (ranking.aic - ranking.aic["normal"]) / ranking.aic_se
    assert 1.5 < standard_errors_behind["skew_laplace"] < 2 < standard_errors_behind["laplace"] < 2.5


def test_the_statistics_by_hand_agree_with_the_library():
    names = {"np": np, "flood": FLOOD, "fit": ll.fit(FLOOD, "skew_laplace")}
    exec(cell_with("odd = "), names)
    assert [names["w2"], names["a2"]] == pytest.approx(ll.statistic(FLOOD, "skew_laplace", ["cvm", "ad"]))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "estimates, verdict",
    [
        ("estimate(values)", "right"),
        ("estimate(x)", "wrong"),
        ("estimate(values)[0], estimate(x)[1]", "wrong"),
        ("estimate(x)[0], estimate(values)[1]", "wrong"),
    ],
    ids=["refits", "does not refit", "refits only the peak", "refits only the scale"],
)
def test_the_check_passes_only_a_bootstrap_that_refits(estimates, verdict, seed, capsys):
    answer = cell_with("def bootstrap_pvalue").replace("= estimate(values)", f"= {estimates}")
    names = {"np": np, "check": check, "seed": seed, "bmi": ll.datasets.load("bmi").to_numpy()}
    exec(answer.replace("20_000", "5000"), names)
    exec(cell_with("lambda: bootstrap_pvalue"), names)
    assert capsys.readouterr().out.count(f"Check: {verdict}") == 2
