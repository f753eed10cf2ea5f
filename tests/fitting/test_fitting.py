"""The estimators against printed values, brute force and general optimisers."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import laplace_lib as ll
from laplace_lib.families import FAMILIES


def test_flood_fits(flood):
    skew = ll.fit(flood, "skew_laplace")
    modified = ll.fit(flood, "modified_laplace")
    assert (skew.loglik, skew.aic) == pytest.approx((-94.944321, 6 + 2 * 94.944321))
    assert modified.params == pytest.approx({"theta": 7.915, "sigma": 3.201818})
    assert modified.standard_errors() == pytest.approx({"theta": 0.9299, "sigma": 0.4632}, abs=1e-4)
    assert "7.84 to 7.99" in modified.notes[0]


def test_inpc_fits(inpc):
    fixed = ll.fit(inpc, "beta_laplace", fixed={"mu": 0})
    free = ll.fit(inpc, "beta_laplace")
    assert [*fixed.params.values()] == pytest.approx([0, 0.3503, 1.7227, 0.4474], abs=1e-4)
    assert [*free.params.values()] == pytest.approx([-0.03, 0.3531, 1.8692, 0.4508], abs=1e-4)
    assert [*fixed.standard_errors().values()] == pytest.approx([0.165, 0.703, 0.259], abs=1e-3)
    assert not free.boundary
    runaway = ll.fit(inpc, "beta_normal")
    assert runaway.boundary and "a = infinity" in runaway.notes[0]


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(
    "family, fixed",
    [
        ("skew_laplace", {}), ("skew_laplace", {"mu": 0.2}), ("skew_laplace", {"alpha": 0.7}),
        ("modified_laplace", {}), ("modified_laplace", {"theta": 0.3}), ("modified_laplace", {"sigma": 0.8}),
    ],
)  # fmt: skip
def test_no_optimiser_beats_the_closed_forms(family, fixed, seed):
    rng = np.random.default_rng(seed)
    x = rng.standard_t(3, rng.integers(5, 25)).round(rng.integers(1, 4))
    fit = ll.fit(x, family, fixed=fixed)
    free = [name for name in fit.params if name not in fixed]

    def loglik(point):
        p = fixed | {k: v if k in ("mu", "theta") else abs(v) + 1e-12 for k, v in zip(free, point)}
        if family == "skew_laplace":
            return -np.maximum((x - p["mu"]) / p["beta"], (p["mu"] - x) / p["alpha"]).sum() - x.size * np.log(
                p["alpha"] + p["beta"]
            )
        outside = np.maximum(p["theta"] - x, 0) + np.maximum(x - p["theta"] - p["sigma"], 0)
        return -outside.sum() / p["sigma"] - x.size * np.log(3 * p["sigma"])

    assert loglik([fit.params[k] for k in free]) == pytest.approx(fit.loglik)
    for start in rng.normal(size=(4, len(free))):
        assert -optimize.minimize(lambda p: -loglik(p), start, method="Nelder-Mead").fun <= fit.loglik + 1e-9


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("fixed", [{}, {"mu": 0}, {"a": 2}, {"sigma": 1}, {"a": 2, "b": 0.6}])
def test_an_interior_beta_laplace_fit_is_a_maximum(seed, fixed):
    x = ll.beta_laplace(2, 0.6).rvs(300, random_state=seed)
    fit = ll.fit(x, "beta_laplace", fixed=fixed)
    free = [name for name in fit.params if name not in fixed]

    def cost(point):
        p = fixed | dict(zip(free, point))
        return -np.nan_to_num(ll.beta_laplace.logpdf(x, p["a"], p["b"], p["mu"], p["sigma"]).sum(), nan=-1e9)

    assert not fit.boundary
    assert fit.loglik >= ll.beta_laplace(2, 0.6).logpdf(x).sum()
    # Small first steps: a long one can clear the valley between the peak and a spike.
    simplex = np.array([fit.params[k] for k in free]) * (1 + 1e-3 * np.eye(len(free) + 1, len(free), -1))
    climbed = optimize.minimize(cost, simplex[0], method="Nelder-Mead", options={"initial_simplex": simplex})
    assert -climbed.fun < fit.loglik + 1e-3


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("shift, factor", [(1e9, 1), (0, 1e-9), (-5, 1e9)])
def test_fits_are_equivariant(family, shift, factor):
    shift = 0 if FAMILIES[family].positive else shift
    x = np.round(ll.beta_laplace(3, 2).rvs(200, random_state=3) * 2**12) / 2**12 + 8  # exact near 1e9
    plain = ll.fit(x, family)
    moved = ll.fit(shift + factor * x, family)
    assert moved.loglik + x.size * np.log(factor) == pytest.approx(plain.loglik, abs=1e-4)
    assert (moved.dist.ppf([0.1, 0.9]) - shift) / factor == pytest.approx(
        plain.dist.ppf([0.1, 0.9]), abs=1e-4
    )


@pytest.mark.parametrize("family", FAMILIES)
def test_a_batch_equals_its_samples(family):
    x = np.random.default_rng(0).laplace(20, size=(2, 3, 40))
    batch = ll.fit(x, family)
    assert batch.loglik.ravel() == pytest.approx(
        [ll.fit(row, family).loglik for row in x.reshape(6, 40)], abs=1e-5
    )
    assert all(errors.shape == (2, 3) for errors in batch.standard_errors().values())


@pytest.mark.parametrize(
    "family, dist",
    [
        ("skew_laplace", ll.skew_laplace(1, 2)),
        ("laplace", ll.laplace()),
        ("modified_laplace", ll.modified_laplace()),
    ],
)
def test_standard_errors_match_the_spread_of_the_estimates(family, dist):
    x = dist.rvs((400, 6000), random_state=0)
    spread = {name: values.std() for name, values in ll.fit(x, family).params.items()}
    assert ll.fit(x[0], family).standard_errors() == pytest.approx(spread, rel=0.15)


def test_boundaries_are_flagged_and_spikes_not_counted():
    x = stats.expon.ppf((np.arange(40) + 0.5) / 40)
    skew = ll.fit(x, "skew_laplace")
    beta = ll.fit(x, "beta_laplace")
    assert skew.boundary and skew.params["alpha"] == 0 and "exponential" in skew.notes[0]
    assert beta.boundary and "skew-Laplace" in beta.notes[0]
    assert beta.loglik == pytest.approx(skew.loglik) == beta.dist.logpdf(x).sum()


@pytest.mark.parametrize(
    "x, options, message",
    [
        ([1, 2, np.nan, 4], {}, "NaN"),
        ([1, 2, np.inf, 4], {}, "infinite"),
        ([3, 3, 3, 3], {}, "constant"),
        ([1], {}, "Too few"),
        (["a", "b", "c"], {}, "real numbers"),
        (pd.Series([1, 2, None], dtype="Float64"), {}, "NaN|real numbers"),
        (np.ma.array([1, 2, 3], mask=[0, 1, 0]), {}, "masked"),
        ([1, 2, 3], {"family": "laplas"}, "Unknown family"),
        ([1, 2, 3], {"fixed": {"loc": 0}}, "no parameter 'loc'"),
        ([1, 2, 3], {"fixed": {"sigma": -1}}, "positive"),
    ],
)
def test_bad_input(x, options, message):
    with pytest.raises(ValueError, match=message):
        ll.fit(x, **{"family": "laplace"} | options)


def test_a_far_location_prints_with_the_digits_that_place_it():
    x = 1e9 + np.array([0.5, 1.25, 2.75, 4.0, 9.0])
    assert "1000000002.75" in repr(ll.fit(x, "laplace"))
    assert "1e+09" not in repr(ll.fit(np.r_[x, x[0] - 3], "modified_laplace"))
