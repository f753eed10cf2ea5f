"""The omnibus test of Desgagné, Lafaye de Micheaux and Ouimet (arXiv:1809.02852)."""

import numpy as np
from scipy import special

from ..._checks import Array
from .fitted import FittedBatch


def dlo(sample: FittedBatch) -> Array:
    r"""Return the sum of the squared skewness and net kurtosis scores, close to chi-squared on 2 df.

    With :math:`z` the standardised sample, :math:`S` the mean of :math:`z`, :math:`K` the mean of
    :math:`|z| \log |z|` less :math:`S^2 / 2` (but at least 0), and :math:`c = 1 - \gamma` its Laplace value,

    .. math:: X = \frac{n S^2}{a} + \frac{16 n (K^{1/4} - b c^{1/4})^2}{v c^{-3/2} (\pi^2 / 3 - 3)}.

    The small-sample corrections :math:`a`, :math:`b` and :math:`v` tend to 1.
    """
    n = sample.n
    z = (sample.x - sample.params["mu"]) / sample.params["sigma"]
    skewness = z.mean(axis=-1)
    kurtosis = special.xlogy(np.abs(z), np.abs(z)).mean(axis=-1)
    net_kurtosis = np.maximum(kurtosis - skewness**2 / 2, 0)

    # The authors' small-sample corrections.
    if n % 2:
        skewness_correction = 1 - 0.281 / n**1.03
        mean_correction = 1 - 0.198 / n**0.86
        variance_correction = 1 - 3.827 / n**1.04
    else:
        skewness_correction = 1 - 1.856 / n**1.06
        mean_correction = 1 - 0.422 / n**1.01
        variance_correction = 1 - 1.950 / n**0.92 + 39.349 / n**2.3

    # The mean, and n times the variance, of the net kurtosis's fourth root under the null hypothesis.
    laplace_kurtosis = 1 - np.euler_gamma
    mean = laplace_kurtosis**0.25 * mean_correction
    variance = laplace_kurtosis**-1.5 * (np.pi**2 / 3 - 3) * variance_correction / 16

    skewness_term = n * skewness**2 / skewness_correction
    kurtosis_term = n * (net_kurtosis**0.25 - mean) ** 2 / variance
    return skewness_term + kurtosis_term
