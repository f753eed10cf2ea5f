"""`laplace-notebooks copy`: notebooks to hand out, with or without their solutions."""

import argparse
import os
import re
from collections.abc import Collection
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from .._files import bundled, refuse_unwritable, user_path, write_together
from ..notebook.parameters import assigned_names
from .parts import anchors, kept_parts, parse_parts, part_of_each_cell, read_parts
from .runner import MORE_PARAMETERS, find_notebooks, notebook_bytes, tags

SOLUTION = re.compile(r"^( *)### BEGIN SOLUTION$.*?### END SOLUTION$", re.MULTILINE | re.DOTALL)
STUB = r"\1# Your code goes here, in place of the next line.\n\1raise NotImplementedError"
MANUAL = Path("manual")
YOUR_WORDS = "*Write your answer here.*"


def without_solutions(notebook: NotebookNode) -> list[NotebookNode]:
    """Return the cells, with a stub for each code task and a place for each answer in words."""
    cells = []
    wants_words = False
    for cell, part in zip(notebook.cells, part_of_each_cell(notebook)):
        answer = {"id": cell.id, "metadata": {"tags": ["answer"]}}
        if "exercise" in tags(cell):
            wants_words = "words" in tags(cell)
        if "stub" in tags(cell):
            cells.append(new_code_cell(SOLUTION.sub(STUB, cell.source), **answer))
        elif "solution" not in tags(cell):
            if part == "exercises" and cell.cell_type == "code":
                cell.update(outputs=[], execution_count=None)
            cells.append(cell)
        elif wants_words and cell.cell_type == "markdown":
            cells.append(new_markdown_cell(YOUR_WORDS, **answer))
            wants_words = False
    return cells


def _without_idle_settings(notebook: NotebookNode) -> None:
    """Show only the seed in a copy that holds no more than lesson and exercises. The rest still work."""
    for cell in notebook.cells:
        if "parameters" in tags(cell) and set(kept_parts(notebook)) <= {"lesson", "exercises"}:
            notebook.metadata[MORE_PARAMETERS] = assigned_names(cell.source)
            cell.source = "\n".join(line for line in cell.source.splitlines() if line.startswith("seed = "))


def _relink(notebook: NotebookNode, copies: dict[str, NotebookNode]) -> None:
    """Point links at the manual beside the copies, and undo those to a notebook or heading that is gone."""

    def to_notebook(link: re.Match[str]) -> str:
        words, name, anchor = link.groups()
        is_there = name in copies and (anchor is None or anchor in anchors(copies[name]))
        return link[0] if is_there else words

    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = re.sub(r"\[([^]]+)\]\((\w+\.ipynb)(?:#([^)]+))?\)", to_notebook, cell.source)
            cell.source = cell.source.replace("](../", f"]({MANUAL}/")


def _manual(copies: Collection[str]) -> dict[Path, bytes]:
    """Return the manual's files by their paths beside the copies."""

    def to_notebook(link: re.Match[str]) -> str:
        return f"[{link[1]}](../../{link[2]}{link[3]})" if link[2] in copies else link[1]

    files = {}
    docs = bundled("docs")
    for path in [*docs.rglob("*"), bundled("data") / "README.md"]:
        place = MANUAL / path.relative_to(docs.parent)
        if path.suffix == ".md":
            link = r"\[((?:[^][]|!\[[^]]*\])+)\]\(\.\./notebooks/(\w+\.ipynb)([^)]*)\)"
            files[place] = re.sub(link, to_notebook, path.read_text("utf-8")).encode()
        elif path.suffix in (".png", ".csv", ".rst"):
            files[place] = path.read_bytes()
    return files


def copy(arguments: argparse.Namespace) -> None:
    """Copy the bundled notebooks and their manual into a folder, and keep any file that is already there."""
    folder = user_path(arguments.folder)
    refuse_unwritable(folder, "DIR")
    chosen = read_parts(find_notebooks(), parse_parts(arguments.parts))
    copies = {path.name: notebook for path, notebook in chosen.items()}
    files = {}
    for name, notebook in copies.items():
        if arguments.without_solutions:
            notebook.cells = without_solutions(notebook)
        _without_idle_settings(notebook)
        _relink(notebook, copies)
        if os.path.lexists(folder / name):
            print(f"Kept {folder / name}: it is already there.")
        else:
            files[folder / name] = notebook_bytes(notebook)
    manual = {folder / path: content for path, content in _manual(copies).items()}
    write_together(files | {path: content for path, content in manual.items() if not os.path.lexists(path)})
    print(f"Copied {len(files)} notebooks to {folder}. Their links lead to {folder / MANUAL}.")
