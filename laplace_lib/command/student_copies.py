"""`laplace-notebooks copy`: notebooks to hand out, with or without their solutions."""

import argparse
import re

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from .._files import user_path, write_together
from .parts import parse_parts, part_of_each_cell, read_parts
from .runner import find_notebooks, notebook_bytes, tags

SOLUTION = re.compile(r"^( *)### BEGIN SOLUTION$.*?### END SOLUTION$", re.MULTILINE | re.DOTALL)
STUB = r"\1# Your code goes here, in place of the next line.\n\1raise NotImplementedError"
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


def copy(arguments: argparse.Namespace) -> None:
    """Copy the bundled notebooks into a folder, and keep any file that is already there."""
    folder = user_path(arguments.folder)
    files = {}
    for path, notebook in read_parts(find_notebooks(), parse_parts(arguments.parts)).items():
        target = folder / path.name
        if arguments.without_solutions:
            notebook.cells = without_solutions(notebook)
        if target.exists() or target.is_symlink():
            print(f"Kept {target}: it is already there.")
        else:
            files[target] = notebook_bytes(notebook)
    write_together(files)
    print(f"Copied {len(files)} notebooks to {folder}.")
