"""Maximum likelihood fits and their result."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._checks import Array, Seed, fraction, generator, real_values, sorted_samples
from .._report import Report
from ..families import family_named
from ..families.base import Family, Fixed, Limit, Params, Shape
from ..sample.grid import Grid
from .cells import Model, log_probabilities
from .intervals import Estimates, intervals
from .rounded import fit_rounded


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Report):
    """A fitted model. For a batch of samples, every number is an array with one entry per sample.

    Attributes
    ----------
    family : str
    n : int
        The sample size.
    params : dict
        Every parameter by name, fixed ones included.
    fixed : dict
        The parameters that were not estimated.
    loglik : float
        The log-likelihood at `params`.
    boundary : bool
        True if the best fit is a limit of the family; `notes` names the limit.
    notes : tuple of str
        What to know before using the fit.
    """

    family: str
    n: int
    params: Params
    fixed: Fixed
    loglik: Any
    boundary: Any
    notes: tuple[str, ...]
    _rows: Array
    _series: Array | None = None  # one sample in its own order; None for a batch
    _grid: Grid | None = None

    @property
    def aic(self) -> Any:
        """Akaike's criterion, counting every parameter that was not fixed."""
        return 2 * (len(self.params) - len(self.fixed)) - 2 * self.loglik

    @property
    def bic(self) -> Any:
        """The Bayesian information criterion."""
        return float(np.log(self.n)) * (len(self.params) - len(self.fixed)) - 2 * self.loglik

    @cached_property
    def dist(self) -> Any:
        """The fitted law as a frozen scipy distribution."""
        return family_named(self.family).freeze(self.params)

    def standard_errors(self) -> Params:
        """Standard errors of the estimated parameters, by name; NaN where a boundary leaves none.

        Asymptotic for the Laplace, the skew-Laplace and the normal. Jackknife for the modified Laplace
        (asymptotic above 5,000 values). For the beta families, from the observed information when mu is
        fixed and from the expected information when it is free. For the other families, and for a fit with a
        `resolution`, from the expected information. `intervals` gives intervals that keep their promise.
        """
        family = family_named(self.family)
        free = [name for name in self.params if name not in self.fixed]
        if self._grid and free and not self.boundary:
            return dict(
                zip(free, self._estimates(()).standard_errors(rounded=True, dependent=False).tolist())
            )
        errors = [
            dict.fromkeys(free, np.nan)
            if not free or (on_boundary and family.iterative)
            else family.standard_errors(x, params, self.fixed)
            or _from_expected_information(Model.of(family, params, tuple(self.fixed)), x)
            for x, params, on_boundary in zip(self._rows, _each(self.params), np.ravel(self.boundary))
        ]
        return {name: shaped([each[name] for each in errors], np.shape(self.loglik)) for name in free}

    def _loglik_terms(self) -> Array:
        """What each value of one sample adds to the log-likelihood, in the sample's order."""
        family, x = family_named(self.family), np.asarray(self._series)
        columns = {name: np.full((1, 1), value) for name, value in self.params.items()}
        if not self._grid:
            return family.logpdf(x[None], columns)[0]
        edges = self._grid.edges_around(x)
        return log_probabilities(family, columns, edges)[0, np.searchsorted(edges, x)]

    def _estimates(self, quantiles: Sequence[float]) -> Estimates:
        if self._series is None:
            raise ValueError("Intervals are for the fit to one sample, not for a batch.")
        model = Model.of(family_named(self.family), self.params, tuple(self.fixed))
        if not model.free:
            raise ValueError("Every parameter is fixed, so there is nothing to give an interval for.")
        probabilities = np.array(
            [fraction(each, "A quantile's probability") for each in np.ravel(quantiles).tolist()]
        )
        return Estimates(model, probabilities, self._series, self._grid, self.boundary)

    def intervals(
        self,
        confidence_level: float = 0.95,
        *,
        quantiles: Sequence[float] = (),
        rng: Seed = None,
        dependence: str = "none",
    ) -> pd.DataFrame:
        """Confidence intervals for the estimated parameters, and for quantiles of the law.

        They come from simulated pivots if the family has no shape parameter, and from the likelihood ratio
        for the skew-Laplace. For the others they come from standard errors, and the table calls them rough.
        All take the family to be right.

        Parameters
        ----------
        confidence_level : float
        quantiles : list of float
            Probabilities, such as 0.01 and 0.99.
        rng : int or numpy.random.Generator, optional
        dependence : {"none", "serial", "auto"}
            As for `goodness_of_fit`; allowing for dependence widens the intervals.

        Returns
        -------
        pandas.DataFrame
            Columns estimate, low and high. A row for each estimated parameter, then "1%", "99%" and so on.
            ``attrs["notes"]`` says what to know.

        Examples
        --------
        >>> import laplace_lib as ll
        >>> table = ll.fit(ll.datasets.load("flood"), "normal").intervals(quantiles=[0.99], rng=1)
        >>> table.loc["99%"].round().tolist()
        [19.0, 17.0, 22.0]
        """
        confidence = fraction(confidence_level, "confidence_level")
        return intervals(self._estimates(quantiles), confidence, generator(rng), dependence)

    def _summary(self) -> tuple[str, dict[str, str]]:
        title = f"{family_named(self.family).label} fit, n = {self.n:,}"
        values = {**self.params, "log-likelihood": self.loglik, "AIC": self.aic, "BIC": self.bic}
        if np.ndim(self.loglik):
            title += f", medians over {np.size(self.loglik):,} samples"
        shown = {name: f"{np.median(value):.6g}" for name, value in values.items()}
        if location := family_named(self.family).location:  # far from 0, six digits do not place it
            where, spread = np.median(self.params[location]), np.ptp(self._rows[0])
            if 0 < spread < abs(where) / 100:
                shown[location] = f"{where:.{4 + int(np.log10(abs(where) / spread))}g}"
        return title[0].upper() + title[1:], shown | {name: f"{shown[name]} (fixed)" for name in self.fixed}


def _from_expected_information(model: Model, x: Array) -> Params:
    errors = Estimates(model, np.empty(0), x, None, False).standard_errors(
        rounded=False, dependent=False, cells=400
    )
    return dict(zip(model.free, errors))


def shaped(values: ArrayLike, batch: Shape) -> Any:
    """One value per sample: an array in the shape of the batch, or a plain number for one sample."""
    return np.reshape(values, batch) if batch else np.asarray(values).item()


def _each(params: Params) -> Iterator[Params]:
    return (dict(zip(params, values)) for values in zip(*map(np.ravel, params.values())))


def fit_sorted(rows: Array, batch: Shape, family: Family, fixed: Fixed, series: Array | None) -> Fit:
    family.check_support(rows)
    columns, limit = family.estimate(rows, fixed)
    params = {name: shaped(columns[name], batch) for name in family.parameters}
    if not batch:
        notes = [family.limit_note(params, Limit(limit[0]))] if limit[0] else []
        notes += family.remarks(rows[0], params, Limit(limit[0]), fixed)
    else:
        on_boundary = np.count_nonzero(limit)
        notes = [f"{on_boundary:,} of {len(rows):,} fits are on a boundary."] if on_boundary else []
    loglik, boundary = shaped(family.loglik(rows, columns), batch), shaped(limit > 0, batch)
    return Fit(family.name, rows.shape[-1], params, fixed, loglik, boundary, tuple(notes), rows, series)


def fit(x: ArrayLike, family: str, *, fixed: Fixed | None = None, resolution: float | None = None) -> Fit:
    """Fit a family by maximum likelihood.

    Parameters
    ----------
    x : array_like
        A sample, or a batch of samples along the last axis. A single column is one sample; a DataFrame of
        several columns is a batch of rows, and gets a warning.
    family : str
        ``laplace``, ``skew_laplace``, ``modified_laplace``, ``beta_laplace``, ``normal`` or ``beta_normal``;
        or a rival: ``logistic``, ``student_t``, ``generalized_normal``, ``lognormal`` or ``gamma``.
    fixed : dict, optional
        Parameters whose values are known, by name.
    resolution : float, optional
        The step to which one sample was rounded. The likelihood is then the probability of its rounding
        cells, so compare its AIC only with others at the same resolution.

    Returns
    -------
    Fit

    Examples
    --------
    >>> import laplace_lib as ll
    >>> fit = ll.fit(ll.datasets.load("flood"), "skew_laplace")
    >>> {name: round(value, 4) for name, value in fit.params.items()}
    {'mu': 11.75, 'alpha': 4.4654, 'beta': 2.0691}
    """
    model = family_named(family)
    known = model.check_fixed(fixed)
    rows, batch = sorted_samples(x, max(2, len(model.parameters) - len(known)))
    series = None if batch else real_values(x).copy()
    if resolution is None:
        return fit_sorted(rows, batch, model, known, series)
    if series is None:
        raise ValueError("resolution is for one sample, not for a batch.")
    model.check_support(rows)
    grid = Grid.through(rows[0], resolution)
    (columns, limit), loglik = fit_rounded(rows[0], grid, model, known)
    params = {name: columns[name].item() for name in model.parameters}
    notes = [model.limit_note(params, Limit(limit[0]))] if limit[0] else []
    notes.append(f"The likelihood is that of rounding cells of width {grid.step:.6g}.")
    return Fit(
        model.name, series.size, params, known, loglik, bool(limit[0]), tuple(notes), rows, series, grid
    )
