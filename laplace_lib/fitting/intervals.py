"""Confidence intervals for a fit's parameters and quantiles."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import stats

from .._checks import Array
from ..families.base import Family, Params
from ..sample import dependence as serial
from ..sample.grid import Grid
from ..simulation import simulate
from . import skew_region
from .cells import Cells, Model
from .rounded import edges_for

SIMULATED_SIZE = 500  # a larger sample scales the pivots of this size by the root of n
DIFFERENCE = 1e-4  # wider than the cells' step, as a quantile is computed less exactly than a probability
CELLS = 64


@dataclass
class Estimates:
    """The free parameters and some quantiles of a model that was fitted to a series."""

    model: Model
    probabilities: Array
    x: Array  # in its own order
    grid: Grid | None
    limit: int

    @property
    def family(self) -> Family:
        return self.model.family

    @property
    def has_region(self) -> bool:
        """Whether the intervals come from the likelihood ratio, which allows for rounding by itself."""
        return self.family.name == "skew_laplace" and self.model.free == self.family.parameters

    def of(self, params: Params) -> Array:
        """The quantities, with a row for each of the laws in `params`."""
        columns = {name: np.reshape(value, (-1, 1)) for name, value in params.items()}
        quantiles = self.family.freeze(columns).ppf(self.probabilities)
        return np.hstack([*(columns[name] for name in self.model.free), quantiles])

    @cached_property
    def values(self) -> Array:
        return self.of(self.model.params)[0]

    @property
    def is_positive(self) -> Array:
        scales = [name != self.family.location for name in self.model.free]
        return np.array(scales + [self.family.positive] * self.probabilities.size, bool)

    @cached_property
    def _gradient(self) -> Array:
        model, steps = self.model, DIFFERENCE * np.eye(len(self.model.free))
        if not self.family.positive:
            model = model.centred(self.x[:0])[0]
        up, down = np.split(self.of(model.moved(np.vstack([steps, -steps]))), 2)
        return (up - down).T / (2 * DIFFERENCE)

    def standard_errors(self, *, rounded: bool, dependent: bool, cells: int = CELLS) -> Array:
        """By the delta method, from the information in cells."""
        edges = self.model.edges(cells)
        if rounded and self.grid:
            edges = edges_for(self.grid, self.model, np.sort(self.x))
        grouped = Cells(self.model, edges)
        covariance = grouped.covariance
        if dependent:
            covariance = serial.long_run_covariance(np.searchsorted(edges, self.x), edges.size + 1)
        influence = self._gradient @ grouped.influence
        return np.sqrt(((influence @ covariance) * influence).sum(axis=1).clip(0) / self.x.size)


def _from_pivots(estimates: Estimates, confidence: float, rng: np.random.Generator) -> Array:
    """In a location-scale family an error, over the estimated scale, has the same law for all parameters."""
    family, free, n = estimates.family, estimates.model.free, estimates.x.size
    location, scale = family.parameters
    standard, size = {location: 0.0, scale: 1.0}, min(n, SIMULATED_SIZE)
    fixed = {name: value for name, value in standard.items() if name not in free}
    # The lognormal is such a family in the logarithm of its quantiles.
    logged = np.r_[np.zeros(len(free), bool), np.full(estimates.probabilities.size, family.positive)]

    def linear(params: Params) -> Array:
        quantities = estimates.of(params)
        return np.log(quantities, out=quantities, where=logged)

    def refit(rng: np.random.Generator, rows: int) -> Array:
        params = family.estimate(np.sort(family.draw(rng, (rows, size), standard)), fixed).params
        return np.hstack([params[location], params[scale]])

    fits = simulate(refit, int(min(200 / (1 - confidence), 200_000)), n=size, rng=rng)
    pivots = (linear(dict(zip(standard, fits.T))) - linear(standard)) / fits[:, 1:] * (size / n) ** 0.5
    errors = np.quantile(pivots, [(1 + confidence) / 2, (1 - confidence) / 2], axis=0)
    ends = linear(estimates.model.params) - estimates.model.params[scale] * errors
    return np.exp(ends, out=ends, where=logged)


def _from_region(estimates: Estimates, confidence: float) -> Array:
    x = np.sort(estimates.x)
    if estimates.grid:
        laws = estimates.of(skew_region.rounded_region(x, estimates.grid, estimates.model, confidence))
    else:
        laws = estimates.of(skew_region.region(x, confidence))
    return np.array([laws.min(axis=0), laws.max(axis=0)])


def _from_standard_errors(estimates: Estimates, confidence: float) -> Array:
    """Symmetric in the logarithm of a positive quantity, and of a far quantile's distance from the median."""
    values, count = estimates.values, len(estimates.model.free)
    critical = stats.t.ppf((1 + confidence) / 2, max(estimates.x.size - count, 1))
    margins = np.outer([-critical, critical], estimates.standard_errors(rounded=False, dependent=False))
    lower, median, upper = estimates.family.freeze(estimates.model.params).ppf([0.25, 0.5, 0.75])
    distance, unit = values - median, (upper - lower) / 2
    with np.errstate(all="ignore"):
        ends = median + unit * np.sinh(np.arcsinh(distance / unit) + margins / np.hypot(distance, unit))
        ends[:, :count] = (values + margins)[:, :count]
        ends = np.where(estimates.is_positive, values * np.exp(margins / values), ends)
    if estimates.limit:  # the parameters there are stand-ins, but the law is not
        ends[:, :count] = np.nan
    return ends


def _widened(ends: Array, estimates: Estimates, confidence: float, dependent: bool) -> Array:
    """Stretch intervals by as much as rounding and dependence raise the standard errors."""
    values, tail = estimates.values, (1 + confidence) / 2
    plain = estimates.standard_errors(rounded=estimates.has_region, dependent=False)
    with np.errstate(all="ignore"):
        factors = estimates.standard_errors(rounded=True, dependent=dependent) / plain
        factors = np.where(
            np.isfinite(factors), factors, np.max(factors, initial=1, where=np.isfinite(factors))
        )
        if dependent:  # the errors are then estimates themselves
            factors *= stats.t.ppf(tail, serial.degrees_of_freedom(estimates.x.size)) / stats.norm.ppf(tail)
        factors = factors.clip(1)
        in_ratio = estimates.is_positive & (values > 0)
        return np.where(in_ratio, values * (ends / values) ** factors, values + (ends - values) * factors)


def intervals(
    estimates: Estimates, confidence: float, rng: np.random.Generator, dependence: str
) -> pd.DataFrame:
    family, free = estimates.family, estimates.model.free
    decision = serial.decide(estimates.x, dependence)
    title, notes = f"{100 * confidence:g}% interval", list(decision.notes)
    if family.pivotal:
        ends = _from_pivots(estimates, confidence, rng)
    elif estimates.has_region:
        ends = _from_region(estimates, confidence)
    else:
        ends, title = _from_standard_errors(estimates, confidence), f"rough {title}"
        notes.append(
            "These intervals are rough: they rest on standard errors, and cover less than they claim."
        )
        if estimates.limit:
            notes.append("The fit is at a limit of the family, so its parameters have no intervals.")
    if decision.serial:
        notes.append("Where wild and calm stretches last long, even the widened intervals are too narrow.")
    ends = np.array([np.minimum(ends[0], estimates.values), np.maximum(ends[1], estimates.values)])
    if decision.serial or estimates.grid:
        ends = _widened(ends, estimates, confidence, decision.serial)
    names = [*free, *(f"{100 * each:.10g}%" for each in estimates.probabilities)]
    columns = pd.Index(["estimate", "low", "high"], name=title)
    table = pd.DataFrame(np.vstack([estimates.values, ends]).T, names, columns)
    table.attrs["notes"] = tuple(notes)
    return table
