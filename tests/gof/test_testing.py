"""P-values, power and comparison. benchmarks/sizes.py measures sizes; these are quick guards."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import laplace_lib as ll
from laplace_lib.families import FAMILIES, OF_THE_PAPERS
from laplace_lib.gof.calibration.limit_laws import ChiSquareSum
from laplace_lib.gof.calibration.resampling import Bootstrap
from laplace_lib.gof.testing import Procedure, run_test
from laplace_lib.sample.grid import Grid
from laplace_lib.sample.record import Sample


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
    outlier = abs(outlier) if FAMILIES[family].positive else outlier
    for resolution in (None, 0.01):
        test = ll.goodness_of_fit([*flood, outlier], family, n_resamples=19, rng=0, resolution=resolution)
        assert np.isfinite(test.statistic) and (test.pvalue == 0.05 or family == "student_t")


@pytest.mark.parametrize(
    "family, name", [("laplace", "ad"), ("laplace", "dlo"), ("skew_laplace", "cvm"), ("normal", "cvm")]
)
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
    assert (
        set(table.index) == {family.name for family in OF_THE_PAPERS} and table.bic.idxmin() == "skew_laplace"
    )
    assert table.pvalue["laplace"] < 0.001 < table.pvalue["skew_laplace"]
    assert all("asymptotic" in notes[-1] for notes in table.notes) and not table.n_resamples.any()


def test_compare_takes_the_families_that_apply(flood):
    options = {"n_resamples": 9, "rng": 0}
    assert set(ll.compare(flood, families="all", **options).index) == set(FAMILIES)
    assert set(FAMILIES) - set(ll.compare(flood - 5, families="all", **options).index) == {
        "lognormal",
        "gamma",
    }
    assert list(ll.compare(flood, families=["laplace", "normal"], **options).index) == ["normal", "laplace"]
    with pytest.raises(ValueError, match="for positive values"):
        ll.compare(flood - 5, families=["laplace", "gamma"])


def test_the_error_of_a_gap_in_aic_is_its_spread():
    samples = np.random.default_rng(0).logistic(size=(2000, 300))
    gaps = ll.fit(samples, "laplace").aic - ll.fit(samples, "normal").aic
    tables = [ll.compare(x, families=["laplace", "normal"], n_resamples=1) for x in samples[:40]]
    assert all(table.aic_se.iloc[0] == 0 for table in tables)
    assert np.mean([table.aic_se.iloc[1] for table in tables]) == pytest.approx(gaps.std(), rel=0.15)


@pytest.mark.parametrize(
    "family, statistic, point",
    [("normal", "ad", 0.752), ("normal", "cvm", 0.126), ("laplace", "cvm", 0.144)],
)
def test_limit_laws_agree_with_stephens(family, statistic, point):
    assert ll.limit_law(family, statistic).isf(0.05) == pytest.approx(point, abs=0.003)


def test_a_limit_law_takes_any_number_and_arrays():
    law, points = ChiSquareSum(np.ones(3)), np.array([[-np.inf, -10, 0], [0.5, 7, np.nan]])
    assert law.sf(points) == pytest.approx(stats.chi2.sf(points, 3), rel=1e-3, nan_ok=True)
    assert law.isf([0.5, 0.05]) == pytest.approx(stats.chi2.isf([0.5, 0.05], 3), rel=1e-3)
    assert ll.limit_law("laplace", "ad").sf(-10) == 1 and type(law.sf(1)) is type(law.isf(0.5)) is float


@pytest.mark.parametrize("count", [1, 3, 60])
def test_a_sum_of_equal_weights_is_a_chi_square(count):
    law, points = ChiSquareSum(np.full(count, 2.0)), stats.chi2.isf([0.5, 0.05, 1e-6], count)
    assert [law.sf(2 * x) for x in points] == pytest.approx([0.5, 0.05, 1e-6], rel=1e-3)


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


def without_heap(x, step, heap, dependence="none"):
    sample = Sample.of(x[x != heap], step, dependence)
    return replace(sample, grid=sample.grid._replace(excluded_cell=int(sample.grid.cell(heap))))


@pytest.mark.parametrize(
    "name, method, dependence",
    [
        ("ad", "monte_carlo", "none"),
        ("a_star", "monte_carlo", "none"),
        ("ad", "asymptotic", "none"),
        ("cvm", "asymptotic", "serial"),
    ],
)
@pytest.mark.parametrize(
    "family, law, step", [("gamma", stats.gamma(0.7, scale=10), 1), ("laplace", stats.laplace(), 0.5)]
)
def test_the_true_law_passes_with_a_hole_in_the_grid(family, law, step, name, method, dependence):
    rng = np.random.default_rng(0)
    procedure = Procedure(statistic=name, n_resamples=19, rng=rng, method=method)
    samples = np.round(law.rvs((20, 600), random_state=rng) / step) * step
    tests = [run_test(without_heap(x, step, 0, dependence), FAMILIES[family], procedure) for x in samples]
    assert 0.3 < np.mean([test.pvalue for test in tests]) < 0.75  # 3 standard errors about a half


def test_resamples_avoid_a_hole_that_holds_nearly_everything():
    grid = Grid(0, 1, excluded_cell=0)
    bootstrap = Bootstrap(FAMILIES["laplace"], {"mu": 0.005, "sigma": 0.01}, 0, 100, lambda fit: fit.x, grid)
    cells = grid.cell(bootstrap(np.random.default_rng(0), 100))
    assert set(np.unique(cells)) == {-1, 1}
    assert (cells == 1).mean() == pytest.approx(1 / (1 + np.exp(-1)), abs=0.02)


def test_dlo_has_no_chi_square_law_with_a_hole():
    sample = without_heap(np.random.default_rng(0).laplace(size=200).round(), 1, 0)
    procedure = Procedure(statistic="dlo", n_resamples=1, rng=np.random.default_rng(0), method="asymptotic")
    with pytest.raises(ValueError, match="a heap's cell is left out"):
        run_test(sample, FAMILIES["laplace"], procedure)


@pytest.mark.parametrize(
    "function",
    [
        lambda x: ll.fit(x, "laplace"),
        lambda x: ll.goodness_of_fit(x, "laplace"),
        lambda x: ll.statistic(x, "laplace", "ad"),
        ll.compare,
        ll.report,
        lambda x: ll.plots.density(x),
        lambda x: ll.plots.ecdf(x),
        lambda x: ll.plots.qq(x, ll.fit([1, 2, 4], "laplace")),
    ],
)
def test_censored_data_are_refused(flood, function):
    with pytest.raises(ValueError, match="Censored data are not supported.*laplace.fit"):
        function(stats.CensoredData.right_censored(flood.clip(upper=15), flood > 15))
