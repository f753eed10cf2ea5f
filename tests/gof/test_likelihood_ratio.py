"""DBELR multiplies spacings before it takes logarithms. Here each spacing gets its own."""

import math

import numpy as np
import pytest

import laplace_lib as ll

SAMPLES = {
    "Laplace": lambda rng, n: rng.laplace(size=n),
    "huge": lambda rng, n: 1e130 * rng.laplace(size=n),
    "tiny": lambda rng, n: 1e-130 * rng.laplace(size=n),
    "far from zero": lambda rng, n: 1e9 + rng.laplace(size=n),
    "Cauchy": lambda rng, n: rng.standard_cauchy(n),
    "tied in pairs": lambda rng, n: np.repeat(rng.laplace(size=n), 2)[:n],
    "an outlier that makes products underflow": lambda rng, n: np.r_[rng.laplace(size=n - 1), 1e100],
    "an outlier that makes products subnormal": lambda rng, n: np.r_[rng.random(n - 1), 1e4],
}


def by_the_definition(x):
    x = np.sort(x)
    n = len(x)
    j = np.arange(n)
    rivals = []
    for m in range(1, math.isqrt(n - 1) + 1):
        spacings = x[np.minimum(j + m, n - 1)] - x[np.maximum(j - m, 0)]
        rivals.append(math.fsum(np.log(2 * m / (n * spacings))) if spacings.all() else math.inf)
    return min(rivals) - ll.fit(x, "laplace").loglik


@pytest.mark.parametrize("n", [6, 63, 64, 65, 129, 1000])
def test_dbelr_keeps_its_digits_alone_and_in_a_batch(n):
    rng = np.random.default_rng(n)
    samples = np.array([draw(rng, n) for draw in SAMPLES.values()])
    expected = pytest.approx([by_the_definition(x) for x in samples], rel=1e-12, abs=1e-12 * n)
    assert [ll.statistic(x, "laplace", "dbelr") for x in samples] == expected
    assert ll.statistic(samples, "laplace", "dbelr") == expected
