"""A user's Markdown on the page that `run --html` writes."""

import base64
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from nbformat.v4 import new_markdown_cell, new_notebook

from laplace_lib.command.html import as_html
from laplace_lib.command.markdown import render
from laplace_lib.command.runner import find_notebooks, read_notebook


@pytest.mark.parametrize(
    "text",
    [
        "US$ (price_$ column)",
        "US$5 or A$ 7",
        "from $5 to $6",
        "$5-$10",
        "costs 5$ here and 6$ there",
        "$x_$ and $x^1^2$",
        r"$\left( a$ and $\frac$",
        "$$x_$$",
        "a lone $$ sign",
    ],
)
def test_what_is_no_formula_stays_text(text):
    page = render(text)
    assert "<math" not in page and text in re.sub("</?span.*?>", "", page)


@pytest.mark.parametrize(
    "text, displays",
    [
        ("$x$, $ y $, $2n$, km$^2$ and CO$_2$", ["inline"] * 5),
        (r"$5 is $x \le \$6$", ["inline"]),
        ("so $$x^2$$ holds", ["block"]),
        ("$$x$$ and $$y$$", ["block", "block"]),
        ("$$x$$ holds.\n\nSo does\n$$\ny\n$$", ["block", "block"]),
        ("$$\nx\n- y\n$$", ["block"]),
        (r"\begin{aligned} a_1 &= b \\ c_1 &= d \end{aligned}", ["block"]),
        (r"`$x$` and \$y\$", []),
    ],
)
def test_formulas_are_found(text, displays):
    page = ElementTree.fromstring(f"<body>{render(text)}</body>")
    assert [each.get("display") for each in page.iterfind(".//{*}math")] == displays
    assert "$$" not in "".join(page.itertext())


@pytest.mark.parametrize("words", ["a<b", "a&b", "</math><script>"])
def test_text_in_a_formula_is_escaped(words):
    page = ElementTree.fromstring(render(rf"$\text{{{words}}} < \alpha$"))
    assert "".join(page.itertext()) == f"{words}<α"


@pytest.mark.parametrize("path", find_notebooks(), ids=lambda path: path.name[:2])
def test_every_formula_of_the_course_is_typeset(path):
    for cell in read_notebook(path).cells:
        assert cell.cell_type != "markdown" or "$" not in render(cell.source)


def test_no_jumble_of_signs_raises():
    rng = np.random.default_rng(0)
    signs = ["$", "$", "$$", "_", "^", "{", "}", "\\", " ", "x", "<", "&", r"\left", r"\begin{matrix}", "\n"]
    for _ in range(1000):
        ElementTree.fromstring(f"<body>{render(''.join(rng.choice(signs, 8)))}</body>")


def test_attached_images_are_embedded():
    svg = '<svg xmlns="http://www.w3.org/2000/svg"/>'
    attachments = {"größe 1.png": {"image/png": "iVBORw0K"}, "b.svg": {"image/svg+xml": svg}}
    cell = new_markdown_cell("![a](<attachment:größe 1.png>) ![b](attachment:b.svg)", attachments=attachments)
    sources = re.findall('src="(.*?)"', as_html(new_notebook(cells=[cell]), "Mine").decode())
    encoded = base64.b64encode(svg.encode()).decode()
    assert sources == ["data:image/png;base64,iVBORw0K", f"data:image/svg+xml;base64,{encoded}"]
