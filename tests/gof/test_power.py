"""`power` with a function, known parameters and rounded draws; and distributions as families."""

import numpy as np
import pytest
from scipy import stats

import laplace_lib as ll

QUICK = {"n": 20, "replications": 4000, "n_resamples": 3999, "rng": 1}


def flatness(x, axis):
    return -stats.kurtosis(x, axis=axis)


def test_a_function_has_the_power_that_plain_numpy_finds():
    rng = np.random.default_rng(2)
    critical = np.quantile(flatness(rng.laplace(size=(40_000, 20)), -1), 0.95)
    expected = np.mean(flatness(rng.uniform(size=(40_000, 20)), -1) > critical)
    table = ll.power(stats.uniform(), "laplace", ["ks", flatness, "ad"], **QUICK).set_index("statistic")
    assert list(table.index) == ["ks", "flatness", "ad"]
    assert table.power.flatness == pytest.approx(expected, abs=4 * table.standard_error.flatness)
    assert table.power.ad == ll.power(stats.uniform(), "laplace", "ad", **QUICK).power[0]


@pytest.mark.parametrize(
    "family, law, statistic",
    [("laplace", ll.laplace(5, 30), np.ptp), ("skew_laplace", ll.skew_laplace(1, 3), stats.skew)],
)
def test_a_function_that_is_not_invariant_gets_resamples_from_each_fit(family, law, statistic):
    """Critical values from a standard member would reject nearly every sample."""
    table = ll.power(law, family, statistic, n=40, replications=150, n_resamples=99, rng=1)
    assert table.power[0] < 0.15


def test_with_all_parameters_known_it_is_the_classical_test():
    draws = stats.laplace(0.6).rvs((4000, 20), random_state=3)
    expected = np.mean(stats.ks_1samp(draws, stats.laplace.cdf, axis=1).pvalue <= 0.05)
    table = ll.power(stats.laplace(0.6), "laplace", "ks", fixed={"mu": 0, "sigma": 1}, **QUICK)
    assert table.power[0] == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize(
    "family, fixed, law",
    [
        ("laplace", {"mu": 4}, ll.laplace(4, 9)),
        ("laplace", {"sigma": 9}, ll.laplace(4, 9)),
        ("skew_laplace", {"mu": 4}, ll.skew_laplace(1, 2, 4)),
        ("skew_laplace", {"mu": 4, "alpha": 1, "beta": 2}, ll.skew_laplace(1, 2, 4)),
    ],
)
def test_with_known_parameters_the_size_holds(family, fixed, law):
    table = ll.power(law, family, fixed=fixed, n=30, replications=600, n_resamples=399, rng=1)
    assert table.power[0] == pytest.approx(0.05, abs=0.04)


def test_rounded_draws_get_a_warning():
    with pytest.warns(UserWarning, match="takes the draws as exact"):
        ll.power(lambda rng, shape: rng.laplace(size=shape).round(), "laplace", **QUICK)


@pytest.mark.parametrize(
    "statistic, options, message",
    [
        (lambda x, axis: x, {}, "one number for each row"),
        (flatness, {"delta": 0.4}, "delta is no option"),
        ("da", {"fixed": {"sigma": 1}}, "cannot test a fixed sigma"),
    ],
)
def test_bad_statistics_are_refused(statistic, options, message):
    with pytest.raises(ValueError, match=message):
        ll.power(stats.norm(), "laplace", statistic, **QUICK | options)


def test_a_distribution_serves_wherever_its_name_does(flood):
    few = {"n_resamples": 19, "rng": 1}
    uses = [
        lambda family: ll.fit(flood, family).params,
        lambda family: ll.statistic(flood, family, "ad"),
        lambda family: ll.goodness_of_fit(flood, family, **few).pvalue,
        lambda family: ll.limit_law(family, "ad").isf(0.05),
        lambda family: ll.power(stats.norm(), family, n=10, replications=20, **few).to_csv(),
        lambda family: ll.compare(flood, families=[family, "normal", "laplace"], **few).to_csv(),
        lambda family: ll.report(flood, families=family, **few).conclusion,
    ]
    assert [use(ll.laplace) for use in uses] == [use("laplace") for use in uses]
    for law in (ll.skew_laplace, ll.modified_laplace, ll.beta_laplace, ll.beta_normal):
        assert ll.fit(flood, law).family == law.name
    with pytest.raises(ValueError, match="without parameters"):
        ll.fit(flood, ll.laplace(0, 1))
