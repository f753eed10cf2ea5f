"""Fits to rounding cells, and the tests of their counts."""

import numpy as np
import pytest
from scipy import optimize, special, stats

import laplace_lib as ll
from laplace_lib.families import FAMILIES
from laplace_lib.families.base import Boundary
from laplace_lib.fitting.cells import Model, fit_counts
from laplace_lib.fitting.fit import pointwise_loglik
from laplace_lib.fitting.rounded import first_guess, fit_rounded, occupied_cells
from laplace_lib.gof.calibration.counts import count_statistic_and_bootstrap
from laplace_lib.gof.statistics.discrete import DISCRETE
from laplace_lib.sample.grid import Frequencies, Grid, find_grid

COARSE = np.random.default_rng(0).laplace(10.3, 1, 200).round()


def cell_loglik(law, x, step):
    return np.log(law.cdf(x + step / 2) - law.cdf(x - step / 2)).sum()


@pytest.mark.parametrize("family", FAMILIES)
def test_the_likelihood_is_that_of_the_cells(family):
    fit = ll.fit(COARSE, family, resolution=1)
    assert fit.loglik == pytest.approx(cell_loglik(fit.dist, COARSE, 1))
    assert fit.loglik >= cell_loglik(ll.fit(COARSE, family).dist, COARSE, 1)
    assert pointwise_loglik(fit, COARSE).sum() == pytest.approx(fit.loglik)


@pytest.mark.parametrize("step", [2, 1, 0.01])
@pytest.mark.parametrize("family, law", [("laplace", stats.laplace), ("normal", stats.norm)])
def test_the_fit_agrees_with_a_general_optimiser(family, law, step):
    x = np.round(np.random.default_rng(1).laplace(0.3, 1, 101) / step) * step
    best = optimize.minimize(lambda p: -cell_loglik(law(*p), x, step), [0, 1], method="Nelder-Mead")
    assert ll.fit(x, family, resolution=step).loglik == pytest.approx(-best.fun, abs=1e-3)
    assert ll.fit(1e9 + x, family, resolution=step).loglik == pytest.approx(-best.fun, abs=1e-2)


def test_the_statistic_by_its_formula():
    law, edges = ll.fit(COARSE, "laplace", resolution=1).dist, np.arange(-20.5, 40)
    below, n = law.cdf(edges), COARSE.size
    gaps = np.searchsorted(np.sort(COARSE), edges) - n * below
    middles = (np.r_[0, below] + np.r_[below, 1]) / 2
    by_hand = (gaps**2 * np.diff(special.logit(middles))).sum() / n
    assert ll.goodness_of_fit(COARSE, "laplace", n_resamples=1).statistic == pytest.approx(by_hand, rel=0.03)


@pytest.mark.parametrize("name", DISCRETE)
def test_counts_need_no_seed_and_near_the_usual_statistic_in_narrow_cells(name):
    assert (
        len({ll.goodness_of_fit(COARSE, "laplace", name, n_resamples=1, rng=i).statistic for i in (1, 2)})
        == 1
    )
    x = np.random.default_rng(0).normal(size=60)
    counts = np.histogram(stats.norm.cdf(x), 100_000, (0, 1))[0][None]
    usual = ll.statistic(x, "normal", name, fixed={"mu": 0, "sigma": 1})
    assert DISCRETE[name](counts, np.full(counts.shape, 1e-5)) == pytest.approx(usual, rel=2e-3)


def test_the_iq_scores_reject_the_laplace_under_any_seed():
    x = ll.datasets.load("iq")
    assert all(
        0.015 < ll.goodness_of_fit(x, "laplace", n_resamples=1999, rng=i).pvalue < 0.045 for i in range(3)
    )


def test_the_limit_law_of_counts_agrees_with_resampling():
    x = np.random.default_rng(0).laplace(0.3, size=3000).round()
    simulated = ll.goodness_of_fit(x, "laplace", n_resamples=1999, rng=0).pvalue
    assert ll.goodness_of_fit(x, "laplace", method="asymptotic").pvalue == pytest.approx(simulated, abs=0.05)


@pytest.mark.parametrize(
    "x, step, message",
    [
        (COARSE, 0.3, "do not lie on a grid"),
        (COARSE, "auto", "positive number"),
        ([COARSE, COARSE], 1, "one sample"),
        ([0, 1, 1, 0, 1], 1, "only 2 cells"),
    ],
)
def test_bad_input(x, step, message):
    with pytest.raises(ValueError, match=message):
        ll.fit(x, "laplace", resolution=step)


WHOLE = np.random.default_rng(0).laplace(size=200).round()


def found_grid(x):
    x = np.sort(x)
    return find_grid(x, Frequencies.of(x), "auto")


@pytest.mark.parametrize(
    "strays", [[2500.5], [3.5], [0.5, -1.5], [3.4172] * 4, [0.01], [0.37, 25.1, -1e9 - 0.3]]
)
@pytest.mark.parametrize("step, shift", [(1, 0), (0.1, 7.03), (25, 1e6)])
def test_strays_leave_the_grid_and_count_in_their_cells(strays, step, shift):
    x = np.sort(shift + step * np.r_[WHOLE, strays])
    grid = found_grid(x)
    assert grid.step == pytest.approx(step) and grid.strays == len(strays)
    partition = occupied_cells(grid, x)
    assert np.diff(partition.edges)[partition.cell(x) - 1] == pytest.approx(step, rel=1e-5)
    assert np.array_equal(partition.counts(x)[0], np.bincount(partition.cell(x), minlength=partition.size))
    if strays != [0.01]:
        with pytest.raises(ValueError, match="do not lie on a grid"):
            ll.fit(x, "laplace", resolution=step)


@pytest.mark.parametrize("seed", range(20))
def test_what_is_no_stray(seed):
    rng = np.random.default_rng(seed)
    n = [30, 100, 250, 3000][seed % 4]
    sizes = rng.gamma(4, 18, n)
    piled = np.where(rng.random(n) < 0.6, np.round(sizes / 25).clip(1) * 25, sizes.round())
    halves = np.round(2 * rng.laplace(size=n)) / 2
    clusters = 100 * rng.integers(0, 4, n) + rng.integers(-1, 2, n)
    for x, step in (piled, 1), (halves, 0.5), (clusters, 1):
        grid = Frequencies.of(np.sort(x).astype(float)).grid
        assert grid.step == pytest.approx(step) and not grid.strays
    for share in 0.1, 0.5, 0.8:
        assert found_grid(np.r_[np.zeros(int(n * share)), rng.normal(size=n - int(n * share))]) is None


def test_the_median_may_be_the_stray():
    grid = found_grid(np.r_[np.repeat([1, 2, 3, 4], 20), 2.4172])
    assert grid.strays == 1 and grid.holds(np.arange(5)).all()


def fit_on(x, family, step=1.0, excluded_cell=None, fixed=None):
    estimate, loglik = fit_rounded(np.sort(x), Grid(0.0, step, excluded_cell), FAMILIES[family], fixed or {})
    return {name: value.item() for name, value in estimate.params.items()}, estimate.limit[0], loglik


def brute_force(loglik, start):
    with np.errstate(all="ignore"):
        return -optimize.minimize(
            lambda p: -np.nan_to_num(loglik(p), nan=-1e9), start, method="Nelder-Mead"
        ).fun


@pytest.mark.parametrize("far", [2500, 1e9])
@pytest.mark.parametrize(
    "family, law, shapes", [("student_t", stats.t, [2]), ("logistic", stats.logistic, [])]
)
def test_a_far_value_does_not_ruin_the_fit(family, law, shapes, far):
    def loglik(p):
        dist = law(*np.exp(p[2:]), p[0], np.exp(p[1]))
        return cell_loglik(dist, WHOLE, 1) + dist.logpdf(far)

    start = [0, 0, *np.log(shapes)] if shapes else [far / 1000, np.log(far / 200)]
    assert fit_on(np.r_[WHOLE, far], family)[2] == pytest.approx(brute_force(loglik, start), abs=2e-3)


@pytest.mark.parametrize("family, shape, floor", [("student_t", "nu", 0.3), ("generalized_normal", "p", 0.2)])
def test_floors_hold_for_fits_and_refits(family, shape, floor):
    rng = np.random.default_rng(0)
    rain = np.sort(np.round(rng.gamma(0.7, 10, 1000) * (rng.random(1000) < 0.42), 1))
    params, limit, _ = fit_on(rain, family, 0.1)
    assert params[shape] == pytest.approx(floor) and limit == Boundary.SPIKE
    partition = occupied_cells(Grid(0.0, 0.1), rain)
    inside = Model.of(FAMILIES[family], params | {shape: 1.0, "sigma": 1.0})
    assert fit_counts(inside, partition, partition.counts(rain), 1e-6)[0][shape] == pytest.approx(floor)
    assert fit_on(rain, family, 0.1, fixed={shape: 0.15})[0][shape] == 0.15


def test_the_limit_is_that_of_the_final_fit():
    x = np.sort(np.random.default_rng(3).exponential(4, 160).round())
    params, limit, _ = fit_on(x, "skew_laplace")
    assert not first_guess(x, Grid(0.0, 1.0), FAMILIES["skew_laplace"], {}).limit[0]
    assert params["alpha"] == 0 and limit == Boundary.EXPONENTIAL

    x = np.repeat([-2.0, -1, 1], [1, 40, 50])
    assert first_guess(x, Grid(0.0, 1.0, excluded_cell=0), FAMILIES["student_t"], {}).limit[0]
    assert fit_on(x, "student_t", excluded_cell=0)[1] == Boundary.NONE


RAIN = np.random.default_rng(1).gamma(0.7, 10, 400)
CHANGES = np.random.default_rng(1).laplace(0.2, 2, 300)


@pytest.mark.parametrize(
    "family, law, start, x, step",
    [
        ("gamma", lambda k, s: stats.gamma(k, scale=s), [1, 5], RAIN, 0.1),
        ("gamma", lambda k, s: stats.gamma(k, scale=s), [1, 5], RAIN, 1),
        ("lognormal", lambda m, s: stats.lognorm(s, scale=m), [3, 1], RAIN, 1),
        ("laplace", stats.laplace, [0.1, 1], CHANGES, 1),
        ("skew_laplace", stats.laplace_asymmetric, [1, 0.1, 1], CHANGES, 1),
        ("student_t", stats.t, [3, 0.1, 1], CHANGES, 1),
        ("generalized_normal", stats.gennorm, [1, 0.1, 1], CHANGES, 1),
    ],
)
def test_with_a_hole_the_conditional_likelihood_is_maximised(family, law, start, x, step):
    x = np.round(x / step) * step
    x = x[x != 0]

    def loglik(p):
        dist = law(*p)
        return cell_loglik(dist, x, step) - x.size * np.log(dist.cdf(-step / 2) + dist.sf(step / 2))

    assert fit_on(x, family, step, excluded_cell=0)[2] == pytest.approx(brute_force(loglik, start), abs=2e-3)


def test_a_fit_that_vanishes_into_the_hole_is_at_a_limit():
    x = np.round(np.random.default_rng(1).pareto(0.8, 200) + 1)
    params, limit, loglik = fit_on(x, "gamma", excluded_cell=0)

    def at_shape_zero(p):
        tail = special.exp1(np.r_[x - 0.5, x + 0.5, 0.5] / np.exp(p[0]))
        return np.log((tail[: x.size] - tail[x.size : -1]) / tail[-1]).sum()

    assert limit == Boundary.IN_EXCLUDED_CELL and "set aside" in FAMILIES["gamma"].limit_note(params, limit)
    assert loglik == pytest.approx(brute_force(at_shape_zero, [7]), abs=0.02)
    with pytest.raises(ValueError, match="set aside"):
        fit_on(x, "gamma", excluded_cell=1)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("family", FAMILIES)
def test_awkward_samples_raise_no_warning(family):
    counts = 1 + np.random.default_rng(11).negative_binomial(0.4, 0.044, 53)
    for x in counts, np.repeat([1, 2, 50], [30, 5, 20]):
        x = np.sort(x).astype(float)
        assert np.isfinite(fit_on(x, family)[2])
        _, bootstrap = count_statistic_and_bootstrap(x, FAMILIES[family], "ad", Grid(0.0, 1.0), {})
        assert np.isfinite(bootstrap(np.random.default_rng(0), 10)).all()
