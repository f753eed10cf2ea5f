"""The parts of a page, each as HTML and as plain text. All text is escaped here, and nowhere else."""

import base64
import re
import textwrap
from collections.abc import Iterable
from html import escape
from typing import NamedTuple

import pandas as pd

from .pictures import Picture

# For the page alone. In a notebook the host's own style applies, and none of this reaches it.
STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: white; max-width: 50em;
  margin: 2em auto; padding: 0 1em }
h1 { font-size: 1.6em; line-height: 1.25 }
h2 { font-size: 1.25em; margin-top: 1.8em; border-bottom: 1px solid #ccc }
h1, h2, p, li, dd { overflow-wrap: anywhere }
.answer { background: #eef4fa; border-left: 4px solid #0072b2; padding: .1em 1em }
.answer ul { font-size: 1em; padding-left: 1.2em }
table { border-collapse: collapse; font-size: .9em; font-variant-numeric: tabular-nums }
th, td { padding: .25em 1em .25em 0; border-bottom: 1px solid #e2e2e2; vertical-align: top }
thead th { border-color: #888; vertical-align: bottom }
tbody th { font-weight: 500 }
pre { background: #f4f4f4; padding: .6em; font-size: .85em }
figure { margin: 1.5em 0 }
figcaption, ul, dl { font-size: .9em }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .2em 1em }
dt { font-weight: 600 }
dd { margin: 0 }
@media (max-width: 36em) { table { font-size: .75em } th, td { padding-right: .6em } }
@media print {
  body { font-size: 10pt; margin: 0; max-width: none }
  h1, h2, h3 { break-after: avoid }
  figure, table, pre, dl { break-inside: avoid }
  .downloads { display: none }
}
"""
TEXT_WIDTH = 100
LONGEST_UNBROKEN = 28  # characters in a cell: a number with its interval stays on one line


class Part(NamedTuple):
    html: str
    text: str
    picture: Picture | None = None


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(text, TEXT_WIDTH, subsequent_indent=indent, break_on_hyphens=False)


def heading(text: str, level: int, anchor: str = "") -> Part:
    attribute = f' id="{anchor}"' if anchor else ""
    return Part(f"<h{level}{attribute}>{escape(text)}</h{level}>", f"{'#' * level} {text}")


def paragraph(text: str) -> Part:
    return Part(f"<p>{escape(text)}</p>", _wrapped(text))


def remarks(lines: Iterable[str]) -> Part:
    lines = list(lines)
    items = "".join(f"<li>{escape(line)}</li>" for line in lines)
    text = "\n".join(_wrapped(f"- {line}", "  ") for line in lines)
    return Part(f"<ul>{items}</ul>" if lines else "", text)


def answer(lead: str, lines: Iterable[str] = ()) -> Part:
    """Set a lead in bold, above short lines."""
    below = remarks(lines)
    html = f'<div class="answer"><p><strong>{escape(lead)}</strong></p>{below.html}</div>'
    return Part(html, f"{_wrapped(lead)}\n{below.text}".strip())


def code(line: str) -> Part:
    return Part(f'<pre style="white-space: pre-wrap; overflow-wrap: anywhere">{escape(line)}</pre>', line)


def facts(values: dict[str, str]) -> Part:
    items = "".join(f"<dt>{escape(name)}</dt><dd>{escape(value)}</dd>" for name, value in values.items())
    return Part(f"<dl>{items}</dl>", "\n".join(f"{name}: {value}" for name, value in values.items()))


def table(rows: list[dict[str, str]], numbers: Iterable[str] = (), anchors: Iterable[str] = ()) -> Part:
    """Make a table whose first column heads the rows, and links to `anchors`. `numbers` are set right."""
    right = set(numbers)
    first = next(iter(rows[0]))
    links = {row[first]: anchor for row, anchor in zip(rows, anchors)}

    def cell(tag: str, column: str, text: str, wraps: bool) -> str:
        side = "right" if column in right else "left"
        space = "normal" if wraps else "nowrap"
        content = re.sub(" ([=±]) ", r"&nbsp;\1&nbsp;", escape(text))
        if column == first and text in links:
            content = f'<a href="#{links[text]}">{content}</a>'
        return f'<{tag} style="text-align: {side}; white-space: {space}">{content}</{tag}>'

    head = "".join(cell("th", name, name, wraps=" " in name) for name in rows[0])
    body = ""
    for row in rows:
        cells = (cell("th" if k == first else "td", k, v, len(v) > LONGEST_UNBROKEN) for k, v in row.items())
        body += f"<tr>{''.join(cells)}</tr>\n"
    html = f'<table class="dataframe"><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table>'
    return Part(f'<div style="overflow-x: auto">{html}</div>', pd.DataFrame(rows).to_string(index=False))


def _embedded(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def figure(picture: Picture) -> Part:
    title = escape(picture.title)
    caption = escape(picture.caption)
    image = f'<img src="{_embedded("image/png", picture.png)}" alt="{title}. {caption}" style="width: 100%">'
    html = f"<figure>{image}<figcaption><strong>{title}.</strong> {caption}</figcaption></figure>"
    return Part(html, f"<{picture.title}>", picture)


def downloads(files: dict[str, bytes]) -> Part:
    links = (f'<a download="{n}" href="{_embedded("text/csv", csv)}">{n}</a>' for n, csv in files.items())
    return Part(f'<p class="downloads">The tables with all their digits: {", ".join(links)}.</p>', "")


def as_text(parts: Iterable[Part]) -> str:
    return "\n\n".join(part.text for part in parts if part.text)


def as_fragment(parts: Iterable[Part]) -> str:
    """Join the parts as HTML, in classes that keep MathJax from the dollar signs in a label."""
    return '<div class="tex2jax_ignore mathjax_ignore">\n' + "\n".join(p.html for p in parts) + "\n</div>"


def as_document(title: str, parts: Iterable[Part]) -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<link rel="icon" href="data:,">\n<title>{escape(title)}</title>\n<style>{STYLE}</style>\n</head>\n'
        f"<body>\n{as_fragment(parts)}\n</body>\n</html>\n"
    )
