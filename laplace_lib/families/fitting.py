"""Maximum likelihood fits and their result."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, sorted_samples
from .._report import Report
from . import family_named
from .base import Family, Fixed, Limit, Params, Shape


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
        fixed and from the expected information when it is free.
        """
        family = family_named(self.family)
        free = [name for name in self.params if name not in self.fixed]
        errors = [
            dict.fromkeys(free, np.nan)
            if not free or (on_boundary and family.iterative)
            else family.standard_errors(x, params, self.fixed)
            for x, params, on_boundary in zip(self._rows, _each(self.params), np.ravel(self.boundary))
        ]
        return {name: shaped([each[name] for each in errors], np.shape(self.loglik)) for name in free}

    def _summary(self) -> tuple[str, dict[str, str]]:
        title = f"{family_named(self.family).label} fit, n = {self.n:,}"
        values = {**self.params, "log-likelihood": self.loglik, "AIC": self.aic, "BIC": self.bic}
        if np.ndim(self.loglik):
            title += f", medians over {np.size(self.loglik):,} samples"
        return title[0].upper() + title[1:], {
            name: f"{np.median(value):.6g}" + " (fixed)" * (name in self.fixed)
            for name, value in values.items()
        }


def shaped(values: ArrayLike, batch: Shape) -> Any:
    """One value per sample: an array in the shape of the batch, or a plain number for one sample."""
    return np.reshape(values, batch) if batch else np.asarray(values).item()


def _each(params: Params) -> Iterator[Params]:
    return (dict(zip(params, values)) for values in zip(*map(np.ravel, params.values())))


def fit_sorted(rows: Array, batch: Shape, family: Family, fixed: Fixed) -> Fit:
    columns, limit = family.estimate(rows, fixed)
    params = {name: shaped(columns[name], batch) for name in family.parameters}
    if not batch:
        notes = family.notes(rows[0], params, Limit(limit[0]), fixed)
    else:
        on_boundary = np.count_nonzero(limit)
        notes = [f"{on_boundary:,} of {len(rows):,} fits are on a boundary."] if on_boundary else []
    loglik, boundary = shaped(family.loglik(rows, columns), batch), shaped(limit > 0, batch)
    return Fit(family.name, rows.shape[-1], params, fixed, loglik, boundary, tuple(notes), rows)


def fit(x: ArrayLike, family: str, *, fixed: Fixed | None = None) -> Fit:
    """Fit a family by maximum likelihood.

    Parameters
    ----------
    x : array_like
        A sample, or a batch of samples along the last axis.
    family : str
        ``laplace``, ``skew_laplace``, ``modified_laplace``, ``beta_laplace``, ``normal`` or ``beta_normal``.
    fixed : dict, optional
        Parameters whose values are known, by name.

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
    return fit_sorted(rows, batch, model, known)
