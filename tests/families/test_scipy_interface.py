"""What scipy's users expect of a distribution, in any unit, against mpmath, closed forms and scipy."""

import pickle
import pydoc

import mpmath
import numpy as np
import pytest
from scipy import integrate, special, stats

import laplace_lib as ll
from laplace_lib.families import FAMILIES

SCALES = [1e-9, 1e-4, 1, 1e9]
every_scale = pytest.mark.parametrize("scale", SCALES)
OURS = {
    "laplace": (),
    "skew_laplace": (1.0, 2.0),
    "modified_laplace": (),
    "beta_laplace": (1.7, 0.45),
    "beta_normal": (3.0, 0.6),
}


def close(value, rel=1e-8):
    return pytest.approx(value, rel=rel, abs=0)


def bent(pdf, cdf, a, b):
    return lambda z: pdf(z) * cdf(z) ** (a - 1) * cdf(-z) ** (b - 1)


def laplace_pdf(z):
    return mpmath.exp(-abs(z)) / 2


def laplace_cdf(z):
    return laplace_pdf(z) if z < 0 else 1 - laplace_pdf(z)


# The shapes, and the density at location 0 and scale 1, up to a constant.
STANDARD = {
    "laplace": ({}, laplace_pdf),
    "skew_laplace": ({}, lambda z: mpmath.exp(min(z, -z / 2))),
    "modified_laplace": ({}, lambda z: mpmath.exp(min(z, 1 - z, 0))),
    "beta_laplace": ({"a": 1.7, "b": 0.45}, bent(laplace_pdf, laplace_cdf, 1.7, 0.45)),
    "beta_normal": ({"a": 3, "b": 0.6}, bent(mpmath.npdf, mpmath.ncdf, 3, 0.6)),
    "normal": ({}, mpmath.npdf),
    "logistic": ({}, lambda z: mpmath.sech(z / 2) ** 2),
    "student_t": ({"nu": 7}, lambda z: (1 + z**2 / 7) ** -4),
    "generalized_normal": ({"p": 0.7}, lambda z: mpmath.exp(-(abs(z) ** 0.7))),
    "lognormal": ({}, lambda z: mpmath.npdf(mpmath.log(z)) / z),
    "gamma": ({"shape": 2.5}, lambda z: z**1.5 * mpmath.exp(-z)),
}


def frozen_of(name, scale):
    """As `Fit.dist` gives it."""
    params = {"mu": 0, "theta": 0, "sigma": scale, "scale": scale, "alpha": scale, "beta": 2 * scale}
    if name == "lognormal":
        params = {"mu": np.log(scale), "sigma": 1}
    return FAMILIES[name].freeze(params | STANDARD[name][0])


@pytest.mark.parametrize("name", FAMILIES)
def test_every_integral_and_search_against_mpmath_at_every_scale(name):
    density = STANDARD[name][1]
    lowest = 0 if FAMILIES[name].positive else -np.inf

    def integral(function, low=lowest, high=np.inf):
        breaks = [low, *(z for z in (-10, 0, 1, 10, 1000) if low < z < high), high]
        return float(mpmath.quad(lambda z: function(z) * density(z), breaks))

    def below(z):
        return integral(lambda _: 1, high=z) / total

    total = integral(lambda _: 1)
    unit_dist = frozen_of(name, 1)
    low, median, high = unit_dist.ppf([0.01, 0.5, 0.99])
    assert [below(low), below(median), below(high)] == close([0.01, 0.5, 0.99])
    shortfall = integral(lambda z: z, high=low) / total / 0.01
    excess = integral(lambda z: z - high, low=high) / total
    mean, second, sixth = (integral(lambda z, k=k: z**k) / total for k in (1, 2, 6))
    entropy = np.log(total) - integral(lambda z: mpmath.log(density(z))) / total
    for scale in (1e-9, 1e9):
        frozen = frozen_of(name, scale)
        assert frozen.expect(ub=low * scale, conditional=True) == close(shortfall * scale)
        assert frozen.expect(lambda x, at=high * scale: x - at, lb=high * scale) == close(excess * scale)
        assert frozen.expect(np.square) == close(second * scale**2)
        assert [frozen.mean() / scale, frozen.median() / scale] == pytest.approx([mean, median], abs=1e-9)
        assert [frozen.var(), frozen.moment(6)] == close(
            [(second - mean**2) * scale**2, sixth * scale**6], 1e-7
        )
        assert frozen.entropy() == close(entropy + np.log(scale))
        assert frozen.interval(0.98) == close((low * scale, high * scale))


@every_scale
def test_expectations_in_closed_form(scale):
    frozen = ll.skew_laplace(scale, 2 * scale, loc=100 * scale)
    assert frozen.expect() == close(101 * scale)
    assert frozen.expect(lb=-1e12, ub=1e15) == close(101 * scale)
    assert frozen.expect(lb=900 * scale, conditional=True) == close(902 * scale)
    assert frozen.expect(lambda x: x > 103 * scale, points=[103 * scale]) == close(2 / 3 * np.exp(-1.5))
    assert frozen.expect(lambda x: np.exp(0.45 * (x / scale - 100))) == close(1 / 1.45 / 0.1)
    assert frozen.expect(lambda x: 1, lb=np.inf, ub=100 * scale) == close(-2 / 3)
    assert ll.skew_laplace.expect(abs, (0, 2), scale=scale) == close(2 * scale)
    assert ll.skew_laplace(1e-9, 1, scale=scale).expect(ub=0, conditional=True) == close(-1e-9 * scale)
    wave = ll.laplace(0, scale).expect(lambda x: np.exp(1j * x / scale), complex_func=True)
    assert wave == pytest.approx(0.5)


def test_expectations_under_awkward_shapes():
    heavy = FAMILIES["student_t"].freeze({"mu": 0, "sigma": 1e-6, "nu": 1.5})
    q = stats.t.isf(0.01, 1.5)
    assert heavy.expect(lb=1e-6 * q) == close(1e-6 * (1.5 + q**2) / 0.5 * stats.t.pdf(q, 1.5))
    spiked = FAMILIES["gamma"].freeze({"shape": 0.1, "scale": 1e6})
    assert spiked.expect(np.log) == close(special.digamma(0.1) + np.log(1e6))
    for frozen in (ll.beta_laplace(1e-3, 2e-3, 0, 1e-7), ll.beta_normal(900, 2, 0, 1e-7)):
        assert frozen.expect() == close(frozen.mean(), 1e-7)


def test_an_expectation_that_does_not_exist_is_not_passed_off_as_a_number():
    with pytest.warns(integrate.IntegrationWarning, match="diverge"):
        ll.laplace().expect(np.exp)
    with pytest.warns(integrate.IntegrationWarning, match="diverge"):
        FAMILIES["student_t"].freeze({"mu": 0, "sigma": 1, "nu": 1}).expect()
    with pytest.warns(integrate.IntegrationWarning, match="nothing to condition on"):
        assert np.isnan(ll.skew_laplace(0, 1).expect(ub=-1, conditional=True))
    assert np.isnan(ll.laplace(0, -1).expect())
    with pytest.raises(ValueError, match="one law"):
        ll.laplace([0, 1]).expect()


def test_a_fitted_rival_is_still_scipys_and_survives_pickling(flood):
    frozen = pickle.loads(pickle.dumps(ll.fit(flood * 1e-6, "normal").dist))
    assert isinstance(frozen, type(stats.norm())) and type(frozen.dist) is type(stats.norm)
    assert frozen.expect() == close(flood.mean() * 1e-6)


@every_scale
@pytest.mark.parametrize("name", ["laplace", "skew_laplace", "modified_laplace"])
def test_the_method_of_moments_matches_the_moments(name, scale):
    dist = getattr(ll, name)
    x = dist.rvs(*OURS[name], loc=1000 * scale, scale=scale, size=200, random_state=0)
    frozen = dist(*dist.fit(x, method="MM"))
    assert [frozen.mean(), frozen.std()] == close([x.mean(), x.std()], 1e-6)
    if OURS[name]:
        assert frozen.stats("s") == close(stats.skew(x), 1e-5)


def test_four_moments_are_matched_or_the_miss_is_told():
    x = 1e-6 * ll.beta_laplace(2, 1).ppf((np.arange(5000) + 0.5) / 5000)
    frozen = ll.beta_laplace(*ll.beta_laplace.fit(x, method="MM"))
    assert frozen.stats("mvsk") == close((x.mean(), x.var(), stats.skew(x), stats.kurtosis(x)), 1e-5)
    with pytest.warns(UserWarning, match="match the sample's mean, variance, skewness;"):
        ll.skew_laplace.fit(np.r_[np.arange(50), 1000], method="MM")  # no skew-Laplace has a skewness above 2


def test_a_whole_number_as_the_scale_does_not_overflow():
    assert [ll.laplace(0, 10**5).moment(4), ll.laplace(scale=10**10).var()] == close([24e20, 2e20])


@every_scale
def test_censored_fits_in_closed_form(scale):
    x = ll.laplace.rvs(5 * scale, scale, size=101, random_state=0)
    limit = np.quantile(x, 0.8)
    data = stats.CensoredData.right_censored(x.clip(max=limit), x > limit)
    spread = np.abs(x.clip(max=limit) - np.median(x)).sum() / (x <= limit).sum()
    assert ll.laplace.fit(data) == close((np.median(x), spread), 1e-5)
    assert ll.skew_laplace.fit(stats.CensoredData(x)) == ll.skew_laplace.fit(x)
    waits = x.clip(max=limit) - x.min() + scale
    exponential = ll.skew_laplace.fit(stats.CensoredData.right_censored(waits, x > limit), f0=0, floc=0)
    assert exponential == close((0, waits.sum() / (x <= limit).sum(), 0, 1), 1e-5)


@pytest.mark.parametrize("name", OURS)
def test_scipys_newer_tools_take_our_distributions(name):
    dist = getattr(ll, name)
    shapes = OURS[name]
    frozen = dist(*shapes)
    named = dict(zip(dist.arguments, shapes))
    new = stats.make_distribution(dist)(**named)
    for x in (0.3, np.array([0.01, 0.6])):
        ours = [frozen.pdf(x), frozen.cdf(x), frozen.logsf(x), frozen.ppf(x)]
        np.testing.assert_allclose([new.pdf(x), new.cdf(x), new.logccdf(x), new.icdf(x)], ours, strict=True)
    assert [new.variance(), new.entropy()] == close([frozen.var(), frozen.entropy()])
    assert new.sample(3, rng=0).shape == (3,)
    sample = frozen.rvs(51, random_state=0)
    bounds = {key: (value, value) for key, value in named.items()} | {"loc": (-3, 3)}
    found = stats.fit(dist, sample, bounds)
    assert found.nllf() <= dist.nnlf((*shapes, 0, 1), sample) + 1e-2


@pytest.mark.parametrize("method", ["MLE", "MM"])
def test_a_parameter_fixed_twice_is_refused(flood, method):
    with pytest.raises(ValueError, match="alpha is fixed more than once, by falpha and f0"):
        ll.skew_laplace.fit(flood, falpha=1, f0=3, method=method)


@pytest.mark.parametrize("name", OURS)
def test_help_shows_the_formula_and_its_source(name):
    page = pydoc.render_doc(getattr(ll, name))
    for section in ("See Also", "Notes", "f(x) = \\frac", "References"):
        assert section in page
