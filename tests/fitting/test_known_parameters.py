"""Tests of fit with `fixed`. benchmarks/known_parameters.py measures their sizes."""

import numpy as np
import pytest
from scipy import stats

import laplace_lib as ll
from laplace_lib.families import FAMILIES

NOISE = np.random.default_rng(0).laplace(100, 2, 200)
WAITS = np.random.default_rng(0).exponential(3, 200)
BOTH = {"mu": 100, "sigma": 2}


@pytest.mark.parametrize("name", ["ad", "cvm", "ks"])
@pytest.mark.parametrize("known", [["mu"], ["sigma"], ["mu", "sigma"]])
def test_agrees_with_scipy(name, known):
    fixed = {key: BOTH[key] for key in known}
    theirs = {{"mu": "loc", "sigma": "scale"}[key]: value for key, value in fixed.items()}
    expected = stats.goodness_of_fit(
        stats.laplace, NOISE[:40], known_params=theirs, statistic=name, n_mc_samples=999, rng=1
    )
    test = ll.goodness_of_fit(NOISE[:40], "laplace", name, fixed=fixed, rng=1)
    assert test.statistic == pytest.approx(expected.statistic)
    assert stats.ks_2samp(test.null_distribution, expected.null_distribution).pvalue > 0.001


@pytest.mark.parametrize(
    "known, name, point",
    [
        (["mu", "sigma"], "ad", 2.492),
        (["mu", "sigma"], "cvm", 0.461),
        (["mu"], "ad", 2.308),
        (["sigma"], "ad", 1.087),
    ],
)
def test_limit_points_of_the_normal_are_those_of_stephens(known, name, point):
    fixed = {key: BOTH[key] for key in known}
    test = ll.goodness_of_fit(NOISE, "normal", name, fixed=fixed, method="asymptotic")
    assert test.critical_value(0.05) == pytest.approx(point, abs=1e-3)


@pytest.mark.parametrize("family", FAMILIES)
def test_with_all_known_every_family_has_the_classical_law(family):
    fit = ll.fit(NOISE, family)
    test = ll.goodness_of_fit(NOISE, family, "cvm", fixed=fit.params, n_resamples=199, rng=1)
    expected = stats.cramervonmises(NOISE, fit.dist.cdf)
    assert test.statistic == pytest.approx(expected.statistic)
    assert test.pvalue == pytest.approx(expected.pvalue, abs=0.14)  # four standard errors at most


@pytest.mark.parametrize(
    "x, options",
    [
        (NOISE, {}),
        (NOISE, {"statistic": "dlo"}),
        (NOISE, {"method": "asymptotic"}),
        (NOISE, {"dependence": "serial"}),
        (NOISE.round(), {}),
        (NOISE.round(), {"statistic": "dbelr"}),
        (NOISE.round(), {"method": "asymptotic"}),
        (NOISE.round(), {"dependence": "serial"}),
    ],
)
def test_every_route_tells_true_values_from_wrong_ones(x, options):
    def pvalue(**fixed):
        return ll.goodness_of_fit(x, "laplace", fixed=fixed, n_resamples=199, rng=1, **options).pvalue

    assert min(pvalue(mu=100), pvalue(sigma=2), pvalue(**BOTH)) > 0.01
    assert max(pvalue(mu=102), pvalue(sigma=1), pvalue(sigma=5), pvalue(mu=1e4, sigma=2)) <= 0.01


@pytest.mark.parametrize("fixed", [{"mu": 100}, {"sigma": 2}, BOTH])
def test_the_limit_law_of_counts_agrees_with_resampling(fixed):
    x = np.random.default_rng(0).laplace(100, 2, 2000).round()
    simulated = ll.goodness_of_fit(x, "laplace", fixed=fixed, n_resamples=1999, rng=1)
    limit = ll.goodness_of_fit(x, "laplace", fixed=fixed, method="asymptotic")
    assert simulated.critical_value(0.2) == pytest.approx(limit.critical_value(0.2), rel=0.1)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_known_mode_beyond_the_sample_gives_the_exponential_test(sign):
    expected = stats.goodness_of_fit(stats.expon, WAITS, known_params={"loc": 0}, n_mc_samples=1).statistic
    for method in ("monte_carlo", "asymptotic"):
        x = 7 + sign * WAITS
        test = ll.goodness_of_fit(x, "skew_laplace", fixed={"mu": 7}, method=method, n_resamples=1999, rng=1)
        assert test.fit.boundary
        assert test.statistic == pytest.approx(expected)
        assert test.critical_value(0.05) == pytest.approx(1.321, rel=0.1)  # Stephens's point


@pytest.mark.parametrize("sign, empty, other", [(1, "alpha", "beta"), (-1, "beta", "alpha")])
def test_a_known_scale_is_kept_on_the_boundary(sign, empty, other):
    excess = np.sort(WAITS)[1:] - WAITS.min()
    expected = stats.goodness_of_fit(stats.expon, excess, known_params={"loc": 0, "scale": 6}, n_mc_samples=1)
    test = ll.goodness_of_fit(sign * WAITS, "skew_laplace", fixed={empty: 0, other: 6}, n_resamples=99, rng=1)
    assert test.statistic == pytest.approx(expected.statistic)
    assert test.at_floor


@pytest.mark.parametrize("name", ["ad", "dbelr"])
@pytest.mark.parametrize("sign, empty", [(1, "alpha"), (-1, "beta")])
def test_rounded_values_may_lie_on_a_known_end_point(name, sign, empty):
    x = sign * WAITS.round()
    test = ll.goodness_of_fit(x, "skew_laplace", name, fixed={"mu": 0, empty: 0}, n_resamples=199, rng=1)
    assert test.pvalue > 0.01


@pytest.mark.parametrize(
    "name, options, message",
    [
        ("symmetry", {"fixed": {"mu": 100}}, "two free fits"),
        ("w_star", {"fixed": {"mu": 100}}, "cannot test a fixed mu"),
        ("a_star", {"fixed": {"sigma": 2}}, "cannot test a fixed sigma"),
        ("da", {"fixed": BOTH}, "cannot test a fixed sigma"),
        ("dlo", {"fixed": {"mu": 100}, "method": "asymptotic"}, "when a parameter is fixed"),
        ("ad", {"fixed": {"loc": 100}}, "no parameter 'loc'"),
        ("ad", {"fixed": {"sigma": 0}}, "must be positive"),
    ],
)
def test_refusals(name, options, message):
    with pytest.raises(ValueError, match=message):
        ll.goodness_of_fit(NOISE, "laplace", name, **options)


def test_the_result_says_what_was_known():
    test = ll.goodness_of_fit(NOISE, "laplace", fixed=BOTH, n_resamples=19)
    assert test.fit.fixed == BOTH
    assert "with known mu = 100 and sigma = 2" in repr(test)
    assert "refitting" not in repr(test)
