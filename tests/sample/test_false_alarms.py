"""Samples that look worse or better than they are. All are simulated."""

import numpy as np
import pandas as pd
import pytest
from numpy.random import default_rng as rng
from scipy import optimize, stats

import laplace_lib as ll
from laplace_lib.command.arguments import main
from laplace_lib.notebook import cautions
from laplace_lib.sample.grid import Frequencies
from laplace_lib.sample.heaps import Heap
from laplace_lib.sample.record import Sample

QUICK = {"n_resamples": 99, "rng": 1}
KNOTS = rng(2).gamma(8, 2.2, 600).round()
CODE = "looks like a code for a missing value"


def record(x, heap=None):
    return Sample.of(x, "auto", "none", heap=heap)


@pytest.mark.parametrize(
    "factor, shift, decimals",
    [(0.575, 0, 1), (0.5144, 0, 1), (1.852, 0, 0), (2.54, 0, 0), (5 / 9, -160 / 9, 1), (1.852, 0, 1)],
)
def test_converted_values_keep_their_first_cells(factor, shift, decimals):
    x = np.round(KNOTS * factor + shift, decimals)
    sample = record(x)
    assert sample.pile is None and sample.grid.step == pytest.approx(factor, rel=0.005)
    assert np.ptp(sample.grid.cell(x) - KNOTS) == 0
    before = ll.fit(KNOTS, "normal", resolution=1).loglik
    assert ll.fit(x, "normal", resolution=factor).loglik == pytest.approx(before, abs=1e-3)
    with pytest.raises(ValueError, match="do not lie on a grid"):
        ll.fit(x, "normal", resolution=1.1 * factor)


def test_converted_knots_are_still_a_gamma_and_calms_still_a_heap():
    x = np.round(KNOTS * 0.575, 1)
    assert ll.report(x, families=["gamma", "laplace"], **QUICK).choice == "gamma"
    for value in (0, 9.8):
        sample = record(np.r_[x, [value] * 150], "auto")
        assert sample.heap.value == value and sample.pile is None and sample.grid.excluded_cell is not None


@pytest.mark.parametrize("values", [[1, 2, 3, 5, 7, 10, 15, 20], [1, 2, 3, 4, 5, 7, 8, 9, 10, 11]])
def test_uneven_values_are_no_conversion(values):
    assert Frequencies.of(np.repeat(values, 30).astype(float)).step == pytest.approx(1)


def test_sparse_tails_and_round_numbers_are_no_conversion():
    r = rng(0)
    for _ in range(20):
        sizes = r.gamma(4, 18, 2000)
        piled = np.where(r.random(2000) < 0.9, np.round(sizes / 5) * 5, sizes.round())
        for x in piled, r.laplace(0, 100, 3000).round():
            assert not Frequencies.of(np.sort(x)).grid.blur


@pytest.mark.parametrize("shape", [0.1, 0.03])
def test_tiny_values_are_no_ties_but_rounding_errors_are(shape):
    x = rng(1).gamma(shape, 1, 600)
    assert record(x).n_distinct == record(-x).n_distinct == 600 and record(x).pile is None
    assert record(np.r_[x, np.zeros(40)], "auto").heap.count == 40
    pile = record(np.r_[rng(1).normal(size=600), rng(1).normal(0, 1e-15, 40)]).pile
    assert isinstance(pile, Heap) and pile.count == 40


@pytest.mark.parametrize("call", [ll.report, ll.compare, lambda x, **given: ll.fit(x, "laplace", **given)])
@pytest.mark.parametrize("far", [[], [4.05]])
def test_a_count_of_decimals_is_no_resolution(call, far):
    with pytest.raises(ValueError, match=r"do not lie on a grid of 4.*two decimals"):
        call(np.r_[rng(1).uniform(0, 0.1, 200).round(4), far], resolution=4)


def test_single_precision_leaves_values_on_their_grid():
    cents = rng(0).laplace(0, 3, 300).round().cumsum()
    changes = np.diff(np.float32(100 + cents / 100))
    exact = ll.fit(np.diff(cents), "laplace", resolution=1)
    assert ll.fit(changes, "laplace", resolution=0.01).loglik == pytest.approx(exact.loglik, abs=1e-3)


def test_a_rounded_zero_is_a_small_positive_value():
    x = rng(3).gamma(2, 2, 300).round()

    def cost(logs):
        law = stats.gamma(np.exp(logs[0]), scale=np.exp(logs[1]))
        return -np.log(law.cdf(x + 0.5) - law.cdf(x - 0.5)).sum()

    best = pytest.approx(-optimize.minimize(cost, [1, 1], method="Nelder-Mead").fun, abs=1e-3)
    fit = ll.fit(x, "gamma", resolution=1)
    assert x.min() == 0 and fit.loglik == best
    assert np.isfinite(fit.intervals(quantiles=[0.01], rng=1)).all(axis=None)
    assert ll.report(x, families="gamma", **QUICK).table["log-likelihood"].item() == best
    assert ll.goodness_of_fit(x, "gamma", **QUICK).pvalue > 0.05
    for values, step in (x, None), (x - 1, 1):
        with pytest.raises(ValueError, match="for positive values"):
            ll.fit(values, "gamma", resolution=step)
        with pytest.raises(ValueError, match="for positive values"):
            ll.goodness_of_fit(values, "gamma", resolution=step)


@pytest.mark.parametrize("count", [1, 3, 12])
def test_a_code_is_named_once_in_an_array_and_in_a_file(count, tmp_path):
    x = rng(0).permutation(np.r_[rng(0).normal(20, 3, 200), [-9999] * count])
    found = ll.report(x, families="normal", **QUICK)
    assert CODE in found.conclusion and " ".join(repr(found).split()).count(CODE) == 1
    assert "detection limit" not in repr(found)
    for notes in cautions(x), ll.fit(x, "normal").notes, ll.goodness_of_fit(x, "normal", **QUICK).notes:
        assert sum(CODE in note for note in notes) == 1

    pd.Series(x, name="depth").to_csv(tmp_path / "x.csv", index=False)
    flags = ["--families", "normal", "--n-resamples", "99", "--out", str(tmp_path / "x.html")]
    assert main(["report", str(tmp_path / "x.csv"), *flags]) == 0
    assert (tmp_path / "x.html").read_text("utf-8").count(CODE) == 1


def test_huge_values_are_no_codes():
    assert not record(1e22 * rng(0).lognormal(0, 2, 5000).clip(1)).codes


def test_the_notebooks_and_the_report_give_the_same_cautions():
    x = np.r_[rng(0).standard_t(2, 30), 400]
    conclusion = ll.report(x, families="student_t", quantiles=[0.5], **QUICK).conclusion
    far, small = cautions(x)
    assert "400" in far and far[1:-1] in conclusion and small.startswith("Small sample")
    assert cautions([1, 1])[-1].startswith("Small sample")


def test_a_batch_has_the_laws_of_its_single_fits():
    x = np.vstack([rng(0).laplace(size=(4, 40)), rng(0).exponential(size=(2, 40))])
    batch = ll.fit(x, "beta_laplace")
    singles = [ll.fit(row, "beta_laplace") for row in x]
    at_limit = batch.params["sigma"] < 1e-4
    assert at_limit.any() and not at_limit.all()
    modes = batch.params["mu"]
    for method, at in ("pdf", modes), ("pdf", modes + 0.3), ("cdf", modes + 0.3), ("ppf", np.full(6, 0.1)):
        alone = [getattr(fit.dist, method)(point) for fit, point in zip(singles, at)]
        assert getattr(batch.dist, method)(at) == pytest.approx(alone, rel=1e-4)


def test_compare_takes_a_rounded_zero_under_a_named_positive_family():
    x = np.random.default_rng(3).gamma(2, 2, 300).round()
    assert x.min() == 0 and list(ll.compare(x, families=["gamma"], rng=1).index) == ["gamma"]
