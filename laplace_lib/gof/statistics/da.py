"""Alizadeh Noughabi's DA statistic, in n log n steps where its definition takes n⁴.

Both w and 1 - w occur among the pairs, so their kernel density f is symmetric about ½, and
DA = mean |w f(w) - w| is half the mean of |f - 1| over the unordered pairs. Those are held as
u = |2w - 1| on a grid, and smoothed with a cosine transform. Pairs that are 0/0 are left out.

Node k of the grid lies at k - ½ cells, so that the mirror at u = 0 swaps nodes 0 and 1.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from ..._checks import Array
from .fitted import FittedBatch

ALL_PAIRS_UP_TO = 400
WIDEST_GAP = 20  # between log distances; beyond it, u is 1 to eight digits
PACK = 2.0**28  # beyond any cell's sum of places, so that one histogram can carry a count and a sum
Binned = tuple[Array, Array]  # per cell, the pairs and their summed offsets from its lower node


class Mesh(NamedTuple):
    cells: int  # for u
    lags: int  # for the log distances


COARSE = Mesh(1024, 2048)
FINE = Mesh(4096, 16384)
COARSE_UP_TO = 10_000  # more values make the kernel too narrow for it
NEARLY_FLAT = 1.5  # √n DA stays below this for nearly all Laplace samples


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


def _log_distances(d: Array) -> Array:
    """Return each row's logarithms less their least, in any order. A zero is given the least."""
    least = d.min(axis=-1, keepdims=True, where=d > 0, initial=np.inf)
    logs = np.log(np.maximum(d, least))
    logs -= logs.min(axis=-1, keepdims=True)
    wide = logs.max(axis=-1) > WIDEST_GAP
    if wide.any():
        gaps = np.diff(np.sort(logs[wide]), prepend=0)
        logs[wide] = np.minimum(gaps, WIDEST_GAP).cumsum(axis=-1)
    return logs


def _split(place: Array, nodes: int) -> tuple[Array, Array]:
    """Return the node below each place, numbered on through the rows, and the offset from it."""
    index = place.astype(np.intp)
    offset = place - index
    index += nodes * np.arange(len(place))[:, None]
    return index.ravel(), offset


def _totals(index: Array, weights: Array | None, rows: int, nodes: int) -> Array:
    return np.bincount(index, None if weights is None else weights.ravel(), rows * nodes).reshape(rows, -1)


def _from_lags(d: Array, per_unit: Array, mesh: Mesh) -> Binned:
    """Bin the pairs of long rows by FFT.

    As u = tanh(half the gap between two log distances), the pairs are an autocorrelation.
    """
    cells, lags = mesh
    rows, n = d.shape
    positive = np.count_nonzero(d, axis=-1)
    zeros = n - positive
    logs = _log_distances(d)
    width = np.maximum(logs.max(axis=-1, keepdims=True), 1e-290) / (lags - 2)
    index, offset = _split(logs / width, lags)
    upper = _totals(index, offset, rows, lags)
    mass = _totals(index, None, rows, lags) - upper
    mass[:, 1:] += upper[:, :-1]
    mass[:, 0] -= zeros
    spectrum = fft.rfft(mass, 2 * lags)
    spectrum *= spectrum.conj()
    pairs = fft.irfft(spectrum, overwrite_x=True)[:, : lags + 1].copy()
    overlap = upper.sum(axis=-1) - np.einsum("ij,ij->i", offset, offset)  # each point's share with itself
    pairs[:, 0] = (pairs[:, 0] - positive) / 2 + overlap
    pairs[:, 1] -= overlap
    u = np.tanh(np.arange(lags + 1) * (width / 2))
    # The last entry holds the pairs of a zero distance with a positive one.
    u[:, -1] = 1
    pairs[:, -1] = positive * zeros
    index, offset = _split(np.minimum(u * per_unit, cells) + 0.5, cells + 1)
    return _totals(index, pairs, rows, cells + 1), _totals(index, pairs * offset, rows, cells + 1)


def _cells_per_unit(d: Array, cells: int) -> Array:
    """Scale each row's grid to end at its largest u; 0 if the distances are all equal."""
    low = d.min(axis=-1, keepdims=True)
    high = d.max(axis=-1, keepdims=True)
    return cells * (high + low) / np.where(high > low, high - low, np.inf)


def _smooth(binned: Binned, per_unit: Array, n: int) -> Array:
    """Return DA for each row of binned pairs."""
    counts, offsets = binned
    cells = counts.shape[-1] - 1
    ordered = 2 * counts.sum(axis=-1, keepdims=True)
    nodes = np.arange(cells + 1) - 0.5
    squares = np.einsum("ij,j->i", counts, nodes**2 + 1 / 3) + np.einsum("ij,j->i", offsets, 2 * nodes)
    bandwidth = 1.06 * np.sqrt(2 * squares[:, None] / (ordered - 1)) * ordered**-0.2  # in cells
    with_tail = cells * (1 + 3.5 * (n * (n - 1)) ** -0.2)  # room for the kernel beyond the last cell
    length = fft.next_fast_len(int(with_tail) + 2, real=True)
    mass = np.zeros((len(counts), length))  # from node 1 on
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
    return np.where(per_unit > 0, statistic, np.inf)[:, 0]


def _on_all_pairs(d: Array, cells: int) -> Array:
    per_unit = _cells_per_unit(d, cells)
    return _smooth(_from_pairs(d, per_unit, cells), per_unit, d.shape[-1])


def _on_mesh(d: Array, mesh: Mesh) -> Array:
    per_unit = _cells_per_unit(d, mesh.cells)
    return _smooth(_from_lags(d, per_unit, mesh), per_unit, d.shape[-1])


def _coarse_then_fine(d: Array) -> Array:
    """Try the coarse mesh first: where f is nearly flat, it comes within about 2e-6 of the fine one."""
    n = d.shape[-1]
    statistic = _on_mesh(d, COARSE)
    uneven = statistic > NEARLY_FLAT / np.sqrt(n)
    if uneven.any():
        statistic[uneven] = _on_mesh(d[uneven], FINE)
    return statistic


def da(sample: FittedBatch) -> Array:
    """Alizadeh Noughabi's DA statistic for the Laplace distribution.

    It is infinite if all the distances from the centre are equal, which leaves the kernel no width.
    """
    n = sample.n
    distances = np.abs(sample.x - sample.params["mu"])
    compute: Callable[[Array], Array]
    if n <= ALL_PAIRS_UP_TO:
        cells = 512 if n <= 20 else 1024
        rows = max(1, 2**17 // max(n * n // 2, 4 * cells))
        compute = partial(_on_all_pairs, cells=cells)
    elif n <= COARSE_UP_TO and len(distances) > 1:  # a lone sample can afford the fine mesh
        rows = min(16, 2**16 // n)
        compute = _coarse_then_fine
    else:
        rows = 1
        compute = partial(_on_mesh, mesh=FINE)
    return np.concatenate([compute(distances[i : i + rows]) for i in range(0, len(distances), rows)])
