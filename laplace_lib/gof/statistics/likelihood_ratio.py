"""Statistics that set the fitted likelihood against a richer one."""

import numpy as np

from ..._checks import Array, fraction
from ...families import FAMILIES
from .fitted import FittedBatch


def dbelr(sample: FittedBatch, *, delta: float = 0.5) -> Array:
    """The density-based empirical likelihood ratio, log Tn, of Safavinejad et al.

    It is the least over the windows 1 <= m < n^delta, and infinite if ties fill them all.
    """
    n = sample.n
    widest = max(1, int(np.ceil(n ** fraction(delta, "delta") - 1e-9)) - 1)
    # With the samples as columns every slice below is contiguous.
    padded = np.pad(sample.x.T, ((widest, widest), (0, 0)), mode="edge").copy()
    best = np.full(len(sample.x), np.inf)
    spacings = np.empty((n, len(sample.x)))
    with np.errstate(divide="ignore"):
        for m in range(1, widest + 1):
            np.subtract(padded[widest + m :][:n], padded[widest - m :][:n], out=spacings)
            empirical_loglik = n * np.log(2 * m / n) - np.log(spacings, out=spacings).sum(axis=0)
            best = np.minimum(best, empirical_loglik)
    return best - sample.loglik


def symmetry(sample: FittedBatch) -> Array:
    """Twice the log-likelihood that the skew-Laplace gains over the Laplace."""
    skewed = FittedBatch.of(sample.x, FAMILIES["skew_laplace"])
    return np.maximum(2 * (skewed.loglik - sample.loglik), 0)
