"""Numbers with the digits that they warrant, and a fit as a line of Python."""

import numpy as np

from ..families import family_named
from ..families.distribution import Distribution
from ..fitting.fit import Fit
from ..gof.testing import GoodnessOfFit
from .analysis import QUANTILES

MOST_PLACES = 8  # more zeros than this are easier to read as an exponent
MOST_DIGITS = 17  # of a float


def _exponent(value: float) -> int:
    return int(np.floor(np.log10(abs(value)))) if value else 0


def rounded(value: float, error: float) -> str:
    """`value`, down to the second digit of its error. Without an error, four digits."""
    if not np.isfinite(value):
        return "" if np.isnan(value) else str(value).replace("inf", "∞")
    if not 0 < error < np.inf:
        return f"{value:z.4g}"
    places = 1 - _exponent(error)
    if abs(places) <= MOST_PLACES and _exponent(value) < MOST_DIGITS - 2:
        return f"{round(value, places):z,.{max(places, 0)}f}"
    return f"{value:z.{np.clip(_exponent(value) + places, 1, MOST_DIGITS - 1)}e}"


def p_value(test: GoodnessOfFit) -> str:
    return f"≤ {test.pvalue:.2g}" if test.at_floor else f"{test.pvalue:#.2g}"


def spread(fit: Fit) -> float:
    """About the error of a central quantile: the distance between the quartiles, over √n."""
    return float(np.ptp(fit.dist.ppf([0.25, 0.75])) / fit.n**0.5)


def precision(fit: Fit, name: str, error: float) -> float:
    """`error`; or, for a location that has none because the fit is at a limit, the data's own precision."""
    is_location = name == family_named(fit.family).location or name not in fit.params
    return spread(fit) if is_location and not error > 0 else error


def with_error(fit: Fit, name: str, error: float) -> str:
    estimate = f"{name} = {rounded(fit.params[name], precision(fit, name, error))}"
    return f"{estimate} ± {rounded(error, error)}" if error > 0 else estimate


def as_python(fit: Fit) -> str:
    """Each argument keeps the digits without which a quantile would move by a hundredth of `spread`."""
    law, quantiles, tolerance = fit.dist.dist, fit.dist.ppf(QUANTILES), spread(fit) / 100
    names = [*(law.shapes or "").replace(",", " ").split(), "loc", "scale"]
    exact = dict(zip(names, fit.dist.args)) | fit.dist.kwds

    def shortest(name: str) -> float:
        for digits in range(4, MOST_DIGITS):
            value = float(f"{exact[name]:.{digits}g}")
            if np.abs(law.ppf(QUANTILES, **exact | {name: value}) - quantiles).max() <= tolerance:
                return value
        return float(exact[name])

    call = f"{law.name}({', '.join(f'{name}={shortest(name)!r}' for name in exact)})"
    if isinstance(law, Distribution):
        return f"import laplace_lib as ll; model = ll.{call}"
    return f"from scipy import stats; model = stats.{call}"
