"""Recognise rows that are not observations: comments, metadata, totals and headings."""

import re

from .._checks import Array
from .kinds import COMMENT, MISTYPED_NUMBER, Kind, count_filled, folded, is_number, is_year, kind_of
from .layout import Layout
from .text import Text

SUMMARY = re.compile(
    r"\b((grand |sub-?)?totals?|totale|totaal|sum|mean|average|avg|median|count|m(in|ax)imum|variance"
    r"|std?\.? ?dev|std|standard (deviation|error)|summe|(ins)?gesamt|zusammen|mittelwert|durchschnitt"
    r"|moyenne|promedio|итого|всего|合計|合计|総計|总计|平均)\b",
    re.IGNORECASE,
)
STATISTIC = re.compile(r"s\.?[de]\.?|sem|cv|var|n|min|max|range|iqr|q[13]|\d\d%")  # or a state, or a person
METADATA = re.compile(r"units?|multiplier|scale|decimals|lat(itude)?|lon(gitude)?|elevation|altitude")


def is_comment(text: Text, line: int, cells: list[str]) -> bool:
    """Whether a line is a comment; "#1001,5.2" is not, since it opens with a label."""
    tagged = re.fullmatch(r"#\w+", cells[0]) and any(map(is_number, cells[1:]))
    return bool(COMMENT.match(text.line(line))) and not tagged


def _label(cells: list[str], value: int) -> int:
    """Find the position of a row's label: its first filled cell that is not the value."""
    return next((j for j, cell in enumerate(cells) if cell and (j != value or not is_number(cell))), 0)


def _is_summary(layout: Layout, cells: list[str], j: int, *, exactly: bool = False) -> bool:
    """Whether a cell labels a summary; a label that recurs is judged later, by its sum."""
    # Total recurs where it stands beside Men and Women.
    found = SUMMARY.fullmatch(cells[j].rstrip(":. ")) if exactly else SUMMARY.match(cells[j])
    column = layout.columns[j] if j < layout.width else []
    return found is not None and sum(cell.startswith(found[0]) for cell in column) < 2


def _is_keyed(layout: Layout, cells: list[str]) -> bool:
    """Whether a row is a key and value, as "Multiplier: 1", unless the table's labels end so too."""
    labels = layout.columns[0]
    return cells[0][1:].endswith(":") and not labels[len(labels) // 2].endswith(":")


def is_preamble(layout: Layout, cells: list[str]) -> bool:
    """Whether a row between the names and the values describes the columns, or sums them."""
    if layout.width == 1 or kind_of(cells[0]) != Kind.TEXT:
        return cells[0] in ("", "(1)") and "(1)(2)" in "".join(cells)  # the columns' numbers
    if layout.is_dated:
        return not re.search(r"\d", cells[0])
    described = _is_keyed(layout, cells) or bool(METADATA.fullmatch(folded(cells[0])))
    return described or _is_summary(layout, cells, 0, exactly=True)


def _is_note(layout: Layout, cells: list[str], value: int) -> bool:
    alone = len(cells) == 1 and layout.width > 2 and layout.text.delimiter == " "
    if alone or (_is_keyed(layout, cells) and len(cells) > layout.width):
        return True
    kinds = [kind_of(cell) for cell in (cells + [""] * layout.width)[: layout.width]]
    pairs = list(zip(layout.kinds, kinds))
    if (Kind.DATE, Kind.DATE) in pairs or Kind.TEXT not in kinds:
        return False
    if pairs[0] in ((Kind.DATE, Kind.TEXT), (Kind.NUMBER, Kind.TEXT)) and value > 0:
        return not cells[0][0].isdigit() or kinds[value] != Kind.NUMBER
    if (Kind.NUMBER, Kind.NUMBER) in pairs or (
        value < len(cells) and MISTYPED_NUMBER.fullmatch(cells[value])
    ):
        return False
    if kinds[value] == Kind.MISSING:
        return count_filled(cells) == 1 and (len(cells) < layout.width or " " in cells[0])
    return layout.width == 1 or count_filled(cells) < layout.width or cells[0].endswith(":")


def _may_be_footnote(cells: list[str], value: int) -> bool:
    """Whether a row has words, and no number but perhaps a footnote's mark."""
    words = [cell for j, cell in enumerate(cells) if j == value or (j and not re.fullmatch(r"\d\d?", cell))]
    labels = {kind_of(cells[0])} - {Kind.NUMBER}
    is_wordy = {*labels, *map(kind_of, words)} - {Kind.MISSING} == {Kind.TEXT}
    return is_wordy and not any(map(MISTYPED_NUMBER.fullmatch, words))


def last_row(layout: Layout, value: int, end: int) -> int:
    """Find the line of the last observation up to line `end`, above any remarks and totals."""
    doubtful: set[str] = set()  # the labels of the rows from here to `end`
    summed = False
    for line in range(end, layout.start - 1, -1):
        cells = layout.text.cells(line) or [""]
        j = _label(cells, value)
        label = folded(cells[j])
        summary = _is_summary(layout, cells, j)
        remark = summary or not any(cells) or is_comment(layout.text, line, cells)
        if not remark and not _is_note(layout, cells, value):
            if _may_be_footnote(cells, value):  # it is one if a gap or a remark comes above it
                continue
            if not STATISTIC.fullmatch(label) or label in doubtful:
                break
            doubtful.add(label)
        # SD is a statistic below a mean, or set apart with one; otherwise it is South Dakota.
        if not doubtful or summary or (summed and not any(cells)) or {"min", "max"} <= doubtful:
            end = line - 1
            doubtful = set()
            summed = summed or summary
    return end


def is_heading(layout: Layout, line: int) -> bool:
    """Whether a line within the table is a title or a row of names."""
    cells = layout.text.cells(line)
    if cells == layout.header or any(cells == row for _, row in layout.above):
        return True
    values = [cell for cell in cells if kind_of(cell) in (Kind.NUMBER, Kind.DATE)]
    years = len(values) > 1 and all(map(is_year, values))
    if not years and (values or Kind.TEXT not in map(kind_of, cells)):
        return False
    if layout.is_dated:
        return not re.search(r"\d", cells[0]) or count_filled(cells) == 1
    filled_before = count_filled(layout.text.cells(line - 1))  # a gap or a title comes first
    return filled_before == 0 or (filled_before == 1 and count_filled(cells) > 1)


def next_table(layout: Layout, line: int, end: int, keys: Array) -> int:
    """Find the line of the names of a table that opens at `line`; 0 if the same table goes on."""
    heading = {}
    while line <= end and (not any(cells := layout.text.cells(line)) or is_heading(layout, line)):
        if any(cells):
            heading[line] = cells
        line += 1
    if layout.width > 1 and all(count_filled(cells) == 1 for cells in heading.values()):
        return 0  # the title of a section
    known = [layout.header, *(cells for _, cells in layout.above)]
    if layout.width > 1 and line <= end and all(cells in known for cells in heading.values()):
        at = line - layout.start
        if keys[at] not in keys[:at]:
            return 0  # the names are repeated, as on each page of a printout
    return max(heading)
