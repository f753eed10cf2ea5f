"""Re-execute the committed notebooks in place, and rebuild everything that is made from them."""

from pathlib import Path

from nbformat import NotebookNode

import laplace_lib as ll
from laplace_lib._files import write_together
from laplace_lib.command.runner import execute, find_notebooks, ledger_csv, notebook_bytes
from tools import exhibits, gallery, picture, reproduction

ROOT = Path(__file__).resolve().parent.parent
PAPERS = range(1, 6)
MARKER = "<!-- scoreboard -->"


def derived_files(notebooks: dict[str, NotebookNode]) -> dict[Path, bytes]:
    """Return, by path, the executed notebooks with their lists of exhibits, and the files made from them."""
    papers = [
        exhibits.read_paper(file, notebook) for file, notebook in notebooks.items() if int(file[:2]) in PAPERS
    ]
    for paper in papers:
        exhibits.put_list_into(paper)
    before, _, after = (ROOT / "README.md").read_text("utf-8").split(MARKER)
    overview = reproduction.overview(papers, folder="notebooks", figures="docs/figures.md")
    files = {f"notebooks/{file}": notebook_bytes(notebook) for file, notebook in notebooks.items()}
    files["docs/ledger.csv"] = ledger_csv(list(notebooks.values()))
    files["docs/reproduction.md"] = reproduction.report(papers).encode()
    files["README.md"] = MARKER.join([before, f"\n\n{overview}\n\n", after]).encode()
    files |= gallery.files(papers)
    return {ROOT / name: content for name, content in files.items()}


def main() -> None:
    try:
        ll.datasets.load("inpc")
    except ll.datasets.DataUnavailable as error:
        raise SystemExit(f"The committed notebooks must run on the real data. {error}") from None
    write_together(derived_files(execute(find_notebooks(), {})) | {ROOT / "docs/yarn.png": picture.png()})


if __name__ == "__main__":
    main()
