"""`laplace-notebooks run`: executed notebooks, their pages and the ledger, in one folder."""

import argparse
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from nbformat import NotebookNode
from tqdm import tqdm

from .._files import user_path, write_together
from ..notebook.ledger import FIRST_COLUMNS
from .html import as_html
from .parts import PARTS, kept_parts, parse_parts, read_parts
from .runner import execute_all, find_notebooks, ledger_csv, ledger_lines, notebook_bytes, read_notebook

MARK = "laplace_notebooks_output"  # in the metadata of notebooks that `run` wrote, and may write again
BESIDE = "laplace_beside"  # in that of a partial run which gave way to a fuller one: that one's file name


def _earlier_output(out: Path) -> dict[Path, NotebookNode]:
    found = {}
    for path in out.glob("*.ipynb"):
        with suppress(ValueError, OSError):
            found[path] = read_notebook(path)
    return {path: notebook for path, notebook in found.items() if MARK in notebook.metadata}


def _target(path: Path, notebook: NotebookNode, earlier: dict[Path, NotebookNode]) -> Path:
    """Return `path`, or a name beside it if the notebook there has parts that this one lacks."""
    parts = kept_parts(notebook)
    if path in earlier and not set(kept_parts(earlier[path])) <= set(parts):
        return path.with_stem("-".join([path.stem, *parts]))
    return path


def _refuse_to_overwrite(targets: Iterable[Path], out: Path, earlier: dict[Path, NotebookNode]) -> None:
    if any(place.is_file() for place in (out, *out.parents)):
        raise ValueError(f"--out must be a folder, but a file is in the way of {out}.")
    foreign = [path for path in targets if path.exists() and path not in earlier]
    ledger = out / "ledger.csv"
    if ledger.exists() and not ledger.read_bytes().startswith(",".join(FIRST_COLUMNS).encode()):
        foreign.append(ledger)
    if foreign:
        raise ValueError(
            f"{foreign[0]} was not written by this command and would be lost; choose another --out."
        )


def _records(notebooks: dict[Path, NotebookNode]) -> dict[str, NotebookNode]:
    """Return, by its source's name, the one run of each notebook whose rows go into the ledger."""
    found: dict[str, NotebookNode] = {}
    for path, notebook in sorted(notebooks.items(), key=lambda item: BESIDE in item[1].metadata):
        if ledger_lines(notebook):
            found.setdefault(notebook.metadata.get(BESIDE, path.name), notebook)
    return dict(sorted(found.items()))


def _with_rows_of_other_papers(ledger: bytes, path: Path) -> bytes:
    """Add the rows in `path` of the papers whose notebooks have left the folder."""
    papers = {line.partition(b",")[0] for line in ledger.splitlines()}
    stored = path.read_bytes().splitlines(keepends=True) if path.exists() else []
    return ledger + b"".join(line for line in stored if line.partition(b",")[0] not in papers)


def run(arguments: argparse.Namespace) -> None:
    """Execute the notebooks, and write the folder only if all succeed."""
    sources = read_parts(find_notebooks(arguments.notebooks), parse_parts(arguments.parts))
    if not sources:
        print("Nothing was run.")
        return
    out = user_path(arguments.out)
    earlier = _earlier_output(out)
    targets = {path.name: _target(out / path.name, notebook, earlier) for path, notebook in sources.items()}
    _refuse_to_overwrite(targets.values(), out, earlier)
    executed = execute_all(sources, dict(arguments.parameter), tqdm.write)

    files = {}
    pages = {page.stem for page in out.glob("*.html")}
    if arguments.html:
        pages.update(target.stem for target in targets.values())
    for name, notebook in executed.items():
        target = targets[name]
        notebook.metadata[MARK] = True
        if target.name != name:
            notebook.metadata[BESIDE] = name
            print(f"Kept {out / name}, with its ledger rows: it has parts that this run lacks.")
        files[target] = notebook_bytes(notebook)
        page = target.with_suffix(".html")
        if arguments.html or (page.exists() and target in earlier):  # no stale report beside a new run
            files[page] = as_html(notebook, page.stem, pages)

    # The ledger covers the folder, so running one notebook again keeps the rows of the others.
    written = {targets[name]: notebook for name, notebook in executed.items()}
    in_folder = written | {path: each for path, each in _earlier_output(out).items() if path not in written}
    ledger = ledger_csv(list(_records(in_folder).values()))
    if arguments.parts is None and all(kept_parts(notebook) == PARTS for notebook in written.values()):
        files[out / "ledger.csv"] = ledger
    elif any(map(ledger_lines, written.values())):
        files[out / "ledger.csv"] = _with_rows_of_other_papers(ledger, out / "ledger.csv")
    write_together(files)
    print("Wrote", *files, sep="\n  ")
