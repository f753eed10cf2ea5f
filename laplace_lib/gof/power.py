"""Sizes and powers: how often a test rejects samples from a given law."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._checks import Array, Seed, fraction, generator, short_list, sorted_samples, whole_number
from ..families import family_named
from ..families.base import Family, Limit, Params
from ..sample.record import MIN_VALUES
from ..simulation import CHUNK_VALUES, simulate, stream
from .calibration.resampling import Bootstrap, critical_value, observe
from .statistics import Measure, as_names, measure_for
from .statistics.fitted import FittedBatch

SKEWNESS_GRID = 10
Thresholds = Callable[[FittedBatch, np.random.Generator], Array]  # sample by level by statistic


def _at_levels(null: Array, levels: list[float]) -> Array:
    return np.array([critical_value(null, level) for level in levels])


def _constant(table: Array, sample: FittedBatch, rng: np.random.Generator) -> Array:
    return table


def _by_skewness(shares: Array, tables: Array, sample: FittedBatch, rng: np.random.Generator) -> Array:
    """Interpolate critical values in the mass of the lighter side; the first table serves boundary fits."""
    alpha, beta = sample.params["alpha"][:, 0], sample.params["beta"][:, 0]
    place = np.interp(np.minimum(alpha, beta) / (alpha + beta), shares, np.arange(1, len(tables)))
    below = np.minimum(place.astype(int), len(tables) - 2)
    weight = (place - below)[:, None, None]
    between = tables[below] * (1 - weight) + tables[below + 1] * weight
    return np.where(sample.limit[:, None, None] > 0, tables[0], between)


def _resampled(
    measure: Measure, count: int, levels: list[float], sample: FittedBatch, rng: np.random.Generator
) -> Array:
    models = (observe(x, sample.family, measure, None, rng)[1] for x in sample.x)
    return np.array([_at_levels(simulate(model, count, n=model.n, rng=rng), levels) for model in models])


def _needs_own_resamples(family: Family) -> bool:
    return not family.pivotal and family.name != "skew_laplace"


def _thresholds(
    family: Family,
    measure: Measure,
    n: int,
    levels: list[float],
    count: int,
    rng: np.random.Generator,
    n_jobs: int,
) -> Thresholds:
    def table(params: Params, limit: Limit = Limit.NONE) -> Array:
        null = simulate(Bootstrap(family, params, limit, n, measure), count, n=n, rng=rng, n_jobs=n_jobs)
        return _at_levels(null, levels)

    if family.pivotal:
        return partial(_constant, table(dict.fromkeys(family.parameters, 1.0)))
    if _needs_own_resamples(family):
        return partial(_resampled, measure, count, levels)
    shares = np.linspace(n**-0.5, 0.5**0.5, SKEWNESS_GRID) ** 2
    edge = table({"mu": 0, "alpha": 0.0, "beta": 1.0}, Limit.EXPONENTIAL)
    inner = [table({"mu": 0, "alpha": share, "beta": 1 - share}) for share in shares]
    return partial(_by_skewness, shares, np.array([edge, *inner]))


def _rejections(
    alternative: Any,
    n: int,
    family: Family,
    measure: Measure,
    thresholds: Thresholds,
    rng: np.random.Generator,
    rows: int,
) -> Array:
    x = (
        alternative.rvs(size=(rows, n), random_state=rng)
        if hasattr(alternative, "rvs")
        else alternative(rng, (rows, n))
    )
    if np.shape(x) != (rows, n):
        raise ValueError(f"Asked for shape {(rows, n)}, the alternative drew shape {np.shape(x)}.")
    sample = FittedBatch.of(sorted_samples(x, MIN_VALUES)[0], family)
    return measure(sample)[:, None] > thresholds(sample, rng)


def power(
    alternatives: Any,
    family: str,
    statistic: str | Sequence[str] = "ad",
    *,
    n: int | Sequence[int],
    level: float = 0.05,
    replications: int = 10_000,
    n_resamples: int = 9999,
    rng: Seed = None,
    n_jobs: int = 1,
    **options: Any,
) -> pd.DataFrame:
    r"""Simulate how often `goodness_of_fit` rejects a family; under the family itself, that is its size.

    Parameters
    ----------
    alternatives : distribution or dict
        A frozen scipy distribution, a function ``draw(rng, shape)``, or a dict of them by name.
    family : str
    statistic : str or list of str
    n : int or list of int
        Sample sizes.
    level : float
    replications : int
        Samples for each alternative and size.
    n_resamples : int
        Samples behind each critical value. Other families with a shape than the skew-Laplace need them anew
        for every replication, so keep both counts small there.
    rng : int or numpy.random.Generator, optional
    n_jobs : int
    **options
        Passed to the statistics.

    Returns
    -------
    pandas.DataFrame
        Columns alternative, n, statistic, power and standard_error, which counts the noise of the
        critical value too.

    See Also
    --------
    goodness_of_fit : The test itself.
    simulate : Any other Monte Carlo experiment.

    Notes
    -----
    The power is the share :math:`\hat\pi` of :math:`R` samples whose statistic exceeds the critical value.
    Its standard error joins :math:`\sqrt{\hat\pi (1 - \hat\pi) / R}` with the change in :math:`\hat\pi` that
    one standard error of the simulated critical value makes. For the skew-Laplace the critical value depends
    on each sample's fitted skewness, and is interpolated between ten simulated ones.

    Examples
    --------
    >>> from scipy import stats
    >>> import laplace_lib as ll
    >>> table = ll.power({"uniform": stats.uniform()}, "laplace", "dlo", n=100, replications=500, rng=1)
    >>> float(table.power[0])
    1.0
    """
    model = family_named(family)
    level = fraction(level, "level")
    random = generator(rng)
    measure = measure_for(model, statistic, options)
    count = whole_number(n_resamples, "n_resamples")
    replications = whole_number(replications, "replications")
    sizes = [whole_number(each, "n", MIN_VALUES) for each in short_list(n, "n")]
    named = alternatives if isinstance(alternatives, Mapping) else {"alternative": alternatives}
    if not named or not all(
        hasattr(alternative, "rvs") or callable(alternative) for alternative in named.values()
    ):
        raise ValueError(
            "Each alternative must be a frozen scipy distribution or a function draw(rng, shape)."
        )
    if level * (count + 1) < 1 - 1e-9:
        raise ValueError(f"With {count} resamples no test can reject at level {level:g}; raise n_resamples.")
    # The true size of a simulated critical value is off by about `noise`; the rates at the two
    # neighbouring levels show what that does to the power. Fresh resamples for each sample average it out.
    resampled = _needs_own_resamples(model)
    noise = 0 if resampled else np.sqrt(level * (1 - level) / count)
    levels = [level, max(level - noise, 1 / (count + 1)), min(level + noise, (1 + level) / 2)]
    results = []
    for size in sizes:
        thresholds = _thresholds(model, measure, size, levels, count, random, n_jobs)
        for name, alternative in named.items():
            task = partial(_rejections, alternative, size, model, measure, thresholds)
            values_drawn = min(size * (count if resampled else 1), CHUNK_VALUES)  # enough to fill a chunk
            with closing(stream(task, replications, values_drawn, random, n_jobs)) as pieces:
                rate, low, high = np.divide(sum(piece.sum(axis=0) for piece in pieces), replications)
            errors = np.sqrt(rate * (1 - rate) / replications + ((high - low) / 2) ** 2)
            results += [(name, size, *each) for each in zip(as_names(statistic), rate, errors)]
    return pd.DataFrame(results, columns=["alternative", "n", "statistic", "power", "standard_error"])
