"""The scipy face of a family: `rv_continuous` with an mgf and with our estimator behind `fit`."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from .._checks import Array, one_sample
from .base import Family, Limit


class Frozen(type(stats.norm())):  # type: ignore[misc]  # scipy does not export its frozen class
    def mgf(self, t: ArrayLike) -> Any:
        """Moment generating function; infinite outside its domain."""
        return self.dist.mgf(t, *self.args, **self.kwds)


class Distribution(stats.rv_continuous):
    """Subclasses give `_log_tails`, `_logpdf`, `_ppf`, `_isf` and `_log_mgf`, as scipy's do."""

    family: Family
    arguments: dict[str, str | None]  # scipy's name of each argument, in order, and ours

    def _pdf(self, x: Array, *shapes: Array) -> Array:
        return np.exp(self._logpdf(x, *shapes))

    def _logcdf(self, x: Array, *shapes: Array) -> Array:
        return self._log_tails(x, *shapes)[0]

    def _logsf(self, x: Array, *shapes: Array) -> Array:
        return self._log_tails(x, *shapes)[1]

    def _cdf(self, x: Array, *shapes: Array) -> Array:
        return np.exp(self._logcdf(x, *shapes))

    def _sf(self, x: Array, *shapes: Array) -> Array:
        return np.exp(self._logsf(x, *shapes))

    def freeze(self, *args: Any, **kwds: Any) -> Frozen:
        return Frozen(self, *args, **kwds)

    def mgf(self, t: ArrayLike, *args: Any, **kwds: Any) -> Any:
        """Moment generating function; infinite outside its domain."""
        shapes, loc, scale = self._parse_args(*args, **kwds)
        t, loc, scale, *shapes = (np.asarray(value, float) for value in (t, loc, scale, *shapes))
        with np.errstate(all="ignore"):
            value = np.exp(t * loc + self._log_mgf(t * scale, *shapes))
        return np.where(self._argcheck(*shapes) & (scale > 0) & ~np.isnan(t), value, np.nan)[()]

    def fit(self, data: Any, *guesses: float, **kwds: Any) -> tuple[float, ...]:
        """Maximum likelihood estimates, as `(*shapes, loc, scale)`. Starting values are not needed.

        Parameters are fixed as in scipy (`floc`, `fscale`, `f0`, ...). `laplace_lib.fit` says more
        about the same fit, such as whether it lies on a boundary.
        """
        if isinstance(data, stats.CensoredData) or kwds.get("method", "mle").lower() != "mle":
            return super().fit(data, *guesses, **kwds)
        spellings = {
            key: name
            for i, name in enumerate(self.arguments)
            for key in (f"f{name}", f"fix_{name}", f"f{i}")[: 3 if i < self.numargs else 1]
        }
        if unknown := set(kwds) - {*spellings, "loc", "scale", "method", "optimizer"}:
            raise TypeError(f"Unknown arguments: {', '.join(sorted(unknown))}.")
        given = {spellings[key]: kwds[key] for key in spellings if kwds.get(key) is not None}
        # A scale that is no parameter of ours only sets the unit of the shapes.
        unit = 1.0 if self.arguments["scale"] else float(given.pop("scale", 1.0))
        units = {name: 1.0 if name == "loc" else unit for name in self.arguments}
        fixed = self.family.check_fixed({str(self.arguments[k]): v * units[k] for k, v in given.items()})
        x = one_sample(np.ravel(data), 2)
        columns, limit = self.family.estimate(x, fixed)
        params = {name: value.item() for name, value in columns.items()}
        if limit[0] and self.family.iterative:
            warnings.warn(self.family.notes(x[0], params, Limit(limit[0]), fixed)[0], stacklevel=2)
        return tuple(params[ours] / units[name] if ours else unit for name, ours in self.arguments.items())
