"""The table of statistics, and their computation on a sample or a batch."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..._checks import Array, choose, sorted_samples
from ...families import Distribution, family_named
from ...families.base import Family, Fixed
from ...fitting.fit import shaped
from ...sample.record import MIN_VALUES
from ...simulation import CHUNK_VALUES
from . import da, dbelr, dlo, edf, symmetry
from .fitted import FittedBatch

Measure = Callable[[FittedBatch], Array]

TOO_COARSE = "The data are too coarse for this statistic: ties make it infinite."


class Statistic(NamedTuple):
    label: str
    compute: Callable[..., Array]  # large values speak against the model
    only_for: str | None = None
    blind_to: tuple[str, ...] = ()  # parameters that it standardises away, wholly or nearly
    chi_square_degrees: int = 0  # if it is close to that law even in small samples
    takes_fixed: bool = True


CENTRES_AND_SCALES = ("mu", "theta", "sigma", "scale", "alpha", "beta")
STATISTICS = {
    "ad": Statistic("Anderson-Darling A²", edf.anderson_darling),
    "cvm": Statistic("Cramér-von Mises W²", edf.cramer_von_mises),
    "watson": Statistic("Watson U²", edf.watson),
    "ks": Statistic("Kolmogorov-Smirnov D", edf.kolmogorov_smirnov),
    "kuiper": Statistic("Kuiper V", edf.kuiper),
    "w_star": Statistic("Chen-Balakrishnan W*", edf.w_star, blind_to=CENTRES_AND_SCALES),
    "a_star": Statistic("Chen-Balakrishnan A*", edf.a_star, blind_to=CENTRES_AND_SCALES),
    "dbelr": Statistic("DBELR log Tₙ", dbelr.dbelr),
    "symmetry": Statistic("Symmetry likelihood ratio", symmetry.symmetry, "laplace", takes_fixed=False),
    "da": Statistic("Transformed-data DA", da.da, "laplace", blind_to=("sigma",)),
    "dlo": Statistic("DLO X", dlo.dlo, "laplace", chi_square_degrees=2),
}


def as_names(names: Any) -> list[Any]:
    listed = list(names) if isinstance(names, list | tuple) else [names]
    if not listed:
        raise ValueError("Name at least one statistic.")
    return listed


def measure_for(family: Family, names: str | Sequence[str], options: dict[str, Any]) -> Measure:
    """Return a function from fitted samples to the named statistics, one column each."""
    functions: list[Measure] = []
    unused = set(options)
    for name in as_names(names):
        entry = choose(STATISTICS, name, "statistic")
        if entry.only_for not in (None, family.name):
            raise ValueError(f"The statistic {name!r} is for the {entry.only_for} family only.")
        own = {
            key: options[key]
            for key in list(inspect.signature(entry.compute).parameters)[1:]
            if key in options
        }
        functions.append(partial(entry.compute, **own))
        unused -= own.keys()
    if unused:
        raise ValueError(f"{', '.join(sorted(unused))} is no option of {', '.join(as_names(names))}.")
    return partial(_columns, functions)


def _columns(functions: list[Measure], sample: FittedBatch) -> Array:
    return np.stack([function(sample) for function in functions], axis=-1)


def _check_defined(names: str | Sequence[str], fixed: Fixed) -> None:
    for name in as_names(names):
        if fixed and not STATISTICS[name].takes_fixed:
            raise ValueError(f"The {name} statistic compares two free fits, so it takes no fixed parameters.")


def check_can_test(name: str, fixed: Fixed) -> None:
    """Raise ValueError if a test by this statistic could not tell that the fixed values are wrong."""
    _check_defined(name, fixed)
    if unseen := [parameter for parameter in fixed if parameter in STATISTICS[name].blind_to]:
        raise ValueError(
            f"The statistic {name!r} standardises the sample, so it cannot test a fixed "
            f"{' or '.join(unseen)}. Use ad or cvm."
        )


def statistic(
    x: ArrayLike,
    family: str | Distribution,
    name: str | Sequence[str],
    *,
    fixed: Fixed | None = None,
    **options: Any,
) -> Any:
    r"""Fit a family, then compute a goodness-of-fit statistic, along the last axis of `x`.

    Parameters
    ----------
    x : array_like
        A sample of at least five values, or a batch of them.
    family : str or distribution
    name : str or list of str
        ``ad``, ``cvm``, ``watson``, ``ks``, ``kuiper``, ``w_star``, ``a_star`` or ``dbelr``; for the
        Laplace also ``da``, ``dlo`` and ``symmetry``. A list shares one fit and adds a last axis.
    fixed : dict, optional
        Parameters whose values are known, as for `fit`.
    **options
        ``delta`` for ``dbelr``: its windows are those below ``n ** delta`` (default 0.5).

    Returns
    -------
    float or numpy.ndarray

    See Also
    --------
    goodness_of_fit : The statistic with its p-value.

    Notes
    -----
    With :math:`z_i` the fitted distribution function at the :math:`i`-th smallest value,

    .. math::

        W^2 = \frac{1}{12n} + \sum_i \left(z_i - \frac{2i - 1}{2n}\right)^2, \qquad
        A^2 = -n - \frac{1}{n} \sum_i (2i - 1) [\log z_i + \log (1 - z_{n+1-i})].

    If a skew-Laplace fit is an exponential law, A² would be infinite at its end point, so the other
    n - 1 values are tested as exponential. Notebook 2 derives ``dbelr``, and notebook 3 ``da`` and ``dlo``.

    References
    ----------
    P. Puig and M. A. Stephens (2007), "Goodness of fit tests for the skew-Laplace distribution",
    Statistics and Operations Research Transactions 31.

    A. Desgagné, P. Lafaye de Micheaux and F. Ouimet, arXiv:1809.02852, for ``dlo``.

    Examples
    --------
    >>> import laplace_lib as ll
    >>> round(ll.statistic(ll.datasets.load("flood"), "skew_laplace", "cvm"), 4)
    0.0968
    """
    model = family_named(family)
    measure = measure_for(model, name, options)
    known = model.check_fixed(fixed)
    _check_defined(name, known)
    rows, batch = sorted_samples(x, MIN_VALUES)
    size = max(1, CHUNK_VALUES // rows.shape[-1])
    values = np.concatenate(
        [measure(FittedBatch.of(rows[i : i + size], model, known)) for i in range(0, len(rows), size)]
    )
    if not np.isfinite(values).all():
        raise ValueError(
            f"{TOO_COARSE} Choose another statistic, or give goodness_of_fit the resolution of the data."
        )
    return shaped(values, batch if isinstance(name, str) else (*batch, len(name)))
