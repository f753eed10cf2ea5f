"""An executed notebook as one HTML file that opens offline: MathML, embedded figures, no script."""

import re
from collections.abc import Collection
from html import escape
from urllib.parse import unquote

from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from .markdown import render
from .runner import tags

STYLE = """
body { font: 17px/1.55 system-ui, sans-serif; color: #222 }
body { max-width: 56rem; margin: 2rem auto; padding: 0 1rem }
p, li, h1, h2, h3 { overflow-wrap: anywhere }
img { max-width: 100%; display: block; margin-top: 1rem }
table { display: block; overflow-x: auto; border-collapse: collapse; font-size: .85em; margin: 1rem 0 }
th, td { padding: .2em .7em; border-bottom: 1px solid #ddd; text-align: left }
.dataframe td, .dataframe thead th { text-align: right; white-space: nowrap }
pre, .math.block { overflow-x: auto; padding: .5em 0 }
pre { font-size: .8em; padding: .6em; margin: 0 }
summary { color: #667; font-size: .8em; cursor: pointer }
pre { white-space: pre-wrap; overflow-wrap: anywhere }
.solution[open] { border-left: 3px solid #ddd; padding-left: .8em }
"""
OPEN_SOLUTION = '<details class="solution"><summary>Solution</summary>'
CLOSE_SOLUTION = "</details>"
HINT = re.compile(r"(<details><summary>Hint</summary>)(.*)(</details>)", re.DOTALL)
SETTINGS = {"parameters", "injected-parameters"}
OPEN_CODE = "<details><summary>Code</summary>"
CLOSE_CODE = "</details><!-- code -->"


def alt_text(output: NotebookNode) -> str:
    """Return a figure's alt text."""
    return output.get("metadata", {}).get("image/png", {}).get("alt") or output.data.get("text/plain", "")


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


def _output(output: NotebookNode) -> str:
    data = output.get("data", {"text/plain": output.get("text", "")})
    if "image/png" in data:
        return f'<img alt="{escape(alt_text(output))}" src="data:image/png;base64,{data["image/png"]}">'
    if "text/markdown" in data:
        return render(data["text/markdown"])
    return data.get("text/html") or f"<pre>{escape(data.get('text/plain', ''))}</pre>"


def _cell(cell: NotebookNode, *, fold_code: bool) -> str:
    if "hint" in tags(cell) and (hint := HINT.fullmatch(cell.source.strip())):
        return hint[1] + render(hint[2], cell.get("attachments")) + hint[3]
    if cell.cell_type != "code":
        return render(cell.source, cell.get("attachments"))
    code = highlight(cell.source, PythonLexer(), HtmlFormatter())
    if fold_code or tags(cell) & {"hide-input", "remove-input", *SETTINGS}:
        code = f"{OPEN_CODE}{code}{CLOSE_CODE}"
    return code + "".join(map(_output, cell.outputs))


def _passage(cells: list[NotebookNode], *, fold_code: bool) -> str:
    if "solution" in tags(cells[0]):
        return OPEN_SOLUTION + "".join(_cell(cell, fold_code=False) for cell in cells) + CLOSE_SOLUTION
    return _cell(cells[0], fold_code=fold_code)


def _relinked(body: str, neighbours: Collection[str]) -> str:
    """Point links to notebooks at their pages. A link with no page, as to the docs, becomes its text."""

    def to_notebook(link: re.Match[str]) -> str:
        stem, heading, words = link.groups("")
        return f'<a href="{stem}.html{heading}">{words}</a>' if unquote(stem) in neighbours else words

    body = re.sub(r'<a href="([^"/]+)\.ipynb(#[^"]*)?">(.*?)</a>', to_notebook, body, flags=re.S)
    return re.sub(r'<a href="\.\./(docs/\w+\.md)[^"]*">(.*?)</a>', r"\2 (<code>\1</code>)", body, flags=re.S)


def as_html(notebook: NotebookNode, title: str, neighbours: Collection[str] = ()) -> bytes:
    """Render an executed notebook as one HTML page.

    A notebook that tags some code as `hide-input` shows the rest; any other has all its code folded.

    `neighbours` are the names, without their endings, of the pages that lie beside this one.
    """
    fold_code = not any("hide-input" in tags(cell) for cell in notebook.cells)
    body = "\n".join(_passage(cells, fold_code=fold_code) for cells in passages(notebook))
    body = body.replace(f"{CLOSE_CODE}\n{OPEN_CODE}", "")  # one fold for cells with nothing between them
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{STYLE}{HtmlFormatter().get_style_defs('.highlight')}</style>"
        f"</head><body>{_relinked(body, neighbours)}</body></html>\n"
    ).encode()
