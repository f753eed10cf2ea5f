"""The variance of sums over a dependent series, estimated from overlapping blocks."""

import numpy as np

from .._checks import Array

STARTS_PER_BLOCK = 16  # blocks that overlap more than this add work, and next to no information


def block_length(n: int) -> int:
    """Return 2√n. Blocks of √n, the usual choice, miss too much of the slow swings of volatility."""
    return round(2 * n**0.5)


def degrees_of_freedom(n: int) -> float:
    """Return those of a block variance. Overlapping blocks are worth half as much again as separate ones."""
    return 1.5 * (n / block_length(n) - 1)


def long_run_covariance(labels: Array, count: int, weights: Array | None = None) -> Array:
    """Estimate the covariance, per value, of how often a long stretch holds each of `count` labels.

    With `weights`, these are summed in place of the occurrences.
    """
    n = labels.size
    stride = max(1, block_length(n) // STARTS_PER_BLOCK)
    chunks = n // stride
    chunks_per_block = round(block_length(n) / stride)

    places = np.arange(n) // stride * count + labels
    sums = np.bincount(places, weights, (chunks + 1) * count).reshape(-1, count)[:chunks]
    totals = np.pad((sums - sums.mean(axis=0)).cumsum(axis=0), ((1, 0), (0, 0)))
    blocks = totals[chunks_per_block:] - totals[:-chunks_per_block]
    return blocks.T @ blocks / (len(blocks) * chunks_per_block * stride * (1 - chunks_per_block / chunks))


def long_run_variance(x: Array) -> float:
    """Estimate n times the variance of the mean of a dependent series."""
    return long_run_covariance(np.zeros(x.size, int), 1, x).item()
