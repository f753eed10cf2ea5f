"""Single rules of fits and intervals, each against a formula or a case built by hand."""

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import laplace_lib as ll
from laplace_lib.fitting.intervals import Intervals, Method
from laplace_lib.fitting.two_part import HEAP_SHARE, _combined, two_part_intervals
from laplace_lib.sample.record import Sample

R = np.random.default_rng


def block_variance(x, length):
    """n times the variance of the mean, from the means of all overlapping blocks."""
    means = np.convolve(x, np.ones(length) / length, "valid")
    return length * np.mean((means - x.mean()) ** 2) / (1 - length / x.size)


def widening_of_the_mean(x):
    fit = ll.fit(x, "normal")
    plain, serial = (fit.intervals(rng=1, dependence=each).loc["mu"] for each in ("none", "serial"))
    return (serial.high - serial.low) / (plain.high - plain.low)


def test_dependence_widens_by_the_block_error_and_by_students_t():
    """100 values make blocks of 20, which have 1.5 (100 / 20 - 1) = 6 degrees of freedom."""
    x = np.repeat([1, -1], 50) + R(1).normal(size=100)
    expected = np.sqrt(block_variance(x, 20) / x.var()) * stats.t.ppf(0.975, 6) / stats.norm.ppf(0.975)
    assert widening_of_the_mean(x) == pytest.approx(expected, rel=0.02)  # cells stand in for the density


def test_dependence_never_narrows_an_interval():
    x = np.diff(R(1).normal(size=101))  # differences cancel in a sum
    assert block_variance(x, 20) < x.var() / 2
    assert widening_of_the_mean(x) == pytest.approx(1)


def share_interval(x, dependence):
    sample = Sample.of(x, None, dependence, heap=0)
    table = pd.DataFrame([[1.0, 0.5, 2.0]], ["scale"], ["estimate", "low", "high"])
    rest = Intervals(table, Method.PIVOTS, ())
    whole = ll.with_heap(stats.expon(), 0, np.mean(x == 0))
    return two_part_intervals(whole, sample, lambda _: rest, [], 0.9).table.loc[HEAP_SHARE].tolist()


def test_a_heaps_share_has_jeffreys_interval():
    x = np.r_[np.zeros(6), np.arange(1, 15)]
    assert share_interval(x, "none") == pytest.approx([0.3, *stats.beta.ppf([0.05, 0.95], 6.5, 14.5)])


def test_a_heap_that_comes_in_spells_has_the_interval_of_its_effective_size():
    is_dry = np.repeat([1, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0], 15)
    x = np.where(is_dry, 0, R(1).exponential(size=225))
    share = 4 / 15
    size = 225 * share * (1 - share) / block_variance(is_dry, 30)
    assert size < 75
    expected = stats.beta.ppf([0.05, 0.95], size * share + 0.5, size * (1 - share) + 0.5)
    assert share_interval(x, "serial") == pytest.approx([share, *expected])


def test_the_margins_of_the_rest_and_of_the_share_add_in_quadrature():
    """The rest gives -3 and +5; the share's ends move the estimate by -4 and +12."""
    by_share = np.array([[[100.0, 97, 105]], [[96, 93, 101]], [[112, 109, 117]]])
    assert _combined(by_share)[0] == pytest.approx([100, 100 - 5, 100 + 13])


def test_a_wald_interval_loses_a_degree_of_freedom_to_each_parameter():
    fit = ll.fit([0.7, 1.3, 2.2, 2.9, 4.1, 6.4], "gamma")
    shape = fit.params["shape"]
    relative_error = (6 * shape * (shape * special.polygamma(1, shape) - 1)) ** -0.5
    row = fit.intervals().loc["shape"]
    margins = np.log([shape / row.low, row.high / shape])
    assert margins == pytest.approx(stats.t.ppf(0.975, 6 - 2) * relative_error, rel=0.02)


def test_a_sample_larger_than_the_simulated_ones_still_gets_students_interval():
    x = R(1).normal(size=4500)
    low, high = stats.ttest_1samp(x, 0).confidence_interval(0.8)
    row = ll.fit(x, "normal").intervals(0.8, rng=1).loc["mu"]
    assert row.high - row.low == pytest.approx(high - low, rel=0.1)  # 1,000 pivots are good to 3%


@pytest.mark.parametrize("fixed, n_free", [({}, 2), ({"mu": 0}, 1), ({"mu": 0, "sigma": 2}, 0)])
def test_the_criteria_charge_only_for_estimated_parameters(fixed, n_free):
    x = R(1).laplace(size=30)
    fit = ll.fit(x, "laplace", fixed=fixed)
    deviance = -2 * stats.laplace.logpdf(x, fit.params["mu"], fit.params["sigma"]).sum()
    assert (fit.aic, fit.bic) == pytest.approx((deviance + 2 * n_free, deviance + np.log(30) * n_free))
