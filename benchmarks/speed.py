"""Our speed beside the peers', measured in one run: python -m benchmarks.speed"""

import timeit
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special, stats

import laplace_lib as ll

from . import heading, row

Array = NDArray[Any]
RNG = np.random.default_rng(0)


def seconds(work: Callable[[], object], repeats: int = 7) -> float:
    return min(timeit.repeat(work, number=1, repeat=repeats))


def speedup(ours: Callable[[], object], theirs: Callable[[], object], rounds: int = 9) -> float:
    """The ratio of best times. The two take turns, so that a busy moment slows both."""
    own, peer = np.min([(seconds(ours, 3), seconds(theirs, 3)) for _ in range(rounds)], axis=0)
    return peer / own


def faster(work: str, peer: str, ratio: float) -> None:
    row(work, peer, f"{ratio:,.{int(ratio < 100)}f}× as fast")


def slower(work: str, floor: str, ratio: float) -> None:
    row(work, floor, f"{1 / ratio:.1f}× its time")


def _pairs(x: Array) -> Array:
    d = np.abs(x - np.median(x))
    return (d[:, None] / (d[:, None] + d))[~np.eye(x.size, dtype=bool)]


def scipy_da(x: Array) -> float:
    w = _pairs(x)
    return np.abs(w * stats.gaussian_kde(w, 1.06 * w.size**-0.2)(w) - w).mean()


def direct_da(x: Array) -> float:
    """The same sums in NumPy, in blocks that stay in the processor's cache."""
    w = _pairs(x)
    h = 1.06 * w.std(ddof=1) * w.size**-0.2
    sums = [
        np.exp(-0.5 * ((part[:, None] - w) / h) ** 2).sum(axis=1) for part in np.array_split(w, w.size // 4)
    ]
    return np.abs(w * np.concatenate(sums) / (w.size * h * np.sqrt(2 * np.pi)) - w).mean()


class GenericBetaLaplace(stats.rv_continuous):
    """The same density, left to scipy's own `fit`."""

    def _logpdf(self, x: Array, a: Array, b: Array) -> Array:
        near, far = -np.abs(x) - np.log(2), np.log1p(-np.exp(-np.abs(x)) / 2)
        return np.where(x < 0, a * near + (b - 1) * far, b * near + (a - 1) * far) - special.betaln(a, b)

    def _fitstart(self, data: Array) -> tuple[float, ...]:
        return 1.0, 1.0, float(np.median(data)), float(np.abs(data - np.median(data)).mean())


GENERIC = GenericBetaLaplace(name="generic")


def tests() -> None:
    x = ll.skew_laplace(1, 2).rvs(50, random_state=RNG)
    peer = "scipy's `goodness_of_fit`"
    ours = partial(ll.goodness_of_fit, x, "skew_laplace", rng=0)
    theirs = partial(stats.goodness_of_fit, stats.laplace_asymmetric, x, n_mc_samples=99, rng=0)
    faster("Skew-Laplace A² test, n = 50, per resample", peer, 100 * speedup(ours, theirs))
    work = "Laplace A² test, n = 50, 9,999 resamples"
    ours = partial(ll.goodness_of_fit, x, "laplace", rng=0)
    faster(work, peer, speedup(ours, partial(stats.goodness_of_fit, stats.laplace, x, rng=0)))
    slower(work, "drawing and sorting uniforms", speedup(ours, lambda: RNG.random((9999, 50)).sort(), 30))
    batch = RNG.laplace(size=(1000, 100))
    da = partial(ll.statistic, batch, "laplace", "da")
    error = np.abs(da()[:10] - [direct_da(each) for each in batch[:10]]).max()
    work = f"DA, n = 100, per sample (largest error of ten: {error:.0e})"
    for peer, direct in {"scipy's `gaussian_kde`": scipy_da, "cache-tuned NumPy": direct_da}.items():
        faster(work, f"direct sums by {peer}", len(batch) * speedup(da, partial(direct, batch[0]), 5))


def fits() -> None:
    x = RNG.laplace(size=10**6)
    for family in ("skew_laplace", "modified_laplace"):
        ratio = speedup(partial(ll.fit, x, family), partial(np.sort, x))
        slower(f"`{family}` fit, n = 1,000,000", "`np.sort`", ratio)
    for n in (106, 10_000):
        samples = ll.beta_laplace(1.7, 0.45).rvs((15, n), random_state=RNG)
        ratios = [speedup(partial(ll.fit, x, "beta_laplace"), partial(GENERIC.fit, x), 2) for x in samples]
        work = f"Beta Laplace fit, free location, n = {n:,} (median of 15 samples)"
        faster(work, "scipy's generic `fit`", float(np.median(ratios)))


def _interior_maximum(x: Array) -> tuple[float, float]:
    """scipy's log-likelihood and smaller shape; -inf if it only paused on the way to a spike or a limit."""
    a, b, mu, sigma = GENERIC.fit(x)
    start = np.array([np.log(a), np.log(b), mu, np.log(sigma)])
    polished = optimize.minimize(
        lambda p: GENERIC.nnlf([np.exp(p[0]), np.exp(p[1]), p[2], np.exp(p[3])], x), start, method="Powell"
    )
    stayed = abs(polished.x[3] - start[3]) < 0.1 and 1e-3 < min(a, b) <= max(a, b) < 1e3
    return -GENERIC.nnlf([a, b, mu, sigma], x) if stayed else -np.inf, min(a, b)


def maxima() -> None:
    heading("Fit", "Samples", "scipy lower by over 0.001", "scipy higher by over 0.001")
    for n in (20, 50, 200):
        samples = ll.skew_laplace(1, 2).rvs((300, n), random_state=RNG)
        theirs = [-stats.laplace_asymmetric.nnlf(stats.laplace_asymmetric.fit(x), x) for x in samples]
        gain = ll.fit(samples, "skew_laplace").loglik - theirs
        row(f"Skew-Laplace, n = {n}", len(gain), (gain > 1e-3).sum(), (gain < -1e-3).sum())
    for n, count in ((106, 300), (10_000, 30)):
        samples = ll.beta_laplace(1.7, 0.45).rvs((count, n), random_state=RNG)
        peaks, shapes = np.transpose([_interior_maximum(x) for x in samples])
        gain = (ll.fit(samples, "beta_laplace").loglik - peaks)[np.isfinite(peaks)]
        higher = shapes[np.isfinite(peaks)][gain < -1e-3]
        which = f"{higher.size}, with a shape of at most {higher.max():.2f}" if higher.size else 0
        row(f"Beta Laplace, n = {n:,}", f"{gain.size} interior of {count}", (gain > 1e-3).sum(), which)


def growth() -> None:
    sizes = (100, 1000, 10_000, 100_000)
    heading("Microseconds per resample", *(f"n = {n:,}" for n in sizes))
    for family, name in [
        ("laplace", "ad"),
        ("skew_laplace", "ad"),
        ("skew_laplace", "dbelr"),
        ("laplace", "da"),
    ]:
        times = []
        for n in sizes:
            count = max(9, 300_000 // n)
            test = partial(ll.goodness_of_fit, RNG.laplace(size=n), family, name, n_resamples=count, rng=0)
            times.append(f"{1e6 * seconds(test, 3) / (count + 1):,.0f}")
        row(f"`{family}`, `{name}`", *times)


if __name__ == "__main__":
    warnings.simplefilter("ignore", RuntimeWarning)  # scipy's optimisers stray out of range
    heading("Work", "Against", "Measured")
    tests()
    fits()
    maxima()
    growth()
