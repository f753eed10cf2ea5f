"""True sizes at the 5% level: python -m benchmarks.sizes [STUDY ...]

Each simulated sample is tested as `goodness_of_fit` tests it, all statistics sharing the resamples.
"""

import sys
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats

import laplace_lib as ll
from laplace_lib.families import FAMILIES, OF_THE_PAPERS
from laplace_lib.gof.calibration.resampling import monte_carlo_pvalue, statistic_and_bootstrap
from laplace_lib.gof.statistics import STATISTICS, measure_for
from laplace_lib.gof.statistics.discrete import DISCRETE
from laplace_lib.sample.grid import Frequencies, find_grid

from . import heading, row

Array = NDArray[Any]
GENERAL = [name for name, entry in STATISTICS.items() if not entry.only_for]
RESAMPLES = 19  # with 19, rejecting at 5% means exceeding them all; an exact test stays exact


def _rejections(
    family: str,
    law: Any,
    n: int,
    names: list[str],
    step: float,
    resamples: int,
    rng: np.random.Generator,
    rows: int,
) -> Array:
    measure, results = measure_for(FAMILIES[family], names, {}), []
    for x in np.sort(law.rvs((rows, n), random_state=rng)):
        x = np.round(x / step) * step if step else x
        observed, model = statistic_and_bootstrap(
            x, FAMILIES[family], measure, find_grid(x, Frequencies.of(x), "auto"), rng
        )
        results.append(monte_carlo_pvalue(observed, model(rng, resamples)) <= 0.05)
    return np.array(results)


def size(
    label: str,
    family: str,
    law: Any,
    n: int,
    count: int,
    names: list[str] = GENERAL,
    step: float = 0,
    resamples: int = RESAMPLES,
) -> None:
    task = partial(_rejections, family, law, n, names, step, resamples)
    rng = np.random.default_rng([n, *label.encode()])
    rates = ll.simulate(task, count, n=n * resamples, rng=rng, n_jobs=-1).mean(axis=0)
    row(label, n, *(f"{rate:.3f}"[1:] for rate in rates))


def skew() -> None:
    heading("α/β", "n", *GENERAL)
    for n in (10, 20, 50, 200):
        for ratio in (1, 0.5, 0.2, 0.05, 0):
            size(str(ratio), "skew_laplace", ll.skew_laplace(ratio, 1), n, 20_000)


def hardest() -> None:
    """Where a fit is as likely on the boundary as off it, with resamples enough to hide nothing."""
    names = ["ad", "cvm", "a_star", "dbelr"]
    heading("α/β", "n", *names)
    for ratio, n in ((1, 15), (1, 20), (1, 25), (1, 30), (0.5, 25), (0.3, 35), (0.2, 50), (0.1, 100)):
        size(str(ratio), "skew_laplace", ll.skew_laplace(ratio, 1), n, 20_000, names, resamples=499)


def pivotal() -> None:
    heading("Family", "n", *GENERAL)
    for family in (each for each in OF_THE_PAPERS if each.pivotal):
        law = family.freeze(dict.fromkeys(family.parameters, 1))
        for n in (10, 21):
            size(family.label, family.name, law, n, 20_000)


def rounded() -> None:
    """The statistics for which values are spread over their cells. real_data.py has those of the counts."""
    names = [name for name in STATISTICS if name not in DISCRETE]
    heading("Location", "n", *names)
    for n in (20, 100, 1000):
        for location in (0, 0.25, 0.5):
            size(str(location), "laplace", ll.laplace(location), n, 3000, names, step=1)


def rounded_others() -> None:
    names = [name for name in GENERAL if name not in DISCRETE]
    heading("Family", "n", *names)
    for label, family, law in [
        ("skew-Laplace, α/β = 1", "skew_laplace", ll.skew_laplace(1, 1, loc=0.25)),
        ("skew-Laplace, α/β = 0.2", "skew_laplace", ll.skew_laplace(0.2, 1, loc=0.25)),
        ("skew-Laplace, α/β = 0", "skew_laplace", ll.skew_laplace(0, 1, loc=0.25)),
        ("modified Laplace", "modified_laplace", ll.modified_laplace(0.25)),
        ("normal", "normal", stats.norm(0.25)),
        ("beta Laplace, 1, 1", "beta_laplace", ll.laplace(0.25)),
        ("beta Laplace, 1.7, 0.45", "beta_laplace", ll.beta_laplace(1.7, 0.45, 0.25, 0.45)),
    ]:
        for n in (30, 300):
            size(label, family, law, n, 500 if FAMILIES[family].iterative else 2000, names, step=1)


def asymptotic() -> None:
    sizes = (100, 500, 2000)
    heading("Test", *(f"n = {n:,}" for n in sizes))
    laplace = [("laplace", 1.0, name) for name in ("ad", "cvm", "dlo")]
    for family, ratio, name in laplace + [("skew_laplace", r, s) for r in (1, 0.2, 0) for s in ("ad", "cvm")]:
        grid = np.linspace(0, 1, 41) ** 3  # limit points at the fitted ratio, interpolated to save time
        points = [
            ll.limit_law(family, name, {"alpha": r, "beta": 1} if family != "laplace" else None).isf(0.05)
            for r in grid
        ]
        rates = []
        for n in sizes:
            x = ll.skew_laplace(ratio, 1).rvs((10_000, n), random_state=np.random.default_rng(n))
            scales = np.sort([*ll.fit(x, "skew_laplace").params.values()][1:], axis=0)
            rates.append(
                (ll.statistic(x, family, name) > np.interp(scales[0] / scales[1], grid, points)).mean()
            )
        skewness = "" if family == "laplace" else f", α/β = {ratio}"
        row(f"`{family}`, `{name}`{skewness}", *(f"{rate:.3f}"[1:] for rate in rates))


def beta() -> None:
    heading("Family, a, b", "n", *GENERAL)
    for family, a, b, n in [
        *(("beta_laplace", a, b, n) for n in (20, 100) for a, b in ((1, 1), (1.7, 0.45))),
        ("beta_normal", 2, 0.5, 50),
    ]:
        size(f"{FAMILIES[family].label}, {a}, {b}", family, getattr(ll, family)(a, b), n, 1000)


if __name__ == "__main__":
    studies = {
        study.__name__: study for study in (skew, hardest, pivotal, rounded, rounded_others, asymptotic, beta)
    }
    for name in sys.argv[1:] or studies:
        studies[name]()
