"""An executed notebook as one HTML file that opens offline, by nbconvert with our template."""

import logging
import re
from collections.abc import Collection
from copy import deepcopy
from pathlib import Path
from urllib.parse import unquote

from bs4 import BeautifulSoup
from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter

from . import markdown
from .runner import tags

SETTINGS = {"parameters", "injected-parameters"}
IMAGES = ["image/svg+xml", "image/png", "image/jpeg", "image/gif", "image/webp"]
PRIORITY = ["text/html", "text/markdown", "text/latex", *IMAGES, "application/json", "text/plain"]


def alt_text(output: NotebookNode, kind: str = "image/png") -> str:
    return output.get("metadata", {}).get(kind, {}).get("alt") or output.data.get("text/plain", "")


def passages(notebook: NotebookNode) -> list[list[NotebookNode]]:
    """Group the cells: those of one solution together, with its checks, and every other alone.

    Where no cell is tagged as an exercise, each solution cell answers a question of its own.
    """
    has_exercises = any("exercise" in tags(cell) for cell in notebook.cells)
    found: list[list[NotebookNode]] = []
    for cell in notebook.cells:
        if (
            has_exercises
            and found
            and "solution" in tags(found[-1][0])
            and tags(cell) & {"solution", "check"}
        ):
            found[-1].append(cell)
        else:
            found.append([cell])
    return found


def _relink(page: BeautifulSoup, neighbours: Collection[str]) -> None:
    """Point links to notebooks at their pages. What has no page becomes text; what is on the web, a link."""
    for link in page.select("a[href]"):
        if found := re.fullmatch(r"([^/]+)\.ipynb(#.*)?", str(link["href"])):
            link["href"] = f"{found[1]}.html{found[2] or ''}"
            if unquote(found[1]) not in neighbours:
                link.unwrap()
        elif found := re.match(r"\.\./(docs/\w+\.md)", str(link["href"])):
            link.extend([" (", page.new_tag("code", string=found[1]), ")"])
            link.unwrap()
    for remote in page.select('[src*="//"]:not(script, [src^="data:"])'):
        address = str(remote["src"])
        remote.replace_with(page.new_tag("a", href=address, string=str(remote.get("alt") or address)))


def as_html(notebook: NotebookNode, title: str, neighbours: Collection[str] = ()) -> bytes:
    """Render an executed notebook as one HTML page.

    A notebook that tags some code as `hide-input` shows the rest; any other has all its code folded.

    `neighbours` are the names, without their endings, of the pages that lie beside this one.
    """
    from nbconvert import HTMLExporter  # slow to import, and most commands do without it
    from nbconvert.preprocessors import CoalesceStreamsPreprocessor

    fold_all = not any("hide-input" in tags(cell) for cell in notebook.cells)
    exporter = HTMLExporter(
        {"NbConvertBase": {"display_data_priority": PRIORITY}},
        default_preprocessors=[],  # with any, it refuses a notebook that Jupyter merely warns about
        template_name="base",
        raw_template=Path(__file__).with_name("page.html.j2").read_text("utf-8"),
        log=logging.Logger(__name__, logging.ERROR),
        filters={
            "alt_text": alt_text,
            "data_url": markdown.data_url,
            "is_folded": lambda cell: fold_all or tags(cell) & {"hide-input", "remove-input", *SETTINGS},
            "latex": markdown.latex,
            "markdown2html": markdown.render,
            "passages": passages,
        },
    )
    resources = {"title": title, "code_style": HtmlFormatter().get_style_defs(".highlight")}
    notebook, _ = CoalesceStreamsPreprocessor().preprocess(deepcopy(notebook), {})
    html, _ = exporter.from_notebook_node(notebook, resources)
    html = html.replace("</details><!--code--><details><summary>Code</summary>", "")  # one fold for a run
    page = BeautifulSoup(html, "html.parser")
    _relink(page, neighbours)
    return page.encode()
