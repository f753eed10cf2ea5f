"""The ledger: every printed number beside its computed value, with a verdict and what that rests on."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import product
from math import inf, isnan, nan, sqrt
from typing import Any, NamedTuple

import pandas as pd

from .._files import bundled
from .noise import Simulated

FIRST_COLUMNS = ["paper", "item", "row", "column", "printed", "computed", "tolerance", "verdict", "note"]
COLUMNS = [*FIRST_COLUMNS, "basis"]  # the first release wrote no basis
STANDARD_ERRORS = 4
# The root mean square of a table's z-scores is near 1 if the table is right, and 2.2 if every cell is off by
# two standard errors. Ten independent cells of a right table pass 99 times in 100; fewer are judged singly.
LARGEST_TABLE_Z = 1.5
FEWEST_TABLE_CELLS = 10
Values = Mapping[Any, Any]  # by row, or by row and column; a number, a Simulated or a Rounded


def _digits(printed: str) -> Decimal:
    return Decimal(printed.strip("<> %"))


class Rounded(NamedTuple):
    """A value with the range that is open to it: by the rounding of printed inputs, or on a flat maximum."""

    value: float
    low: float
    high: float


def _value(result: Any) -> Any:
    return result.value if isinstance(result, Simulated | Rounded) else result


class Comparison(NamedTuple):
    """One computed value against the printed one."""

    value: float = nan
    tolerance: float = nan
    within: bool = False
    z: float | None = None  # the difference in standard errors, if the value is simulated
    basis: str = ""
    departure: str = ""
    label: str = ""  # a few words for it, to head a table's row or column


@dataclass
class Entry:
    """One printed number, with the values computed for it and its verdict."""

    printed: str
    paper_replications: int | None = None
    described: Comparison | None = None
    attempts: list[Comparison] = field(default_factory=list)  # departures from the method, in order
    earned_by: Comparison | None = None  # the attempt that explains it
    remarks: list[str] = field(default_factory=list)
    rests_on: tuple[str, str] | None = None
    verdict: str = ""  # empty until it is judged
    basis: str = ""
    notes: list[str] = field(default_factory=list)

    @property
    def number(self) -> float:
        return float(_digits(self.printed))

    @property
    def unit(self) -> float:
        """One unit in the last printed digit."""
        return 10.0 ** int(_digits(self.printed).as_tuple().exponent)

    @property
    def computed(self) -> float:
        return self.described.value if self.described else nan

    @property
    def tolerance(self) -> float:
        return self.described.tolerance if self.described else nan

    def written(self, value: float, more_digits: int = 1) -> str:
        """Format a value like the printed one."""
        if not abs(value) < 1e5:
            return "none" if pd.isna(value) else f"{value:.3g}"
        _, digits, exponent = _digits(self.printed).as_tuple()
        if "e" in self.printed:
            spec = f".{len(digits) - 1 + more_digits}e"
        elif self.printed[0] in "<>" and not more_digits:  # a bound has no digits to match
            spec = ".2g"
        else:
            spec = f"z.{more_digits - int(exponent)}f"
        return format(value, spec) + ("%" if self.printed.endswith("%") else "")

    def judge(self, result: Any) -> Comparison:
        """Compare a computed value with the printed one.

        The tolerance is a unit in the last printed digit, plus four standard errors of the difference,
        or plus as far as the rounding of printed inputs can move the value towards the printed one.
        """
        scale = 100 if self.printed.endswith("%") else 1
        is_simulated = isinstance(result, Simulated)
        value = float(f"{scale * float(_value(result)):.7g}")
        excess = value - self.number
        miss = {"<": max(excess, 0), ">": max(-excess, 0)}.get(self.printed[0], abs(excess))
        se = 0.0
        z = None
        if is_simulated and result.se:
            if not self.paper_replications:
                raise ValueError("A simulated number needs paper_replications.")
            se = scale * result.se * sqrt(1 + result.replications / self.paper_replications)
        if is_simulated:
            z = miss / sqrt(se**2 + self.unit**2 / 12)  # rounding for print adds a uniform error
        leeway = STANDARD_ERRORS * se
        if isinstance(result, Rounded):
            leeway = scale * abs(result.value - (result.low if excess > 0 else result.high))
        tolerance = float(f"{self.unit + leeway:.4g}")
        return Comparison(value, tolerance, miss <= tolerance * (1 + 1e-9), z)

    def outcome_of(self, attempt: Comparison) -> str:
        """Return the note on an attempt."""
        return f"{attempt.departure}: {self.written(attempt.value)}, tolerance {attempt.tolerance:.2g}."


class TableScore(NamedTuple):
    """The root mean square of a simulated table's z-scores."""

    described: float
    after_departures: float  # each cell by the last departure tried on it; nan if none was tried


def _root_mean_square(comparisons: list[Comparison]) -> float:
    mean_square = sum((each.z or 0) ** 2 for each in comparisons) / len(comparisons)
    return inf if isnan(mean_square) else sqrt(mean_square)


def _settle(entry: Entry, described: Comparison, table: TableScore | None, statistic_holds: bool) -> None:
    """Give an entry its verdict. `table` is the score of the simulated table that it is a cell of."""
    table_fails = table is not None and table.described > LARGEST_TABLE_Z
    entry.earned_by = None
    if described.within and not table_fails and statistic_holds:
        entry.verdict = "reproduced"
        entry.basis = described.basis
        entry.notes = []
        return
    candidates = entry.attempts
    if table and table_fails:  # one account for the whole table, not the luckiest for each cell
        candidates = entry.attempts[-1:] if table.after_departures <= LARGEST_TABLE_Z else []
    on_printed_inputs = "printed_inputs" if described.basis == "printed_inputs" else ""
    if success := next((attempt for attempt in candidates if attempt.within), None):
        entry.verdict = "explained"
        entry.earned_by = success
        entry.basis = on_printed_inputs or success.basis
        entry.notes = [entry.outcome_of(success)]
        return
    entry.verdict = "differs"
    entry.basis = on_printed_inputs
    entry.notes = []
    if table and table_fails:
        entry.notes.append(f"The table fails as a whole: z = {table.described:.1f}.")
        if table.after_departures > LARGEST_TABLE_Z:
            entry.notes.append(f"After the departures it still does: z = {table.after_departures:.1f}.")
    if not statistic_holds:
        entry.notes.append("The statistic behind it does not come back.")
    entry.notes += [f"Tried without success. {entry.outcome_of(attempt)}" for attempt in entry.attempts]
    entry.notes += entry.remarks


def _key(key: Any) -> tuple[str, str]:
    row, column = key if isinstance(key, tuple) else (key, "value")
    return str(row), str(column)


def _one_of(basis: str, allowed: tuple[str, ...]) -> None:
    if basis not in allowed:
        raise ValueError(f"basis must be one of {', '.join(filter(None, allowed))}, not {basis!r}.")


class Ledger:
    """One paper's printed numbers. Values are given by row, or by (row, column), as in data/published."""

    def __init__(self, paper: int | None) -> None:
        self.paper = paper
        self.has_other_sizes = False  # whether the run simulates other sample sizes than the paper
        self.entries: dict[str, dict[tuple[str, str], Entry]] = {}
        self.results: dict[str, dict[tuple[str, str], float]] = {}  # with those that the paper does not print
        if paper:
            published = pd.read_csv(bundled("data") / "published" / f"paper{paper}.csv", dtype=str)
            for item, row, column, printed in published.itertuples(index=False):
                self.entries.setdefault(item, {})[row, column] = Entry(printed)

    def printed(self, item: str, row: Any, column: Any = "value") -> float:
        """Return a printed number, for working out what the authors did."""
        return self.entries[item][str(row), str(column)].number

    def from_printed(self, formula: Callable[..., float], *inputs: tuple[str, str, str]) -> Rounded:
        """Apply `formula` to printed numbers, each named by item, row and column, for `check` or `explain`.

        Each input is also moved by half a unit in its last digit, either way. An extreme between those
        points is missed, which can only make the range too narrow.
        """
        entries = [self.entries[item][row, column] for item, row, column in inputs]
        if bounds := [entry.printed for entry in entries if entry.printed[0] in "<>"]:
            raise ValueError(f"{bounds[0]} is a bound, so nothing can be computed from it.")
        choices = [[entry.number + step * entry.unit for step in (0, -0.5, 0.5)] for entry in entries]
        values = [float(formula(*numbers)) for numbers in product(*choices)]
        return Rounded(values[0], min(values), max(values))

    def check(
        self,
        item: str,
        values: Values,
        paper_replications: int | None = None,
        *,
        compare: bool = True,
        basis: str = "as_described",
        label: str = "",
    ) -> None:
        """Record values computed by the method as described. Without `compare` they get no verdict.

        Give ``basis="printed_inputs"`` to values that were computed from other printed numbers.
        `label` says in a few words, for the table, how they were computed.
        """
        _one_of(basis, ("as_described", "printed_inputs"))
        for key, result in values.items():
            self.results.setdefault(item, {})[_key(key)] = _value(result)
            if compare and _key(key) in self.entries[item]:
                entry = Entry(self.entries[item][_key(key)].printed, paper_replications)
                entry.described = entry.judge(result)._replace(basis=basis, label=label)
                self.entries[item][_key(key)] = entry
        self._judge(item)

    def explain(self, item: str, values: Values, departure: str, *, basis: str = "", label: str = "") -> None:
        """Try a change to the method, for the numbers that it does not return as described.

        `basis` is "departure" for one stated change with nothing fitted, "conjecture" for a guess at the
        authors' code with a free choice or a measured constant in it, and "printed_inputs" for values
        computed from other printed numbers. Notebooks of the first release give none, and claim none.
        """
        _one_of(basis, ("departure", "conjecture", "printed_inputs", ""))
        for key, result in values.items():
            if (entry := self.entries[item].get(_key(key))) and entry.described:
                others = [attempt for attempt in entry.attempts if attempt.departure != departure]
                attempt = entry.judge(result)._replace(basis=basis, departure=departure, label=label)
                entry.attempts = [*others, attempt]
        self._judge(item)

    def rests_on(self, item: str, statistics: Mapping[Any, Any]) -> None:
        """Make inequalities on p count as reproduced only if their statistics are.

        `statistics` maps the key of each inequality to the key of its statistic.
        """
        for key, statistic in statistics.items():
            self.entries[item][_key(key)].rests_on = _key(statistic)
        self._judge(item)

    def note(self, item: str, text: str, keys: Iterable[Any] | None = None) -> None:
        """Add a remark to the numbers of an item that still differ, or to those of them that `keys` names."""
        entries = self.entries[item]
        for entry in entries.values() if keys is None else [entries[_key(key)] for key in keys]:
            if entry.verdict == "differs" and text not in entry.remarks:
                entry.remarks.append(text)
        self._judge(item)

    def not_checkable(self, item: str, reason: str) -> None:
        """Mark as not checkable the numbers of an item that have no verdict yet."""
        for entry in self.entries[item].values():
            if not entry.verdict:
                entry.verdict = "not_checkable"
                entry.notes = [reason]

    def table_score(self, item: str) -> TableScore | None:
        """Return the joint score of an item's simulated cells, or None if they are too few."""
        cells = [
            [entry.described, *entry.attempts]
            for entry in self.entries[item].values()
            if entry.described and entry.described.z is not None
        ]
        if len(cells) < FEWEST_TABLE_CELLS:
            return None
        any_tried = any(len(cell) > 1 for cell in cells)
        after = _root_mean_square([cell[-1] for cell in cells]) if any_tried else nan
        return TableScore(_root_mean_square([cell[0] for cell in cells]), after)

    def _judge(self, item: str) -> None:
        entries = self.entries[item]
        score = self.table_score(item)
        for entry in sorted(entries.values(), key=lambda entry: entry.rests_on is not None):
            if entry.described:
                statistic_holds = entry.rests_on is None or entries[entry.rests_on].verdict == "reproduced"
                _settle(entry, entry.described, None if entry.described.z is None else score, statistic_holds)
        if self.has_other_sizes and not all(entry.described for entry in entries.values()):
            for entry in entries.values():  # a part of a simulated table cannot fail for the whole
                if entry.verdict == "differs" and entry.paper_replications:
                    entry.verdict = ""

    def rows(self) -> pd.DataFrame:
        """Return the numbers that this run judged, as the rows of ledger.csv."""
        rows = []
        for item, entries in self.entries.items():
            for key, entry in entries.items():
                note = " ".join(entry.notes)
                if not entry.notes and entry.verdict == "differs":
                    note = "No cause was found."
                judgement = entry.computed, entry.tolerance, entry.verdict, note, entry.basis
                rows.append((self.paper, item, *key, entry.printed, *judgement))
        table = pd.DataFrame(rows, columns=COLUMNS)
        return table[table.verdict != ""].reset_index(drop=True)
