"""The grid to which a sample was rounded: find it, and decide whether it matters."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import NamedTuple

import numpy as np

from .._checks import Array

# Rounding shifts an EDF statistic in proportion to n (step / scale)². Below this it is lost in the noise.
NEGLIGIBLE = 0.05
TIES_THAT_MATTER = 1 / 3  # with this share of repeats, a grid matters however fine it is


class Grid(NamedTuple):
    """Evenly spaced values, each at the middle of the cell that is rounded to it."""

    origin: float
    step: float
    hole: int | None = None  # the cell of a heap that was set aside, in which no value can fall

    @classmethod
    def through(cls, x: Array, step: object) -> Grid:
        """Return the grid with this step on which a sorted sample lies."""
        if not isinstance(step, Real) or isinstance(step, bool) or not 0 < float(step) < np.inf:
            raise ValueError(f"resolution must be a positive number or None, not {step!r}.")
        grid = cls(float(x[x.size // 2]), float(step))
        if not grid.holds(x).all():
            raise ValueError(f"The values do not lie on a grid of {grid.step:g}; check the resolution.")
        return grid

    def holds(self, x: Array | float) -> Array:
        """Return whether each value lies on the grid."""
        return np.abs((x - self.origin) / self.step - self.cell(x)) <= 0.05

    def cell(self, x: Array | float) -> Array:
        """Return the number of each value's cell, counted from the origin's."""
        return np.round((x - self.origin) / self.step)

    def lower_edge(self, cell: Array) -> Array:
        return self.origin + self.step * (cell - 0.5)

    def spread(self, x: Array, rng: np.random.Generator) -> Array:
        """Move each value to a random place in its cell, and sort them."""
        return np.sort(self.lower_edge(self.cell(x)) + self.step * rng.random(x.shape))

    def spread_evenly(self, x: Array) -> Array:
        """Lay each run of ties in a sorted sample out evenly over its cell."""
        cells, first, counts = np.unique(self.cell(x), return_index=True, return_counts=True)
        places = (np.arange(x.size) - first.repeat(counts) + 0.5) / counts.repeat(counts)
        return self.lower_edge(cells.repeat(counts)) + self.step * places


@dataclass(frozen=True, eq=False)
class Frequencies:
    """The distinct values of a sample, in ascending order, and how often each occurs."""

    values: Array
    counts: Array

    @classmethod
    def of(cls, x: Array) -> Frequencies:
        """Tabulate a sorted sample. Values that differ by floating-point dust count as one."""
        bulk = x[-1 - x.size // 10] - x[x.size // 10]
        dust = np.maximum(2 * np.spacing(np.abs(x[1:])), 1e-10 * bulk)
        starts = np.r_[0, np.flatnonzero(np.diff(x) > dust) + 1]
        counts = np.diff(starts, append=x.size)
        return cls(x[starts + counts // 2], counts)

    @property
    def tied_share(self) -> float:
        """The share of the values that repeat an earlier one."""
        return 1 - self.values.size / self.counts.sum()

    @cached_property
    def step(self) -> float | None:
        """The step of the grid on which the values lie, if there is one and some of them are tied."""
        gaps = np.diff(self.values)
        if not gaps.size or not self.tied_share:
            return None
        steps = (_refined_step(gaps, gaps.min() / parts) for parts in range(1, 6))
        return next(filter(None, steps), None)


def _refined_step(gaps: Array, step: float) -> float | None:
    """Return the step, made more exact, if every gap is a multiple of it."""
    for reach in (3, 30, 1000):  # short gaps sharpen the step before the long ones are judged by it
        short = gaps[gaps < reach * max(step, gaps.min())]
        cells = np.round(short / step)
        if cells.min() == 0:
            return None
        step = short.sum() / cells.sum()
        if np.abs(short / step - cells).max() > 0.02:
            return None
    return float(step)


def find_grid(x: Array, frequencies: Frequencies, resolution: object) -> Grid | None:
    """Act on the argument `resolution` for a sorted sample: return the grid to allow for, if any."""
    if resolution is None:
        return None
    if isinstance(resolution, Real):
        return Grid.through(x, resolution)
    if not isinstance(resolution, str) or resolution != "auto":
        raise ValueError(f'resolution must be "auto", None or a positive number, not {resolution!r}.')
    step = frequencies.step
    if step is None:
        return None
    centre = float(x[x.size // 2])
    winsorised = x.clip(x[x.size // 20], x[-1 - x.size // 20])
    scale = np.abs(winsorised - centre).mean()
    if x.size * step**2 < NEGLIGIBLE * scale**2 and frequencies.tied_share < TIES_THAT_MATTER:
        return None
    return Grid(centre, step)
