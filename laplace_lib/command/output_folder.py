"""`laplace-notebooks run`: executed notebooks, their pages and the ledger, in one folder."""

import argparse
import csv
import hashlib
import json
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from nbformat import NotebookNode
from tqdm import tqdm

from .._files import is_sealed, numbered, refuse_unwritable, sealed, user_path, write_together
from ..notebook.ledger import FIRST_COLUMNS
from .html import as_html
from .parts import PARTS, kept_parts, parse_parts, read_parts
from .runner import execute_all, find_notebooks, ledger_csv, ledger_lines, notebook_bytes, read_notebook

# In the metadata of a notebook that `run` wrote: the digest of its cells or, up to version 1.2, True.
MARK = "laplace_notebooks_output"
BESIDE = "laplace_beside"  # there too: the file name of its source, which its own may differ from
EARLIER = "earlier"  # the folder for copies of replaced files that may hold the user's work


def _digest(notebook: NotebookNode) -> str:
    """Digest what a person writes in a notebook, and not what opening and saving it may change."""
    written = [(cell.source, cell.metadata.get("tags") or None) for cell in notebook.cells if cell.source]
    return hashlib.sha256(json.dumps(written).encode()).hexdigest()


def _is_edited(notebook: NotebookNode) -> bool:
    return notebook.metadata[MARK] not in (True, _digest(notebook))


def _earlier_output(out: Path) -> dict[Path, NotebookNode]:
    found = {}
    for path in out.glob("*.ipynb"):
        with suppress(ValueError, OSError):
            found[path] = read_notebook(path)
    return {path: notebook for path, notebook in found.items() if MARK in notebook.metadata}


def _target(path: Path, notebook: NotebookNode, earlier: dict[Path, NotebookNode]) -> Path:
    """Return `path`, or a name beside it if the notebook there was edited or has parts that this lacks."""
    parts = kept_parts(notebook)
    if path in earlier and not set(kept_parts(earlier[path])) <= set(parts):
        path = path.with_stem("-".join([path.stem, *parts]))
    for place in numbered(path):
        if place not in earlier or not _is_edited(earlier[place]):
            break
    if place in earlier and not set(kept_parts(earlier[place])) <= set(parts):
        return _target(place, notebook, earlier)
    return place


def _refuse_to_overwrite(targets: Iterable[Path], out: Path, earlier: dict[Path, NotebookNode]) -> None:
    foreign = [path for path in targets if path.exists() and path not in earlier]
    ledger = out / "ledger.csv"
    if ledger.exists() and not ledger.read_bytes().startswith(",".join(FIRST_COLUMNS).encode()):
        foreign.append(ledger)
    if foreign:
        raise ValueError(
            f"{foreign[0]} was not written by this command and would be lost; choose another --out."
        )


def _page_of(target: Path, undigested: list[Path]) -> Path:
    """Return the place of a notebook's page: the first that holds nothing of the user's."""
    pages = numbered(target.with_suffix(".html"))
    if target in undigested:
        return next(pages)
    return next(page for page in pages if not page.exists() or is_sealed(page, target.name))


def _records(notebooks: dict[Path, NotebookNode]) -> dict[str, NotebookNode]:
    """Return, by its source's name, the one run of each notebook whose rows go into the ledger."""
    found: dict[str, NotebookNode] = {}
    fullest_first = sorted(notebooks.items(), key=lambda item: -len(kept_parts(item[1])))
    for path, notebook in sorted(fullest_first, key=lambda item: _is_edited(item[1])):
        if ledger_lines(notebook):
            found.setdefault(notebook.metadata.get(BESIDE, path.name), notebook)
    return dict(sorted(found.items()))


def _rows(ledger: bytes) -> set[tuple[str, ...]]:
    rows = csv.reader(ledger.decode(errors="replace").splitlines()[1:])
    return {tuple(filter(None, row)) for row in rows}


def _with_rows_of_other_papers(ledger: bytes, path: Path) -> bytes:
    """Add the rows in `path` of the papers whose notebooks have left the folder."""
    papers = {line.partition(b",")[0] for line in ledger.splitlines()}
    stored = path.read_bytes().splitlines(keepends=True) if path.exists() else []
    return ledger + b"".join(line for line in stored if line.partition(b",")[0] not in papers)


def _copies(paths: list[Path]) -> dict[Path, bytes]:
    copies = {}
    for path in filter(Path.is_file, paths):
        copy = next(each for each in numbered(path.parent / EARLIER / path.name) if not os.path.lexists(each))
        copies[copy] = path.read_bytes()
        print(f"Kept the earlier {path.name} as {copy}, in case it was edited.")
    return copies


def run(arguments: argparse.Namespace) -> None:
    """Execute the notebooks, and write the folder only if all succeed."""
    sources = read_parts(find_notebooks(arguments.notebooks), parse_parts(arguments.parts))
    if not sources:
        print("Nothing was run.")
        return
    out = user_path(arguments.out)
    refuse_unwritable(out, "--out")

    def places(earlier: dict[Path, NotebookNode]) -> dict[str, Path]:
        targets = {path.name: _target(out / path.name, each, earlier) for path, each in sources.items()}
        _refuse_to_overwrite(targets.values(), out, earlier)
        return targets

    places(_earlier_output(out))  # refuse before the work
    executed = execute_all(sources, dict(arguments.parameter), tqdm.write)
    earlier = _earlier_output(out)  # the user may have saved a notebook meanwhile
    targets = places(earlier)
    undigested = [path for path, notebook in earlier.items() if notebook.metadata[MARK] is True]

    files = {}
    neighbours = {page.stem for page in out.glob("*.html")}
    if arguments.html:
        neighbours.update(target.stem for target in targets.values())
    for name, notebook in executed.items():
        target = targets[name]
        notebook.metadata.update({MARK: _digest(notebook), BESIDE: name})
        if target.name != name:
            cause = "it was edited" if _is_edited(earlier[out / name]) else "it has parts that this run lacks"
            print(f"Kept {out / name}: {cause}.")
        files[target] = notebook_bytes(notebook)
        page = _page_of(target, undigested)
        if arguments.html or page.exists():  # no stale page beside a new run
            if page.stem != target.stem:
                print(f"Kept {target.with_suffix('.html')}: it was edited, or not written by this command.")
            files[page] = sealed(as_html(notebook, target.stem, neighbours), target.name)

    at_risk = [path for path in files if path.with_suffix(".ipynb") in undigested]
    written = {targets[name]: notebook for name, notebook in executed.items()}
    is_whole = arguments.parts is None and all(kept_parts(each) == PARTS for each in written.values())
    if is_whole or any(map(ledger_lines, written.values())):
        path = out / "ledger.csv"
        # The ledger covers the folder, so running one notebook again keeps the rows of the others.
        in_folder = written | {place: each for place, each in earlier.items() if place not in written}
        ledger = ledger_csv(list(_records(in_folder).values()))
        files[path] = ledger if is_whole else _with_rows_of_other_papers(ledger, path)
        accounted_for = _rows(files[path]) | _rows(ledger_csv(list(earlier.values())))
        if path.exists() and not _rows(path.read_bytes()) <= accounted_for:
            at_risk.append(path)
    write_together(_copies(at_risk) | files)
    print("Wrote", *files, sep="\n  ")
