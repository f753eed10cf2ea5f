"""Alizadeh Noughabi's DA statistic, in n log n steps where its definition takes n⁴.

Both w and 1 - w occur among the pairs, so their kernel density f is symmetric about ½, and
DA = mean |w f(w) - w| is half the mean of |f - 1| over the unordered pairs. Those are held as
u = |2w - 1| on a grid, and smoothed with a cosine transform. Pairs that are 0/0 are left out.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from .._checks import Array
from .fitted import Fitted

ALL_PAIRS_UP_TO = 400
LOG_CELLS = 2**15
Binned = tuple[
    Array, Array, Array
]  # per cell, the pairs and their summed offsets; per row, the sum of squares


def _bin(position: Array, cells: int, weights: Array | None = None) -> Binned:
    """Histogram rows of positions in [0, cells]. Overwrites `position`."""
    rows = len(position)
    squares = np.einsum("ij,ij->i", position, position if weights is None else position * weights)
    index = position.astype(np.intp)
    position -= index
    index += np.arange(rows)[:, None] * (cells + 1)
    size, flat = rows * (cells + 1), None if weights is None else weights.ravel()
    counts = np.bincount(index.ravel(), flat, size).astype(float)
    offsets = np.bincount(index.ravel(), position.ravel() if flat is None else position.ravel() * flat, size)
    return counts.reshape(rows, -1), offsets.reshape(rows, -1), squares


def _from_pairs(d: Array, per_unit: Array, cells: int) -> Binned:
    """Meet every pair once by turning the sample against itself half way round."""
    n = d.shape[-1]
    zeros = (d == 0).sum(axis=-1)
    d = np.maximum(d, 1e-290)  # 0/0 becomes u = 0, and is taken out again below
    turned = sliding_window_view(np.hstack([d, d[:, : n // 2]]), n, axis=-1)[:, 1:]
    u = turned - d[:, None]
    u /= turned + d[:, None]
    u = np.abs(u, out=u).reshape(len(d), -1)[:, : n * (n - 1) // 2] * per_unit
    counts, offsets, squares = _bin(u, cells)
    counts[:, 0] -= zeros * (zeros - 1) / 2
    return counts, offsets, squares


def _from_lags(d: Array, per_unit: Array, cells: int) -> Binned:
    """For one row. As u = tanh(half the gap between two log distances), the pairs are an autocorrelation."""
    gaps = np.diff(np.log(np.sort(d[d > 0])), prepend=np.log(d[d > 0].min()))
    logs = np.cumsum(np.minimum(gaps, 20))  # beyond 20, u is 1 to eight digits
    width = max(logs[-1], 1e-290) / (LOG_CELLS - 2)
    offset, index = np.modf(logs / width)
    mass = np.bincount(index.astype(int), 1 - offset, LOG_CELLS) + np.bincount(
        index.astype(int) + 1, offset, LOG_CELLS
    )
    pairs = fft.irfft(np.abs(fft.rfft(mass, 2 * LOG_CELLS)) ** 2)[: LOG_CELLS + 1]
    overlap = (offset * (1 - offset)).sum()  # what each point contributes with itself
    pairs[:2] = (pairs[0] - logs.size) / 2 + overlap, pairs[1] - overlap
    u = np.tanh(np.arange(LOG_CELLS + 1) * width / 2)
    u[-1], pairs[-1] = 1, logs.size * (d.size - logs.size)
    return _bin(np.minimum(u * per_unit, cells), cells, pairs[None])


def _block(d: Array, cells: int) -> Array:
    n, (low, high) = d.shape[-1], (d.min(axis=-1, keepdims=True), d.max(axis=-1, keepdims=True))
    per_unit = (
        cells * (high + low) / np.where(high > low, high - low, np.nan)
    )  # the grid ends at the largest u
    counts, offsets, squares = (_from_pairs if n <= ALL_PAIRS_UP_TO else _from_lags)(
        d, np.nan_to_num(per_unit), cells
    )
    ordered = 2 * counts.sum(axis=-1, keepdims=True)
    bandwidth = 1.06 * np.sqrt(2 * squares[:, None] / (ordered - 1)) * ordered**-0.2  # in cells
    length = fft.next_fast_len(
        int(cells * (1 + 3.5 * (n * (n - 1)) ** -0.2)) + 2
    )  # room for the kernel's tail
    mass = np.zeros((len(d), length + 1))
    mass[:, : cells + 1] = counts - offsets
    mass[:, 1 : cells + 2] += offsets
    mass[:, 0] *= 2  # its mirror image falls on itself
    # Binning and interpolation each smooth by a sixth of a squared cell, which the kernel gives back.
    exponent = np.maximum(bandwidth**2 - 1 / 3, 0) / -2 * (np.pi / length * np.arange(length + 1)) ** 2
    spectrum = fft.dct(mass, 1, overwrite_x=True) * np.exp(np.maximum(exponent, -50))
    excess = fft.idct(spectrum, 1, overwrite_x=True)[:, : cells + 2] * (2 * per_unit / ordered) - 1
    value = np.abs(counts * excess[:, :-1] + offsets * np.diff(excess)).sum(axis=-1) / ordered[:, 0]
    return np.where(np.isnan(value), np.inf, value)


def da(sample: Fitted) -> Array:
    """Infinite if all the distances from the centre are equal, which leaves the kernel no width."""
    n = sample.n
    distances = np.abs(sample.x - sample.params["mu"])
    cells = 512 if n <= 20 else 1024 if n <= ALL_PAIRS_UP_TO else 8192
    rows = max(1, 2**15 // max(n * n // 2, 2 * cells)) if n <= ALL_PAIRS_UP_TO else 1
    return np.concatenate([_block(distances[i : i + rows], cells) for i in range(0, len(distances), rows)])
