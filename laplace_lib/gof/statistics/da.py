"""Alizadeh Noughabi's DA statistic, in n log n steps where its definition takes n⁴.

Both w and 1 - w occur among the pairs, so their kernel density f is symmetric about ½, and
DA = mean |w f(w) - w| is half the mean of |f - 1| over the unordered pairs. Those are held as
u = |2w - 1| on a grid, and smoothed with a cosine transform. Pairs that are 0/0 are left out.

Node k of the grid lies at k - ½ cells, so that the mirror at u = 0 swaps nodes 0 and 1.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from ..._checks import Array
from .fitted import FittedBatch

ALL_PAIRS_UP_TO = 400
LOG_CELLS = 2**14
PACK = 2.0**28  # beyond any cell's sum of places, so that one histogram can carry a count and a sum
Binned = tuple[Array, Array]  # per cell, the pairs and their summed offsets from its lower node


def _from_pairs(d: Array, per_unit: Array, cells: int) -> Binned:
    """Bin all the pairs of each row, meeting each once by turning the row against itself half way round."""
    rows, n = d.shape
    zeros = (d == 0).sum(axis=-1)
    d = np.maximum(d, 1e-290)  # 0/0 becomes u = 0, and is taken out again below
    turned = sliding_window_view(np.hstack([d, d[:, : n // 2]]), n, axis=-1)[:, 1:]
    place = turned - d[:, None]
    place /= turned + d[:, None]
    place = np.abs(place, out=place).reshape(rows, -1)
    place *= per_unit
    nodes = np.arange(cells + 1)
    index = np.add(place, 0.5 + nodes.size * np.arange(rows)[:, None]).astype(np.intp)
    place += PACK
    place[:, n * (n - 1) // 2 :] = 0  # with n even, the last half turn meets its pairs twice
    packed = np.bincount(index.ravel(), place.ravel(), rows * nodes.size).reshape(rows, -1)
    packed[:, 0] -= zeros * (zeros - 1) / 2 * PACK
    counts = np.rint(packed / PACK)
    return counts, packed - counts * (PACK + nodes - 0.5)


def _from_lags(d: Array, per_unit: Array, cells: int) -> Binned:
    """Bin the pairs of one long row by FFT.

    As u = tanh(half the gap between two log distances), the pairs are an autocorrelation.
    """
    gaps = np.diff(np.log(np.sort(d[d > 0])), prepend=np.log(d[d > 0].min()))
    logs = np.cumsum(np.minimum(gaps, 20))  # beyond 20, u is 1 to eight digits
    width = max(logs[-1], 1e-290) / (LOG_CELLS - 2)
    offset, index = np.modf(logs / width)
    mass = np.bincount(index.astype(int), 1 - offset, LOG_CELLS)
    mass += np.bincount(index.astype(int) + 1, offset, LOG_CELLS)
    pairs = fft.irfft(np.abs(fft.rfft(mass, 2 * LOG_CELLS)) ** 2)[: LOG_CELLS + 1]
    overlap = (offset * (1 - offset)).sum()  # what each point contributes with itself
    pairs[0] = (pairs[0] - logs.size) / 2 + overlap
    pairs[1] -= overlap
    u = np.tanh(np.arange(LOG_CELLS + 1) * width / 2)
    # The last entry holds the pairs of a zero distance with a positive one.
    u[-1] = 1
    pairs[-1] = logs.size * (d.size - logs.size)
    offset, index = np.modf(np.minimum(u * per_unit[0], cells) + 0.5)
    counts = np.bincount(index.astype(int), pairs, cells + 1)
    offsets = np.bincount(index.astype(int), pairs * offset, cells + 1)
    return counts[None], offsets[None]


def _block(d: Array, cells: int) -> Array:
    """DA for each row of distances from the centre, on a grid of `cells` cells."""
    n = d.shape[-1]
    low = d.min(axis=-1, keepdims=True)
    high = d.max(axis=-1, keepdims=True)
    # The grid ends at the largest u.
    per_unit = cells * (high + low) / np.where(high > low, high - low, np.inf)
    bin_pairs = _from_pairs if n <= ALL_PAIRS_UP_TO else _from_lags
    counts, offsets = bin_pairs(d, per_unit, cells)
    ordered = 2 * counts.sum(axis=-1, keepdims=True)
    nodes = np.arange(cells + 1) - 0.5
    squares = np.einsum("ij,j->i", counts, nodes**2 + 1 / 3) + np.einsum("ij,j->i", offsets, 2 * nodes)
    bandwidth = 1.06 * np.sqrt(2 * squares[:, None] / (ordered - 1)) * ordered**-0.2  # in cells
    with_tail = cells * (1 + 3.5 * (n * (n - 1)) ** -0.2)  # room for the kernel beyond the last cell
    length = fft.next_fast_len(int(with_tail) + 2, real=True)
    mass = np.zeros((len(d), length))  # from node 1 on
    mass[:, : cells + 1] = offsets
    rest = counts - offsets
    mass[:, :cells] += rest[:, 1:]
    mass[:, 0] += rest[:, 0]
    # Binning and interpolation each smooth by a sixth of a squared cell, which the kernel gives back.
    decay = np.maximum(bandwidth**2 - 1 / 3, 1e-9) / 2 * (np.pi / length) ** 2
    alive = np.arange(min(length, int(np.sqrt(40 / decay.min())) + 1))  # the kernel wipes out the rest
    kernel = np.exp(np.maximum(-decay * alive**2, -50))
    spectrum = fft.dct(mass, overwrite_x=True)[:, : alive.size] * kernel
    spectrum *= 2 * per_unit / ordered
    spectrum[:, 0] -= 2 * length  # subtracts 1 from the density
    excess = fft.idct(spectrum, n=length)[:, : cells + 1]
    by_cell = offsets * excess
    by_cell[:, 1:] += rest[:, 1:] * excess[:, :-1]
    by_cell[:, 0] += rest[:, 0] * excess[:, 0]
    statistic = np.abs(by_cell).sum(axis=-1, keepdims=True) / ordered
    return np.where(high > low, statistic, np.inf)[:, 0]


def da(sample: FittedBatch) -> Array:
    """Alizadeh Noughabi's DA statistic for the Laplace distribution.

    It is infinite if all the distances from the centre are equal, which leaves the kernel no width.
    """
    n = sample.n
    distances = np.abs(sample.x - sample.params["mu"])
    cells = 512 if n <= 20 else 1024 if n <= ALL_PAIRS_UP_TO else 4096
    rows = max(1, 2**17 // max(n * n // 2, 4 * cells)) if n <= ALL_PAIRS_UP_TO else 1
    return np.concatenate([_block(distances[i : i + rows], cells) for i in range(0, len(distances), rows)])
