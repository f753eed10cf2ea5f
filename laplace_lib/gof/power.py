"""Sizes and powers: how often a test rejects samples from a given law."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._checks import Array, Seed, fraction, generator, short_list, sorted_samples, whole_number
from ..families import Distribution, family_named
from ..families.base import Boundary, Family, Fixed, Params
from ..sample.record import MIN_VALUES
from ..simulation import CHUNK_VALUES, simulate, stream
from .calibration.resampling import Bootstrap, critical_value
from .statistics import Measure, as_names, check_can_test, measure_for
from .statistics.fitted import FittedBatch

SKEWNESS_GRID = 10
TRIAL_ROWS = 4
TRIAL_VALUES = 2000  # drawn from each alternative to look for ties
MOST_TIED = 0.01
OwnStatistic = Callable[..., Array]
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
    tables = []
    for row, limit in enumerate(sample.limit):
        params = {name: column[row, 0] for name, column in sample.params.items()}
        model = Bootstrap(sample.family, params, limit, sample.n, measure, fixed=sample.fixed)
        tables.append(_at_levels(simulate(model, count, n=sample.n, rng=rng), levels))
    return np.array(tables)


def _of_ones_own(function: OwnStatistic, sample: FittedBatch) -> Array:
    values = np.asarray(function(sample.x.copy(), axis=-1), float)
    if values.shape != sample.x.shape[:1] or np.isnan(values).any():
        raise ValueError(f"The statistic {_name_of(function)} must return one number for each row of x.")
    return values[:, None]


def _name_of(statistic: str | OwnStatistic) -> str:
    return statistic if isinstance(statistic, str) else getattr(statistic, "__name__", "statistic")


def _joined(measures: list[Measure], order: Array, sample: FittedBatch) -> Array:
    return np.hstack([measure(sample) for measure in measures])[:, order]


def _measure(family: Family, statistics: list[Any], fixed: Fixed, options: dict[str, Any]) -> Measure:
    """Return a function from fitted samples to the statistics, ours and the user's, one column each."""
    names = [each for each in statistics if not callable(each)]
    measures = [measure_for(family, names, options)] if names else []
    if options and not names:
        raise ValueError(f"{', '.join(options)} is no option of a statistic of your own.")
    for name in names:
        check_can_test(name, fixed)
    measures += [partial(_of_ones_own, each) for each in statistics if callable(each)]
    computed_order = np.argsort([callable(each) for each in statistics], kind="stable")
    return partial(_joined, measures, np.argsort(computed_order))


def _is_invariant(family: Family, measure: Measure, n: int, fixed: Fixed) -> bool:
    """Whether the same random numbers give the same statistics under other parameters of the same shape."""
    standard = dict.fromkeys(family.parameters, 1.0)
    other = {name: 7.0 if name == family.location else 3.0 for name in family.parameters}
    x, y = (family.draw(generator(0), (TRIAL_ROWS, n), each | dict(fixed)) for each in (standard, other))
    if not family.pivotal:  # its critical values serve a skewness of either sign
        y = -y
    first, second = (measure(FittedBatch.of(np.sort(each), family, fixed)) for each in (x, y))
    return np.allclose(first, second, rtol=1e-4, atol=0)


def _thresholds(
    family: Family,
    measure: Measure,
    n: int,
    levels: list[float],
    count: int,
    fixed: Fixed,
    rng: np.random.Generator,
    n_jobs: int,
) -> Thresholds:
    """Simulate critical values that serve every sample."""

    def table(params: Params, limit: Boundary = Boundary.NONE) -> Array:
        model = Bootstrap(family, params, limit, n, measure, fixed=fixed)
        return _at_levels(simulate(model, count, n=n, rng=rng, n_jobs=n_jobs), levels)

    if family.pivotal or fixed:
        return partial(_constant, table(dict.fromkeys(family.parameters, 1.0) | dict(fixed)))
    shares = np.linspace(n**-0.5, 0.5**0.5, SKEWNESS_GRID) ** 2
    edge = table({"mu": 0, "alpha": 0.0, "beta": 1.0}, Boundary.EXPONENTIAL)
    inner = [table({"mu": 0, "alpha": share, "beta": 1 - share}) for share in shares]
    return partial(_by_skewness, shares, np.array([edge, *inner]))


def _draw(alternative: Any, rng: np.random.Generator, shape: tuple[int, int]) -> Array:
    """Draw sorted samples as rows."""
    x = (
        alternative.rvs(size=shape, random_state=rng)
        if hasattr(alternative, "rvs")
        else alternative(rng, shape)
    )
    if np.shape(x) != shape:
        raise ValueError(f"Asked for shape {shape}, the alternative drew shape {np.shape(x)}.")
    return sorted_samples(x, MIN_VALUES)[0]


def _warn_of_ties(name: str, x: Array) -> None:
    if (tied := np.mean(np.diff(x) == 0)) > MOST_TIED:
        warnings.warn(
            f"{tied:.0%} of the values drawn from {name!r} are ties. power takes the draws as exact, as "
            "goodness_of_fit does with resolution=None; by default that test allows for rounding, and may "
            "reject far less often.",
            stacklevel=3,
        )


def _rejections(
    alternative: Any,
    n: int,
    family: Family,
    measure: Measure,
    fixed: Fixed,
    thresholds: Thresholds,
    rng: np.random.Generator,
    rows: int,
) -> Array:
    sample = FittedBatch.of(_draw(alternative, rng, (rows, n)), family, fixed)
    return measure(sample)[:, None] > thresholds(sample, rng)


def power(
    alternatives: Any,
    family: str | Distribution,
    statistic: str | OwnStatistic | Sequence[str | OwnStatistic] = "ad",
    *,
    n: int | Sequence[int],
    fixed: Fixed | None = None,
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
        A frozen scipy distribution, a function ``draw(rng, shape)``, or a dict of them by name. The draws
        are taken as exact, as with ``resolution=None``; ties among them give a warning.
    family : str or distribution
    statistic : str, callable or list of them
        A name that `statistic` takes, or a function ``f(x, axis)`` of sorted samples that is large when the
        fit is bad.
    n : int or list of int
        Sample sizes.
    fixed : dict, optional
        Parameters whose values are known, as for `goodness_of_fit`.
    level : float
    replications : int
        Samples for each alternative and size.
    n_resamples : int
        Samples behind each critical value. Every replication needs its own, so keep both counts small, if
        a shape is estimated (but for the skew-Laplace with nothing fixed), or if your statistic changes with
        the data's location, scale or, for the skew-Laplace, sign.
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
    known = model.check_fixed(fixed)
    statistics = as_names(statistic)
    measure = _measure(model, statistics, known, options)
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
    if not sizes:
        raise ValueError("n must hold at least one sample size.")
    if level * (count + 1) < 1 - 1e-9:
        raise ValueError(f"With {count} resamples no test can reject at level {level:g}; raise n_resamples.")
    for name, alternative in named.items():
        shape = (max(1, TRIAL_VALUES // max(sizes)), max(sizes))
        _warn_of_ties(name, _draw(alternative, generator(0), shape))
    # The true size of a simulated critical value is off by about `noise`; the rates at the two
    # neighbouring levels show what that does to the power. Fresh resamples for each sample average it out.
    has_tables = model.pivotal or (model.has_two_scales and not known)
    if has_tables and any(map(callable, statistics)):
        has_tables = _is_invariant(model, measure, min(sizes), known)
    resampled = not has_tables and len(known) < len(model.parameters)
    noise = 0 if resampled else np.sqrt(level * (1 - level) / count)
    levels = [level, max(level - noise, 1 / (count + 1)), min(level + noise, (1 + level) / 2)]
    results = []
    for size in sizes:
        thresholds: Thresholds = partial(_resampled, measure, count, levels)
        if not resampled:
            thresholds = _thresholds(model, measure, size, levels, count, known, random, n_jobs)
        for name, alternative in named.items():
            task = partial(_rejections, alternative, size, model, measure, known, thresholds)
            values_drawn = min(size * (count if resampled else 1), CHUNK_VALUES)  # enough to fill a chunk
            with closing(stream(task, replications, values_drawn, random, n_jobs)) as pieces:
                rate, low, high = np.divide(sum(piece.sum(axis=0) for piece in pieces), replications)
            errors = np.sqrt(rate * (1 - rate) / replications + ((high - low) / 2) ** 2)
            results += [(name, size, *each) for each in zip(map(_name_of, statistics), rate, errors)]
    return pd.DataFrame(results, columns=["alternative", "n", "statistic", "power", "standard_error"])
