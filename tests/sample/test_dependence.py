"""Tests and intervals for dependent series. benchmarks/real_data.py measures them; these are quick guards."""

import re

import numpy as np
import pytest
from scipy import signal, stats

import laplace_lib as ll
from benchmarks.processes import series
from laplace_lib.sample import blocks

NOISE = np.random.default_rng(0).laplace(size=400)
AR = series("AR(0.6)", ll.laplace(), 150, 400)


@pytest.mark.parametrize("n", [150, 5000])
def test_block_sums_against_brute_force(n):
    labels, length = np.random.default_rng(0).integers(3, size=n), blocks.block_length(n)
    indicators = np.eye(3)[labels] - np.eye(3)[labels].mean(axis=0)
    sums = np.array([indicators[i : i + length].sum(axis=0) for i in range(n - length + 1)])
    direct = sums.T @ sums / len(sums) / (length * (1 - length / n))
    assert blocks.long_run_covariance(labels, 3) == pytest.approx(direct, rel=1e-9 if n < 250 else 0.1)


def test_block_sums_find_the_long_run_variance_of_an_autoregression():
    x = signal.lfilter([1], [1, -0.6], np.random.default_rng(0).normal(size=10**6))
    assert blocks.long_run_covariance(np.zeros(x.size, int), 1, x).item() == pytest.approx(
        1 / 0.4**2, rel=0.15
    )


@pytest.mark.parametrize("step", [None, 0.5])
def test_serial_brings_the_size_down(step):
    def size(dependence):
        samples = np.round(AR / step) * step if step else AR
        tests = (
            ll.goodness_of_fit(x, "laplace", method="asymptotic", dependence=dependence) for x in samples
        )
        return np.mean([test.pvalue <= 0.2 for test in tests])

    assert 0.1 < size("serial") < 0.3 < size("none")


def test_serial_keeps_power():
    assert (
        ll.goodness_of_fit(
            series("AR(0.6)", stats.uniform(), 1, 1000)[0], "laplace", dependence="serial"
        ).pvalue
        < 0.01
    )


def test_a_misfit_does_not_widen_the_law_that_judges_it():
    true, cubed = (ll.goodness_of_fit(x, "laplace", dependence="serial") for x in (AR[0], AR[0] ** 3))
    assert cubed.critical_value() == pytest.approx(true.critical_value(), rel=1e-4)
    assert cubed.pvalue < 0.001


@pytest.mark.parametrize(
    "x, statistic, words, method",
    [
        (AR[0], "ad", "was allowed for", "asymptotic"),
        (NOISE, "ad", "No serial dependence", "monte_carlo"),
        (np.sort(AR[0]), "ad", "sorted", "monte_carlo"),
        (AR[0], "ks", "only ad .* and cvm", "monte_carlo"),
        (NOISE.cumsum(), "ad", "random walk.*log_diff", "monte_carlo"),
        (AR[0, :80], "ad", "takes 100 values", "monte_carlo"),
    ],
)
def test_auto_says_what_it_did_and_serial_refuses_what_it_cannot_do(x, statistic, words, method):
    test = ll.goodness_of_fit(x, "laplace", statistic, n_resamples=19, dependence="auto")
    assert test.method == method and any(re.search(words, note) for note in test.notes)
    if method == "monte_carlo" and x is not NOISE:
        with pytest.raises(ValueError, match=words):
            ll.goodness_of_fit(x, "laplace", statistic, dependence="serial")


def test_every_family_can_allow_for_dependence():
    x = AR[1] + 20
    plain, allowed = (ll.compare(x, families="all", n_resamples=1, dependence=d) for d in ("none", "serial"))
    assert allowed.pvalue.between(0, 1).all() and allowed.pvalue["laplace"] > 0.01
    assert allowed.statistic.equals(plain.statistic) and not allowed.aic_se.equals(plain.aic_se)


def test_intervals_widen_to_match():
    def covers(dependence):
        tables = (ll.fit(x, "laplace").intervals(0.8, rng=0, dependence=dependence) for x in AR[:100])
        return np.mean([table.low["mu"] <= 0 <= table.high["mu"] for table in tables])

    assert covers("none") < 0.7 < covers("serial") < 0.95
