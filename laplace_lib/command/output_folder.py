"""`laplace-notebooks run`: executed notebooks, their pages and the ledger, in one folder."""

import argparse
from contextlib import suppress
from pathlib import Path

from tqdm import tqdm

from .._files import write_together
from ..notebook.ledger import FIRST_COLUMNS
from .html import as_html
from .runner import execute, find_notebooks, ledger_csv, notebook_bytes, read_notebook

MARK = "laplace_notebooks_output"  # in the metadata of notebooks that `run` wrote, and may write again


def _is_output(path: Path) -> bool:
    with suppress(ValueError, OSError):
        return MARK in read_notebook(path).metadata
    return False


def _refuse_to_overwrite(sources: list[Path], out: Path) -> None:
    if any(place.is_file() for place in (out, *out.parents)):
        raise ValueError(f"--out must be a folder, but a file is in the way of {out}.")
    foreign = [
        out / path.name for path in sources if (out / path.name).exists() and not _is_output(out / path.name)
    ]
    ledger = out / "ledger.csv"
    if ledger.exists() and not ledger.read_bytes().startswith(",".join(FIRST_COLUMNS).encode()):
        foreign.append(ledger)
    if foreign:
        raise ValueError(
            f"{foreign[0]} was not written by this command and would be lost; choose another --out."
        )


def run(arguments: argparse.Namespace) -> None:
    """Execute the notebooks, and write the folder only if all succeed."""
    sources = find_notebooks(arguments.notebooks)
    out = arguments.out.expanduser()
    _refuse_to_overwrite(sources, out)
    notebooks = execute(sources, dict(arguments.parameter), tqdm.write)
    files = {}
    pages = {page.stem for page in out.glob("*.html")}
    if arguments.html:
        pages.update(path.stem for path in sources)
    for name, notebook in notebooks.items():
        notebook.metadata[MARK] = True
        files[out / name] = notebook_bytes(notebook)
        page = (out / name).with_suffix(".html")
        if arguments.html or (page.exists() and _is_output(out / name)):  # no stale report beside a new run
            files[page] = as_html(notebook, page.stem, pages)
    # The ledger covers the folder, so running one notebook again keeps the rows of the others.
    earlier = {
        p.name: read_notebook(p) for p in out.glob("*.ipynb") if p.name not in notebooks and _is_output(p)
    }
    files[out / "ledger.csv"] = ledger_csv([book for _, book in sorted((earlier | notebooks).items())])
    write_together(files)
    print("Wrote", *files, sep="\n  ")
