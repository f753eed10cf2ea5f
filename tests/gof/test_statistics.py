"""The statistics against other software and against their definitions."""

import numpy as np
import pytest
from scipy import integrate, stats

import laplace_lib as ll
from laplace_lib.gof.statistics import STATISTICS, da
from laplace_lib.gof.statistics.discrete import DISCRETE


def test_values_from_r(flood):
    """lawstat, AdequacyModel and PoweR, on lawstat's copy of the data, which has 12.33 for 12.34."""
    expected = {
        "ad": 0.9654486750,
        "cvm": 0.1550577974,
        "watson": 0.0862908858,
        "ks": 0.9177726413 / 33**0.5,
        "kuiper": 1.2415640021 / 33**0.5,
        "w_star": 0.1028032115,
        "a_star": 0.6079972223,
        "dlo": 8.922994318299,
    }
    assert ll.statistic(flood.replace(12.34, 12.33), "laplace", list(expected)) == pytest.approx(
        [*expected.values()], rel=1e-8
    )


@pytest.mark.parametrize("name, value", [("iq", 10.936), ("bmi", 6.823)])
def test_dbelr_examples(name, value):
    assert ll.statistic(ll.datasets.load(name), "skew_laplace", "dbelr") == pytest.approx(value, abs=1e-3)


@pytest.mark.parametrize("n, delta", [(9, 0.5), (25, 0.5), (30, 0.4), (30, 0.9)])
def test_dbelr_definition(n, delta):
    x = np.sort(np.random.default_rng(n).normal(size=n))
    j = np.arange(n)
    spacings = {m: x[np.minimum(j + m, n - 1)] - x[np.maximum(j - m, 0)] for m in range(1, n) if m < n**delta}
    best = min(np.log(2 * m / (n * s)).sum() for m, s in spacings.items())
    assert ll.statistic(x, "normal", "dbelr", delta=delta) == pytest.approx(
        best - stats.norm(x.mean(), x.std()).logpdf(x).sum()
    )


@pytest.mark.parametrize("n", [5, 6, 11, 20, 33, 60])
@pytest.mark.parametrize("digits", [1, 9])
def test_da_against_direct_sums(n, digits):
    x = np.random.default_rng(n).laplace(size=n).round(digits)
    d = np.abs(x - np.median(x))
    w = np.array([p / (p + q) for i, p in enumerate(d) for j, q in enumerate(d) if i != j and p + q > 0])
    direct = np.abs(w * stats.gaussian_kde(w, 1.06 * w.size**-0.2)(w) - w).mean()
    assert ll.statistic(x, "laplace", "da") == pytest.approx(direct, abs=2e-6)


def test_da_by_lags_equals_da_by_pairs(monkeypatch):
    x = np.random.default_rng(0).standard_t(3, size=(4, 501))
    by_lags = ll.statistic(x, "laplace", "da")
    monkeypatch.setattr(da, "ALL_PAIRS_UP_TO", 1000)
    assert by_lags == pytest.approx(ll.statistic(x, "laplace", "da"), abs=2e-6)


@pytest.mark.parametrize("n", [401, 4000])
def test_da_of_a_batch_of_long_samples_equals_that_of_each(n):
    """A batch starts on the coarse mesh, which would blur the tied and the clustered rows."""
    rng = np.random.default_rng(n)
    tied = rng.laplace(size=n).round()
    clustered = np.resize([-1, 1], n) + rng.normal(scale=0.001, size=n)
    with_outlier = np.r_[rng.normal(size=n - 1), 1e30]
    x = np.vstack([rng.laplace(size=(17, n)), tied, clustered, with_outlier])
    each = [ll.statistic(row, "laplace", "da") for row in x]
    assert ll.statistic(x, "laplace", "da") == pytest.approx(each, abs=3e-6)


def test_da_by_lags_copes_with_zero_and_far_distances(monkeypatch):
    x = np.r_[np.random.default_rng(0).laplace(size=440), np.zeros(60), 1e-200, 1e100]
    by_lags = ll.statistic(x, "laplace", "da")
    monkeypatch.setattr(da, "ALL_PAIRS_UP_TO", 1000)
    assert by_lags == pytest.approx(ll.statistic(x, "laplace", "da"), abs=2e-5)


def test_statistics_ignore_units_and_mirrors(flood):
    values = ll.statistic([flood, 7 - flood / 1000], "laplace", list(STATISTICS))
    assert values[0] == pytest.approx(values[1], rel=1e-6)


def test_at_a_boundary_a2_tests_the_other_points_as_exponential():
    x = stats.expon.ppf((np.arange(30) + 0.5) / 30) ** 1.2
    expected = stats.goodness_of_fit(
        stats.expon, x[1:] - x[0], known_params={"loc": 0}, n_mc_samples=1
    ).statistic
    assert ll.statistic([x, -x], "skew_laplace", "ad") == pytest.approx([expected] * 2)


def test_limit_laws_against_published_points():
    assert [ll.limit_law("laplace", s).isf(0.05) for s in ("ad", "cvm")] == pytest.approx(
        [0.983, 0.144], abs=1e-3
    )
    assert ll.limit_law("skew_laplace", "cvm", {"alpha": 2, "beta": 0}).isf(0.01) == pytest.approx(
        0.338, abs=1e-3
    )


@pytest.mark.parametrize(
    "family, name, options, message",
    [
        ("laplace", "AD", {}, "Unknown statistic"),
        ("normal", "dlo", {}, "laplace family only"),
        ("laplace", "ad", {"delta": 0.5}, "no option"),
        ("laplace", "dbelr", {"delta": 1.5}, "between 0 and 1"),
        ("laplace", "dbelr", {}, "too coarse"),
        ("laplace", "symmetry", {"fixed": {"mu": 0}}, "no fixed"),
    ],
)
def test_bad_input(family, name, options, message):
    with pytest.raises(ValueError, match=message):
        ll.statistic([0] * 20 + [1, 2], family, name, **options)


def test_a_far_value_does_not_blow_up_the_rounded_anderson_darling():
    x = np.r_[np.random.default_rng(0).laplace(27, 4, 65), -44]

    def rounded_to(step):
        values = np.round(x / step) * step
        return ll.goodness_of_fit(values, "laplace", resolution=step, n_resamples=1).statistic

    assert rounded_to(1) == pytest.approx(0.8, abs=0.05)
    assert rounded_to(0.01) == pytest.approx(ll.statistic(x, "laplace", "ad"), rel=0.1)  # cells are merged


def test_the_rounded_anderson_darling_nears_the_usual_one_as_the_step_shrinks():
    x = np.r_[np.random.default_rng(0).laplace(27, 4, 65), -44]
    law = ll.fit(x, "laplace").dist
    errors = []
    for step in (1, 0.1, 0.001):
        edges = np.r_[-np.inf, np.arange(-50.5, 100, step), np.inf]
        value = DISCRETE["ad"](np.histogram(x, edges)[0], np.diff(law.cdf(edges)))
        errors.append(abs(value - ll.statistic(x, "laplace", "ad")))
    assert errors == sorted(errors, reverse=True)
    assert errors[-1] < 1e-3


@pytest.mark.parametrize("name", DISCRETE)
def test_a_cell_without_probability_weighs_nothing(name):
    rng = np.random.default_rng(0)
    probabilities = rng.dirichlet(np.ones(6), 50)
    counts = rng.multinomial(40, probabilities)
    for places in (0, 1, 3, 5, 6, [0, 0, 6, 6]):
        with_hole = [np.insert(each, places, 0, axis=1) for each in (counts, probabilities)]
        assert DISCRETE[name](*with_hole) == pytest.approx(DISCRETE[name](counts, probabilities))


def test_the_rounded_anderson_darling_by_quadrature():
    x = np.sort(np.random.default_rng(0).laplace(10.3, 1, 200).round())
    edges = np.arange(0.5, 20)
    below = ll.fit(x, "laplace", resolution=1).dist.cdf(edges)
    middles = (np.r_[0, below] + np.r_[below, 1]) / 2
    weights = [integrate.quad(lambda z: 1 / (z * (1 - z)), *ends)[0] for ends in zip(middles, middles[1:])]
    expected = x.size * (np.searchsorted(x, edges) / x.size - below) ** 2 @ weights
    assert ll.goodness_of_fit(x, "laplace", n_resamples=1).statistic == pytest.approx(expected, rel=0.03)
