"""Maximum likelihood fits and their result."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._checks import Array, Seed, fraction, generator, real_values, short_list, sorted_samples
from .._display import Displayable
from ..families import Distribution, family_named
from ..families.base import Boundary, Estimate, Family, Fixed, Params, Shape
from ..sample.grid import Grid
from ..sample.record import Sample
from .cells import Model
from .estimands import Estimands
from .intervals import confidence_intervals
from .rounded import fit_rounded, occupied_cells

FINE_CELLS = 400  # stand in for the density, where a family has no standard errors of its own


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Displayable):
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
    # The rest serves the library itself, and may change.
    _rows: Array  # the samples, sorted
    _values: Array | None = None  # one sample in its own order; None for a batch
    limit: Boundary = Boundary.NONE  # of one sample's fit
    grid: Grid | None = None  # if the likelihood is that of its cells
    remarks: tuple[str, ...] = ()  # those of the notes that concern this family alone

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

    def _sample(self, dependence: str) -> Sample:
        if self._values is None:
            raise ValueError("Intervals are for the fit to one sample, not for a batch.")
        sample = replace(Sample.of(self._values, None, dependence, fewest=2), grid=self.grid)
        return with_zeros_inside(sample, family_named(self.family))

    def standard_errors(self) -> Params:
        """Return the standard errors of the estimated parameters, by name; NaN where a boundary leaves none.

        Notes
        -----
        They are asymptotic for the Laplace, the skew-Laplace and the normal. For the modified Laplace they
        come from the jackknife (asymptotic above 5,000 values). For the beta families they come from the
        observed information when mu is fixed, and from the expected information when it is free. For the
        other families, and for a fit with a `resolution`, they come from the expected information.

        See Also
        --------
        intervals : Confidence intervals, which cover better than an estimate ± 1.96 standard errors.
        """
        family = family_named(self.family)
        free = [name for name in self.params if name not in self.fixed]
        if self.grid and free and not self.boundary:
            errors = Estimands(model_of(self), np.empty(0)).standard_errors(
                self._sample("none"), dependent=False
            )
            return dict(zip(free, errors.tolist()))

        def of_one(x: Array, params: Params, on_boundary: bool) -> Params:
            if not free or (on_boundary and family.iterative):
                return dict.fromkeys(free, np.nan)
            if own := family.standard_errors(x, params, self.fixed):
                return own
            estimands = Estimands(Model.of(family, params, tuple(self.fixed)), np.empty(0))
            return dict(zip(free, estimands.plain_errors(x.size, FINE_CELLS)))

        rows = list(map(of_one, self._rows, _each(self.params), np.ravel(self.boundary)))
        return {name: shaped([row[name] for row in rows], np.shape(self.loglik)) for name in free}

    def intervals(
        self,
        confidence_level: float = 0.95,
        *,
        quantiles: Sequence[float] = (),
        rng: Seed = None,
        dependence: str = "none",
    ) -> pd.DataFrame:
        """Compute confidence intervals for the estimated parameters, and for quantiles of the fitted law.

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

        Notes
        -----
        If the family has no shape parameter, the intervals come from the simulated distribution of the
        pivot (estimate - truth) / estimated scale. For the skew-Laplace they come from the likelihood ratio,
        with a simulated cutoff. For the others they are Wald intervals, and the table calls them rough.
        All take the family to be right.

        Examples
        --------
        >>> import laplace_lib as ll
        >>> table = ll.fit(ll.datasets.load("flood"), "normal").intervals(quantiles=[0.99], rng=1)
        >>> table.loc["99%"].round().tolist()
        [19.0, 17.0, 22.0]
        """
        confidence = fraction(confidence_level, "confidence_level")
        sample = self._sample(dependence)
        model = model_of(self)
        if not model.free:
            raise ValueError("Every parameter is fixed, so there is nothing to give an interval for.")
        table, _, remarks = confidence_intervals(
            model,
            sample,
            at_limit=self.boundary,
            quantiles=probabilities(quantiles),
            confidence=confidence,
            rng=generator(rng),
        )
        table.attrs["notes"] = (*sample.dependence.notes, *remarks)
        return table

    def _summary(self) -> tuple[str, dict[str, str]]:
        family = family_named(self.family)
        title = f"{family.label} fit, n = {self.n:,}"
        if np.ndim(self.loglik):
            title += f", medians over {np.size(self.loglik):,} samples"
        values = {**self.params, "log-likelihood": self.loglik, "AIC": self.aic, "BIC": self.bic}
        shown = {name: f"{np.median(value):.6g}" for name, value in values.items()}
        if family.location:
            location = np.median(self.params[family.location])
            spread = np.ptp(self._rows[0])
            if 0 < spread < abs(location) / 100:  # so far from 0, six digits do not place it
                shown[family.location] = f"{location:.{4 + int(np.log10(abs(location) / spread))}g}"
        return title[0].upper() + title[1:], shown | {name: f"{shown[name]} (fixed)" for name in self.fixed}


def shaped(values: ArrayLike, batch: Shape) -> Any:
    """Return one value per sample: an array in the shape of the batch, or a plain number for one sample."""
    return np.reshape(values, batch) if batch else np.asarray(values).item()


def probabilities(quantiles: Sequence[float]) -> list[float]:
    """Check the argument `quantiles`."""
    given = [fraction(each, "A quantile's probability") for each in short_list(quantiles, "quantiles")]
    return list(dict.fromkeys(given))


def _each(params: Params) -> Iterator[Params]:
    return (dict(zip(params, values)) for values in zip(*map(np.ravel, params.values())))


def model_of(fit: Fit) -> Model:
    return Model.of(family_named(fit.family), fit.params, tuple(fit.fixed))


def pointwise_loglik(fit: Fit, values: Array) -> Array:
    """Return what each value of the fitted sample adds to the log-likelihood."""
    family = family_named(fit.family)
    columns = {name: np.full((1, 1), value) for name, value in fit.params.items()}
    if not fit.grid:
        return family.logpdf(values[None], columns)[0]
    partition = occupied_cells(fit.grid, values)
    return partition.log_probabilities(family, columns)[0, partition.cell(values)]


def with_zeros_inside(sample: Sample, family: Family) -> Sample:
    """Move a rounded 0 into the support of a positive family, as small positive values round to 0.

    It goes to the middle of the upper half of its cell, so the counts in the cells stay as they are.
    """
    if family.positive and sample.grid and sample.sorted[0] == 0:
        return replace(sample, sorted=np.sort(np.where(sample.sorted, sample.sorted, sample.grid.step / 4)))
    return sample


def _result(
    sample: Sample, family: Family, fixed: Fixed, estimate: Estimate, loglik: float, grid: Grid | None
) -> Fit:
    params = {name: estimate.params[name].item() for name in family.parameters}
    limit = Boundary(estimate.limit[0])
    remarks = [family.limit_note(params, limit)] if limit else []
    notes = []
    if grid:
        notes.append(f"The likelihood is that of rounding cells of width {grid.step:.6g}.")
    else:
        remarks += family.remarks(sample.sorted, params, limit, fixed)
        if family.positive and sample.grid and not sample.values.all():
            notes.append(f"In this fit by the density, a rounded 0 counts as {sample.grid.step / 4:.6g}.")
    return Fit(
        family=family.name,
        n=sample.n,
        params=params,
        fixed=fixed,
        loglik=loglik,
        boundary=bool(limit),
        notes=(*remarks, *notes, *sample.on_piles),
        _rows=sample.sorted[None],
        _values=sample.values,
        limit=limit,
        grid=grid,
        remarks=tuple(remarks),
    )


def fit_as_exact(sample: Sample, family: Family, fixed: Fixed) -> Fit:
    """Fit by the density, whatever the sample's grid."""
    sample = with_zeros_inside(sample, family)
    row = sample.sorted[None]
    family.check_support(row)
    estimate = family.estimate(row, fixed)
    return _result(sample, family, fixed, estimate, family.loglik(row, estimate.params).item(), None)


def fit_as_recorded(sample: Sample, family: Family, fixed: Fixed) -> Fit:
    """Fit rounded values by their cells, as a density at ties would flatter a peaked family."""
    sample = with_zeros_inside(sample, family)
    if not sample.grid:
        return fit_as_exact(sample, family, fixed)
    family.check_support(sample.sorted)
    estimate, loglik = fit_rounded(sample.sorted, sample.grid, family, fixed)
    return _result(sample, family, fixed, estimate, loglik, sample.grid)


def has_too_few_cells(sample: Sample, n_free: int) -> bool:
    """Whether rounded values occupy no more cells than there are parameters, so that no fit is the best."""
    return sample.grid is not None and sample.n_distinct <= n_free


def too_few_cells(sample: Sample) -> str:
    return f"The rounded values fall in only {sample.n_distinct} cells, too few to fit this family."


def _fit_batch(rows: Array, batch: Shape, family: Family, fixed: Fixed) -> Fit:
    family.check_support(rows)
    columns, limit = family.estimate(rows, fixed)
    on_boundary = np.count_nonzero(limit)
    return Fit(
        family=family.name,
        n=rows.shape[-1],
        params={name: shaped(columns[name], batch) for name in family.parameters},
        fixed=fixed,
        loglik=shaped(family.loglik(rows, columns), batch),
        boundary=shaped(limit > 0, batch),
        notes=(f"{on_boundary:,} of {len(rows):,} fits are on a boundary.",) if on_boundary else (),
        _rows=rows,
    )


def fit(
    x: ArrayLike, family: str | Distribution, *, fixed: Fixed | None = None, resolution: float | None = None
) -> Fit:
    r"""Fit a family by maximum likelihood.

    Parameters
    ----------
    x : array_like
        A sample, or a batch of samples along the last axis. A single column is one sample; a DataFrame of
        several columns is a batch of rows, and gets a warning.
    family : str or distribution
        ``laplace``, ``skew_laplace``, ``modified_laplace``, ``beta_laplace``, ``normal`` or ``beta_normal``;
        or a rival: ``logistic``, ``student_t``, ``generalized_normal``, ``lognormal`` or ``gamma``.
    fixed : dict, optional
        Parameters whose values are known, by name.
    resolution : float, optional
        The step to which one sample was rounded. The likelihood is then the probability of its rounding
        cells, so compare its AIC only with others at the same resolution. Under a positive family, a 0
        then stands for a value below half a step.

    Returns
    -------
    Fit

    See Also
    --------
    goodness_of_fit : Test whether the family fits.
    compare : Fit and rank several families.

    Notes
    -----
    The estimates maximise :math:`\sum_i \log f(x_i)`. With a `resolution` :math:`h` they maximise
    :math:`\sum_i \log [F(x_i + h/2) - F(x_i - h/2)]`. The Laplace, skew-Laplace, modified Laplace, normal
    and lognormal have their maximum in closed form, and the others are searched for. If the likelihood is
    highest at a limit of the family, `boundary` is True and the notes name the limit.

    References
    ----------
    P. Puig and M. A. Stephens (2007), "Goodness of fit tests for the skew-Laplace distribution",
    Statistics and Operations Research Transactions 31, Theorem 1.

    Examples
    --------
    >>> import laplace_lib as ll
    >>> fit = ll.fit(ll.datasets.load("flood"), "skew_laplace")
    >>> {name: round(value, 4) for name, value in fit.params.items()}
    {'mu': 11.75, 'alpha': 4.4654, 'beta': 2.0691}
    """
    chosen = family_named(family)
    known = chosen.check_fixed(fixed)
    n_free = len(chosen.parameters) - len(known)
    values = real_values(x)
    if values.ndim > 1:
        if resolution is not None:
            raise ValueError("resolution is for one sample, not for a batch.")
        rows, batch = sorted_samples(x, max(2, n_free))
        return _fit_batch(rows, batch, chosen, known)
    if isinstance(resolution, str):
        raise ValueError(f"resolution must be a positive number or None, not {resolution!r}.")
    sample = Sample.of(values, resolution, "none", fewest=max(2, n_free))
    if has_too_few_cells(sample, n_free):
        raise ValueError(too_few_cells(sample))
    return fit_as_recorded(sample, chosen, known)
