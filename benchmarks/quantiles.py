"""Coverage of the report's quantiles: python -m benchmarks.quantiles [STUDY] [SAMPLES]"""

import sys
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats

import laplace_lib as ll
from laplace_lib._checks import Array
from laplace_lib.sample.quantiles import effective_sizes, order_intervals
from laplace_lib.sample.record import Sample

from . import heading, row
from .processes import PROCESSES, draw_rows, garch

Draw = Callable[[np.random.Generator, tuple[int, int]], Array]
SEED = 2026
LAWS = {
    "normal": stats.norm(),
    "Laplace": stats.laplace(),
    "t(4)": stats.t(4),
    "t(2.5)": stats.t(2.5),
    "lognormal(0.8)": stats.lognorm(0.8),
    "Gumbel": stats.gumbel_r(),
    "Weibull(1.5)": stats.weibull_min(1.5),
    "GEV, shape 0.2": stats.genextreme(-0.2),
}
PROBABILITIES = [0.01, 0.05, 0.95, 0.99]


def _one_report(x: Array, truth: float) -> dict[str, float]:
    """Return what the page shows of the 99% quantile, beside the chosen model's interval alone."""
    report = ll.report(x, quantiles=[0.99], n_resamples=19, rng=1)
    shown = report.quantiles.iloc[0]
    found = {"sample": shown.sample_low <= truth <= shown.sample_high}
    analysis = report.document.first
    if choice := analysis.ranking.choice:
        alone = analysis.by_model[choice].iloc[0]
        found["alone"] = alone.low <= truth <= alone.high
        found["shown"] = shown.low <= truth <= shown.high
        found["width"] = (shown.high - shown.low) / (alone.high - alone.low)
    return found


def with_a_model(samples: int = 60) -> None:
    heading(
        "Truth", "n", "With a choice", "Its interval alone", "The report's", "Times as wide", "The sample's"
    )
    cells = {}
    for number, (name, law) in enumerate(LAWS.items()):
        for n in (50, 200):
            draws = law.rvs((samples, n), random_state=np.random.default_rng([SEED, number, n]))
            cells[name, n] = pd.DataFrame([_one_report(x, law.ppf(0.99)) for x in draws], dtype=float)
            _show(name, n, cells[name, n])
    for n in (50, 200):
        _show("All", n, pd.concat([table for key, table in cells.items() if key[1] == n]))


def _show(name: str, n: int, found: pd.DataFrame) -> None:
    shares = [f"{found[column].mean():.2f}" for column in ("alone", "shown")]
    row(name, n, found.shown.count(), *shares, f"{found.width.median():.1f}", f"{found['sample'].mean():.2f}")


# How to draw each series as rows, and the step to which it is then rounded.
SERIES: dict[str, tuple[Draw, float]] = {
    "Pareto(1.4)": (lambda rng, shape: 1 + rng.pareto(1.4, shape), 0),
    "Laplace, rounded to 0.5": (lambda rng, shape: rng.laplace(size=shape), 0.5),
    "gamma, with 60% zeros": (lambda rng, shape: rng.gamma(0.8, size=shape) * (rng.random(shape) < 0.4), 0),
    "AR(0.6)": (partial(draw_rows, PROCESSES["AR(0.6)"]), 0),
    "GARCH(0.1, 0.87)": (partial(draw_rows, garch), 0),
    "GARCH(0.1, 0.89)": (partial(draw_rows, partial(garch, beta=0.89)), 0),
}


def without_a_model(samples: int = 400) -> None:
    heading("Values", "n", *(f"{each:.0%}" for each in PROBABILITIES))
    rng = np.random.default_rng(SEED)
    for name, (draw, step) in SERIES.items():
        truths = np.quantile(draw(rng, (1000, 4000)), PROBABILITIES)  # before any rounding
        for n in (200, 1000, 4000):
            covered = []
            for exact in draw(rng, (samples, n)):
                x = (exact / step).round() * step if step else exact
                sample = Sample.of(x, "auto", "auto", heap="auto")
                sizes = effective_sizes(sample, np.quantile(x, PROBABILITIES), 0.95)
                low, high = order_intervals(sample, PROBABILITIES, sizes, 0.95)
                covered.append((low <= truths) & (truths <= high))
            row(name, n, *(f"{share:.2f}" for share in np.mean(covered, axis=0)))


if __name__ == "__main__":
    studies = {study.__name__: study for study in (with_a_model, without_a_model)}
    for name in sys.argv[1:2] or studies:
        studies[name](*map(int, sys.argv[2:]))
