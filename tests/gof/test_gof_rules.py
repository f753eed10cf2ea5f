"""Single rules of the tests of fit, each against a formula or a case built by hand."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import laplace_lib as ll
from laplace_lib.families import family_named
from laplace_lib.gof.budget import affordable
from laplace_lib.gof.calibration.resampling import critical_value, resample_until
from laplace_lib.gof.power import _by_skewness
from laplace_lib.gof.testing import Procedure
from laplace_lib.sample.record import Sample

R = np.random.default_rng


@pytest.mark.parametrize("n", [6, 7, 20, 21, 100, 101])
def test_dlo_is_the_formula_of_its_authors_for_even_and_odd_sizes(n):
    x = R(n).gumbel(3, 2, n)
    z = (x - np.median(x)) / np.abs(x - np.median(x)).mean()
    skewness = z.mean()
    kurtosis = sum(abs(each) * np.log(abs(each)) for each in z if each) / n
    net_kurtosis = max(0, kurtosis - skewness**2 / 2)
    even = (1 - 1.856 / n**1.06, 1 - 0.422 / n**1.01, 1 - 1.950 / n**0.92 + 39.349 / n**2.3)
    odd = (1 - 0.281 / n**1.03, 1 - 0.198 / n**0.86, 1 - 3.827 / n**1.04)
    a, b, v = odd if n % 2 else even
    c = 1 - np.euler_gamma
    score = n**0.5 * (net_kurtosis**0.25 - c**0.25 * b) / np.sqrt(c**-1.5 * (np.pi**2 / 3 - 3) * v / 16)
    assert ll.statistic(x, "laplace", "dlo") == pytest.approx(n * skewness**2 / a + score**2, rel=1e-10)


@pytest.mark.parametrize("most", [10, 25, 60, 199])
def test_sequential_resampling_that_never_stops_draws_just_the_number_allowed(most):
    assert resample_until(20, 1.0, np.zeros, most).size == most


@pytest.mark.parametrize("count, expected", [(18, np.inf), (19, 19), (99, 95), (100, 96)])
def test_the_critical_value_counts_the_sample_among_its_resamples(count, expected):
    """Above the 95th of 99 resamples, p is at most (1 + 4) / (1 + 99)."""
    assert critical_value(R(0).permutation(np.arange(1.0, count + 1)), 0.05) == expected


def test_only_a_ranking_may_stop_resampling_early():
    sample = Sample.of(R(0).logistic(size=40), None, "none")
    procedure = Procedure(statistic="ad", n_resamples=9999, rng=R(0))
    alone = affordable(procedure, sample, family_named("logistic"))
    ranked = affordable(procedure, sample, family_named("logistic"), ranked=True)
    assert (alone.n_resamples, alone.enough_as_bad) == (199, None)
    assert (ranked.n_resamples, ranked.enough_as_bad) == (199, 20)


def test_a_pvalue_is_at_its_floor_if_no_resample_is_as_bad():
    x = stats.norm.ppf(np.arange(0.5, 60) / 60)
    good, bad = (ll.goodness_of_fit(y, "normal", n_resamples=9, rng=1) for y in (x, np.exp(2 * x)))
    assert (good.pvalue, good.at_floor) == (1, False)
    assert (bad.pvalue, bad.at_floor) == (0.1, True)


def test_the_error_of_a_power_is_that_of_the_delta_method_for_a_z_test():
    counts = {"replications": 50_000, "n_resamples": 9999}
    known = {"mu": 0, "sigma": 1}
    row = ll.power(stats.norm(0.5), "normal", np.mean, n=9, fixed=known, rng=1, **counts).iloc[0]
    z = stats.norm.isf(0.05)
    power = stats.norm.sf(z - 1.5)
    slope = stats.norm.pdf(z - 1.5) / stats.norm.pdf(z)  # of the power in the size
    error = np.sqrt(power * (1 - power) / 50_000 + slope**2 * 0.05 * 0.95 / 9999)
    assert row.power == pytest.approx(power, abs=4 * error)
    # The slope rests on some 44 resamples, so it is good to 15%.
    assert row.standard_error == pytest.approx(error, rel=0.45)


def test_critical_values_are_linear_in_the_lighter_side_between_the_simulated_ones():
    shares = np.array([0.1, 0.3, 0.5])
    tables = np.reshape([99.0, 10, 20, 60], (4, 1, 1))  # the boundary's comes first
    alpha = np.array([[0.05], [0.15], [0.85], [0.45], [0.5], [0]])
    fits = SimpleNamespace(params={"alpha": 3 * alpha, "beta": 3 * (1 - alpha)}, limit=alpha[:, 0] == 0)
    assert _by_skewness(shares, tables, fits, R(0)).ravel() == pytest.approx([10, 12.5, 12.5, 50, 60, 99])


def test_each_power_stands_beside_its_own_statistic_in_any_order():
    def constant(x, axis):
        return np.ones(len(x))

    def powers(statistics):
        table = ll.power(stats.expon(), "normal", statistics, n=20, replications=200, n_resamples=199, rng=1)
        return dict(zip(table.statistic, table.power))

    expected = {"constant": 0} | powers(["ad"]) | powers(["ks"])
    assert len(set(expected.values())) == 3
    assert powers([constant, "ad", "ks"]) == expected
    assert powers(["ks", constant, "ad"]) == expected
