"""A* and W* on large samples, without resampling."""

import numpy as np
import pytest

import laplace_lib as ll
from laplace_lib.families import family_named
from laplace_lib.fitting.cells import Model
from laplace_lib.gof.budget import LARGE
from laplace_lib.gof.starred import starred_law, starred_without_resampling
from laplace_lib.gof.testing import for_statistic
from laplace_lib.sample.record import Sample

N = LARGE + 1


def shortcut(x, family, statistic, level, resolution=None, dependence="none"):
    sample = for_statistic(Sample.of(x, resolution, dependence), statistic)
    return starred_without_resampling(sample, family_named(family), statistic, level)


@pytest.mark.parametrize("statistic, points", [("a_star", [0.631, 0.752]), ("w_star", [0.104, 0.126])])
def test_for_the_normal_the_law_has_the_points_of_stephens(statistic, points):
    model = Model.of(family_named("normal"), {"mu": 3, "sigma": 2})
    assert starred_law(model, statistic).isf([0.1, 0.05]) == pytest.approx(points, abs=0.001)


def test_the_law_agrees_with_simulation_where_the_normal_table_does_not():
    params = {"mu": 0, "alpha": 1, "beta": 3}
    samples = ll.skew_laplace(1, 3).rvs((1000, 1000), random_state=0)
    simulated = ll.statistic(samples, "skew_laplace", "a_star")
    points = starred_law(Model.of(family_named("skew_laplace"), params), "a_star").isf([0.5, 0.1])
    assert (simulated > points[0]).mean() == pytest.approx(0.5, abs=0.05)
    assert (simulated > points[1]).mean() == pytest.approx(0.1, abs=0.03)
    assert (simulated > ll.limit_law("normal", "ad").isf(0.5)).mean() < 0.4


def test_a_searched_family_gets_a_shortcut_only_where_both_laws_agree():
    x = ll.beta_laplace(2, 0.5).rvs(N, random_state=0)
    value = ll.statistic(x, "beta_laplace", "a_star")
    upper = ll.limit_law("normal", "ad").sf(value)

    accepted = shortcut(x, "beta_laplace", "a_star", level=1e-6)
    assert accepted.statistic == value and accepted.pvalue < upper
    assert "can be too small" in accepted.notes[0]
    between = (accepted.pvalue + upper) / 2
    assert shortcut(x, "beta_laplace", "a_star", level=between) is None
    rejected = shortcut(x, "beta_laplace", "a_star", level=(upper + 1) / 2)
    assert rejected.pvalue == upper and "upper bound" in rejected.notes[0]


def test_small_or_rounded_samples_are_left_to_resampling():
    x = np.random.default_rng(0).laplace(size=N)
    options = {"level": 0.05, "resolution": "auto"}
    assert shortcut(x, "laplace", "a_star", **options).method == "asymptotic"
    assert shortcut(x[1:], "laplace", "a_star", **options) is None
    assert shortcut(x.round(), "laplace", "a_star", **options) is None


def test_dependence_that_is_ignored_is_said():
    noise = np.random.default_rng(0).normal(size=N + 1)
    x = noise[1:] + noise[:-1]
    assert shortcut(x, "normal", "a_star", level=0.05, dependence="auto").dependence.ignored
