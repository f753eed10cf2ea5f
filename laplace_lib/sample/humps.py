"""Find a valley between two humps, which no family here can follow."""

from typing import NamedTuple

import numpy as np
from scipy import special

from .._checks import Array

BIN_COUNTS = (6, 12, 24)
DETECTION_LEVEL = 1e-4  # for each comparison; many bins are compared


class Humps(NamedTuple):
    """The middles of the fullest bins on either side of a valley, and the bins' width."""

    lower: float
    upper: float
    width: float


def find_humps(x: Array) -> Humps | None:
    """Look in histograms of a sample for a bin that is clearly emptier than one on each side of it."""
    reach = np.quantile(x, [0.01, 0.99])
    for bins in BIN_COUNTS:
        if np.ptp(reach) <= 4 * bins * np.spacing(np.abs(reach).max()):
            return None
        counts, edges = np.histogram(x, bins, tuple(reach))
        rim = np.minimum(np.maximum.accumulate(counts), np.maximum.accumulate(counts[::-1])[::-1])
        pvalues = special.bdtr(counts, counts + rim, 0.5)
        valley = pvalues.argmin()
        if pvalues[valley] < DETECTION_LEVEL:
            middles = (edges[:-1] + edges[1:]) / 2
            lower = middles[counts[:valley].argmax()]
            upper = middles[valley + counts[valley:].argmax()]
            return Humps(lower, upper, edges[1] - edges[0])
    return None
