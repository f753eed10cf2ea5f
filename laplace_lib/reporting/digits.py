"""Numbers with the digits that they warrant, and a model as a line of Python."""

from typing import Any

import numpy as np

from ..families import family_named
from ..families.distribution import Distribution
from ..families.heaped import Heaped
from ..fitting.fit import Fit
from ..gof.testing import GoodnessOfFit
from ..sample.record import Sample
from ..selection.candidate import QUANTILES
from ..selection.credibility import is_determined

MOST_PLACES = 8  # more zeros than this are easier to read as an exponent
MOST_DIGITS = 17  # of a float
NEGLIGIBLE_SHARE = 1e-4  # of its error: a value so small is 0 but for the noise of a search


def _exponent(value: float) -> int:
    return int(np.floor(np.log10(abs(value)))) if value else 0


def rounded(value: float, error: float, fewest_digits: int = 2) -> str:
    """Write a value down to the second digit of its error, with `fewest_digits` however large that is."""
    if not np.isfinite(value):
        return "" if np.isnan(value) else str(value).replace("inf", "∞")
    if not 0 < error < np.inf:
        return f"{value:z.4g}"
    places = 1 - _exponent(error)
    if fewest_digits and abs(value) > NEGLIGIBLE_SHARE * error:
        places = max(places, fewest_digits - 1 - _exponent(value))
    if abs(places) <= MOST_PLACES and _exponent(value) < MOST_DIGITS - 2:
        return f"{round(value, places):z,.{max(places, 0)}f}"
    return f"{value:z.{np.clip(_exponent(value) + places, 1, MOST_DIGITS - 1)}e}"


def sample_spread(sample: Sample) -> float:
    """Return about the error of a central quantile: the distance between the quartiles, over √n."""
    values = sample.frequencies.values if sample.frequencies.tied_share > 0.25 else sample.sorted
    return float(np.ptp(np.quantile(values, [0.25, 0.75])) / sample.n**0.5)


def of_the_sample(value: float, sample: Sample, error: float = np.inf) -> str:
    """Write a value in the data's units, with at least the digits that the data's own spread warrants."""
    is_the_heap = sample.heap and value == sample.heap.value
    if is_the_heap or (sample.grid and value in sample.frequencies.values):
        return f"{value:z,.12g}"
    return rounded(value, np.fmin(error or np.inf, 10 * sample_spread(sample)))


def p_value(test: GoodnessOfFit) -> str:
    return f"≤ {test.pvalue:.2g}" if test.at_floor else f"{test.pvalue:#.2g}"


def with_error(fit: Fit, name: str, error: float, sample: Sample) -> str:
    """Write an estimate with its standard error, if the data determine one."""
    family = family_named(fit.family)
    value = fit.params[name]
    if name == family.location:
        shown = rounded(value, error) if family.positive else of_the_sample(value, sample, error)
    elif error > 0 and not is_determined(value, error):
        return f"{name} = {value:.2g} (not determined)"
    else:
        shown = rounded(value, error)
    return f"{name} = {shown} ± {rounded(error, error)}" if error > 0 else f"{name} = {shown}"


def _call(dist: Any, tolerance: float) -> str:
    """Write a frozen distribution, each argument with the digits that keep its quantiles in place."""
    family = dist.dist
    quantiles = dist.ppf(QUANTILES)
    names = [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]
    exact = dict(zip(names, dist.args)) | dist.kwds

    def shortest(name: str) -> float:
        for digits in range(4, MOST_DIGITS):
            value = float(f"{exact[name]:.{digits}g}")
            if np.abs(family.ppf(QUANTILES, **exact | {name: value}) - quantiles).max() <= tolerance:
                return value
        return float(exact[name])

    arguments = ", ".join(f"{name}={shortest(name)!r}" for name in exact)
    return f"{'ll' if isinstance(family, Distribution) else 'stats'}.{family.name}({arguments})"


def as_python(dist: Any, n: int) -> str:
    """Write the line that rebuilds a model of n values, to a hundredth of a central quantile's error."""
    rest = dist.rest if isinstance(dist, Heaped) else dist
    call = _call(rest, np.ptp(rest.ppf([0.25, 0.75])) / n**0.5 / 100)
    is_ours = isinstance(rest.dist, Distribution)
    imports = [] if is_ours else ["from scipy import stats"]
    if is_ours or isinstance(dist, Heaped):
        imports.append("import laplace_lib as ll")
    if isinstance(dist, Heaped):
        resolution = f", resolution={dist.resolution:.6g}" if dist.resolution else ""
        call = f"ll.with_heap({call}, {dist.value!r}, {dist.probability:.8g}{resolution})"
    return "; ".join([*imports, f"model = {call}"])
