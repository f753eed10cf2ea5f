"""Single rules about a sample, each against a formula or a case built by hand."""

import numpy as np
import pytest
from scipy import signal, stats

from laplace_lib.sample import dependence
from laplace_lib.sample.heaps import _poisson_ratio_pvalue
from laplace_lib.sample.quantiles import effective_sizes, order_intervals
from laplace_lib.sample.record import Sample

R = np.random.default_rng


def rank_autocorrelations(x, n_lags):
    centred = stats.zscore(stats.rankdata(x))
    return np.correlate(centred, centred, "full")[x.size : x.size + n_lags] / x.size


def ljung_box_pvalue(x, n_lags):
    terms = [r**2 / (x.size - lag) for lag, r in enumerate(rank_autocorrelations(x, n_lags), 1)]
    return stats.chi2.sf(x.size * (x.size + 2) * sum(terms), n_lags)


def test_wild_and_calm_stretches_are_found_though_the_values_are_uncorrelated():
    signs = 2 * signal.max_len_seq(8)[0] - 1  # 255 of them, uncorrelated by construction
    x = 50 + signs * R(1).uniform(1, 2, 255) * np.repeat([1, 3, 1, 3, 1], 51)
    assert ljung_box_pvalue(x, 5) > 0.01
    correlations = rank_autocorrelations(np.abs(x - np.median(x)), 5)
    found = Sample.of(x, None, "auto").dependence
    assert found.allowed_for and found.evidence.of_distances
    assert found.evidence.lag == correlations.argmax() + 1
    assert found.evidence.value == pytest.approx(correlations.max())


@pytest.mark.parametrize("n, n_lags", [(20, 2), (80, 5)])
def test_dependence_is_found_just_where_ljung_and_boxs_pvalue_is_below_the_level(n, n_lags, monkeypatch):
    x = R(n).normal(size=n)
    pvalue = min(ljung_box_pvalue(each, n_lags) for each in (x, np.abs(x - np.median(x))))
    monkeypatch.setattr(dependence, "DETECTION_LEVEL", pvalue * 1.0001)
    assert dependence.significant_autocorrelation(x) is not None
    monkeypatch.setattr(dependence, "DETECTION_LEVEL", pvalue * 0.9999)
    assert dependence.significant_autocorrelation(x) is None


def test_a_quantiles_effective_size_pays_for_the_block_variance_and_for_estimating_it():
    """400 values make blocks of 40, which start at every other value and have 13.5 degrees of freedom."""
    x = R(1).normal(size=100).repeat(4)
    is_below = x < np.median(x)
    sums = np.convolve(is_below - 0.5, np.ones(40), "valid")[::2]
    inflation = np.mean(sums**2) / 40 / (1 - 40 / 400) / 0.25
    expected = 400 / inflation * (stats.norm.ppf(0.975) / stats.t.ppf(0.975, 13.5)) ** 2
    assert effective_sizes(Sample.of(x, None, "serial"), [np.median(x)], 0.95).tolist() == [int(expected)]


def test_rounding_widens_a_quantiles_interval_by_half_a_step():
    x = 2 * R(1).normal(20, 3, 200).round()
    low, high = stats.quantile_test(x, p=0.5).confidence_interval()
    ends = order_intervals(Sample.of(x, 2, "none"), [0.5], np.array([200]), 0.95)
    assert ends.ravel().tolist() == [low - 1, high + 1]


@pytest.mark.parametrize("count, other, ratio", [(5, 0, 1), (12, 10, 0.25), (40, 11, 2)])
def test_two_counts_are_compared_by_the_exact_binomial_test(count, other, ratio):
    expected = stats.binomtest(count, count + other, ratio / (1 + ratio), alternative="greater").pvalue
    assert _poisson_ratio_pvalue(count, other, ratio) == pytest.approx(expected)


@pytest.mark.parametrize("spread, matters", [(40, True), (120, False)])
def test_a_grid_matters_once_n_times_its_squared_share_of_the_scale_passes_a_twentieth(spread, matters):
    x = stats.norm.ppf(np.arange(0.5, 100) / 100, scale=spread).round()
    x[1] = x[0]  # without a tie no grid is sought
    assert (100 / np.abs(x).mean() ** 2 > 0.05) == matters
    sample = Sample.of(x / 100, "auto", "none")
    assert sample.frequencies.step == pytest.approx(0.01)
    assert (sample.grid is not None) == matters
