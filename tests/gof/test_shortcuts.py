"""What a ranking does to save time, and that rounded values are treated alike from either side."""

import joblib
import numpy as np
import pytest
from scipy import stats

import laplace_lib as ll
from laplace_lib.families import FAMILIES
from laplace_lib.fitting import rounded
from laplace_lib.gof.calibration.resampling import monte_carlo_pvalue, resample_until

R = np.random.default_rng


def test_the_sequential_pvalue_is_besag_and_cliffords():
    pvalues = []
    for seed in range(2000):
        observed, *draws = R(seed).random(200)
        supply = iter(draws)
        null = resample_until(
            20, observed, lambda count, supply=supply: np.fromiter(supply, float, count), 199
        )
        larger = np.flatnonzero(np.array(draws) >= observed)
        expected = 20 / (larger[19] + 1) if larger.size >= 20 else (larger.size + 1) / 200
        pvalues.append(monte_carlo_pvalue(np.array(observed), null))
        assert pvalues[-1] == expected
    for level in (0.05, 0.2, 0.5):
        assert stats.binomtest(int((np.array(pvalues) <= level).sum()), 2000, level).pvalue > 0.001


def test_a_ranking_stops_resampling_only_where_the_pvalue_is_large():
    x = R(1).logistic(size=60)
    with joblib.parallel_config(backend="threading"):
        one, two = (ll.compare(x, families=["logistic"], rng=1, n_jobs=jobs).iloc[0] for jobs in (1, 2))
    assert (one.pvalue, one.n_resamples) == (two.pvalue, two.n_resamples)
    assert one.n_resamples < 199 and one.pvalue == 20 / (one.n_resamples + 1)
    assert any("stopped early" in note for note in one.notes)
    misfit = ll.compare(np.exp(x), families=["logistic"], rng=1).iloc[0]
    assert (misfit.n_resamples, misfit.pvalue) == (199, 1 / 200)


@pytest.mark.parametrize("decimals", [0, 12])
def test_only_a_ranking_takes_the_limit_law_at_150_values(decimals):
    x = R(2).logistic(size=150).round(decimals)
    row = ll.compare(x, families=["logistic"], rng=1).iloc[0]
    assert row.n_resamples == 0
    assert row.pvalue == ll.goodness_of_fit(x, "logistic", method="asymptotic").pvalue
    assert ll.goodness_of_fit(x, "logistic", n_resamples=250, rng=1).null_distribution.size == 250


@pytest.mark.parametrize("family", [name for name, each in FAMILIES.items() if not each.positive])
@pytest.mark.parametrize("n, decimals", [(120, 1), (121, 0)])
def test_a_rounded_test_ignores_the_sign_the_origin_and_the_unit(family, n, decimals):
    x = R([120, 32]).laplace(50, 3, n).round(decimals)
    own, *others = (ll.goodness_of_fit(y, family, method="asymptotic") for y in (x, -x, 3 * x + 7.01))
    for other in others:
        assert other.statistic == pytest.approx(own.statistic, rel=0.005)
        assert other.pvalue == pytest.approx(own.pvalue, abs=0.005)


@pytest.mark.parametrize("family", ["skew_laplace", "student_t", "beta_laplace"])
def test_a_guess_from_some_of_the_values_leads_to_the_fit_to_all(family, monkeypatch):
    x = R(3).standard_t(4, 30_000).round(1)
    thinned = ll.fit(x, family, resolution=0.1)
    monkeypatch.setattr(rounded, "MOST_FOR_A_GUESS", x.size)
    assert thinned.loglik == pytest.approx(ll.fit(x, family, resolution=0.1).loglik, abs=0.01)
