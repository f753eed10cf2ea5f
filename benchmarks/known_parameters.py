"""True sizes at the 5% level with known parameters: python -m benchmarks.known_parameters [STUDY ...]

Each simulated sample goes to `goodness_of_fit`, with the true values of some parameters in `fixed`.
"""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import signal, stats

import laplace_lib as ll
from laplace_lib.families import FAMILIES

from . import heading, row

Array = NDArray[Any]
Draw = Callable[[Any, np.random.Generator], Array]  # one sample from a frozen law
Case = tuple[str, dict[str, float]]  # a family and its true parameters

RESAMPLES = 19  # with 19, rejecting at 5% means exceeding them all; an exact test stays exact
KNOWN = ("centre", "scale", "both")
LAPLACE: Case = ("laplace", {"mu": 0.25, "sigma": 1})
NORMAL: Case = ("normal", {"mu": 0.25, "sigma": 1})
SKEW: Case = ("skew_laplace", {"mu": 0.25, "alpha": 0.5, "beta": 1})
LOPSIDED: Case = ("skew_laplace", {"mu": 0.25, "alpha": 0.02, "beta": 1})  # often fitted on the boundary


def _known(params: dict[str, float], which: str) -> dict[str, float]:
    """Pick the known parameters. The skew-Laplace's scale is alpha and beta together."""
    centre, *scales = params
    names = {"centre": [centre], "scale": scales, "both": [centre, *scales]}[which]
    return {name: params[name] for name in names}


def _independent(n: int, law: Any, rng: np.random.Generator) -> Array:
    return law.rvs(n, random_state=rng)


def _rounded(n: int, law: Any, rng: np.random.Generator) -> Array:
    return law.rvs(n, random_state=rng).round()


def _autoregressive(n: int, law: Any, rng: np.random.Generator) -> Array:
    """Carry a stationary normal AR(1) series with correlation 0.5 to the law."""
    shocks = rng.normal(size=n + 50) * 0.75**0.5
    return law.ppf(stats.norm.cdf(signal.lfilter([1], [1, -0.5], shocks)[50:]))


def _rejections(
    case: Case, which: str, draw: Draw, options: dict[str, Any], rng: np.random.Generator, rows: int
) -> Array:
    family, params = case
    law = FAMILIES[family].freeze(params)
    options = options | {"fixed": _known(params, which), "n_resamples": RESAMPLES, "rng": rng}
    tests = (ll.goodness_of_fit(draw(law, rng), family, **options) for _ in range(rows))
    return np.array([test.pvalue <= 0.05 for test in tests])


def _print_row(label: str, case: Case, n: int, count: int, rates: list[float]) -> None:
    family, params = case
    name = FAMILIES[family].label
    if "alpha" in params:
        name += f", α/β = {params['alpha'] / params['beta']:g}"
    row(label, name, f"{n:,}", f"{count:,}", *(f"{rate:.3f}"[1:] for rate in rates))


def size(label: str, case: Case, draw: Callable[..., Array], n: int, count: int, **options: Any) -> None:
    rng = np.random.default_rng([n, *label.encode(), *case[0].encode()])
    tasks = [partial(_rejections, case, which, partial(draw, n), options) for which in KNOWN]
    rates = [ll.simulate(task, count, n=n * RESAMPLES, rng=rng, n_jobs=-1).mean() for task in tasks]
    _print_row(label, case, n, count, rates)


def exact() -> None:
    for case in (LAPLACE, NORMAL, SKEW, LOPSIDED):
        size("exact", case, _independent, 30, 3000)


def rounded() -> None:
    for case in (LAPLACE, SKEW):
        size("rounded", case, _rounded, 100, 1500, resolution=1)
    size("rounded, `dbelr`", LAPLACE, _rounded, 100, 1500, resolution=1, statistic="dbelr")


def dependent() -> None:
    for case in (LAPLACE, SKEW):
        size("AR(1)", case, _autoregressive, 1000, 1500, dependence="serial")


def asymptotic() -> None:
    """Without a shape the limit law is the same for every sample, so one critical value serves them all."""
    n = 200
    count = 10_000
    for family, params in (LAPLACE, NORMAL):
        x = FAMILIES[family].draw(np.random.default_rng([n, *family.encode()]), (count, n), params)
        rates = []
        for which in KNOWN:
            fixed = _known(params, which)
            point = ll.goodness_of_fit(x[0], family, fixed=fixed, method="asymptotic").critical_value(0.05)
            rates.append((ll.statistic(x, family, "ad", fixed=fixed) > point).mean())
        _print_row("asymptotic", (family, params), n, count, rates)


if __name__ == "__main__":
    studies = {study.__name__: study for study in (exact, rounded, dependent, asymptotic)}
    heading("Test", "Family", "n", "Samples", *(f"{which} known" for which in KNOWN))
    for name in sys.argv[1:] or studies:
        studies[name]()
