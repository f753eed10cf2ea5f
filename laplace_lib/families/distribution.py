"""The base class of our scipy distributions: `rv_continuous` with an mgf and our estimator as `fit`."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from .._checks import Array, one_sample, real_values
from . import expectation
from .base import Boundary, Family, Fixed, Params
from .generic_fit import generic_fit


def _real(argument: Any) -> Any:
    """Convert to float: scipy takes powers of a scale, and those of an integer overflow in silence."""
    return argument if isinstance(argument, str) else np.asarray(argument, float)


class Frozen(type(stats.norm())):  # type: ignore[misc]  # scipy does not export its frozen class
    """One of our distributions with its parameters set."""

    def mgf(self, t: ArrayLike) -> Any:
        """Moment generating function; infinite outside its domain."""
        return self.dist.mgf(t, *self.args, **self.kwds)


class Distribution(stats.rv_continuous):
    """A scipy distribution that is fitted by its `family`.

    Subclasses define `_log_tails`, `_logpdf`, `_ppf`, `_isf` and `_log_mgf`, for loc 0 and scale 1.
    """

    family: Family
    arguments: dict[str, str | None]  # scipy's name of each argument, in order, and ours
    shapes_may_be_zero = False

    def _shape_info(self) -> list[Any]:
        """The shapes' domains, for `scipy.stats.fit` and `make_distribution` (which passes them by name)."""
        from scipy.stats._distn_infrastructure import _ShapeInfo  # private, so only these two depend on it

        names = list(self.arguments)[: self.numargs]
        return [_ShapeInfo(name, False, (0, np.inf), (self.shapes_may_be_zero, False)) for name in names]

    def _pdf(self, x: Array, *shapes: Array, **named: Array) -> Array:
        return np.exp(self._logpdf(x, *shapes, **named))

    def _logcdf(self, x: Array, *shapes: Array, **named: Array) -> Array:
        return self._log_tails(x, *shapes, **named)[0]

    def _logsf(self, x: Array, *shapes: Array, **named: Array) -> Array:
        return self._log_tails(x, *shapes, **named)[1]

    def _cdf(self, x: Array, *shapes: Array, **named: Array) -> Array:
        return np.exp(self._logcdf(x, *shapes, **named))

    def _sf(self, x: Array, *shapes: Array, **named: Array) -> Array:
        return np.exp(self._logsf(x, *shapes, **named))

    def freeze(self, *args: Any, **kwds: Any) -> Frozen:
        return Frozen(self, *args, **kwds)

    def mgf(self, t: ArrayLike, *args: Any, **kwds: Any) -> Any:
        """Moment generating function; infinite outside its domain."""
        shapes, loc, scale = self._parse_args(*args, **kwds)
        t, loc, scale, *shapes = (np.asarray(value, float) for value in (t, loc, scale, *shapes))
        with np.errstate(all="ignore"):
            value = np.exp(t * loc + self._log_mgf(t * scale, *shapes))
        return np.where(self._argcheck(*shapes) & (scale > 0) & ~np.isnan(t), value, np.nan)[()]

    def moment(self, order: int, *args: Any, **kwds: Any) -> Any:
        """The moment about 0."""
        return super().moment(order, *map(_real, args), **{key: _real(kwds[key]) for key in kwds})

    def stats(self, *args: Any, **kwds: Any) -> Any:
        """The mean, variance, skewness and excess kurtosis: those that ``moments="mvsk"`` names."""
        return super().stats(*map(_real, args), **{key: _real(kwds[key]) for key in kwds})

    def expect(
        self,
        func: Callable[[Any], Any] | None = None,
        args: tuple[float, ...] = (),
        loc: float = 0,
        scale: float = 1,
        lb: float | None = None,
        ub: float | None = None,
        conditional: bool = False,
        **kwds: Any,
    ) -> Any:
        """The expectation of ``func(X)`` between `lb` and `ub`, as in scipy, but right at any scale.

        Examples
        --------
        The expected shortfall at 1%, in basis points:

        >>> import laplace_lib as ll
        >>> dist = ll.skew_laplace(1e-4, 2e-4)
        >>> round(1e4 * float(dist.expect(ub=dist.ppf(0.01), conditional=True)), 3)
        -4.507
        """
        standard = dict.fromkeys(self.family.parameters, 1.0) | {str(self.family.location): 0.0}
        points = kwds.pop("points", None)
        if kwds.get("weight") is None:
            kinks = [loc + np.multiply(scale, kink) for kink in self.family.kinks(standard)]
            points = np.hstack([[], *kinks, [] if points is None else points])
        dist = self.freeze(*args, loc=loc, scale=scale)
        return expectation.expect(dist, func, lb, ub, conditional, points=points, **kwds)

    def _given(self, kwds: dict[str, Any]) -> dict[str, float]:
        """The arguments that `kwds` fixes, in any of scipy's spellings."""
        given = {}
        recognised = {"loc", "scale", "method", "optimizer"}
        for i, name in enumerate(self.arguments):
            spellings = [f"f{name}", f"fix_{name}", f"f{i}"] if i < self.numargs else [f"f{name}"]
            recognised.update(spellings)
            used = [key for key in spellings if kwds.get(key) is not None]
            if len(used) > 1:
                raise ValueError(f"{name} is fixed more than once, by {' and '.join(used)}.")
            if used:
                given[name] = kwds[used[0]]
        if unknown := set(kwds) - recognised:
            raise TypeError(f"Unknown arguments: {', '.join(sorted(unknown))}.")
        return given

    def fit(self, data: Any, *guesses: float, **kwds: Any) -> tuple[float, ...]:
        """Maximum likelihood estimates, as `(*shapes, loc, scale)`. Starting values are not needed.

        Parameters are fixed as in scipy (`floc`, `fscale`, `f0`, ...). `laplace_lib.fit` says more
        about the same fit, such as whether it lies on a boundary. For `scipy.stats.CensoredData`, and with
        ``method="MM"``, the estimates come from a local search, which does use starting values.
        """
        given = self._given(kwds)
        # A scale that is no parameter of ours only sets the unit of the shapes.
        unit = 1.0 if self.arguments["scale"] else float(given.pop("scale", 1.0))
        units = {name: 1.0 if name == "loc" else unit for name in self.arguments}

        def as_ours(values: dict[str, float]) -> dict[str, float]:
            return {own: values[k] * units[k] for k, own in self.arguments.items() if own and k in values}

        fixed = self.family.check_fixed(as_ours(given))
        censored = isinstance(data, stats.CensoredData) and data.num_censored() > 0
        if not censored:
            data = real_values(data._uncensor() if isinstance(data, stats.CensoredData) else data).ravel()
        if censored or kwds.get("method", "mle").lower() != "mle":
            start = as_ours(dict(zip(self.arguments, guesses)) | kwds)
            options: dict[str, Any] = {key: kwds[key] for key in ("method", "optimizer") if key in kwds}
            params = generic_fit(self, data, fixed, start, options)
        else:
            params = self._estimate(one_sample(data, 2), fixed)
        return tuple(params[ours] / units[name] if ours else unit for name, ours in self.arguments.items())

    def _estimate(self, x: Array, fixed: Fixed) -> Params:
        columns, limit = self.family.estimate(x, fixed)
        params = {name: value.item() for name, value in columns.items()}
        if limit[0] and self.family.iterative:
            warnings.warn(self.family.limit_note(params, Boundary(limit[0])), stacklevel=3)
        return params
