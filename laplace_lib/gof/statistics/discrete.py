"""The EDF statistics for counts in cells, after Choulakian, Lockhart and Stephens (1994).

Each takes rows of counts and of fitted probabilities, and nears its usual form as the cells narrow.
A cell without probability or counts changes none of them.
"""

from collections.abc import Callable

import numpy as np

from ..._checks import Array

SMALLEST_TAIL = 1e-300  # a value that the model rules out gives a finite statistic


def weights(probabilities: Array, statistic: str) -> Array:
    """The weight of the squared gap at each cell edge, in W² (``"cvm"``) or A² (``"ad"``).

    It is the integral of 1, or of 1 / (z (1 - z)), between the middles in probability of the two cells that
    meet there. The integrand's value at the edge would be far too large beside an outlier.
    """
    if statistic == "cvm":
        return (probabilities[..., :-1] + probabilities[..., 1:]) / 2
    below = probabilities.cumsum(axis=-1) - probabilities / 2
    above = probabilities[..., ::-1].cumsum(axis=-1)[..., ::-1] - probabilities / 2
    logits = np.log(below.clip(SMALLEST_TAIL) / above.clip(SMALLEST_TAIL))
    return np.diff(logits).clip(0)  # rounding can take an empty stretch below 0


def _gaps(counts: Array, probabilities: Array) -> Array:
    """The EDF less the model's distribution function at each edge, and 0 at the end."""
    excess = counts / counts.sum(axis=-1, keepdims=True) - probabilities
    # Each tail is summed from its own end, or rounding errors would meet the large weights there.
    from_above = excess - excess[..., ::-1].cumsum(axis=-1)[..., ::-1]
    return np.where(probabilities.cumsum(axis=-1) < 0.5, excess.cumsum(axis=-1), from_above)


def _quadratic(statistic: str) -> Callable[[Array, Array], Array]:
    """The function that computes W² or A², a weighted sum of squared gaps."""

    def compute(counts: Array, probabilities: Array) -> Array:
        squares = _gaps(counts, probabilities)[..., :-1] ** 2
        return counts.sum(axis=-1) * (squares * weights(probabilities, statistic)).sum(axis=-1)

    return compute


def watson(counts: Array, probabilities: Array) -> Array:
    """Watson's U²: W² of the gaps about their weighted mean."""
    gaps = _gaps(counts, probabilities)
    shares = (probabilities + np.roll(probabilities, -1, axis=-1)) / 2
    centred = gaps - (gaps * shares).sum(axis=-1, keepdims=True)
    return counts.sum(axis=-1) * (centred**2 * shares).sum(axis=-1)


DISCRETE: dict[str, Callable[[Array, Array], Array]] = {
    "ad": _quadratic("ad"),
    "cvm": _quadratic("cvm"),
    "watson": watson,
    "ks": lambda counts, probabilities: np.abs(_gaps(counts, probabilities)).max(axis=-1),
    "kuiper": lambda counts, probabilities: np.ptp(_gaps(counts, probabilities), axis=-1),
}
