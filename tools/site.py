"""Build the site into build/site. Pages keep their places, so links work on GitHub and on the site alike."""

import base64
import hashlib
import json
import re
import shutil
import tempfile
from html import escape
from io import BytesIO
from pathlib import Path
from urllib.parse import unquote

import matplotlib.image
import nbformat
import vl_convert
from mdit_py_plugins.anchors.index import slugify
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from sphinx.cmd.build import main as sphinx_build

from laplace_lib.command import html
from laplace_lib.command.runner import tags
from laplace_lib.notebook import slider

ROOT = Path(__file__).resolve().parent.parent
VEGA_LITE = "5.21"  # the last of the major version that slider.MIME names
SCRIPTS = (
    '<script defer src="../_static/vega.js"></script><script defer src="../_static/sliders.js"></script>'
)
OPEN_SOLUTION = '<details class="solution"><summary>Solution</summary>'
LINK_TO_HEADING = re.compile(r"(\]\((?:[\w./]+\.ipynb)?#)((?:[^()\s]|\([^()\s]*\))+)")
NAVIGATION = """
```{toctree}
:hidden:
:glob:
:caption: The papers
notebooks/*
docs/figures
docs/reproduction
```

```{toctree}
:hidden:
:caption: Manual
docs/example
docs/report
docs/choosing
docs/limits
docs/reading
docs/parameters
docs/teaching
docs/glossary
docs/notation
docs/calibration
docs/performance
docs/extending
docs/api
data/README
```
"""


def plain_anchors(text: str) -> str:
    """Strip from Markdown links to headings the capitals and punctuation that JupyterLab needs."""
    return LINK_TO_HEADING.sub(lambda link: link[1] + slugify(unquote(link[2])), text)


def figure(output: NotebookNode, folder: Path) -> str:
    """Write a figure's image into `folder` and return its HTML, with a slider's chart if it has one."""
    png = base64.b64decode(output.data["image/png"])
    name = f"{hashlib.sha256(png).hexdigest()[:16]}.png"
    (folder / name).write_bytes(png)
    height, width = matplotlib.image.imread(BytesIO(png)).shape[:2]
    alt = escape(html.alt_text(output))
    # The link lets a phone enlarge the figure; the size keeps a link's target still while images load.
    image = f'<a href="{name}"><img src="{name}" alt="{alt}" width="{width}" height="{height}"></a>'
    if slider.MIME not in output.data:
        return image
    chart = json.dumps(output.data[slider.MIME]).replace("<", r"\u003c")
    return f'<div class="slider">{image}<script type="application/json">{chart}</script></div>'


def folded(notebook: NotebookNode) -> list[NotebookNode]:
    """Return the cells with each solution, and each run of hidden code, in one fold."""
    cells: list[NotebookNode] = []
    for passage in html.passages(notebook):
        cell = passage[0]
        if tags(cell) & html.SETTINGS:
            cell.metadata.tags = ["hide-input"]
        if "solution" in tags(cell):
            for each in passage:
                each.metadata.tags = sorted(tags(each) - {"hide-cell"})
            cells += [new_markdown_cell(OPEN_SOLUTION), *passage, new_markdown_cell("</details>")]
        elif cells and "hide-input" in tags(cell) & tags(cells[-1]) and not cells[-1].outputs:
            cell.source = f"{cells.pop().source}\n\n{cell.source}"
            cells.append(cell)
        else:
            cells.append(cell)
    return cells


def prepare(path: Path, files: Path) -> None:
    """Rewrite a notebook for its page. Its figures and the untouched notebook go into `files`."""
    shutil.copy(path, files)
    saver = f"saveNotebook({json.dumps(path.name)}, {json.dumps(path.read_text('utf-8'))});"
    (files / f"{path.name}.js").write_text(saver, "utf-8")  # for docs/download.js
    notebook = nbformat.read(path, as_version=4)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", []) if "data" in output]
    notebook.cells = folded(notebook)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = plain_anchors(cell.source)
    if any(slider.MIME in output.data for output in outputs):
        notebook.cells.append(new_markdown_cell(SCRIPTS))
    for output in outputs:
        if "image/png" in output.data:
            output.data = {"text/html": figure(output, files)}
        elif "text/markdown" in output.data:
            output.data["text/markdown"] = plain_anchors(output.data["text/markdown"])
    title, _, opening = notebook.cells[0].source.partition("\n")
    link = f'<p class="download"><a href="{path.name}" download>Download this notebook</a></p>'
    notebook.cells[0].source = f"{title}\n\n{link}\n\n{opening}"
    nbformat.write(notebook, path)


def build(source: Path, site: Path) -> int:
    """Build the pages in `source`, a scratch folder, into `site`. Returns Sphinx's exit status."""
    shutil.rmtree(site, ignore_errors=True)
    for folder in ("notebooks", "_static"):
        (site / folder).mkdir(parents=True)
    for path in (source / "notebooks").glob("*.ipynb"):
        prepare(path, site / "notebooks")
    for path in source.rglob("*.md"):
        path.write_text(plain_anchors(path.read_text("utf-8")), "utf-8")
    bundle = vl_convert.javascript_bundle("window.vegaEmbed = vegaEmbed;", vl_version=VEGA_LITE)
    # In a function of its own, since its short global names would clash with those of Sphinx's scripts.
    (site / "_static/vega.js").write_text(f"(() => {{\n{bundle}\n}})();", "utf-8")
    with tempfile.TemporaryDirectory() as cache:
        return sphinx_build(["-q", "-W", "-c", str(ROOT / "docs"), "-d", cache, str(source), str(site)])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for folder in ("docs", "notebooks", "data"):
            shutil.copytree(ROOT / folder, Path(scratch, folder), ignore=shutil.ignore_patterns(".*"))
        Path(scratch, "index.md").write_text((ROOT / "README.md").read_text("utf-8") + NAVIGATION, "utf-8")
        raise SystemExit(build(Path(scratch), ROOT / "build/site"))
