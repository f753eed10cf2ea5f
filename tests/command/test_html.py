"""The page that `run --html` writes, on a notebook with every kind of cell and output."""

import base64
from io import BytesIO
from urllib.parse import unquote

import pytest
from bs4 import BeautifulSoup
from matplotlib.image import imsave
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output, new_raw_cell
from test_site import PHONE, browser  # noqa: F401

from laplace_lib.command.html import as_html
from laplace_lib.notebook.output import literal

SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="600" height="40"><circle cx="20" cy="20" r="15"/></svg>'
THEIRS = "<b>a</b> $x$ *b* <script>c</script>"
LINKS = (
    "[a](#Your-data) [b](#your-data) [c](#Table-1) [d](#Table-1.-Critical-values) "
    r"[e](#Größe-(cm)?) [f](#The-$\alpha$-level) [g](#Mine)"
)


def picture(kind):
    file = BytesIO()
    imsave(file, [range(60)] * 30, format=kind)
    return base64.b64encode(file.getvalue()).decode()


def shown(kind, content, **metadata):
    return new_output("display_data", {kind: content, "text/plain": "stand-in"}, metadata={kind: metadata})


def notebook():
    outputs = [
        shown("image/svg+xml", SVG, alt='A "dot"'),
        shown("image/png", picture("png"), width=30),
        shown("image/jpeg", picture("jpeg")),
        shown("image/gif", picture("gif")),
        shown("text/latex", r"$\displaystyle \frac{a}{b}$"),
        shown("text/latex", r"So <i> \begin{align} a &= b \\ c &< d \end{align} and \[x^2\], \(y\)"),
        shown("application/json", {"größe": [THEIRS]}),
        shown("application/javascript", "document.title = 'ran'"),
        shown("text/markdown", f"### Table 1\n{LINKS}\n\n{literal(THEIRS)} <sub>low</sub>"),
        shown("text/html", "<div>left open <table><tr><td>$5 or $x$</td></tr></table></div></div></details>"),
        new_output("display_data", {}),
        new_output("stream", text="10%"),
        new_output("stream", text=f"\r100%\n\x1b[1;31mred\x1b[0m {THEIRS}\n"),
        new_output("error", ename="E", evalue="", traceback=["\x1b[31mKeyError\x1b[0m", THEIRS]),
    ]
    cells = [
        new_markdown_cell(f"## Your data\n{LINKS}"),
        new_markdown_cell("### Table 1. Critical values\n##### Größe (cm)?\n#### The $\\alpha$ level"),
        new_markdown_cell('<a id="Mine"></a><div style="color: blue">Since $z^2$, <code>$y$</code></div>'),
        new_markdown_cell("<table><tr><td>$w$</td></tr></table>\n\n$$" + "a + " * 40 + "b$$"),
        new_markdown_cell("<details><summary>Open</summary><script>document.title = 'ran'</script><!--"),
        new_markdown_cell("""<img src="data:," onerror="document.title = 'ran'">"""),
        new_markdown_cell("![far](https://x.test/a.png)"),
        new_markdown_cell('<p style="background: url(https://x.test/b.png)">styled</p>'),
        new_raw_cell(f"raw {THEIRS}"),
        new_code_cell("%time 1", outputs=outputs),
    ]
    return new_notebook(cells=cells)


@pytest.fixture(scope="module")
def page():
    return BeautifulSoup(as_html(notebook(), "<Mine>"), "html.parser")


def test_the_same_notebook_gives_the_same_bytes_and_is_left_alone(capfd, recwarn):
    first = notebook()
    before = repr(first)
    assert as_html(first, "Mine") == as_html(notebook(), "Mine")
    assert repr(first) == before and not capfd.readouterr().err and not recwarn


def test_a_notebook_that_strays_from_the_schema_still_gets_its_page():
    stray = new_notebook(cells=[new_markdown_cell("words")])
    stray.cells[0].metadata.tags = ["twice", "twice"]
    assert b"<p>words</p>" in as_html(stray, "Mine")


def test_images_keep_their_alt_texts_and_widths(page):
    images = page.select('img[src^="data:image/"]')
    assert [each["src"].split(";")[0][11:] for each in images] == ["svg+xml", "png", "jpeg", "gif"]
    assert images[0]["alt"] == 'A "dot"' and (images[1]["alt"], images[1]["width"]) == ("stand-in", "30")


def test_formulas_are_typeset_in_outputs_and_inside_html(page):
    formulas = [each.text for each in page.select("math")]
    assert {"ab", "x2", "y", "z2", "w", "α"} <= set(formulas) and page.select("math mtable")
    assert "So <i>" in page.text and page.find("code", string="$y$")


def test_streams_and_tracebacks_are_as_a_terminal_shows_them(page):
    assert [each.text for each in page.select(".ansi-red-fg, .ansi-red-intense-fg")] == ["red", "KeyError"]
    assert "100%" in page.text and "10%" not in page.text and "\x1b" not in page.text


def test_markup_is_shown_but_data_stay_text(page):
    assert page.sub.text == "low" and page.title.text == "<Mine>" and '"größe"' in page.text
    assert page.text.count(THEIRS) == 5 and "$5 or $x$" in page.text
    assert not page.select("script, b, [onerror]")


def test_a_tag_left_open_ends_with_its_cell(page):
    assert page.find("summary", string="Open").parent.text.strip() == "Open"


def test_links_find_headings_as_jupyterlab_spells_them(page):
    targets = [unquote(link["href"][1:]) for link in page.select('[href^="#"]')]
    assert len(targets) == 14 and all(page.find(id=target) for target in targets)


def test_the_page_fits_a_phone_and_asks_for_nothing(browser, page, tmp_path):  # noqa: F811
    path = tmp_path / "page.html"
    path.write_bytes(page.encode())
    tab = browser.new_page(viewport={"width": PHONE, "height": 700}, offline=True)
    asked = []
    tab.route("http*://**", lambda route: (asked.append(route.request.url), route.abort()))
    tab.goto(path.as_uri())
    assert not asked and tab.title() == "<Mine>" and page.find("a", href="https://x.test/a.png").text == "far"
    assert tab.evaluate("document.documentElement.scrollWidth") <= PHONE
    assert tab.evaluate("[...document.images].filter(image => image.naturalWidth).length") == 4
    for link in tab.locator('[href^="#"]').all():
        link.click()
        assert tab.locator(":target").count() == 1
