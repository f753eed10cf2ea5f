"""The beta normal's ridge in a large shape: its height, and what the note on it claims."""

import numpy as np
import pytest
from scipy import optimize, stats

import laplace_lib as ll

QUANTILES = ll.beta_laplace(1.7227, 0.4474, scale=0.3503).ppf((np.arange(106) + 0.5) / 106).round(2)


def test_the_note_claims_no_rise_where_the_ridge_has_a_summit():
    x = ll.beta_normal(3000, 0.3).ppf((np.arange(500) + 0.5) / 500)
    fit = ll.fit(x, "beta_normal")
    at_infinity = stats.loggamma(*stats.loggamma.fit(-x)).logpdf(-x).sum()
    assert fit.loglik > at_infinity + 0.1
    assert fit.boundary and "ridge towards a = infinity" in fit.notes[0] and "rising" not in fit.notes[0]


@pytest.mark.parametrize("shape, sign", [("a", 1), ("b", -1)])
@pytest.mark.parametrize("held", [6e5, 1e6, 1e7])
def test_the_profile_is_a_maximum_where_the_fixed_shape_is_large(shape, sign, held):
    fit = ll.fit(sign * QUANTILES, "beta_normal", fixed={shape: held})

    def cost(point):
        mu, sigma, b = point
        return -ll.beta_normal.logpdf(QUANTILES, held, b, mu, sigma).sum()

    best = optimize.minimize(cost, [-8, 1.7, 0.4], method="Nelder-Mead")
    assert fit.loglik == pytest.approx(-best.fun, abs=0.005)
