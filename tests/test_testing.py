"""P-values, power and comparison. benchmarks/sizes.py measures sizes; these are quick guards."""

import numpy as np
import pytest
from scipy import stats

import laplace_lib as ll
from laplace_lib.families import FAMILIES
from laplace_lib.gof.comparison import affordable_test


def size(samples, family, **options):
    tests = (ll.goodness_of_fit(x, family, n_resamples=19, rng=i, **options) for i, x in enumerate(samples))
    return np.mean([test.pvalue <= 0.05 for test in tests])


def test_pvalue_agrees_with_scipy(flood):
    theirs = stats.goodness_of_fit(stats.laplace, flood, rng=1)
    ours = ll.goodness_of_fit(flood, "laplace", rng=1)
    assert ours.statistic == pytest.approx(theirs.statistic)
    assert ours.pvalue == pytest.approx(theirs.pvalue, abs=4 * (2 * 0.05 * 0.95 / 9999) ** 0.5)


@pytest.mark.parametrize("level", [0.01, 0.05, 0.2, 0.6])
def test_pvalue_and_critical_value_agree(flood, level):
    test = ll.goodness_of_fit(flood, "skew_laplace", "cvm", n_resamples=199, rng=1)
    assert test.pvalue == (1 + (test.null_distribution >= test.statistic).sum()) / 200
    assert (test.pvalue <= level) == (test.statistic > test.critical_value(level))


@pytest.mark.parametrize("alpha", [1, 0.2, 0])
def test_skew_laplace_size(alpha):
    assert 0.025 < size(ll.skew_laplace(alpha, 1).rvs((1500, 20), random_state=0), "skew_laplace") < 0.08


@pytest.mark.parametrize("centre", [0, 0.3])
def test_rounding_is_allowed_for(centre):
    samples = np.random.default_rng(0).laplace(centre, size=(300, 100)).round()
    assert size(samples, "laplace") < 0.1
    assert size(samples[:20], "laplace", resolution=None) == 1
    assert "grid of 0.25" in ll.goodness_of_fit(3.1 + samples[0] / 4, "laplace", n_resamples=19).notes[0]


@pytest.mark.parametrize("alpha, n", [(0.2, 30), (0.2, 300), (0, 30)])
def test_rounding_that_hides_the_short_tail(alpha, n):
    samples = ll.skew_laplace(alpha, 1, loc=0.25).rvs((300, n), random_state=0).round()
    assert size(samples, "skew_laplace") < 0.1


def test_rounding_leaves_power():
    assert size(np.random.default_rng(0).uniform(-4, 4, (20, 200)).round(), "laplace") > 0.8


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("outlier", [1e6, -1e12])
def test_an_outlier_gets_a_finite_statistic(family, outlier, flood):
    test = ll.goodness_of_fit([*flood, outlier], family, n_resamples=19, rng=0)
    assert np.isfinite(test.statistic) and test.pvalue == 0.05


@pytest.mark.parametrize("family, name", [("laplace", "ad"), ("laplace", "dlo"), ("skew_laplace", "cvm")])
def test_asymptotic_agrees_with_simulation(family, name):
    x = np.random.default_rng(0).laplace(size=1500)
    simulated = ll.goodness_of_fit(x, family, name, n_resamples=1999, rng=0)
    assert ll.goodness_of_fit(x, family, name, method="asymptotic").pvalue == pytest.approx(
        simulated.pvalue, abs=0.05
    )


def test_power_agrees_with_testing_each_sample():
    table = ll.power(stats.norm(), "skew_laplace", n=40, replications=2000, n_resamples=1999, rng=0)
    samples = np.random.default_rng(1).normal(size=(400, 40))
    direct = np.mean(
        [
            ll.goodness_of_fit(x, "skew_laplace", n_resamples=399, rng=i).pvalue <= 0.05
            for i, x in enumerate(samples)
        ]
    )
    assert table.power[0] == pytest.approx(direct, abs=0.07)


def test_power_reports_its_true_error():
    runs = [
        ll.power(stats.norm(), "laplace", n=40, replications=1000, n_resamples=999, rng=i) for i in range(60)
    ]
    assert np.mean([run.standard_error[0] for run in runs]) == pytest.approx(
        np.std([run.power[0] for run in runs]), rel=0.3
    )


def test_power_of_a_beta_family():
    two_humps = {"humps": lambda rng, shape: rng.normal(rng.choice([-9, 0, 9], shape))}
    assert ll.power(two_humps, "beta_laplace", n=90, replications=2, n_resamples=19, rng=0).power[0] == 1


def test_compare_finds_the_true_family_and_names_its_shortcuts():
    table = ll.compare(ll.skew_laplace(1, 3).rvs(2500, random_state=0), rng=0, n_resamples=19)
    assert set(table.index) == set(FAMILIES) and table.bic.idxmin() == "skew_laplace"
    assert table.pvalue["laplace"] < 0.001 < table.pvalue["skew_laplace"]
    assert "asymptotic" in table.notes["laplace"][0] and "approximate" in table.notes["beta_normal"][-1]


@pytest.mark.parametrize("name, step", [("ad", 0), ("ks", 0), ("kuiper", 0), ("dbelr", 0), ("ad", 1)])
def test_large_sample_shortcuts_give_uniform_pvalues(name, step):
    rng = np.random.default_rng(0)
    samples = np.sort(rng.laplace(0.3, size=(8, 1, 10_000)))
    tests = [
        affordable_test(x.round() if step else x, FAMILIES["beta_laplace"], name, 9, rng, "auto", 1)
        for x in samples
    ]
    assert 0.2 < np.mean([test.pvalue for test in tests]) < 0.9  # 0.55, give or take 0.1
    assert tests[0].fit.n == 10_000


@pytest.mark.parametrize(
    "options, message",
    [
        ({"n_resamples": 0}, "at least 1"),
        ({"n_resamples": 9.5}, "whole number"),
        ({"resolution": 1}, "do not lie on a grid"),
        ({"resolution": "fine"}, "resolution must be"),
        ({"method": "exact"}, "Unknown method"),
        ({"method": "asymptotic", "statistic": "ks"}, "no asymptotic law"),
        ({"n_jobs": 0}, "n_jobs"),
        ({"rng": "seed"}, "rng must be"),
    ],
)
def test_bad_input(flood, options, message):
    with pytest.raises(ValueError, match=message):
        ll.goodness_of_fit(flood, "laplace", **options)
