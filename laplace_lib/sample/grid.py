"""The grid to which a sample was rounded: find it, and decide whether it matters."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from .._checks import Array, is_finite

# Rounding shifts an EDF statistic in proportion to n (step / scale)². Below this it is lost in the noise.
NEGLIGIBLE = 0.05
TIES_THAT_MATTER = 1 / 3  # with this share of repeats, a grid matters however fine it is
VALUES_PER_STRAY = 20  # with more values off a grid than one in this many, they show a finer grid or none
FEW_STRAYS = 3  # distinct values, in a sample of up to a few hundred; beyond, one in a hundred
FEW_TIES = 0.05  # a grid that leaves a smaller share of repeats is too fine to be sought among strays
PARTS = np.arange(1, 6)  # a short gap is taken to span at most five steps
ROUNDING_ERROR = 1e-10  # of the bulk's width: arithmetic can leave equal values this far apart
ISOLATION = 1e5  # such values are this many times as far from any other as from each other
# Values that were converted to other units and rounded again:
FEWEST_CONVERTED = 7  # distinct values; fewer can be nearly evenly spaced by chance
EMPTY_BY_CHANCE = 1e-4  # the finer cells between them must be less likely than this to have stayed empty
BLUR = 0.75  # in finer steps: a half for the second rounding, the rest for the error of the estimated grid


class Grid(NamedTuple):
    """Evenly spaced values, each at the middle of the cell that is rounded to it."""

    origin: float
    step: float
    excluded_cell: int | None = None  # the cell of a heap that was set aside, in which no value can fall
    strays: int = 0  # how many of the sample's values lie off the grid; each counts in the cell that holds it
    blur: float = 0  # how far a second rounding, in other units, may have moved a value

    def holds(self, x: Array | float) -> Array:
        """Return whether each value lies on the grid."""
        return np.abs((x - self.origin) / self.step - self.cell(x)) <= max(0.05, self.blur / self.step)

    def cell(self, x: Array | float) -> Array:
        """Return the number of each value's cell, counted from the origin's. A cell holds its upper edge."""
        nearest = np.round((x - self.origin) / self.step)
        if not self.strays:
            return nearest
        # A half unit lies on an edge, so the very numbers that serve as edges must decide its side.
        return nearest + (x > self.lower_edge(nearest + 1)) - (x <= self.lower_edge(nearest))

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
        gaps = np.diff(x)
        apart = gaps > ROUNDING_ERROR * (x[-1 - x.size // 10] - x[x.size // 10])
        if gaps[~apart].any():  # where a density is unbounded, true values are as close, but not isolated
            edges = np.flatnonzero(np.r_[True, apart, True])
            around = np.r_[np.inf, gaps[apart], np.inf]
            widths = x[edges[1:] - 1] - x[edges[:-1]]
            crowded = widths > np.minimum(around[:-1], around[1:]) / ISOLATION
            apart |= crowded.repeat(np.diff(edges))[1:]
        apart &= gaps > 2 * np.spacing(np.abs(x[1:]))
        edges = np.flatnonzero(np.r_[True, apart, True])
        middles = (edges[:-1] + edges[1:]) // 2
        return cls(x[middles], np.diff(edges))

    @property
    def tied_share(self) -> float:
        """The share of the values that repeat an earlier one."""
        return 1 - self.values.size / self.counts.sum()

    @property
    def step(self) -> float | None:
        """The step of the grid on which the values lie, if there is one and some of them are tied."""
        return self.grid.step if self.grid else None

    @cached_property
    def grid(self) -> Grid | None:
        """The coarsest grid that holds the values but for a few strays, if some of them are tied."""
        gaps = np.diff(self.values)
        if not gaps.size or not self.tied_share:
            return None
        # A heap lies on some grid of any step, so it is no evidence for one.
        most_strays = (self.counts.sum() - self.counts.max()) // VALUES_PER_STRAY
        grids = (self._grid_near(step, max(most_strays, 1), every_gap=True) for step in gaps.min() / PARTS)
        finest = next(filter(None, grids), None)
        if self.tied_share < FEW_TIES:
            return finest

        # A stray splits a gap, so the shortest may be no step. The usual gaps are still whole steps.
        commonest = np.sort(self.values[np.argsort(-self.counts, kind="stable")[:3]])
        tied_gaps = gaps.repeat(np.minimum(self.counts[:-1], self.counts[1:]) - 1)
        usual = np.r_[np.diff(commonest), np.quantile(np.r_[gaps, tied_gaps], 0.5, method="lower")]
        steps = np.unique(usual[:, None] / PARTS)[::-1]
        coarser = steps[steps > 1.5 * finest.step] if finest else steps
        grids = (self._grid_near(step, most_strays, every_gap=False) for step in coarser)
        grid = next(filter(None, grids), finest)
        return self._before_conversion(grid, most_strays) or grid

    def _before_conversion(self, found: Grid | None, most_strays: int) -> Grid | None:
        """Return the grid of values that were converted and rounded again, as whole knots to 0.1 m/s are.

        Their gaps come in two sizes, which differ by the finer step.
        """
        if self.values.size < FEWEST_CONVERTED:
            return None
        gaps = np.diff(self.values)
        differences = np.diff(np.sort(gaps))
        differences = differences[differences > 1e-3 * np.median(gaps)]
        fine = found.step if found else differences.min(initial=np.inf)
        repeats = np.minimum(self.counts[:-1], self.counts[1:]) - 1
        # Each repeat beside a gap could as well have fallen into it.
        surprises = repeats * np.log(np.round(gaps / fine).clip(1))
        if not _is_beyond_chance(surprises):
            return None

        usual = np.quantile(gaps.repeat(repeats), 0.5, method="lower")
        single = np.abs(gaps - usual) < 1.5 * fine
        rough = np.average(gaps[single], weights=repeats[single])
        cells = np.r_[0, np.round((gaps - fine / 2) / rough).clip(1).cumsum()]
        shares = self.counts.cumsum() / self.counts.sum()
        first, middle, last = np.searchsorted(shares, [0.1, 0.5, 0.9])
        cells -= cells[middle]
        offsets = self.values - self.values[middle]
        reach = max(-cells[first], cells[last], FEWEST_CONVERTED // 2)
        near = np.abs(cells) <= reach
        if np.count_nonzero(near) <= max(reach, 3):  # most cells of the bulk are empty
            return None
        for widening in (2, 4, np.inf, np.inf):  # the bulk sharpens the step before the tails are counted
            step, shift = np.polyfit(cells[near], offsets[near], 1)
            cells = np.round((offsets - shift) / step)
            near = np.abs(cells) <= widening * reach
        grid = Grid(float(self.values[middle] + shift), float(step), blur=float(BLUR * fine))

        # Almost anything is near a grid that is little coarser, so this one must account for the gaps.
        spans = np.diff(cells)
        errors = (offsets - step * cells)[first : last + 1]
        fits_the_bulk = spans[first:last].all() and np.ptp(errors) <= (0.5 + BLUR) * fine
        if not fits_the_bulk or not _is_beyond_chance(np.where(spans == 1, surprises, 0)):
            return None
        return self._with_strays(grid, most_strays)

    def _with_strays(self, grid: Grid, most_strays: int) -> Grid | None:
        """Count the values that stray from a grid, and return None if they are too many."""
        held = grid.holds(self.values)
        firsts = np.flatnonzero(np.diff(grid.cell(self.values[held]), prepend=-np.inf))
        on_grid = np.maximum.reduceat(self.counts[held], firsts)  # a cell has one value that is on the grid
        strays = int(self.counts.sum() - on_grid.sum())
        too_many = strays > most_strays or self.values.size - on_grid.size > self._most_distinct_strays
        if too_many or (strays and on_grid.size < 3):  # any two values lie on a grid
            return None
        return grid._replace(strays=strays)

    @property
    def _most_distinct_strays(self) -> int:
        return max(FEW_STRAYS, self.counts.sum() // 100)

    def _grid_near(self, step: float, most_strays: int, *, every_gap: bool) -> Grid | None:
        """Return the grid of about this step, unless too many values stray from it.

        With `every_gap`, only a far value may stray.
        """
        most_distinct = min(most_strays, self._most_distinct_strays)
        gaps = np.diff(self.values)
        for reach in (3, 30, 1000):  # short gaps sharpen the step before the long ones are judged by it
            short = np.flatnonzero(gaps < reach * max(step, gaps.min()))
            cells = np.round(gaps[short] / step)
            slack = 0.1 if reach == 3 and every_gap else 0.02  # one gap gives the step only roughly
            fitting = np.abs(gaps[short] / step - cells) <= slack
            whole = fitting & (cells > 0)
            if not whole.any() or np.count_nonzero(~whole) > (0 if every_gap else 2 * most_distinct):
                return None
            step = float(gaps[short[fitting]].sum() / cells[fitting].sum())

        # The median may be a stray itself, so the origin is the nearest value beside a whole gap.
        middle = np.searchsorted(self.counts.cumsum(), self.counts.sum() // 2, side="right")
        ends = np.r_[short[whole], short[whole] + 1]
        origin = float(self.values[ends[np.abs(ends - middle).argmin()]])
        return self._with_strays(Grid(origin, step), most_strays)


def _is_beyond_chance(surprises: Array) -> bool:
    """Judge the gaps by their negative log chances. The worst may be a heap that was set aside."""
    return bool(surprises.sum() - surprises.max() > -np.log(EMPTY_BY_CHANCE))


def _named_grid(x: Array, frequencies: Frequencies, step: Any) -> Grid:
    """Return the grid with this step on which a sorted sample lies."""
    if not is_finite(step) or step <= 0:
        raise ValueError(f"resolution must be a positive number or None, not {step!r}.")
    values = frequencies.values
    grid = Grid(float(x[x.size // 2]), float(step))
    is_held = grid.holds(values).all()
    if not is_held and (found := frequencies.grid) and found.blur:
        offsets = values - grid.step * found.cell(values)
        grid = Grid(float(offsets.mean()), grid.step, blur=found.blur)
        is_held = np.abs(offsets - grid.origin).max() <= grid.blur
    # Under a step far too long, all the values are close to one point of the grid, or to two.
    occupied = np.unique(grid.cell(values)).size
    if not is_held or occupied == 1 or (occupied == 2 and values.size > occupied + FEW_STRAYS):
        raise ValueError(
            f"The values do not lie on a grid of {grid.step:g}; check the resolution. "
            "It is the step between possible values, such as 0.01 for two decimals."
        )
    return grid


def find_grid(x: Array, frequencies: Frequencies, resolution: object) -> Grid | None:
    """Act on the argument `resolution` for a sorted sample: return the grid to allow for, if any."""
    if resolution is None:
        return None
    if isinstance(resolution, Real):
        return _named_grid(x, frequencies, resolution)
    if not isinstance(resolution, str) or resolution != "auto":
        raise ValueError(f'resolution must be "auto", None or a positive number, not {resolution!r}.')
    grid = frequencies.grid
    if grid is None:
        return None
    centre = float(x[x.size // 2])
    winsorised = x.clip(x[x.size // 20], x[-1 - x.size // 20])
    scale = np.abs(winsorised - centre).mean()
    if x.size * grid.step**2 < NEGLIGIBLE * scale**2 and frequencies.tied_share < TIES_THAT_MATTER:
        return None
    return grid
