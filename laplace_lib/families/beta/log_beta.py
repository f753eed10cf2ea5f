"""The beta distribution's tails and quantiles as logarithms, beyond where scipy's underflow."""

import numpy as np
from scipy import special

from ..._checks import Array

TINY = 1e-280


def _deep_tail(a: Array, b: Array, log_p: Array, log_q: Array) -> Array:
    """log I_p(a, b) by the continued fraction of DLMF 8.17.22, which is short this far out."""
    p = np.exp(log_p)
    fraction = np.ones_like(log_p)
    for m in range(20, -1, -1):
        even = (m + 1) * (b - m - 1) * p / ((a + 2 * m + 1) * (a + 2 * m + 2))
        odd = -(a + m) * (a + b + m) * p / ((a + 2 * m) * (a + 2 * m + 1))
        fraction = 1 + odd / (1 + even / fraction)
    return a * log_p + b * log_q - np.log(a) - special.betaln(a, b) - np.log(fraction)


def log_tails(a: Array, b: Array, log_p: Array, log_q: Array) -> tuple[Array, Array]:
    """log I_p(a, b) and log(1 - I_p(a, b)), given the logarithms of p and of q = 1 - p."""
    a, b, log_p, log_q = np.broadcast_arrays(*map(np.atleast_1d, (a, b, log_p, log_q)))
    mirrored = log_p > log_q  # work with the smaller of p and q, which has all its digits
    a, b = np.where(mirrored, b, a), np.where(mirrored, a, b)
    log_p, log_q = np.minimum(log_p, log_q), np.maximum(log_p, log_q)
    p = np.exp(log_p)
    with np.errstate(divide="ignore"):
        near = np.log(special.betainc(a, b, p))
        if (deep := (near < np.log(TINY)) | (p < TINY)).any():
            near[deep] = _deep_tail(a[deep], b[deep], log_p[deep], log_q[deep])
        far = np.where(near > -1, np.log(-np.expm1(near)), np.log1p(-np.exp(near)))
        if (cancels := (near > -1e-3) & (p >= TINY)).any():
            far[cancels] = np.log(special.betaincc(a[cancels], b[cancels], p[cancels]))
            near[cancels] = np.log1p(-np.exp(far[cancels]))
        if (deep := far < np.log(TINY)).any():
            far[deep] = _deep_tail(b[deep], a[deep], log_q[deep], log_p[deep])
    return np.where(mirrored, far, near), np.where(mirrored, near, far)


def log_quantile(u: Array, a: Array, b: Array) -> tuple[Array, Array]:
    """log V and log(1 - V) at the u-quantile V; the smaller is good enough to start Newton's method."""
    log_beta = special.betaln(a, b)

    def log_of(quantile: Array, log_leading_term: Array) -> Array:
        """The logarithm of scipy's quantile, or far out that of the leading term of its series."""
        reliable = (log_leading_term > -40) & (quantile > 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(reliable, np.log(quantile), np.minimum(log_leading_term, 0))

    low = log_of(special.betaincinv(a, b, u), (np.log(u) + np.log(a) + log_beta) / a)
    high = log_of(special.betainccinv(b, a, u), (np.log1p(-u) + np.log(b) + log_beta) / b)
    return low, high
