"""Find the grid to which a sample was rounded, and whether it matters."""

from numbers import Real
from typing import NamedTuple

import numpy as np

from .._checks import Array

# Rounding shifts an EDF statistic in proportion to n (step / scale)². Below this it is lost in the noise.
NEGLIGIBLE = 0.05
HEAVY_TIES = 1 / 3


class Grid(NamedTuple):
    origin: float
    step: float

    @classmethod
    def through(cls, x: Array, step: object) -> "Grid":
        """The grid with this step on which a sorted sample lies."""
        if not isinstance(step, Real) or isinstance(step, bool) or not 0 < float(step) < np.inf:
            raise ValueError(f"resolution must be a positive number or None, not {step!r}.")
        grid = cls(float(x[x.size // 2]), float(step))
        if np.abs((x - grid.origin) / grid.step - grid.cell(x)).max() > 0.05:
            raise ValueError(f"The values do not lie on a grid of {grid.step:g}; check the resolution.")
        return grid

    def cell(self, x: Array) -> Array:
        return np.round((x - self.origin) / self.step)

    def lower_edge(self, cell: Array) -> Array:
        return self.origin + self.step * (cell - 0.5)

    def spread(self, x: Array, rng: np.random.Generator) -> Array:
        """Each value at a random place in its cell, sorted."""
        return np.sort(self.lower_edge(self.cell(x)) + self.step * rng.random(x.shape))

    def spread_evenly(self, x: Array) -> Array:
        """A sorted sample with each run of ties laid out evenly over its cell."""
        cells, first, counts = np.unique(self.cell(x), return_index=True, return_counts=True)
        places = (np.arange(x.size) - first.repeat(counts) + 0.5) / counts.repeat(counts)
        return self.lower_edge(cells.repeat(counts)) + self.step * places

    def edges_around(self, x: Array) -> Array:
        """Both edges of every cell that holds a value."""
        occupied = np.unique(self.cell(x))
        return self.lower_edge(np.union1d(occupied, occupied + 1))


def _gaps(x: Array) -> Array:
    """Gaps between the distinct values of a sorted sample, ignoring floating-point dust."""
    gaps, bulk = np.diff(x), x[-1 - x.size // 10] - x[x.size // 10]
    return gaps[gaps > np.maximum(2 * np.spacing(np.abs(x[1:])), 1e-10 * bulk)]


def tied_share(x: Array) -> float:
    """The share of a sorted sample that repeats an earlier value."""
    return 1 - (_gaps(x).size + 1) / x.size


def _on_grid(gaps: Array, step: float) -> float | None:
    """The step, refined, if every gap is a multiple of it."""
    for reach in (3, 30, 1000):  # short gaps sharpen the step before the long ones are judged by it
        short = gaps[gaps < reach * max(step, gaps.min())]
        cells = np.round(short / step)
        if cells.min() == 0:
            return None
        step = short.sum() / cells.sum()
        if np.abs(short / step - cells).max() > 0.02:
            return None
    return float(step)


def _detect(x: Array) -> float | None:
    gaps = _gaps(x)
    if not 0 < gaps.size < x.size - 1:
        return None
    return next(filter(None, (_on_grid(gaps, gaps.min() / parts) for parts in range(1, 6))), None)


def find_grid(x: Array, resolution: object) -> tuple[Grid | None, list[str]]:
    """The grid to allow for in a sorted sample, if any, and what to tell the user if ties lie on none."""
    if resolution is None:
        return None, []
    if isinstance(resolution, Real):
        return Grid.through(x, resolution), []
    if not isinstance(resolution, str) or resolution != "auto":
        raise ValueError(f'resolution must be "auto", None or a positive number, not {resolution!r}.')
    centre, tied, step = float(x[x.size // 2]), tied_share(x), _detect(x)
    if step is None:
        warning = f"{tied:.0%} of the values are repeats but lie on no grid; the p-value may be too small."
        return None, [warning] if tied > 0.1 else []
    scale = np.abs(x.clip(x[x.size // 20], x[-1 - x.size // 20]) - centre).mean()
    if x.size * step**2 < NEGLIGIBLE * scale**2 and tied < HEAVY_TIES:
        return None, []
    return Grid(centre, step), []
