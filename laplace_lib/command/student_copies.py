"""`laplace-notebooks copy`: notebooks to hand out, with or without their solutions."""

import argparse
from itertools import groupby

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from .._files import write_together
from .runner import find_notebooks, notebook_bytes, read_notebook


def _with_empty_answers(cells: list[NotebookNode]) -> list[NotebookNode]:
    """Replace each run of solution cells with one empty cell."""
    kept = []
    for is_solution, group in groupby(cells, lambda cell: "solution" in cell.metadata.get("tags", [])):
        if is_solution:
            kept.append(new_code_cell(id=next(group).id, metadata={"tags": ["answer"]}))
        else:
            kept += group
    return kept


def copy(arguments: argparse.Namespace) -> None:
    """Copy the bundled notebooks into a folder, and keep any file that is already there."""
    folder = arguments.folder.expanduser()
    files = {}
    for path in find_notebooks():
        notebook = read_notebook(path)
        target = folder / path.name
        if arguments.without_solutions:
            notebook.cells = _with_empty_answers(notebook.cells)
        if target.exists() or target.is_symlink():
            print(f"Kept {target}: it is already there.")
        else:
            files[target] = notebook_bytes(notebook)
    write_together(files)
    print(f"Copied {len(files)} notebooks to {folder}.")
