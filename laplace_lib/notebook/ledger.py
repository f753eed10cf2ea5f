"""The ledger: every printed number beside its computed value, with a verdict."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from math import nan, sqrt
from typing import Any

import pandas as pd

from .._files import bundled
from .noise import Simulated

COLUMNS = ["paper", "item", "row", "column", "printed", "computed", "tolerance", "verdict", "note"]
VERDICTS = ["reproduced", "explained", "differs", "not_checkable"]
STANDARD_ERRORS = 4
Values = Mapping[Any, Any]  # by row, or by row and column; a number or a Simulated


def _digits(printed: str) -> Decimal:
    return Decimal(printed.strip("<> %"))


@dataclass
class Entry:
    printed: str
    computed: float = nan
    tolerance: float = nan
    verdict: str = ""  # empty until it is judged
    notes: list[str] = field(default_factory=list)
    paper_replications: int | None = None
    departure: tuple[float, float] = (nan, nan)  # the last one tried, and its tolerance

    @property
    def number(self) -> float:
        return float(_digits(self.printed))

    def written(self, value: float) -> str:
        """A value with one digit more than the printed one."""
        if not abs(value) < 1e5:
            return "none" if pd.isna(value) else f"{value:.3g}"
        _, digits, exponent = _digits(self.printed).as_tuple()
        spec = f".{len(digits)}e" if "e" in self.printed else f"z.{1 - int(exponent)}f"
        return format(value, spec) + "%" * self.printed.endswith("%")

    def judge(self, result: Any) -> tuple[float, float, bool]:
        """The one rule: a unit in the last printed digit, plus four standard errors of the difference."""
        value, se = (result.value, result.se) if isinstance(result, Simulated) else (float(result), 0.0)
        if se:
            if not self.paper_replications:
                raise ValueError("A simulated number needs paper_replications.")
            se *= sqrt(1 + result.replications / self.paper_replications)
        scale = 100 if self.printed.endswith("%") else 1
        unit = 10.0 ** int(_digits(self.printed).as_tuple().exponent)
        value, tolerance = float(f"{scale * value:.7g}"), float(f"{unit + STANDARD_ERRORS * scale * se:.4g}")
        excess = value - self.number
        miss = {"<": excess, ">": -excess}.get(self.printed[0], abs(excess))
        return value, tolerance, miss <= tolerance * (1 + 1e-9)


def _key(key: Any) -> tuple[str, str]:
    row, column = key if isinstance(key, tuple) else (key, "value")
    return str(row), str(column)


class Ledger:
    """One paper's printed numbers. Values are given by row, or by (row, column), as in data/published."""

    def __init__(self, paper: int | None) -> None:
        self.paper = paper
        self.entries: dict[str, dict[tuple[str, str], Entry]] = {}
        self.results: dict[str, dict[tuple[str, str], float]] = {}  # with those that the paper does not print
        if paper:
            published = pd.read_csv(bundled("data") / "published" / f"paper{paper}.csv", dtype=str)
            for item, row, column, printed in published.itertuples(index=False):
                self.entries.setdefault(item, {})[row, column] = Entry(printed)

    def printed(self, item: str, row: Any, column: Any = "value") -> float:
        """A printed number, for working out what the authors did."""
        return self.entries[item][str(row), str(column)].number

    def check(
        self, item: str, values: Values, paper_replications: int | None = None, *, compare: bool = True
    ) -> None:
        """Record values computed by the method as described. Without `compare` they get no verdict."""
        for key, result in values.items():
            self.results.setdefault(item, {})[_key(key)] = (
                result.value if isinstance(result, Simulated) else result
            )
            if compare and _key(key) in self.entries[item]:
                entry = Entry(self.entries[item][_key(key)].printed, paper_replications=paper_replications)
                entry.computed, entry.tolerance, within = entry.judge(result)
                entry.verdict = "reproduced" if within else "differs"
                self.entries[item][_key(key)] = entry

    def explain(self, item: str, values: Values, departure: str) -> None:
        """Try a departure from the method on the numbers that differ; the note records the outcome."""
        for key, result in values.items():
            if (entry := self.entries[item].get(_key(key))) and entry.verdict == "differs":
                value, tolerance, within = entry.judge(result)
                outcome = f"{departure}: {entry.written(value)}, tolerance {tolerance:.2g}."
                entry.departure = value, tolerance
                if within:
                    entry.verdict, entry.notes = "explained", [outcome]
                elif (attempt := f"Tried without success. {outcome}") not in entry.notes:
                    entry.notes.append(attempt)

    def note(self, item: str, text: str) -> None:
        """Add a remark to the numbers of an item that still differ."""
        for entry in self.entries[item].values():
            if entry.verdict == "differs" and text not in entry.notes:
                entry.notes.append(text)

    def not_checkable(self, item: str, reason: str) -> None:
        """Mark the numbers of an item that have no verdict yet."""
        for entry in self.entries[item].values():
            if not entry.verdict:
                entry.verdict, entry.notes = "not_checkable", [reason]

    def rows(self) -> pd.DataFrame:
        """The numbers that this run judged."""
        rows = []
        for item, entries in self.entries.items():
            for key, e in entries.items():
                note = " ".join(e.notes) or "No cause was found." * (e.verdict == "differs")
                rows.append((self.paper, item, *key, e.printed, e.computed, e.tolerance, e.verdict, note))
        table = pd.DataFrame(rows, columns=COLUMNS)
        return table[table.verdict != ""].reset_index(drop=True)
