"""Student's t distribution, whose tails fall like a power."""

from typing import Any, ClassVar

import numpy as np
from scipy import special, stats

from .._checks import Array
from .base import Boundary, Estimate, Family, Fixed, Params, Shape, by_side
from .expectation import FrozenScipy
from .newton import fit_location_scale
from .normal import Normal

LEAST_NU = 0.3  # below it a single value of a small sample could draw sigma to 0
LARGE_NU = 1e3  # from here on the distribution is the normal, for any practical sample
GREATEST_NU = 1e8


def _log_density(z: Array, nu: Array) -> Array:
    log_at_zero = np.log(special.poch(nu / 2, 0.5) / np.sqrt(nu * np.pi))
    return log_at_zero - (nu + 1) / 2 * np.log1p(z**2 / nu)


def _nu(heaviness: Array) -> Array:
    """The degrees of freedom for a heaviness of about 1 / √nu.

    The search moves the heaviness, in which the likelihood is smooth all the way to the normal.
    """
    return 1 / (heaviness**2 + 1 / GREATEST_NU)


class StudentT(Family):
    name = "student_t"
    label = "Student's t"
    parameters = ("mu", "sigma", "nu")
    iterative = True
    pivotal = False
    bounds: ClassVar = {"nu": (LEAST_NU, GREATEST_NU)}

    def estimate(self, x: Array, fixed: Fixed) -> Estimate:
        if "nu" in fixed:
            fit = fit_location_scale(lambda z, _: _log_density(z, np.array(fixed["nu"])), x, fixed)
            params = fit.params | {"nu": np.full((len(x), 1), fixed["nu"])}
            return Estimate(params, np.where(fit.collapsed, Boundary.SPIKE, Boundary.NONE))
        heaviest = LEAST_NU**-0.5
        fit = fit_location_scale(lambda z, h: _log_density(z, _nu(h)), x, fixed, (0.7, -heaviest, heaviest))
        params = fit.params | {"nu": _nu(fit.shape)}
        # A small sample can have one maximum with heavy tails and another at the normal.
        normal = Normal().estimate(x, fixed).params | {"nu": np.full((len(x), 1), GREATEST_NU)}
        is_normal = self.loglik(x, normal) > self.loglik(x, params)
        params = {name: np.where(is_normal[:, None], normal[name], params[name]) for name in params}
        limit = self.limit_at(params, fixed)
        return Estimate(params, np.where(fit.collapsed & (limit == Boundary.NONE), Boundary.SPIKE, limit))

    def limit_at(self, params: Params, fixed: Fixed) -> Array:
        if "nu" in fixed:
            return super().limit_at(params, fixed)
        nu = params["nu"][:, 0]
        on_floor = np.isclose(nu, LEAST_NU)
        return np.select([nu >= LARGE_NU, on_floor], [Boundary.LARGE_SHAPE, Boundary.SPIKE], Boundary.NONE)

    def other_starts(self, x: Array, guess: Params, fixed: Fixed) -> list[Params]:
        normal = Normal().estimate(x, {}).params
        return [normal | {"nu": GREATEST_NU}, guess | {"nu": guess["nu"].clip(1, 10)}]

    def logpdf(self, x: Array, params: Params) -> Array:
        return _log_density((x - params["mu"]) / params["sigma"], params["nu"]) - np.log(params["sigma"])

    def log_tails(self, x: Array, params: Params) -> tuple[Array, Array]:
        z = (x - params["mu"]) / params["sigma"]
        nu = params["nu"]
        tail = special.stdtr(nu, -np.abs(z))
        with np.errstate(divide="ignore"):
            near = np.log(tail)
            if (underflows := tail < 1e-300).any():  # there the tail is the density over its rate of decay
                asymptote = _log_density(z, nu) + np.log((nu + z**2) / (nu * np.abs(z)))
                near = np.where(underflows, asymptote, near)
        return by_side(z < 0, near, np.log1p(-tail))

    def draw(self, rng: np.random.Generator, shape: Shape, params: Params) -> Array:
        return params["mu"] + params["sigma"] * rng.standard_t(params["nu"], shape)

    def freeze(self, params: Params) -> Any:
        return FrozenScipy(stats.t, params["nu"], params["mu"], params["sigma"])

    def own_limit_note(self, params: Params, limit: Boundary) -> str:
        if limit == Boundary.LARGE_SHAPE:
            return "The likelihood keeps rising towards nu = infinity, where the limit is the normal law."
        return "The fit runs to a spike, on ties or between extreme outliers; it is no estimate."
