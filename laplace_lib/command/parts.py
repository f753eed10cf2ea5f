"""Cut a notebook down to some of its parts.

A cell tagged `part-NAME` starts a part, which lasts until the next such cell. The set-up, before the first,
and `part-closing` go with any choice. A cell tagged `for-exercises` goes with the exercises too. One tagged
`with-NAME` speaks of that part, and is left out without it.
"""

import re
from collections.abc import Callable, Sequence
from copy import deepcopy
from pathlib import Path

from nbformat import NotebookNode

from .runner import read_notebook, tags

PARTS = ("lesson", "exercises", "data", "study", "record")
SET_UP = "set-up"
CLOSING = "closing"
MARK = "laplace_parts"  # in the metadata of a notebook that was cut down: the parts that it keeps


def parse_parts(text: str | None) -> tuple[str, ...]:
    """Return the parts that `--parts` names, in a notebook's order."""
    if text is None:
        return PARTS
    names = text.lower().replace(",", " ").split()
    unknown = [name for name in names if name not in PARTS]
    if unknown or not names:
        raise ValueError(f"There is no part {(unknown or [text])[0]!r}; choose from {', '.join(PARTS)}.")
    return tuple(part for part in PARTS if part in names)


def part_of_each_cell(notebook: NotebookNode) -> list[str]:
    found = []
    part = SET_UP
    for cell in notebook.cells:
        part = next((name for name in (*PARTS, CLOSING) if f"part-{name}" in tags(cell)), part)
        found.append(part)
    return found


def kept_parts(notebook: NotebookNode) -> tuple[str, ...]:
    """Return the parts that a notebook was cut down to; all, if it is whole."""
    return tuple(notebook.metadata.get(MARK, PARTS))


def anchors(notebook: NotebookNode) -> set[str]:
    """Return the anchors of a notebook's headings, as JupyterLab spells them."""
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return {heading.replace(" ", "-") for heading in re.findall(r"^#+ (.+)", prose, re.MULTILINE)}


def _unlink_what_is_gone(notebook: NotebookNode) -> None:
    kept = anchors(notebook)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = re.sub(
                r"\[([^]]+)\]\(#([^)]+)\)", lambda link: link[0] if link[2] in kept else link[1], cell.source
            )


def cut_down(notebook: NotebookNode, parts: Sequence[str]) -> NotebookNode:
    """Return a copy with these parts alone, and the cells that they need."""
    cut = deepcopy(notebook)
    cells = list(zip(cut.cells, part_of_each_cell(cut)))
    cut.cells = []
    for cell, part in cells:
        if any(f"with-{name}" in tags(cell) for name in PARTS if name not in parts):
            continue
        if part in (SET_UP, CLOSING, *parts):
            cut.cells.append(cell)
        elif "exercises" in parts and "for-exercises" in tags(cell):
            cell.metadata.tags = [tag for tag in cell.metadata.tags if tag != "part-lesson"]
            cut.cells.append(cell)
        if part == CLOSING and "record" not in parts and cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)  # they hold the record's verdicts
    cut.metadata[MARK] = list(parts)
    _unlink_what_is_gone(cut)
    return cut


def read_parts(
    paths: Sequence[Path], parts: Sequence[str], tell: Callable[[str], object] = print
) -> dict[Path, NotebookNode]:
    """Read notebooks, each cut down to those of the parts that it has. One with none is passed over."""
    notebooks = {path: read_notebook(path) for path in paths}
    if tuple(parts) == PARTS:
        return notebooks
    chosen = {}
    for path, notebook in notebooks.items():
        its_own = set(part_of_each_cell(notebook)) & set(PARTS)
        wanted = [part for part in parts if part in its_own]
        lacking = " or ".join(part for part in parts if part not in its_own)
        if not wanted:
            cause = (
                f"it has no {lacking} part" if its_own else "no tag marks its parts, so it only runs whole"
            )
            tell(f"{path.stem}: passed over; {cause}.")
            continue
        if lacking:
            tell(f"{path.stem}: it has no {lacking} part.")
        chosen[path] = notebook if set(wanted) == its_own else cut_down(notebook, wanted)
    return chosen
