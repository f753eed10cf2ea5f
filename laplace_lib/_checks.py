"""Checks of the arguments that several public functions share."""

from __future__ import annotations

import math
import sys
import warnings
from collections.abc import Mapping, Sequence
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ._memory import prime_allocator

Array = NDArray[Any]
Seed = int | np.random.Generator | np.random.SeedSequence | None
T = TypeVar("T")

MAX_VALUES = 10_000_000
MAX_LISTED = 1000  # in a list such as `quantiles`, where each entry costs memory and a row of a table
MAX_DIGITS = 310  # of any whole number; a seed of 1,024 bits has 309
# By the argument's name, which is the same in a function, on the command line and in a notebook.
LARGEST = {
    "n": MAX_VALUES,
    "sample_sizes": MAX_VALUES,
    "n_resamples": 10**9,
    "replications": 10**9,
    "n_jobs": 1024,
}


def _has_masked(x: Any) -> bool:
    """Return whether any value is masked, even inside a list, where NumPy would drop the mask."""
    if not isinstance(x, Sequence) or isinstance(x, str):
        return np.ma.is_masked(x)
    nested = any(issubclass(kind, Sequence | np.ma.MaskedArray) for kind in set(map(type, x)))
    return nested and any(map(_has_masked, x))


def _is_censored(x: Any) -> bool:
    """Return whether this is scipy's CensoredData. Whoever made one has imported scipy.stats already."""
    return isinstance(x, getattr(sys.modules.get("scipy.stats"), "CensoredData", ()))


def real_values(x: ArrayLike) -> Array:
    """Return the values as floats, in their own order. A single column is one sample."""
    if _is_censored(x):
        raise ValueError(
            "Censored data are not supported here: every value must have been observed. Only the fit method "
            "of a distribution takes scipy's CensoredData, as in laplace_lib.laplace.fit(data)."
        )
    if _has_masked(x):
        raise ValueError("The sample has masked values; pass x.compressed() to leave them out.")
    try:
        values = np.asarray(x)
        if values.dtype.kind in "cmM":
            raise TypeError(f"its type is {values.dtype}")
        values = values.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"The sample must be an array of real numbers: {error}.") from None
    return values[:, 0] if values.shape[1:] == (1,) else values


def sorted_samples(x: ArrayLike, minimum: int) -> tuple[Array, tuple[int, ...]]:
    """Return the samples as sorted rows, and the shape of the batch that they came in."""
    prime_allocator()  # fits and statistics start here
    values = real_values(x)
    if isinstance(x, pd.DataFrame) and values.ndim > 1:
        warnings.warn(
            f"Each row of this DataFrame is taken as a sample of {values.shape[1]} values. Pass one column, "
            "or frame.to_numpy().T for a sample per column, or frame.to_numpy() if rows are meant.",
            stacklevel=3,
        )
    n = values.shape[-1] if values.ndim else 1
    if n < minimum or not values.size:
        hint = " Samples run along the last axis." if values.ndim > 1 else ""
        raise ValueError(f"Too few values: at least {minimum} are needed, not {min(n, values.size)}.{hint}")
    if n > MAX_VALUES:
        raise ValueError(f"The sample has {n:,} values; the limit is {MAX_VALUES:,}.")
    rows = np.sort(values.reshape(-1, n), axis=-1)
    ends = rows[:, [0, -1]]  # sorting moves NaN and infinities to the ends
    if np.isnan(ends).any():
        raise ValueError(f"The sample contains NaN ({np.isnan(rows).sum()} of its values); remove them.")
    if np.isinf(ends).any():
        raise ValueError(f"The sample contains infinite values ({np.isinf(rows).sum()} of them).")
    if (ends[:, 0] == ends[:, 1]).any():
        raise ValueError("The sample is constant: all its values are equal, so it has no scale.")
    if np.abs(ends).max() > 1e140 or np.diff(ends).min() < 1e-140:
        raise ValueError("The sample exceeds 1e140 or spans less than 1e-140; change its units.")
    return rows, values.shape[:-1]


def one_sample(x: ArrayLike, minimum: int) -> Array:
    """Return a single sample as one sorted row."""
    values = real_values(x)
    if values.ndim > 1:
        raise ValueError(f"One sample is needed, a one-dimensional array; this has shape {values.shape}.")
    return sorted_samples(values, minimum)[0]


def one_series(x: ArrayLike, minimum: int) -> tuple[Array, Array]:
    """Return a copy of a single sample in its own order, and the same as one sorted row."""
    values = real_values(x)
    return values.copy(), one_sample(values, minimum)


def choose(table: Mapping[str, T], name: object, what: str) -> T:
    """Return the entry `name` of `table`, or raise an error that lists the choices."""
    if not isinstance(name, str) or name not in table:
        raise ValueError(f"Unknown {what} {name!r}; choose from {', '.join(table)}.")
    return table[name]


def is_finite(value: Any) -> bool:
    """Return whether this is a number that a float can hold. True and False are none."""
    if isinstance(value, bool) or not isinstance(value, Real):
        return False
    try:
        return math.isfinite(value)
    except OverflowError:
        return False


def whole_number(value: Any, name: str, minimum: int = 1, maximum: int | None = None) -> int:
    """Return `value` as an int, after checking that it is whole and in range; see `LARGEST`."""
    is_integer = isinstance(value, Integral) and not isinstance(value, bool)
    # Text of thousands of digits arrives as infinity. Such a number is too long to quote.
    if (is_integer and abs(int(value)) >= 10**MAX_DIGITS) or (isinstance(value, float) and math.isinf(value)):
        raise ValueError(f"{name} is too large: it has more than {MAX_DIGITS} digits.")
    if not is_integer and not (is_finite(value) and float(value).is_integer()):
        raise ValueError(f"{name} must be a whole number, not {value!r}.")
    number = int(value)
    if number < minimum:
        raise ValueError(f"{name} must be at least {minimum}, not {number}.")
    if (maximum := maximum or LARGEST.get(name)) and number > maximum:
        raise ValueError(f"{name} must be at most {maximum:,}, not {number:,}.")
    return number


def short_list(values: Any, name: str) -> list[Any]:
    """Return one value or several as a list, after checking that there are at most `MAX_LISTED`."""
    count = len(values) if isinstance(values, range) else np.size(values)  # a range is not spelled out
    if count > MAX_LISTED:
        raise ValueError(f"{name} may hold at most {MAX_LISTED:,} values, not {count:,}.")
    return np.ravel(values).tolist()


def fraction(value: Any, name: str) -> float:
    """Return `value` as a float, after checking that it lies strictly between 0 and 1."""
    if not is_finite(value) or not 0 < float(value) < 1:
        raise ValueError(f"{name} must be a number between 0 and 1, not {value!r}.")
    return float(value)


def generator(rng: Seed) -> np.random.Generator:
    """Return the random generator for a seed."""
    if isinstance(rng, int):
        whole_number(int(rng), "rng", 0)
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(f"rng must be a whole number from 0, a Generator or None, not {rng!r}.") from None
