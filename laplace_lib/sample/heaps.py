"""Find where values pile up: a heap at one value, several heaps, round numbers, or price ticks.

A density with a point at its peak gains from every value that sits on it, so a pile makes a Laplace win
whatever the other values look like.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from .._checks import Array
from .grid import Frequencies, Grid

DETECTION_LEVEL = 0.002  # for each place where a heap is to be expected, and for all other places together
FEWEST_IN_A_HEAP = 5
SMALLEST_SHARE = 0.01
# A value is compared with the nearest values on either side: this share of the others, or this many.
WINDOW_SHARE = 0.05
FEWEST_IN_A_WINDOW = 10
STEEPEST_PEAK = 2  # a Laplace peak exceeds a window that holds a share q of the values by less than 1 + 2q
STEEPEST_START = 1.5  # a further factor where a density starts at 0, as it can be unbounded there
COARSE = 0.25  # if the two neighbours hold this share of the others, a heap cannot be told from a peak
ROUND_MULTIPLES = (5, 10, 20, 25, 50, 100)  # of the grid's step
ROUND_EXCESS = 1.5  # a smaller preference for round numbers is not worth a caution
MOST_NAMED = 4


@dataclass(frozen=True)
class Heap:
    """One value that occurs far more often than its neighbours."""

    value: float
    count: int
    total: int
    is_lowest: bool
    is_highest: bool
    is_code: bool = False  # for a missing value, by the look of it

    @classmethod
    def at(cls, frequencies: Frequencies, index: int) -> Heap:
        return cls(
            value=float(frequencies.values[index]) + 0.0,  # never -0
            count=int(frequencies.counts[index]),
            total=int(frequencies.counts.sum()),
            is_lowest=index == 0,
            is_highest=index == frequencies.values.size - 1,
        )

    @property
    def share(self) -> float:
        return self.count / self.total

    @property
    def cuts_off(self) -> bool:
        """Whether it looks like a ceiling or a detection limit. Zeros at an end are true zeros."""
        return (self.is_lowest or self.is_highest) and self.value != 0 and not self.is_code

    def __str__(self) -> str:
        return f"{self.count:,} of the {self.total:,} values ({self.share:.1%}) are exactly {self.value:.12g}"

    @property
    def caution(self) -> str:
        return (
            f"There is a heap: {self}. No continuous model allows for that, and it flatters those with a "
            "sharp peak. The report can set one heap aside."
        )


@dataclass(frozen=True)
class SeveralHeaps:
    heaps: tuple[Heap, ...]  # the largest first

    def __str__(self) -> str:
        values = ", ".join(f"{each.value:.12g}" for each in self.heaps[:MOST_NAMED])
        return f"the values pile up at several places ({values}{', …' * (len(self.heaps) > MOST_NAMED)})"

    @property
    def caution(self) -> str:
        return "No model here describes several heaps, and a sharp peak gains by sitting on one."


@dataclass(frozen=True)
class RoundNumbers:
    """More values at the multiples of a round number than beside them, as when people estimate."""

    multiple: float
    share: float
    expected_share: float

    def __str__(self) -> str:
        return (
            f"the values pile up on round numbers ({self.share:.0%} are multiples of {self.multiple:.6g}, "
            f"where {self.expected_share:.0%} would be expected)"
        )

    @property
    def caution(self) -> str:
        return "No model here describes that. Quote the sample's own quantiles, which need no model."


@dataclass(frozen=True)
class Ticks:
    """Zeros with an empty gap on either side: small changes of a price were rounded to none."""

    zeros: Heap

    def __str__(self) -> str:
        return "the values look like the returns of prices in whole cents"

    @property
    def caution(self) -> str:
        return (
            f"{self.zeros}, with an empty gap on either side. Small moves were rounded to none, so it would "
            "be wrong to set the zeros aside. Study the changes over longer spans, such as weeks."
        )


TiePattern = Heap | SeveralHeaps | RoundNumbers | Ticks


def pile_note(pile: TiePattern) -> str:
    """Say what was found, and what it does to the analysis."""
    if isinstance(pile, Heap):
        return pile.caution
    finding = str(pile)
    return f"{finding[0].upper()}{finding[1:]}. {pile.caution}"


def ties_note(frequencies: Frequencies) -> str:
    """Name the values that are repeated most often, with their counts."""
    counts = frequencies.counts
    tied = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts > 1)]
    heaps = [Heap.at(frequencies, index) for index in tied[:MOST_NAMED].tolist()]
    named = [f"{heap.count:,} are exactly {heap.value:.12g}" for heap in heaps]
    if tied.size > MOST_NAMED:
        named.append(f"{counts[tied[MOST_NAMED:]].sum():,} more are tied elsewhere")
    *others, last = named or ["none are tied"]
    return f"Of the {counts.sum():,} values, {', '.join(others)}{' and ' * bool(others)}{last}."


def _poisson_ratio_pvalue(count: Array | int, other: Array | int, ratio: Array | float) -> Array:
    """Return the p-value for a Poisson count's being at most `ratio` times another in expectation."""
    return special.bdtrc(count - 1, count + other, ratio / (ratio + 1))


def _against_next_values(
    places: Array, counts: Array, weights: Array, candidates: Array, allowance: Array
) -> Array:
    """Compare each candidate with the mean count in a window on its right, and return the p-values."""
    others = counts.sum() - counts[candidates]
    wanted = np.maximum(WINDOW_SHARE * others, FEWEST_IN_A_WINDOW)
    reached = counts.cumsum()
    last = np.searchsorted(reached, reached[candidates] + wanted).clip(max=counts.size - 1)
    width = places[last] - places[candidates]
    ratio = allowance * (1 + STEEPEST_PEAK * (reached[last] - reached[candidates]) / others)
    in_window = weights.cumsum()[last] - weights.cumsum()[candidates]
    pvalues = _poisson_ratio_pvalue(weights[candidates], in_window, ratio / width.clip(1))
    return np.where(width > 0, pvalues, 0)


def _heaps(frequencies: Frequencies) -> list[Heap]:
    """Return every value that stands out from its neighbours on both sides, the commonest first."""
    counts = frequencies.counts
    candidates = np.flatnonzero(counts >= max(FEWEST_IN_A_HEAP, SMALLEST_SHARE * counts.sum()))
    if frequencies.grid:
        places = frequencies.grid.cell(frequencies.values)
        weights = counts
    else:  # without a grid there are no empty cells to count, so repeats are compared with repeats
        places = np.arange(counts.size)
        weights = counts - 1

    adjacent = np.diff(places) <= 1
    beside = np.r_[0, weights[:-1] * adjacent] + np.r_[weights[1:] * adjacent, 0]
    candidates = candidates[beside[candidates] <= COARSE * (counts.sum() - counts[candidates])]
    mirrored = counts.size - 1 - candidates
    is_zero = frequencies.values[candidates] == 0
    is_an_end = (candidates == 0) | (mirrored == 0)
    allowance = np.where(is_zero & is_an_end, STEEPEST_START, 1)
    on_right = _against_next_values(places, counts, weights, candidates, allowance)
    on_left = _against_next_values(-places[::-1], counts[::-1], weights[::-1], mirrored, allowance)
    level = np.where(is_zero | is_an_end, DETECTION_LEVEL, DETECTION_LEVEL / counts.size)
    standing_out = candidates[np.maximum(on_left, on_right) < level]
    heaps = [Heap.at(frequencies, index) for index in standing_out.tolist()]
    return sorted(heaps, key=lambda heap: -heap.count)


def _round_numbers(frequencies: Frequencies) -> RoundNumbers | None:
    """Compare the counts at round numbers with those a step away, in the spirit of Whipple's index."""
    grid = frequencies.grid
    counts = frequencies.counts
    commonest = frequencies.values[counts.argmax()]
    if not grid or not (from_zero := Grid(0, grid.step, blur=grid.blur)).holds(commonest):
        return None
    cells = from_zero.cell(frequencies.values)
    found = {}
    for multiple in ROUND_MULTIPLES:
        remainder = cells % multiple
        nearest = np.round(cells / multiple)
        away = nearest != nearest[counts.argmax()]  # one peak or heap is no evidence
        on_round = counts[away & (remainder == 0)]
        beside = max(counts[away & (remainder == each)].sum() for each in (1, multiple - 1))
        share = counts[remainder == 0].sum() / counts.sum()
        is_common = on_round.size > 1 and share > ROUND_EXCESS / multiple
        if is_common and _poisson_ratio_pvalue(on_round.sum(), beside, ROUND_EXCESS) < DETECTION_LEVEL:
            strength = (on_round.sum() - ROUND_EXCESS * beside) / np.sqrt(on_round.sum() + beside)
            found[strength] = RoundNumbers(multiple * grid.step, share, 1 / multiple)
    return found[max(found)] if found else None


def _lies_in_a_gap(heap: Heap, frequencies: Frequencies) -> bool:
    """Whether the space around a heap would hold many values, at the density of the nearest quarter."""
    if heap.is_lowest or heap.is_highest:
        return False
    distances = np.sort(np.abs(frequencies.values - heap.value).repeat(frequencies.counts))[heap.count :]
    quarter = distances.size // 4
    gap = distances[0] - (frequencies.step or 0)
    return bool(quarter * gap > max(7, heap.count / 10) * (distances[quarter] - gap))


def _is_off_the_others_grid(heap: Heap, frequencies: Frequencies) -> bool:
    """Whether it is a value such as an imputed mean, beside which every rounded value looks like a heap."""
    is_other = frequencies.values != heap.value
    grid = Frequencies(frequencies.values[is_other], frequencies.counts[is_other]).grid
    return grid is not None and not grid.holds(heap.value)


def find_pile(frequencies: Frequencies) -> TiePattern | None:
    """Return how the values pile up beyond what rounding explains, if they do."""
    if frequencies.counts.max() < FEWEST_IN_A_HEAP or frequencies.values.size < 2:
        return None
    heaps = _heaps(frequencies)
    round_numbers = _round_numbers(frequencies)
    if not heaps:
        return round_numbers
    largest = heaps[0]
    if largest.value == 0 and not round_numbers and _lies_in_a_gap(largest, frequencies):
        return Ticks(largest)
    if (len(heaps) == 1 and not round_numbers) or _is_off_the_others_grid(largest, frequencies):
        return largest
    runner_up = np.partition(frequencies.counts, -2)[-2] if round_numbers else heaps[1].count
    if _poisson_ratio_pvalue(largest.count, runner_up, 2) < DETECTION_LEVEL:
        return largest
    return round_numbers or SeveralHeaps(tuple(heaps))
