"""A notebook's Markdown as HTML, with its formulas in MathML. What is no formula stays text."""

import base64
import re
from collections.abc import Mapping
from contextlib import suppress
from html import escape
from urllib.parse import unquote
from xml.etree.ElementTree import tostring

import nh3
from bs4 import BeautifulSoup
from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.rules_inline import StateInline
from mdit_py_plugins.anchors.index import slugify
from mdit_py_plugins.dollarmath.index import dollarmath_plugin, math_block_dollar

# Money, not a formula: US$, A$5, a closing dollar before a digit, or a space at just one end.
FORMULA = re.compile(
    r"\$\$(?P<displayed>.+?)\$\$|\\begin(?P<environment>\{[\w*]+\}).+?\\end(?P=environment)"
    r"|(?<!US)(?!(?<=[A-Z])\$\d)\$(?P<inline>\s[^$]+\s|(?!\s)(?:\\.|[^$\\])+(?<!\s))\$(?!\d)",
    re.DOTALL,
)
ATTRIBUTES = {"*": {"id", "name", "class", "style", "title", "align", "color", "open"}}
SCHEMES = {"http", "https", "mailto", "data", "attachment"}


def mathml(tex: str, block: bool) -> str | None:
    """Return a formula as MathML; None if it is no TeX."""
    tex = re.sub(r"\{(aligned|align|eqnarray|gather)\*?\}", "{align*}", tex)  # the one that it sets well
    with suppress(Exception):  # the converter's errors have no narrower class in common
        element = convert_to_element(tex.strip(), display="block" if block else "inline")
        markup = tostring(element, "unicode").replace("&amp;#x", "&#x")  # its symbols come as entities
        # Browsers take the bars of |x| for operators, and set them apart.
        markup = markup.replace('"false">&#x0007C;', '"false" lspace="0" rspace="0">&#x0007C;')
        # Browsers put no space around a function's name, so "k log n" would run together.
        function = r"<mi>(log|exp|ln|sinh?|cosh?|tanh?)</mi>"
        return re.sub(function, r'<mo lspace=".15em" rspace=".15em">\1</mo>', markup)
    return None


def typeset(text: str) -> str:
    """Return text as HTML in which only the formulas are markup."""
    parts = []
    position = 0
    for found in FORMULA.finditer(text):
        block = not found["inline"]
        if markup := mathml(found["inline"] or found["displayed"] or found[0], block):
            parts.append(escape(text[position : found.start()]))
            parts.append(f'<span class="{"block" * block}">{markup}</span>')
            position = found.end()
    return "".join(parts) + escape(text[position:])


def latex(text: str) -> str:
    """Return a LaTeX output as HTML. Here, unlike in Markdown, brackets may enclose a formula."""
    text = re.sub(r"(?<!\\)\\[()]", "$", text)
    return typeset(re.sub(r"(?<!\\)\\[][]", "$$", text))


def _formula_within_a_line(state: StateInline, silent: bool) -> bool:
    if not (found := FORMULA.match(state.src, state.pos, state.posMax)):
        return False
    if not silent:
        state.push("html_inline", "", 0).content = f'<span class="math">{escape(found[0])}</span>'
    state.pos = found.end()
    return True


def _formula_of_several_lines(state: StateBlock, first: int, last: int, silent: bool) -> bool:
    """Take it whole, or a line that starts with a minus would start a list."""
    line = state.src[state.bMarks[first] : state.eMarks[first]]
    return line.count("$$") == 1 and _BLOCK_RULE(state, first, last, silent)


_BLOCK_RULE = math_block_dollar(allow_labels=False, allow_blank_lines=False)
_MARKDOWN = MarkdownIt("commonmark").enable(["table", "strikethrough"])
_MARKDOWN.use(dollarmath_plugin, renderer=lambda tex, _: escape(f"$${tex}$$"))
_MARKDOWN.inline.ruler.at("math_inline", _formula_within_a_line)
_MARKDOWN.block.ruler.at("math_block", _formula_of_several_lines)


def data_url(bundle: Mapping[str, str], kind: str) -> str:
    content = bundle[kind]
    encoded = base64.b64encode(content.encode()).decode() if "<" in content else content  # an SVG
    return f"data:{kind};base64,{encoded}"


def render(text: str, attachments: Mapping[str, Mapping[str, str]] | None = None) -> str:
    """Return Markdown as HTML that runs no script. `attachments` are a cell's images, which are embedded."""
    allowed = nh3.ALLOWED_ATTRIBUTES | ATTRIBUTES
    tags = nh3.ALLOWED_TAGS | {"font"}
    html = nh3.clean(_MARKDOWN.render(text), tags, attributes=allowed, url_schemes=SCHEMES, link_rel=None)
    page = BeautifulSoup(html, "html.parser")
    for heading in page.select("h1, h2, h3, h4, h5, h6"):
        heading.attrs.setdefault("id", heading.text.replace(" ", "-"))  # as JupyterLab spells it
        heading.append(page.new_tag("span", id=slugify(heading.text)))  # as GitHub does
    for image in page.select('[src^="attachment:"]'):
        if bundle := (attachments or {}).get(unquote(str(image["src"]).removeprefix("attachment:"))):
            image["src"] = data_url(bundle, next(iter(bundle)))
    for words in page.find_all(string=FORMULA):
        if words.find_parent(["div", "center", "span", "table"]) and not words.find_parent(["code", "pre"]):
            words.replace_with(BeautifulSoup(typeset(str(words)), "html.parser"))
    return str(page)
