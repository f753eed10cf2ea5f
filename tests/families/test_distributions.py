"""The distributions against mpmath, quadrature and scipy."""

import mpmath
import numpy as np
import pytest
from scipy import integrate, stats

import laplace_lib as ll

DISTS = {
    "laplace": ll.laplace(1, 2),
    "skew": ll.skew_laplace(1, 2.5, loc=1),
    "lopsided": ll.skew_laplace(0.01, 2, loc=1),
    "modified": ll.modified_laplace(1, 2),
    "beta": ll.beta_laplace(1.7, 0.45, 1, 2),
    "beta, small shapes": ll.beta_laplace(0.3, 0.2, 1, 0.5),
    "beta, large shapes": ll.beta_laplace(60, 40, 1, 2),
    "beta normal": ll.beta_normal(7.8, 0.32, 1, 2),
}
every_dist = pytest.mark.parametrize("dist", DISTS.values(), ids=DISTS)


def integral(function):
    breaks = [-400, -20, -1, 0.5, 1, 1.5, 3, 20, 400]
    return sum(integrate.quad(function, *ends, limit=200)[0] for ends in zip(breaks, breaks[1:]))


@every_dist
def test_properties_agree_with_quadrature(dist):
    mean, variance, skewness, excess = dist.stats("mvsk")
    central = [integral(lambda x, k=k: (x - mean) ** k * dist.pdf(x)) for k in range(5)]
    assert central == pytest.approx(
        [1, 0, variance, skewness * variance**1.5, (excess + 3) * variance**2], abs=1e-6
    )
    assert dist.moment(3) == pytest.approx(integral(lambda x: x**3 * dist.pdf(x)))
    assert dist.entropy() == pytest.approx(-integral(lambda x: dist.pdf(x) * dist.logpdf(x)))
    assert dist.mgf(0.1) == pytest.approx(integral(lambda x: np.exp(0.1 * x) * dist.pdf(x)))
    assert dist.cdf(3) == pytest.approx(integral(lambda x: dist.pdf(x) * (x < 3)))


@every_dist
def test_quantiles_round_trip_in_both_tails(dist):
    q = np.array([1e-300, 1e-100, 1e-20, 1e-5, 0.01, 0.3, 0.5, 0.9])
    assert dist.cdf(dist.ppf(q)) == pytest.approx(q, rel=1e-12, abs=0)
    assert dist.sf(dist.isf(q)) == pytest.approx(q, rel=1e-12, abs=0)


@every_dist
def test_random_values_follow_the_distribution(dist):
    assert stats.kstest(dist.rvs(20_000, random_state=0), dist.cdf).pvalue > 1e-3


@every_dist
def test_extreme_arguments_give_limits_without_warnings(dist):
    assert dist.cdf([-np.inf, -1e100, 1e100, np.inf]).tolist() == [0, 0, 1, 1]
    assert dist.pdf([-1e100, 1e100]).tolist() == [0, 0]


@pytest.mark.parametrize("a, b", [(1, 1), (0.05, 0.1), (1.7, 0.45), (60, 60), (500, 2)])
@pytest.mark.parametrize("x", [-1000, -50, -1, 0, 2, 50, 1000])
def test_beta_laplace_log_tails_against_mpmath(a, b, x):
    with mpmath.workdps(600):
        near = mpmath.betainc(*((a, b) if x < 0 else (b, a)), 0, mpmath.exp(-abs(x)) / 2, regularized=True)
        tails = [float(mpmath.log(near)), float(mpmath.log1p(-near))][:: 1 if x < 0 else -1]
    assert [ll.beta_laplace.logcdf(x, a, b), ll.beta_laplace.logsf(x, a, b)] == pytest.approx(
        tails, rel=1e-11, abs=1e-300
    )


def test_closed_form_log_tails():
    assert ll.laplace.logcdf(-1000) == ll.skew_laplace.logsf(1000, 1, 1) == pytest.approx(-1000 - np.log(2))
    assert ll.modified_laplace.logsf(1001) == pytest.approx(-1000 - np.log(3))
    assert ll.skew_laplace.logcdf(100, 1, 2) == pytest.approx(-2 / 3 * np.exp(-50), rel=1e-12, abs=0)


def test_skew_laplace_maps_to_scipy_as_documented():
    x = np.linspace(-5, 9, 15)
    alpha, beta = 1.5, 0.4
    theirs = stats.laplace_asymmetric(np.sqrt(alpha / beta), 2, np.sqrt(alpha * beta))
    assert ll.skew_laplace(alpha, beta, loc=2).cdf(x) == pytest.approx(theirs.cdf(x))


@pytest.mark.parametrize("zero", [0, 0.0, -0.0])
def test_a_zero_scale_gives_the_exponential(zero):
    x = np.array([-1, 0.5, 3])
    dist = stats.expon(scale=2)
    assert ll.skew_laplace(zero, 2).cdf(x) == pytest.approx(dist.cdf(x))
    assert ll.skew_laplace(2, zero).sf(-x) == pytest.approx(dist.cdf(x))
    assert ll.skew_laplace(zero, 2).pdf(x) == pytest.approx(dist.pdf(x))
    assert ll.skew_laplace(zero, 2).ppf([0.1, 0.9]) == pytest.approx(dist.ppf([0.1, 0.9]))
    assert ll.skew_laplace(2, zero).isf([0.1, 0.9]) == pytest.approx(-dist.ppf([0.1, 0.9]))


def test_mgf_is_infinite_outside_its_domain():
    assert np.isinf(
        [ll.skew_laplace(1, 2).mgf(0.5), ll.modified_laplace().mgf(-1), ll.beta_laplace(2, 1).mgf(1)]
    ).all()


def test_scipy_tools_take_our_distributions(flood):
    assert ll.skew_laplace.fit(flood) == pytest.approx((4.465448, 2.069084, 11.75, 1))
    assert ll.modified_laplace.fit(flood, fscale=2)[1] == 2
    theirs = stats.goodness_of_fit(ll.modified_laplace, flood, n_mc_samples=9)
    assert theirs.statistic == pytest.approx(ll.statistic(flood, "modified_laplace", "ad"))
    assert stats.probplot(flood, (4.47, 2.07), ll.skew_laplace)[1][2] > 0.9


def test_the_beta_normal_density_keeps_its_digits_far_out():
    # With tiny shapes the right tail is Rayleigh's: half the mass, with survival exp(-b z² / 2).
    b = 1e-24
    z = 1e12
    assert ll.beta_normal(b, b).logpdf(z) == pytest.approx(np.log(b * z / 2) - b * z**2 / 2)
