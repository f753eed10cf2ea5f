"""One of a paper's tables for a reader: each printed number with ours beside it, to the same digits."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from .ledger import Comparison, Entry, Ledger
from .output import Bold, formatted

SOURCES = {
    "as_described": "ours",
    "departure": "ours, after a departure",
    "conjecture": "ours, by conjecture",
    "printed_inputs": "from printed inputs",
    "": "ours, after a change",
}


class Layout(NamedTuple):
    """How to name and arrange a table; `Run.show` documents the fields."""

    rows: Sequence[str]
    columns: Sequence[str]
    names: Mapping[str, str]
    arrangement: str


def _source(comparison: Comparison) -> str:
    return f"ours, {comparison.label}" if comparison.label else SOURCES[comparison.basis]


def _written(entry: Entry, comparison: Comparison) -> str:
    text = entry.written(comparison.value, more_digits=0)
    return text if comparison.within else Bold(text)


def _numbers(entry: Entry | None, result: float | None) -> dict[str, str]:
    """Return one cell's numbers by source. Of the changes tried, the one that decides is shown."""
    if entry is None:
        return {"ours": formatted(result, ".4g")}
    numbers = {"paper": entry.printed}
    if entry.described:
        numbers[_source(entry.described)] = _written(entry, entry.described)
    elif result is not None:
        numbers["ours"] = entry.written(result, more_digits=0)
    if entry.attempts and entry.verdict != "reproduced":
        change = entry.earned_by or entry.attempts[-1]
        source = _source(change)
        numbers[f"{source}, changed" if source in numbers else source] = _written(entry, change)
    return numbers


def _labels(keys: list[list[str]], titles: Sequence[str], names: Mapping[str, str]) -> pd.MultiIndex:
    padded = [[*key, *[""] * (len(titles) - len(key))] for key in keys]
    renamed = [[names.get(part, part) for part in key] for key in padded]
    return pd.MultiIndex.from_tuples(map(tuple, renamed), names=[title or None for title in titles])


def side_by_side(ledger: Ledger, item: str, layout: Layout) -> pd.DataFrame:
    """Tabulate an item, with a line for each source under each row, or else as a list."""
    entries = ledger.entries[item]
    results = ledger.results.get(item, {})
    keys = [key for key, entry in entries.items() if entry.verdict or key in results]
    keys += [key for key in results if key not in entries]
    cells = {key: _numbers(entries.get(key), results.get(key)) for key in keys}
    sources = list(dict.fromkeys(source for numbers in cells.values() for source in numbers))
    sources.sort(key=lambda source: source != "paper")
    rows = {row: row.rsplit(", ", len(layout.rows) - 1) for row, _ in keys}
    fullest = max(rows, key=[row for row, _ in keys].count)
    in_order = sorted(keys, key=lambda key: key[0] != fullest)
    columns = {column: column.split(" ", len(layout.columns) - 1) for _, column in in_order}

    if len(columns) == 1 or layout.arrangement == "list":
        titles = [*layout.rows, *layout.columns] if len(columns) > 1 else layout.rows
        labels = [[*rows[row], *columns[column]][: len(titles)] for row, column in keys]
        listed = [[numbers.get(source, "") for source in sources] for numbers in cells.values()]
        return pd.DataFrame(listed, _labels(labels, titles, layout.names), sources, dtype=object)
    if layout.arrangement == "transposed":
        rows, columns = columns, rows
        cells = {key[::-1]: numbers for key, numbers in cells.items()}
        layout = layout._replace(rows=layout.columns, columns=layout.rows)
    lines = {
        (*rows[row], source): [cells.get((row, column), {}).get(source, "") for column in columns]
        for row in rows
        for source in sources
    }
    lines = {key: line for key, line in lines.items() if any(line)}
    index = _labels(list(map(list, lines)), [*layout.rows, "source"], layout.names)
    headings = _labels(list(columns.values()), layout.columns, layout.names)
    return pd.DataFrame(list(lines.values()), index, headings, dtype=object)


def on_reading(entries: Sequence[Entry], table: pd.DataFrame) -> str:
    """Return what a caption must add: the meaning of bold, and why a number could not be checked."""
    sentences = [note for entry in entries if entry.verdict == "not_checkable" for note in entry.notes]
    if any(isinstance(cell, Bold) for cell in table.to_numpy().flat):
        is_simulated = any(entry.paper_replications for entry in entries)
        causes = "rounding and the noise of simulation" if is_simulated else "rounding"
        sentences.append(f"A number in bold is further from the paper's than {causes} can explain.")
    return " ".join(dict.fromkeys(sentences))
