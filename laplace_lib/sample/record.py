"""The one record of what a sample is like."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, is_finite, one_series
from .codes import SuspectCode, suspect_codes
from .dependence import Dependence, find_dependence
from .grid import Frequencies, Grid, find_grid
from .heaps import Heap, TiePattern, find_pile, pile_note
from .humps import Humps, find_humps

MIN_VALUES = 5  # with fewer, a skew-Laplace fit is always on the boundary
SMALL_SAMPLE = 50
NOTABLE_TIES = 0.1
HEAVY_TIES = 0.2
FEW_VALUES = 8  # twice the parameters of the largest family
FAR = 3  # an outlier lies this many times the range of the other values beyond them
HEAP_TOLERANCE = 1e-9  # of the bulk's width: a heap that the user names may be this far from its value


class Weakness(Enum):
    """What about a sample weakens a result. The earlier, the likelier it is why no model fits."""

    CODES = auto()
    PILE = auto()
    FEW_VALUES = auto()
    OUTLIER = auto()
    HUMPS = auto()
    TIES = auto()
    SMALL = auto()


def was_read(x: object) -> bool:
    """Whether the values come from our reader of files, whose notes name any codes for a missing value."""
    return "missing" in getattr(x, "attrs", {})


class NoSuchHeap(ValueError):
    """The value that the user named as the heap is not in the sample."""


@dataclass(frozen=True, eq=False)
class Sample:
    """A checked sample, with what fits, tests and intervals must allow for in it.

    If a heap was set aside, everything but `heap`, `codes`, `whole` and `is_kept` describes the rest.
    """

    values: Array  # in their own order
    sorted: Array
    frequencies: Frequencies
    grid: Grid | None
    dependence: Dependence
    taken_as_exact: bool  # at the user's wish
    whole: Array
    is_kept: Array | slice  # picks `values` from `whole`
    heap: Heap | None = None
    from_a_file: bool = False

    @classmethod
    def of(
        cls,
        x: ArrayLike,
        resolution: object,
        dependence: object,
        fewest: int = MIN_VALUES,
        heap: object = None,
    ) -> Sample:
        """Check a sample, and act on the arguments `resolution`, `dependence` and `heap`."""
        values, (ascending,) = one_series(x, fewest)
        frequencies = Frequencies.of(ascending)
        if found := _heap_to_set_aside(ascending, frequencies, heap, fewest):
            rest = cls._without(found, values, ascending, frequencies, resolution, dependence)
            return replace(rest, from_a_file=was_read(x))
        return cls(
            values=values,
            sorted=ascending,
            frequencies=frequencies,
            grid=find_grid(ascending, frequencies, resolution),
            dependence=find_dependence(values, dependence),
            taken_as_exact=resolution is None,
            whole=values,
            is_kept=slice(None),
            from_a_file=was_read(x),
        )

    @classmethod
    def _without(
        cls,
        heap: Heap,
        values: Array,
        ascending: Array,
        frequencies: Frequencies,
        resolution: object,
        dependence: object,
    ) -> Sample:
        first = frequencies.counts[frequencies.values < heap.value].sum()
        is_kept = (values < ascending[first]) | (values > ascending[first + heap.count - 1])
        rest = cls.of(values[is_kept], resolution, dependence, fewest=2)
        # However fine the grid, the heap's cell can hold much of a density that is steep there.
        grid = None if rest.taken_as_exact else rest.grid or rest.frequencies.grid
        if (
            grid
            and grid.holds(heap.value)
            and grid.cell(heap.value) not in grid.cell(rest.frequencies.values)
        ):
            rest = replace(rest, grid=grid._replace(excluded_cell=int(grid.cell(heap.value))))
        heap = replace(heap, is_code=any(code.value == heap.value for code in suspect_codes(values)))
        return replace(rest, whole=values, is_kept=is_kept, heap=heap)

    @property
    def n(self) -> int:
        return self.values.size

    @property
    def n_distinct(self) -> int:
        return self.frequencies.values.size

    @cached_property
    def pile(self) -> TiePattern | None:
        """How the values pile up, apart from a heap that was set aside."""
        return find_pile(self.frequencies)

    @cached_property
    def humps(self) -> Humps | None:
        if self.pile:  # a hump of its own
            return None
        grid = self.grid or self.frequencies.grid  # even if it is ignored, its gaps are no valleys
        if not grid:
            return find_humps(self.sorted)
        spread = grid.spread_evenly(self.sorted)
        if grid.excluded_cell is not None:  # close it, or it would be a valley
            spread += grid.step / 2 * np.sign(grid.excluded_cell - grid.cell(self.sorted))
        return find_humps(spread)

    @property
    def has_few_values(self) -> bool:
        """Whether a handful of values recur, as ratings do."""
        return self.n_distinct <= min(FEW_VALUES, self.n / 2)

    @property
    def outlier(self) -> float | None:
        """The smallest or the largest value, if it dwarfs all the others."""
        for extreme, others in ((self.sorted[0], self.sorted[1:]), (self.sorted[-1], self.sorted[:-1])):
            if np.abs(others[[0, -1]] - extreme).min() > FAR * np.ptp(others[[0, -1]]):
                return float(extreme)
        return None

    @cached_property
    def codes(self) -> tuple[SuspectCode, ...]:
        """The likely codes for a missing value that the user has not yet been told of."""
        return () if self.from_a_file else suspect_codes(self.whole)

    @cached_property
    def weaknesses(self) -> list[Weakness]:
        """The one list behind the cautions of the report and of the notebooks."""
        outlier = self.outlier if self.n > 2 else None
        found = {
            Weakness.CODES: self.codes,
            Weakness.PILE: self.pile,
            Weakness.FEW_VALUES: self.has_few_values,
            Weakness.OUTLIER: outlier not in (None, *(code.value for code in self.codes)),
            Weakness.HUMPS: not self.codes and self.humps,
            Weakness.TIES: self.frequencies.tied_share > HEAVY_TIES and not (self.pile or self.grid),
            Weakness.SMALL: self.n < SMALL_SAMPLE,
        }
        return [weakness for weakness in Weakness if found[weakness]]

    @property
    def on_piles(self) -> tuple[str, ...]:
        """The notes on values that no fit can follow: codes for a missing value, and piles."""
        on_codes = tuple(f"{code}." for code in self.codes)
        return (*on_codes, pile_note(self.pile)) if self.pile else on_codes

    @property
    def notes(self) -> tuple[str, ...]:
        """What to know about ties and dependence before using a p-value."""
        notes = list(self.on_piles)
        if self.grid and self.grid.strays:
            notes.append(
                f"Values that lie off the grid of {self.grid.step:.6g}, each counted in the cell that holds "
                f"it: {self.grid.strays:,}."
            )
        tied = self.frequencies.tied_share
        if tied > NOTABLE_TIES and not (
            self.pile or self.grid or self.taken_as_exact or self.frequencies.step
        ):
            notes.append(
                f"{tied:.0%} of the values are repeats but lie on no grid; the p-value may be too small."
            )
        return (*notes, *self.dependence.notes)


def check_heap(heap: object) -> None:
    if not (heap is None or is_finite(heap) or (isinstance(heap, str) and heap == "auto")):
        raise ValueError(f'heap must be "auto", None or the value to set aside, not {heap!r}.')


def _heap_to_set_aside(ascending: Array, frequencies: Frequencies, heap: object, fewest: int) -> Heap | None:
    """Act on the argument `heap`. One that is found is left in if too little would remain."""
    if heap is None:
        return None
    check_heap(heap)

    def leaves_enough(found: Heap) -> bool:
        return found.total - found.count >= fewest and frequencies.values.size > 2

    if not isinstance(heap, Real):
        pile = find_pile(frequencies)
        return pile if isinstance(pile, Heap) and leaves_enough(pile) else None
    value = float(heap)
    named = Heap.at(frequencies, int(np.abs(frequencies.values - value).argmin()))
    bulk = np.ptp(np.quantile(ascending, [0.1, 0.9]))
    if abs(named.value - value) > max(HEAP_TOLERANCE * bulk, 2 * np.spacing(abs(value))):
        raise NoSuchHeap(
            f"heap is {value:.12g}, but no value equals that; the nearest is {named.value:.17g}."
        )
    if not leaves_enough(named):
        raise ValueError(
            f"{named}, which leaves too little to fit: that takes {fewest} other values, not all equal."
        )
    return named
