"""Statistics that compare the empirical distribution function with the fitted one."""

import numpy as np
from scipy import special

from ..._checks import Array
from ...families.normal import standard_log_tails
from .fitted import FittedBatch


def _anderson_darling(lower: Array, upper: Array) -> Array:
    """A² from log F and log(1 - F) at each value of sorted rows."""
    n = lower.shape[-1]
    weights = np.arange(1, 2 * n, 2) / n
    # einsum, unlike @, adds in the same order however many threads there are.
    return -n - np.einsum("ij,j->i", lower, weights) - np.einsum("ij,j->i", upper, weights[::-1].copy())


def _cramer_von_mises(z: Array) -> Array:
    """W² from F at each value of sorted rows."""
    n = z.shape[-1]
    gap = z - (np.arange(n) + 0.5) / n
    return np.einsum("ij,ij->i", gap, gap) + 1 / (12 * n)


def _one_sided(sample: FittedBatch) -> tuple[Array, Array]:
    """D⁺ and D⁻: the farthest that the EDF lies above and below the fitted distribution function."""
    excess = sample.cdf - np.arange(sample.n) / sample.n
    return 1 / sample.n - excess.min(axis=-1), excess.max(axis=-1)


def _normal_scores(lower: Array, upper: Array) -> Array:
    """The sample carried to the normal scale and standardised (Chen and Balakrishnan 1995)."""
    y = np.copysign(special.ndtri_exp(np.minimum(lower, upper)), lower - upper)
    return (y - y.mean(axis=-1, keepdims=True)) / y.std(axis=-1, ddof=1, keepdims=True).clip(1e-9)


def anderson_darling(sample: FittedBatch) -> Array:
    """The Anderson-Darling statistic, A² = n ∫ (Fₙ - F)² / (F (1 - F)) dF."""
    return sample.from_tails(_anderson_darling)


def cramer_von_mises(sample: FittedBatch) -> Array:
    """The Cramér-von Mises statistic, W² = n ∫ (Fₙ - F)² dF."""
    return _cramer_von_mises(sample.cdf)


def watson(sample: FittedBatch) -> Array:
    """Watson's statistic, U² = W² - n (mean F(x) - ½)²."""
    return cramer_von_mises(sample) - sample.n * (sample.cdf.mean(axis=-1) - 0.5) ** 2


def kolmogorov_smirnov(sample: FittedBatch) -> Array:
    """The Kolmogorov-Smirnov statistic, D = max(D⁺, D⁻)."""
    return np.maximum(*_one_sided(sample))


def kuiper(sample: FittedBatch) -> Array:
    """Kuiper's statistic, V = D⁺ + D⁻."""
    return np.add(*_one_sided(sample))


def w_star(sample: FittedBatch) -> Array:
    """Chen and Balakrishnan's W*: W² of the normal scores, corrected for the sample size."""
    plain = sample.from_tails(lambda *tails: _cramer_von_mises(special.ndtr(_normal_scores(*tails))))
    return plain * (1 + 0.5 / sample.n)


def a_star(sample: FittedBatch) -> Array:
    """Chen and Balakrishnan's A*: A² of the normal scores, corrected for the sample size."""
    plain = sample.from_tails(lambda *tails: _anderson_darling(*standard_log_tails(_normal_scores(*tails))))
    return plain * (1 + 0.75 / sample.n + 2.25 / sample.n**2)
