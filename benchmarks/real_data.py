"""Sizes, powers and coverage under dependence and rounding, through the public functions.

python -m benchmarks.real_data [STUDY ...]
"""

import sys
import zlib
from collections.abc import Callable
from functools import partial
from typing import Any

import joblib
import numpy as np
from scipy import stats

import laplace_lib as ll
from laplace_lib.families import FAMILIES
from laplace_lib.fitting.estimands import Estimands
from laplace_lib.fitting.fit import model_of
from laplace_lib.gof.budget import LARGE_IN_A_RANKING, affordable
from laplace_lib.gof.testing import Procedure, run_test
from laplace_lib.sample.record import Sample

from . import heading, row
from .processes import PROCESSES, Array, series

TRUTHS: dict[str, dict[str, float]] = {
    "laplace": {"mu": 0.25, "sigma": 1},
    "skew_laplace": {"mu": 0.25, "alpha": 0.5, "beta": 1},
    "modified_laplace": {"theta": 0.25, "sigma": 1},
    "normal": {"mu": 0.25, "sigma": 1},
    "beta_laplace": {"mu": 0.25, "sigma": 0.45, "a": 1.7, "b": 0.45},
    "beta_normal": {"mu": 0.25, "sigma": 1, "a": 2, "b": 0.5},
    "logistic": {"mu": 0.25, "sigma": 1},
    "student_t": {"mu": 0.25, "sigma": 1, "nu": 4},
    "generalized_normal": {"mu": 0.25, "sigma": 1, "p": 1.3},
    "lognormal": {"mu": 2, "sigma": 0.3},
    "gamma": {"shape": 8, "scale": 1},
}
TARGETED = ("laplace", "skew_laplace")
OTHERS = [name for name in FAMILIES if name not in TARGETED]
EDF = ("ad", "cvm", "watson", "ks", "kuiper")
QUANTILES = [0.01, 0.5, 0.99]


def law(family: str, **changes: float) -> Any:
    return FAMILIES[family].freeze(TRUTHS[family] | changes)


def draw(source: Any, count: int, n: int, *labels: object) -> Array:
    return source.rvs((count, n), random_state=np.random.default_rng([n, zlib.crc32(str(labels).encode())]))


def each(work: Callable[[Array, int], Any], samples: Array) -> Array:
    """`work` on every sample, with the sample's number as a seed."""
    return np.array(joblib.Parallel(-1)(joblib.delayed(work)(x, i) for i, x in enumerate(samples)))


def share(value: float) -> str:
    return f"{value:.3f}".removeprefix("0")


def rejected(samples: Array, family: str, statistic: str = "ad", **options: Any) -> str:
    def test(x: Array, seed: int) -> float:
        return ll.goodness_of_fit(x, family, statistic, rng=seed, **options).pvalue

    return share((each(test, samples) <= 0.05).mean())


by_limit_law = partial(rejected, method="asymptotic")


def _by_choice(family: str, x: Array, seed: int) -> list[float]:
    def test(statistic: str, dependence: str) -> ll.GoodnessOfFit:
        return ll.goodness_of_fit(x, family, statistic, method="asymptotic", dependence=dependence)

    auto = test("ad", "auto")  # one of the other two, so only the other is needed
    none = test("ad", "none") if auto.dependence.allowed_for else auto
    serial = auto if auto.dependence.allowed_for else test("ad", "serial")
    return [each.pvalue for each in (none, auto, serial, test("cvm", "serial"))]


def dependence() -> None:
    heading("Family", "Process", "n", "ad, none", "ad, auto", "ad, serial", "cvm, serial")
    for family in TARGETED:
        for process in PROCESSES:
            for n in (250, 1000, 4000):
                pvalues = each(partial(_by_choice, family), series(process, law(family), 1500, n))
                row(FAMILIES[family].label, process, n, *map(share, (pvalues <= 0.05).mean(axis=0)))


def dependence_others() -> None:
    heading("Family", *PROCESSES)
    for family in OTHERS:
        sizes = [rejected(series(p, law(family), 500, 1000), family, dependence="serial") for p in PROCESSES]
        row(FAMILIES[family].label, *sizes)


def dependence_power() -> None:
    heading("Family", "Truth", "n", "none", "serial")
    truths = {"normal": stats.norm(), "logistic": stats.logistic(), "t(3)": stats.t(3)}
    for family in TARGETED:
        for name, truth in truths.items():
            for n in (250, 1000):
                x = draw(truth, 1000, n, name)
                row(
                    FAMILIES[family].label,
                    name,
                    n,
                    *(by_limit_law(x, family, dependence=d) for d in ("none", "serial")),
                )


def rounded_and_dependent() -> None:
    heading("Family", "Step", "n", *PROCESSES)
    for family in TARGETED:
        for step, n in ((0.125, 100), (1, 250), (1, 1000)):
            samples = (np.round(series(p, law(family), 1000, n) / step) * step for p in PROCESSES)
            row(FAMILIES[family].label, step, n, *(rejected_if_possible(x, family) for x in samples))


def rejected_if_possible(samples: Array, family: str) -> str:
    """With "auto", which a short series that looks like a random walk does not stop."""
    return rejected(samples, family, dependence="auto", n_resamples=99)


def counts() -> None:
    heading("Family", "Step", "n", *EDF)
    cases: list[Any] = [("laplace", {}, step, n) for step in (0.25, 1, 2) for n in (30, 100, 1000)]
    cases += [
        ("skew_laplace", {"alpha": a}, step, n) for a in (1, 0.2, 0) for step, n in ((0.25, 50), (1, 300))
    ]
    for family, changes, step, n in cases:
        x = np.round(draw(law(family, **changes), 1000, n, changes, step) / step) * step
        label = ", ".join([FAMILIES[family].label, *(f"α/β = {a}" for a in changes.values())])
        row(label, step, n, *(rejected(x, family, name, n_resamples=19, resolution=step) for name in EDF))


def counts_others() -> None:
    heading("Family", "n = 50", "n = 300")
    for family in OTHERS:
        samples = (draw(law(family), 500, n, family).round() for n in (50, 300))
        row(FAMILIES[family].label, *(rejected(x, family, n_resamples=19, resolution=1) for x in samples))


def counts_power() -> None:
    heading("Power against the normal, n = 100", *EDF)
    x = draw(stats.norm(0.25, np.sqrt(np.pi / 2)), 1000, 100).round()  # its mean absolute deviation is 1
    row("Laplace", *(rejected(x, "laplace", name, n_resamples=199) for name in EDF))


def _size_in_a_ranking(samples: Array, family: str) -> str:
    """The size of A² with the shortcuts that `compare` and the report take, and its standard error."""

    def test(x: Array, seed: int) -> float:
        sample = Sample.of(x, "auto", "none")
        asked = Procedure(statistic="ad", n_resamples=9999, rng=np.random.default_rng(seed))
        procedure = affordable(asked, sample, FAMILIES[family], ranked=True)
        return run_test(sample, FAMILIES[family], procedure).pvalue

    rate = (each(test, samples) <= 0.05).mean()
    return f"{share(rate)} ± {share(np.sqrt(rate * (1 - rate) / len(samples)))}"


def shortcuts(count: int = 600) -> None:
    """Where a ranking first takes the limit law, and where its resampling may stop early."""
    heading("Family", f"n = {LARGE_IN_A_RANKING}", "The same, rounded to 0.5", "n = 50, stopping early")
    for family, entry in FAMILIES.items():
        is_slow = family in ("beta_laplace", "beta_normal", "generalized_normal")
        x = draw(law(family), count // 3 if is_slow else count, LARGE_IN_A_RANKING, family)
        small = draw(law(family), len(x) // 4, 50, family)
        by_limit = [_size_in_a_ranking(samples, family) for samples in (x, np.round(2 * x) / 2)]
        row(entry.label, *by_limit, _size_in_a_ranking(small, family) if entry.iterative else "")


def shortcuts_without_a_shape() -> None:
    """One limit law serves every sample of these families, so many more samples can be afforded."""
    names = [name for name, entry in FAMILIES.items() if entry.pivotal]
    heading("20,000 samples", *(FAMILIES[name].label for name in names))
    sizes = []
    for name in names:
        values = ll.statistic(draw(law(name), 20_000, LARGE_IN_A_RANKING, name), name, "ad")
        sizes.append(share((values > ll.limit_law(name, "ad").isf(0.05)).mean()))
    row(f"n = {LARGE_IN_A_RANKING}", *sizes)


def coverage(family: str, samples: Array, changes: dict[str, float], **options: Any) -> tuple[str, str, str]:
    """The lowest coverage among the parameters, and among the quantiles, and the greatest relative width.

    A width is the mean over the samples, against that of the estimate ± 1.96 standard errors.
    """
    truth = np.r_[list((TRUTHS[family] | changes).values()), law(family, **changes).ppf(QUANTILES)]
    count, step = len(TRUTHS[family]), options.pop("resolution", None)

    def measure(x: Array, seed: int) -> Array:
        fit = ll.fit(x, family, resolution=step)
        table = fit.intervals(quantiles=QUANTILES, rng=seed, **options)
        covers = np.where(table.low.isna(), np.nan, (table.low <= truth) & (truth <= table.high))
        plain = 2 * 1.96 * Estimands(model_of(fit), np.array(QUANTILES)).plain_errors(x.size)
        return np.array([covers, table.high - table.low, plain])

    covers, widths, plain = np.nanmean(each(measure, samples), axis=0)
    return share(covers[:count].min()), share(covers[count:].min()), f"{(widths / plain).max():.2f}"


def intervals() -> None:
    heading("Family", *(f"n = {n:,}" for n in (30, 100, 1000)), "Width at 1,000")
    cases: list[Any] = [(name, {}) for name in FAMILIES if name != "skew_laplace"]
    for family, changes in [("skew_laplace", {"alpha": a}) for a in (1, 0.5, 0.2, 0.05, 0)] + cases:
        count = 400 if FAMILIES[family].iterative else 1000
        cells = [
            coverage(family, draw(law(family, **changes), count, n, family, changes), changes)
            for n in (30, 100, 1000)
        ]
        label = ", ".join([FAMILIES[family].label, *(f"α/β = {a}" for a in changes.values())])
        is_rough = not FAMILIES[family].pivotal and family != "skew_laplace"
        width = "rough" if is_rough else cells[-1][2]
        row(label, *(f"{params}, {quantiles}" for params, quantiles, _ in cells), width)


def intervals_on_real_data() -> None:
    heading("Family, n = 500", "Dependence", *PROCESSES, "independent, rounded to 1")
    for family in TARGETED:
        for choice in ("none", "serial"):
            cells = [
                coverage(family, series(p, law(family), 400, 500), {}, dependence=choice) for p in PROCESSES
            ]
            rounded = draw(law(family), 400, 500).round()
            cells.append(coverage(family, rounded, {}, dependence=choice, resolution=1))
            row(FAMILIES[family].label, choice, *(f"{params}, {quantiles}" for params, quantiles, _ in cells))


STUDIES = [
    dependence,
    dependence_others,
    dependence_power,
    rounded_and_dependent,
    counts,
    counts_others,
    counts_power,
    shortcuts,
    shortcuts_without_a_shape,
    intervals,
    intervals_on_real_data,
]

if __name__ == "__main__":
    by_name = {study.__name__: study for study in STUDIES}
    for name in sys.argv[1:] or by_name:
        by_name[name]()
