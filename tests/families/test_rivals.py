"""The families from outside the papers, against scipy's densities and a general optimiser."""

import numpy as np
import pytest
from scipy import optimize, stats

import laplace_lib as ll
from laplace_lib.families import FAMILIES, RIVALS

TRUTHS = {
    "logistic": stats.logistic(9, 0.5),
    "student_t": stats.t(3, 9, 0.1),
    "generalized_normal": stats.gennorm(1.5, 9),
    "lognormal": stats.lognorm(0.5, scale=3),
    "gamma": stats.gamma(2.5, scale=3),
}
SOURCES = [stats.t(2), stats.laplace(), stats.norm(), stats.gennorm(0.6), stats.expon(), stats.uniform()]
each_rival = pytest.mark.parametrize("family", [family.name for family in RIVALS])


def scipys_best(fit, x):
    """Nelder-Mead on scipy's own density, from our estimates and from beside them."""
    family = FAMILIES[fit.family]
    names = [name for name in fit.params if name not in fit.fixed]
    dist = fit.dist.dist
    ours = np.array([fit.params[name] for name in names])

    def cost(point):
        p = fit.params | dict(zip(names, point))
        if family.name == "lognormal":
            arguments = p["sigma"], 0, np.exp(p["mu"])
        elif family.name == "gamma":
            arguments = p["shape"], 0, p["scale"]
        else:
            arguments = (*list(p.values())[2:], p["mu"], p["sigma"])
        inside = 0.2 <= p.get("p", 1) <= 100 and p.get("nu", 1) >= 0.3
        return np.nan_to_num(dist.nnlf(arguments, x), posinf=1e99) if inside else 1e99

    assert -cost(ours) == pytest.approx(fit.loglik, abs=1e-5)
    return -min(optimize.minimize(cost, ours * f, method="Nelder-Mead").fun for f in (1, 1.02))


@each_rival
@pytest.mark.parametrize("seed", range(6))
def test_no_optimiser_beats_the_fit(family, seed):
    x = SOURCES[seed].rvs([30, 200][seed % 2], random_state=seed)
    x += 1 - x.min()
    fit = ll.fit(x, family)
    assert scipys_best(fit, x) <= fit.loglik + 1e-4


@each_rival
def test_any_parameter_can_be_fixed(family):
    x = TRUTHS[family].rvs(80, random_state=0)
    for name, value in ll.fit(x, family).params.items():
        fit = ll.fit(x, family, fixed={name: 1.01 * value})
        assert fit.params[name] == 1.01 * value and scipys_best(fit, x) <= fit.loglik + 1e-4


@pytest.mark.parametrize("seed", range(4))
def test_the_cusp_sits_on_the_best_value(seed):
    x = stats.gennorm(0.6).rvs(1000, random_state=seed)
    fit = ll.fit(x, "generalized_normal")
    assert fit.params["mu"] == x[(np.abs(x[:, None] - x) ** fit.params["p"]).sum(axis=1).argmin()]


@each_rival
def test_tails_and_draws_agree_with_scipy(family):
    x = np.sort(TRUTHS[family].rvs(2000, random_state=0))
    fit = ll.fit(x, family)
    entry = FAMILIES[family]
    lower, upper = entry.log_tails(x, fit.params)
    assert (lower, upper) == (pytest.approx(fit.dist.logcdf(x)), pytest.approx(fit.dist.logsf(x)))
    draws = entry.draw(np.random.default_rng(0), (5000,), fit.params)
    assert stats.kstest(draws, fit.dist.cdf).pvalue > 0.001


@each_rival
def test_standard_errors_match_the_spread_of_the_estimates(family):
    x = TRUTHS[family].rvs((200, 1500), random_state=0)
    spread = {name: values.std() for name, values in ll.fit(x, family).params.items()}
    errors = {name: np.median(values) for name, values in ll.fit(x[:15], family).standard_errors().items()}
    assert errors == pytest.approx(spread, rel=0.2)


@pytest.mark.parametrize(
    "family, x, words",
    [
        ("student_t", np.linspace(0, 1, 50), "nu = infinity"),
        ("generalized_normal", np.linspace(0, 1, 50), "uniform"),
        ("student_t", np.r_[np.zeros(30), np.linspace(-1, 1, 20)], "spike"),
        ("generalized_normal", np.r_[np.zeros(30), np.linspace(-1, 1, 20)], "spike"),
    ],
)
def test_limits_are_flagged(family, x, words):
    fit = ll.fit(x, family)
    assert fit.boundary and words in fit.notes[0]


@pytest.mark.parametrize("family", ["lognormal", "gamma"])
def test_positive_families(family):
    x = np.random.default_rng(0).normal(size=100)
    with pytest.raises(ValueError, match="for positive values"):
        ll.fit(x, family)
    # Far from zero both are the normal.
    assert ll.fit(1e9 + x, family).loglik == pytest.approx(ll.fit(x, "normal").loglik, abs=1e-3)
