"""The density-based empirical likelihood ratio of Safavinejad, Jomhoori and Alizadeh Noughabi."""

import math

import numpy as np

from ..._checks import Array, fraction
from .fitted import FittedBatch

FACTORS = 64  # spacings multiplied before a logarithm is taken; many more would often underflow
SMALLEST_NORMAL = np.finfo(float).tiny


def _sum_of_logs(factors: Array) -> Array:
    """Sum the logarithms of numbers from 0 to 1 over the first two axes.

    A logarithm costs many multiplications, so it is taken of the products along the first axis.
    """
    products = factors.prod(axis=0)
    # No factor exceeds 1, so a product that ends in the normal range has never left it.
    if products.min(initial=1) < SMALLEST_NORMAL:
        return np.log(factors).sum(axis=(0, 1))
    return np.einsum("ij->j", np.log(products, out=products))


def dbelr(sample: FittedBatch, *, delta: float = 0.5) -> Array:
    """The density-based empirical likelihood ratio, log Tn, of Safavinejad et al.

    It is the least over the windows 1 <= m < n^delta, and infinite if ties fill them all.
    """
    rows, n = sample.x.shape
    widest = max(1, int(np.ceil(n ** fraction(delta, "delta") - 1e-9)) - 1)
    # In units of a power of two above the range, the spacings keep their digits and none exceeds 1.
    exponents = np.frexp(sample.x[:, -1] - sample.x[:, 0])[1]
    scaled = sample.x * np.ldexp(1.0, -exponents)[:, None]
    # With the samples as columns every slice below is contiguous.
    padded = scaled.T.take(np.arange(-widest, n + widest), axis=0, mode="clip")

    groups = -(-n // FACTORS)
    factors = np.ones((-(-n // groups), groups, rows))
    spacings = factors.reshape(len(factors) * groups, rows)[:n]  # the ones beyond them add nothing
    best = np.full(rows, np.inf)
    with np.errstate(divide="ignore", under="ignore"):
        for m in range(1, widest + 1):
            np.subtract(padded[widest + m :][:n], padded[widest - m :][:n], out=spacings)
            empirical_loglik = n * math.log(2 * m / n) - _sum_of_logs(factors)
            np.minimum(best, empirical_loglik, out=best)
    return best - n * math.log(2) * exponents - sample.loglik
