"""Fits to rounding cells, and the tests of their counts."""

import numpy as np
import pytest
from scipy import optimize, stats

import laplace_lib as ll
from laplace_lib.families import FAMILIES
from laplace_lib.fitting.fit import pointwise_loglik
from laplace_lib.gof.statistics.discrete import DISCRETE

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


def test_the_statistic_by_the_published_formula():
    law, edges = ll.fit(COARSE, "laplace", resolution=1).dist, np.arange(-20.5, 40)
    below, n = law.cdf(edges), COARSE.size
    gaps = np.searchsorted(np.sort(COARSE), edges) - n * below
    cells = np.diff(np.r_[0, below, 1])
    by_hand = (gaps**2 * (cells[:-1] + cells[1:]) / 2 / (n * below * law.sf(edges))).sum()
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
