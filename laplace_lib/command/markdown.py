"""A notebook's Markdown as HTML, with its formulas in MathML. What is no formula stays text."""

import base64
import re
from collections.abc import Mapping
from contextlib import suppress
from html import escape, unescape
from urllib.parse import unquote
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.rules_inline import StateInline
from mdit_py_plugins.anchors.index import anchors_plugin, slugify
from mdit_py_plugins.dollarmath.index import dollarmath_plugin, math_block_dollar

# Money, not a formula: US$, A$5, a closing dollar before a digit, or a space at just one end.
FORMULA = re.compile(
    r"\$\$(?P<displayed>.+?)\$\$"
    r"|(?<!US)(?!(?<=[A-Z])\$\d)\$(?P<inline>\s[^$]+\s|(?!\s)(?:\\.|[^$\\])+(?<!\s))\$(?!\d)",
    re.DOTALL,
)


def mathml(tex: str, block: bool) -> str | None:
    """Return a formula as MathML; None if it is no TeX."""
    with suppress(Exception):  # the converter's errors have no narrower class in common
        element = convert_to_element(tex.strip(), display="block" if block else "inline")
        markup = tostring(element, "unicode").replace("&amp;#x", "&#x")  # its symbols come as entities
        # Browsers take the bars of |x| for operators, and set them apart.
        markup = markup.replace('"false">&#x0007C;', '"false" lspace="0" rspace="0">&#x0007C;')
        # Browsers put no space around a function's name, so "k log n" would run together.
        function = r"<mi>(log|exp|ln|sinh?|cosh?|tanh?)</mi>"
        return re.sub(function, r'<mo lspace=".15em" rspace=".15em">\1</mo>', markup)
    return None


def _formula_within_a_line(state: StateInline, silent: bool) -> bool:
    if not (found := FORMULA.match(state.src, state.pos, state.posMax)):
        return False
    if not silent:
        markup = mathml(found["displayed"] or found["inline"], block=bool(found["displayed"]))
        html = f'<span class="math">{markup}</span>' if markup else escape(found[0])
        state.push("html_inline", "", 0).content = html
    state.pos = found.end()
    return True


def _formula_of_several_lines(state: StateBlock, first: int, last: int, silent: bool) -> bool:
    """Take it whole, or a line that starts with a minus would start a list."""
    line = state.src[state.bMarks[first] : state.eMarks[first]]
    return line.count("$$") == 1 and _BLOCK_RULE(state, first, last, silent)


_BLOCK_RULE = math_block_dollar(allow_labels=False, allow_blank_lines=False)
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_MARKDOWN.use(anchors_plugin, max_level=4)  # for links such as #your-data
_MARKDOWN.use(dollarmath_plugin, renderer=lambda tex, _: mathml(tex, block=True) or escape(f"$${tex}$$"))
_MARKDOWN.inline.ruler.at("math_inline", _formula_within_a_line)
_MARKDOWN.block.ruler.at("math_block", _formula_of_several_lines)


def plain_anchors(text: str) -> str:
    """Strip from Markdown links to headings the capitals and punctuation that JupyterLab needs."""
    return re.sub(r"(\]\((?:[\w./]+\.ipynb)?#)([^)\s]+)", lambda link: link[1] + slugify(link[2]), text)


def render(text: str, attachments: Mapping[str, Mapping[str, str]] | None = None) -> str:
    """Return Markdown as HTML. `attachments` are a cell's images, which are embedded."""

    def embedded(source: re.Match[str]) -> str:
        for kind, content in (attachments or {}).get(unquote(unescape(source[1])), {}).items():
            encoded = base64.b64encode(content.encode()).decode() if "<" in content else content  # an SVG
            return f'src="data:{escape(kind)};base64,{escape(encoded)}"'
        return source[0]

    return re.sub(r'src="attachment:([^"]*)"', embedded, _MARKDOWN.render(plain_anchors(text)))
