"""Confidence intervals for a fit's parameters and quantiles."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from .._checks import Array
from ..families.base import Params
from ..sample.blocks import degrees_of_freedom
from ..sample.record import Sample
from ..simulation import simulate
from . import skew_region
from .cells import Model
from .estimands import Estimands

SIMULATED_SIZE = 500  # a larger sample scales the pivots of this size by the root of n
SIMULATED_SIZE_FOR_A_SEARCH = 100


class Method(Enum):
    PIVOTS = auto()
    LIKELIHOOD_RATIO = auto()  # allows for rounding by itself
    WALD = auto()

    @classmethod
    def best_for(cls, model: Model) -> "Method":
        if model.family.pivotal:
            return cls.PIVOTS
        if model.family.has_two_scales and model.free == model.family.parameters:
            return cls.LIKELIHOOD_RATIO
        return cls.WALD


class Intervals(NamedTuple):
    """A table with the columns estimate, low and high, and what to know about its method."""

    table: pd.DataFrame
    method: Method
    remarks: tuple[str, ...]


def percent(probability: float) -> str:
    """Return the label of a quantile's row, such as "99%"."""
    return f"{100 * probability:.10g}%"


def _from_pivots(estimands: Estimands, n: int, confidence: float, rng: np.random.Generator) -> Array:
    """Simulate each error over the estimated scale, whose distribution is the same for all parameters."""
    family = estimands.family
    free = estimands.model.free
    location, scale = family.parameters
    standard = {location: 0.0, scale: 1.0}
    fixed = {name: value for name, value in standard.items() if name not in free}
    size = min(n, SIMULATED_SIZE_FOR_A_SEARCH if family.iterative else SIMULATED_SIZE)
    # The lognormal is a location-scale family in the logarithm of its quantiles.
    logged = np.r_[np.zeros(len(free), bool), np.full(estimands.probabilities.size, family.positive)]

    def linear(params: Params) -> Array:
        values = estimands.at(params)
        return np.log(values, out=values, where=logged)

    def refit(rng: np.random.Generator, rows: int) -> Array:
        params = family.estimate(np.sort(family.draw(rng, (rows, size), standard)), fixed).params
        return np.hstack([params[location], params[scale]])

    fits = simulate(refit, int(min(200 / (1 - confidence), 200_000)), n=size, rng=rng)
    pivots = (linear(dict(zip(standard, fits.T))) - linear(standard)) / fits[:, 1:] * (size / n) ** 0.5
    errors = np.quantile(pivots, [(1 + confidence) / 2, (1 - confidence) / 2], axis=0)
    ends = linear(estimands.model.params) - estimands.model.params[scale] * errors
    return np.exp(ends, out=ends, where=logged)


def _from_likelihood_ratio(estimands: Estimands, sample: Sample, confidence: float) -> Array:
    if sample.grid:
        region = skew_region.rounded_region(sample.sorted, sample.grid, estimands.model, confidence)
    else:
        region = skew_region.region(sample.sorted, confidence)
    values = estimands.at(region)
    return np.array([values.min(axis=0), values.max(axis=0)])


def _wald(estimands: Estimands, errors: Array, n: int, confidence: float) -> Array:
    """Return ends symmetric in the logarithm of a positive value, or of a far quantile's distance."""
    estimates = estimands.estimates
    n_free = len(estimands.model.free)
    critical = stats.t.ppf((1 + confidence) / 2, max(n - n_free, 1))
    margins = np.outer([-critical, critical], errors)
    lower, median, upper = estimands.family.freeze(estimands.model.params).ppf([0.25, 0.5, 0.75])
    distance = estimates - median
    unit = (upper - lower) / 2
    with np.errstate(all="ignore"):
        ends = median + unit * np.sinh(np.arcsinh(distance / unit) + margins / np.hypot(distance, unit))
        ends[:, :n_free] = (estimates + margins)[:, :n_free]
        return np.where(estimands.is_positive, estimates * np.exp(margins / estimates), ends)


def _widened(ends: Array, estimands: Estimands, errors: Array, sample: Sample, confidence: float) -> Array:
    """Stretch intervals by as much as rounding and dependence raise the standard `errors` behind them."""
    estimates = estimands.estimates
    dependent = sample.dependence.allowed_for
    with np.errstate(all="ignore"):
        factors = estimands.standard_errors(sample, dependent=dependent) / errors
        is_known = np.isfinite(factors)
        factors = np.where(is_known, factors, np.max(factors, initial=1, where=is_known))
        if dependent:  # the errors are then estimates themselves
            tail = (1 + confidence) / 2
            factors *= stats.t.ppf(tail, degrees_of_freedom(sample.n)) / stats.norm.ppf(tail)
        factors = factors.clip(1)
        in_ratio = estimates * (ends / estimates) ** factors
        in_difference = estimates + (ends - estimates) * factors
    return np.where(estimands.is_positive & (estimates > 0), in_ratio, in_difference)


def _remarks(method: Method, at_limit: bool, sample: Sample) -> tuple[str, ...]:
    remarks = []
    if method is Method.WALD:
        remarks.append(
            "These intervals are rough: they rest on standard errors, and cover less than they claim."
        )
        if at_limit:
            remarks.append("The fit is at a limit of the family, so its parameters have no intervals.")
    if sample.dependence.allowed_for:
        remarks.append("Where wild and calm stretches last long, even the widened intervals are too narrow.")
    return tuple(remarks)


def confidence_intervals(
    model: Model,
    sample: Sample,
    *,
    at_limit: bool,
    quantiles: Sequence[float],
    confidence: float,
    rng: np.random.Generator,
) -> Intervals:
    """Compute intervals for a model that was fitted to a sample, by the best method that its family has."""
    estimands = Estimands(model, np.array(quantiles, float))
    estimates = estimands.estimates
    method = Method.best_for(model)
    if method is Method.LIKELIHOOD_RATIO:
        errors = estimands.standard_errors(sample, dependent=False)
        ends = _from_likelihood_ratio(estimands, sample, confidence)
    elif method is Method.PIVOTS:
        errors = estimands.plain_errors(sample.n)
        ends = _from_pivots(estimands, sample.n, confidence, rng)
    else:
        errors = estimands.plain_errors(sample.n)
        ends = _wald(estimands, errors, sample.n, confidence)
        if at_limit:  # the parameters there are stand-ins, but the distribution is not
            ends[:, : len(model.free)] = np.nan
    ends = np.array([np.minimum(ends[0], estimates), np.maximum(ends[1], estimates)])
    if sample.grid or sample.dependence.allowed_for:
        ends = _widened(ends, estimands, errors, sample, confidence)

    title = f"{'rough ' if method is Method.WALD else ''}{100 * confidence:g}% interval"
    columns = pd.Index(["estimate", "low", "high"], name=title)
    table = pd.DataFrame(np.vstack([estimates, ends]).T, [*model.free, *map(percent, quantiles)], columns)
    return Intervals(table, method, _remarks(method, at_limit, sample))
