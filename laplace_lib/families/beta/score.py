"""The beta Laplace's score and observed information, as in section 8 of Cordeiro and Lemonte (2011)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..._checks import Array


def score_and_information(
    x: ArrayLike, mu: float, sigma: float, a: float, b: float, *, last_divisor: float = 4
) -> tuple[Array, Array]:
    """Return the score and the observed information in sigma, a and b, by the paper's formulas.

    `last_divisor` is that of the last term of U_σσ. Only 4 is right; notebook 4's record tries another.
    """
    values = np.asarray(x, float)
    n = values.size
    left = values < mu
    sides = [left, ~left]
    y = -np.abs(values - mu)
    own = np.where(left, a, b)
    other = np.where(left, b, a) - 1
    tail = np.exp(y / sigma) / 2
    d1 = np.log1p(-tail)
    d2 = 2 * y * tail / (sigma**2 * (1 - tail))

    u_sigma = (-1 / sigma - own * y / sigma**2 + other * d2 / 2).sum()
    u_shapes = np.where(sides, y / sigma - np.log(2), d1).sum(axis=1)
    u_shapes += n * (special.psi(a + b) - special.psi([a, b]))

    terms = 1 / sigma**2 + 2 * own * y / sigma**3 - other * d2 * (1 / sigma + y / (2 * sigma**2))
    terms -= other * d2**2 / np.where(left, 4, last_divisor)
    hessian = np.empty((3, 3))
    hessian[0, 0] = terms.sum()
    hessian[0, 1:] = hessian[1:, 0] = np.where(sides, -y / sigma**2, d2 / 2).sum(axis=1)
    hessian[1:, 1:] = n * (special.polygamma(1, a + b) - np.diag(special.polygamma(1, [a, b])))
    return np.r_[u_sigma, u_shapes], -hessian
