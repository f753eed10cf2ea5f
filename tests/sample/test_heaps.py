"""Heaps and other piles: finding them, the model in two parts, and what is said. Samples are simulated."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.random import default_rng as rng
from running import run_part, shown
from scipy import integrate, optimize, stats

import laplace_lib as ll
from laplace_lib.command.arguments import main
from laplace_lib.sample.heaps import Heap, RoundNumbers, SeveralHeaps, Ticks
from laplace_lib.sample.record import Sample

QUICK = {"n_resamples": 199, "rng": 1}


def returns(share=0.06, n=1500):
    r = rng(2)
    x = r.standard_t(4, n) * 0.01
    x[r.random(n) < share] = 0
    return x


def rain():
    r = rng(0)
    return np.round(r.gamma(0.7, 10, 1000) * (r.random(1000) < 0.42), 1)


def servings():
    r = rng(0)
    grams = r.gamma(4, 18, 250)
    return np.where(r.random(250) < 0.6, np.round(grams / 25).clip(1) * 25, np.round(grams).clip(1))


def cents():
    prices = 2 * np.exp(np.cumsum(rng(0).standard_t(4, 1500) * 0.01))
    return np.diff(np.log(prices.round(2)))


def pile(x):
    return Sample.of(x, "auto", "none").pile


@pytest.mark.parametrize(
    "x, kind",
    [
        (returns(), Heap),
        (rain(), Heap),
        (np.r_[rng(0).normal(size=200).round(1), [0.0317] * 40], Heap),  # an imputed mean, off the grid
        (rng(0).normal(70, 15, 500).round().clip(0, 90), Heap),  # not the commonest value by far
        (rng(0).normal(50, 40, 500).clip(0, 100), SeveralHeaps),
        (servings(), RoundNumbers),
        (cents(), Ticks),
        (np.repeat([1, 2, 3, 4, 5, 6], [5, 20, 30, 100, 190, 155]), type(None)),
    ],
)
def test_each_kind_of_pile_is_told_from_the_others(x, kind):
    assert type(pile(x)) is kind and type(pile(-1e6 * x)) is kind


@pytest.mark.parametrize(
    "law", [stats.laplace(), stats.t(2), stats.expon(), stats.gamma(0.7), stats.uniform()]
)
def test_rounding_alone_makes_no_pile(law):
    r = rng(0)
    samples = [
        np.round(law.rvs(n, random_state=r) / step) * step
        for n in (50, 300, 3000)
        for step in (0.01, 0.05, 0.2, 0.5, 1)
        for _ in range(10)
    ]
    assert (
        sum(pile(x) is not None for x in samples) <= 3
    )  # 150 samples at a rate of .01 exceed this 6% of the time


def test_zeros_among_returns_are_set_aside():
    x = returns()
    found = ll.report(x, families=["laplace", "student_t", "normal"], **QUICK)
    assert found.heap == (0, (x == 0).sum()) and found.choice == "student_t"
    assert found.conclusion.startswith(f"{(x == 0).sum()} of the 1,500 values")
    rest = x[x != 0]
    loglik = stats.t.logpdf(rest, *stats.t.fit(rest)).sum()
    assert found.table["log-likelihood"]["Student's t"] == pytest.approx(loglik, abs=0.01)

    kept = ll.report(x, families="laplace", heap=None, **QUICK)
    assert kept.heap is None and "There is a heap" in kept.conclusion


def test_rain_is_dry_or_else_gamma():
    x = rain()
    found = ll.report(x, families=["gamma", "student_t", "laplace"], quantiles=[0.01, 0.7, 0.99], **QUICK)
    table = found.quantiles
    truth = [0, *stats.gamma(0.7, scale=10).ppf(1 - np.array([0.3, 0.01]) / 0.42)]
    assert found.choice == "gamma" and list(table)[:4] == ["estimate", "low", "high", "sample"]
    assert list(table.index) == ["1%", "70%", "99%"] and ((table.low <= truth) & (truth <= table.high)).all()
    assert table["sample"].tolist() == np.quantile(x, [0.01, 0.7, 0.99]).tolist()

    def cost(logs):
        law = stats.gamma(np.exp(logs[0]), scale=np.exp(logs[1]))
        wet = x[x > 0]
        return -np.log((law.cdf(wet + 0.05) - law.cdf(wet - 0.05)) / law.sf(0.05)).sum()

    best = optimize.minimize(cost, [0, 2], method="Nelder-Mead")
    assert found.table["log-likelihood"]["gamma"] == pytest.approx(-best.fun, abs=1e-3)

    names = {}
    exec(re.search(r"^.*; model = .*$", repr(found), re.M)[0], names)
    assert names["model"].ppf([0.01, 0.7, 0.99]) == pytest.approx(table.estimate, abs=0.01)


def test_values_that_merely_round_to_0_do_not_bar_the_gamma():
    x = rng(0).gamma(1, 3, 300).round()
    found = ll.report(x, families="gamma", **QUICK)
    shape, scale = found.document.first.estimates.estimate
    law = stats.gamma(shape, scale=scale)
    assert found.heap is None and x.min() == 0
    assert found.table["log-likelihood"].item() == pytest.approx(
        np.log(law.cdf(x + 0.5) - law.cdf(x - 0.5)).sum()
    )


def test_a_quantile_at_the_edge_of_the_heap_carries_the_doubt_in_its_share():
    x = rng(0).permutation(np.r_[np.zeros(100), rng(0).normal(50, 1, 100)])
    table = ll.report(x, families="normal", quantiles=[0.2, 0.49, 0.51], **QUICK).quantiles
    assert (table.loc["20%"] == 0).all()
    assert (table.low.iloc[1:] == 0).all() and table.high.iloc[1:].between(47, 50).all()


@pytest.mark.parametrize("resolution", [None, 0.5])
@pytest.mark.parametrize("rest, value", [(stats.norm(1, 2), 0.5), (stats.gamma(0.7, scale=10), 0)])
def test_the_two_parts_make_one_distribution(rest, value, resolution):
    whole = ll.with_heap(rest, value, 0.3, resolution=resolution)
    r = rng(0)
    drawn = rest.rvs(200_000, random_state=r)
    drawn = drawn[np.abs(drawn - value) > (resolution or 0) / 2]
    drawn[r.random(drawn.size) < 0.3] = value
    points = np.array([-1, value - 0.1, value, value + 0.1, 3, 9])
    shares = np.array([0.01, 0.2, 0.4, 0.8, 0.95])
    assert whole.cdf(points) == pytest.approx((drawn[:, None] <= points).mean(axis=0), abs=0.004)
    assert whole.sf(points) == pytest.approx(1 - whole.cdf(points))
    assert whole.ppf(shares) == pytest.approx(np.quantile(drawn, shares), abs=0.05, rel=0.02)
    assert whole.isf(1 - shares) == pytest.approx(whole.ppf(shares))
    assert whole.mean() == pytest.approx(drawn.mean(), abs=0.05)
    assert integrate.quad(whole.pdf, 3, 9)[0] == pytest.approx(whole.cdf(9) - whole.cdf(3))
    assert (whole.rvs(20_000, random_state=1) == value).mean() == pytest.approx(0.3, abs=0.01)
    assert np.isnan(whole.ppf([-0.1, 1.1, np.nan])).all()


@pytest.mark.parametrize(
    "x, cause",
    [
        (servings(), "round numbers"),
        (cents(), "whole cents"),
        (rng(0).normal(70, 15, 500).clip(0, 90), "probably a ceiling"),
        (rng(0).lognormal(size=300).clip(0.5), "probably a detection limit"),
        (rng(0).normal(size=400) + 5 * (rng(1).random(400) < 0.4), "two humps"),
    ],
)
def test_the_answer_names_the_cause(x, cause):
    assert cause in ll.report(x, families=["laplace", "normal"], **QUICK).conclusion


def test_the_plain_functions_tell_of_a_heap_and_keep_it():
    x = returns()
    fit = ll.fit(x, "laplace")
    test = ll.goodness_of_fit(x, "laplace", **QUICK)
    table = ll.compare(x, families=["laplace"], **QUICK)
    assert fit.n == test.fit.n == x.size
    for notes in (fit.notes, test.notes, table.notes.iloc[0]):
        assert sum("heap" in note for note in notes) == 1


def test_groups_have_a_heap_and_a_choice_each():
    groups = {"with": returns(0.2, 200), "without": rng(0).laplace(size=200)}
    found = ll.report(groups, families=["laplace", "student_t"], heap=0, **QUICK)
    assert found.heap == {"with": (0, (groups["with"] == 0).sum()), "without": None}
    assert list(found.choice) == list(groups) and found.quantiles.index.names[0] == "group"


def test_the_command_takes_heap_quantiles_and_counts(tmp_path, capsys):
    table = pd.Series(rain(), name="mm").value_counts().rename("days")
    table.to_csv(tmp_path / "rain.csv")
    flags = ["--counts", "days", "--heap", "0", "--quantiles", "0.5,0.999", "--families", "gamma"]
    assert main(["report", str(tmp_path / "rain.csv"), *flags, "--out", str(tmp_path / "page.html")]) == 0
    page = (tmp_path / "page.html").read_text("utf-8")
    assert f"{table[0]} of the 1,000 values" in capsys.readouterr().out
    assert "99.9% quantile" in page and "The data in order" not in page


def test_a_notebook_sets_the_heap_aside(tmp_path):
    x = returns(0.2, 300)
    pd.Series(x, name="change").to_csv(tmp_path / "returns.csv", index=False)
    options = {"data": str(tmp_path / "returns.csv"), "n_resamples": "19"}
    text = shown(run_part("03", "data", **options))
    assert f"{(x == 0).sum()} of the 300 values" in text and "share of the heap" in text
