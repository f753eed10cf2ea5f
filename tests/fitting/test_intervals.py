"""Intervals against exact theory, brute force and their own promise."""

import numpy as np
import pytest
from scipy import optimize, stats

import laplace_lib as ll
from laplace_lib.families import FAMILIES
from laplace_lib.fitting import skew_region


@pytest.mark.parametrize("n", [12, 3000])
def test_the_normal_has_students_and_the_chi_square_intervals(n):
    x = np.random.default_rng(0).normal(5, 2, n)
    table, error = ll.fit(x, "normal").intervals(0.99, quantiles=[0.9], rng=0), stats.sem(x)
    ends, levels = table[["low", "high"]], [0.005, 0.995]
    exact = {
        "mu": stats.t.ppf(levels, n - 1, x.mean(), error),
        "sigma": np.sqrt(n * x.var() / stats.chi2.isf(levels, n - 1)),
        "90%": stats.nct.ppf(levels, n - 1, stats.norm.ppf(0.9) * n**0.5, x.mean(), error),
    }
    assert list(table.index) == list(exact)
    for name, expected in exact.items():
        assert ends.loc[name].to_numpy() == pytest.approx(expected, abs=0.04 * np.ptp(expected))


def test_the_lognormal_has_the_normals_intervals_for_its_logarithm(flood):
    own, normal = (
        ll.fit(*each).intervals(quantiles=[0.99], rng=0)
        for each in [(flood, "lognormal"), (np.log(flood), "normal")]
    )
    assert own.loc["99%"].to_numpy() == pytest.approx(np.exp(normal.loc["99%"]))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("alpha, beta, n", [(0.4, 1, 60), (0.02, 1, 200), (0, 1, 1000), (1, 0, 1000)])
def test_the_region_ends_where_the_profile_likelihood_meets_the_cutoff(alpha, beta, n, seed):
    x = np.sort(ll.skew_laplace(alpha, beta).rvs(n, random_state=seed))
    best = ll.fit(x, "skew_laplace").loglik
    for name, values in skew_region._likelihood_region_boundary(x, 5).items():
        for end in (values.min(), values.max()):
            ratio = 2 * (best - ll.fit(x, "skew_laplace", fixed={name: end}).loglik)
            assert ratio == pytest.approx(5, abs=0.25) or (end == 0 and ratio < 5)


@pytest.mark.parametrize("alpha", [1, 0.1, 0])
def test_skew_laplace_coverage(alpha):
    law = ll.skew_laplace(alpha, 1)
    truth = np.r_[0, alpha, 1, law.ppf([0.01, 0.99])]
    tables = [
        ll.fit(x, "skew_laplace").intervals(quantiles=[0.01, 0.99])
        for x in law.rvs((150, 30), random_state=0)
    ]
    assert np.mean([(table.low <= truth) & (truth <= table.high) for table in tables], axis=0).min() > 0.9


@pytest.mark.parametrize("n", [500, 5000])
def test_rounded_intervals_end_where_the_cells_profile_likelihood_meets_the_cutoff(n):
    x = ll.skew_laplace(0.5, 1, loc=0.25).rvs(n, random_state=n).round()
    fit, (values, counts) = ll.fit(x, "skew_laplace", resolution=1), np.unique(x, return_counts=True)

    def ratio(others, place, end):
        mu, alpha, beta = np.insert(others, place, end)
        law = stats.laplace_asymmetric((alpha / beta) ** 0.5, mu, (alpha * beta) ** 0.5)
        return 2 * (fit.loglik - counts @ np.log(law.cdf(values + 0.5) - law.cdf(values - 0.5)))

    table, cutoff = fit.intervals(), skew_region._cutoff_for(fit.grid.spread_evenly(np.sort(x)), 0.95)
    for place, ends in enumerate(table[["low", "high"]].to_numpy()):
        for end in ends:
            start = np.delete(table.estimate, place)
            profile = optimize.minimize(ratio, start, (place, end), method="Nelder-Mead").fun
            assert 0.9 * cutoff < profile < 1.01 * cutoff


@pytest.mark.parametrize("family", FAMILIES)
def test_intervals_follow_the_units_and_say_when_they_are_rough(family):
    x = ll.beta_laplace(3, 2, 8).rvs(150, random_state=3)
    shift = 0 if FAMILIES[family].positive else 1e3
    plain, moved = (ll.fit(y, family).intervals(quantiles=[0.05], rng=0) for y in (x, shift + x / 1e6))
    assert (moved.loc["5%"] - shift).to_numpy() * 1e6 == pytest.approx(plain.loc["5%"], abs=0.02)
    assert plain.low["5%"] < plain.estimate["5%"] < plain.high["5%"]
    assert ("rough" in str(plain)) == (not FAMILIES[family].pivotal and family != "skew_laplace")


def test_a_fixed_parameter_has_no_row(flood):
    table = ll.fit(flood, "laplace", fixed={"mu": 10}).intervals(rng=0)
    exact = 2 * np.abs(flood - 10).sum() / stats.chi2.isf([0.025, 0.975], 2 * flood.size)
    assert list(table.index) == ["sigma"] and table.iloc[0, 1:].to_numpy() == pytest.approx(exact, rel=0.03)


@pytest.mark.parametrize(
    "options, message",
    [
        ({"confidence_level": 95}, "confidence_level must be"),
        ({"quantiles": [99]}, "between 0 and 1"),
        ({"dependence": "serial"}, "sorted"),
        ({"dependence": True}, "Unknown dependence"),
    ],
)
def test_bad_input(flood, options, message):
    with pytest.raises(ValueError, match=message):
        ll.fit(flood, "laplace").intervals(**options)
