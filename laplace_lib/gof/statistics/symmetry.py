"""The likelihood ratio that tests the Laplace against the skew-Laplace."""

import numpy as np

from ..._checks import Array
from ...families import FAMILIES
from .fitted import FittedBatch


def symmetry(sample: FittedBatch) -> Array:
    """Twice the log-likelihood that the skew-Laplace gains over the Laplace."""
    skewed = FittedBatch.of(sample.x, FAMILIES["skew_laplace"])
    return np.maximum(2 * (skewed.loglik - sample.loglik), 0)
