"""The one record of what a sample is like."""

from __future__ import annotations

from dataclasses import dataclass

from numpy.typing import ArrayLike

from .._checks import Array, one_series
from .dependence import Dependence, find_dependence
from .grid import Frequencies, Grid, find_grid

MIN_VALUES = 5  # with fewer, a skew-Laplace fit is always on the boundary
SMALL_SAMPLE = 50
NOTABLE_TIES = 0.1
HEAVY_TIES = 0.2


@dataclass(frozen=True, eq=False)
class Sample:
    """A checked sample, with what fits, tests and intervals must allow for in it."""

    values: Array  # in their own order
    sorted: Array
    frequencies: Frequencies
    grid: Grid | None
    dependence: Dependence
    taken_as_exact: bool  # at the user's wish

    @classmethod
    def of(cls, x: ArrayLike, resolution: object, dependence: object, fewest: int = MIN_VALUES) -> Sample:
        """Check a sample, and act on the arguments `resolution` and `dependence`."""
        values, (ascending,) = one_series(x, fewest)
        frequencies = Frequencies.of(ascending)
        return cls(
            values=values,
            sorted=ascending,
            frequencies=frequencies,
            grid=find_grid(ascending, frequencies, resolution),
            dependence=find_dependence(values, dependence),
            taken_as_exact=resolution is None,
        )

    @property
    def n(self) -> int:
        return self.values.size

    @property
    def n_distinct(self) -> int:
        return self.frequencies.values.size

    @property
    def notes(self) -> tuple[str, ...]:
        """What to know about ties and dependence before using a p-value."""
        notes = []
        tied = self.frequencies.tied_share
        if tied > NOTABLE_TIES and not (self.grid or self.taken_as_exact or self.frequencies.step):
            notes.append(
                f"{tied:.0%} of the values are repeats but lie on no grid; the p-value may be too small."
            )
        return (*notes, *self.dependence.notes)
