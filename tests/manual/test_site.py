"""The site and the HTML report, on a small lesson; and the built site's pages, in a real browser."""

import base64
import importlib.util
import json
import os
import re
import shutil
from contextlib import contextmanager
from pathlib import Path

import jsonschema
import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from laplace_lib import plots
from laplace_lib._saving import as_png
from laplace_lib.command.html import as_html
from laplace_lib.command.runner import find_notebooks
from laplace_lib.notebook import slider
from tools import exhibits

BUILT = Path(__file__).parents[2] / "build/site"
ALT = 'Tents. The "peak" moves while x < 9.'
PHONE, LAPTOP = 375, 1440
GRID = np.linspace(0, 10, 101)
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def draw(peak):
    left, right = plots.panels(2)
    plots.curves(GRID, {"tent": -abs(GRID - peak)}, ax=left, title=f"</script> top at {peak}")
    right.axvline(peak)


def tagged(cell, *tags):
    cell.metadata.tags = list(tags)
    return cell


@pytest.fixture(scope="module")
def lesson():
    draw(2)
    data = {"image/png": base64.b64encode(as_png(plt.gcf())).decode(), "text/plain": "<Tents>"}
    plt.close()
    data[slider.MIME] = slider.vega_lite(draw, [1, 2, 8], label="peak", start=2)
    figure = new_output("display_data", data, metadata={"image/png": {"alt": ALT}})
    cells = [
        new_markdown_cell("# A lesson\nSee [the other](02_other.ipynb#What-a-test-measures?)."),
        new_markdown_cell("## Your data\nAs JupyterLab spells it: [here](#Your-data)."),
        tagged(new_code_cell("level = 0.05"), "parameters"),
        tagged(new_code_cell("import setup"), "hide-input"),
        new_markdown_cell(r"$$\left(\frac{\sum_i x_i}{\frac{a}{b}}\right)$$"),
        new_code_cell("shown = " + "1" * 102, outputs=[figure]),
    ]
    for number in (1, 2):
        cells += [
            tagged(new_markdown_cell(f"Question {number}"), "exercise"),
            tagged(new_markdown_cell(f"Reason {number}"), "solution"),
            tagged(new_code_cell(f"answer_{number}"), "solution"),
        ]
    return new_notebook(cells=cells, metadata={"language_info": {"name": "python"}})


def test_the_report_shows_a_lessons_code_and_folds_each_solution_once(lesson):
    page = as_html(lesson, "A lesson").decode()
    assert "<script" not in page and 'The "peak" moves while x &lt; 9.' in page
    assert '<h2 id="Your-data">' in page and '<a href="#Your-data">' in page
    code, first, second = re.findall("<details.*?</details>", page, re.DOTALL)
    assert "level" in code and "setup" in code and "shown" not in code and "shown" in page
    assert "Reason 1" in first and "answer_1" in first and "answer_2" in second and "Question" not in second


def test_the_report_of_an_untagged_notebook_folds_all_code_and_each_solution_cell():
    cells = [new_code_cell("work"), *(tagged(new_code_cell(name), "solution") for name in ("one", "two"))]
    page = as_html(new_notebook(cells=cells), "Old").decode()
    assert re.findall("<summary>(.*?)</summary>", page) == ["Code", "Solution", "Solution"]


def test_a_hint_has_a_fold_of_its_own_and_a_check_stays_in_the_solutions():
    cells = [
        tagged(new_markdown_cell("Question"), "exercise"),
        tagged(new_markdown_cell("<details><summary>Hint</summary>\n\nTry $x^2$.\n\n</details>"), "hint"),
        tagged(new_code_cell("stub"), "solution", "stub"),
        tagged(new_code_cell("verify"), "check"),
        tagged(new_markdown_cell("Reason"), "solution"),
    ]
    page = as_html(new_notebook(cells=cells), "Exercises").decode()
    hint, solution = re.findall("<details.*?</details>", page, re.DOTALL)
    assert "<summary>Hint</summary>" in hint and "<math" in hint
    assert re.findall("stub|verify|Reason", solution) == ["stub", "verify", "Reason"]


def need(found, reason):
    """Skip without it; with LAPLACE_REQUIRE_BROWSER set, as in CI, fail."""
    if not found:
        (pytest.fail if os.environ.get("LAPLACE_REQUIRE_BROWSER") else pytest.skip)(reason)


def test_every_slider_is_valid_under_the_schema_that_it_names():
    altair = importlib.util.find_spec("altair")  # it carries a copy of the schema
    need(altair, "the extra `site` is not installed")
    schema = json.loads(
        (Path(altair.origin).parent / "vegalite/v5/schema/vega-lite-schema.json").read_bytes()
    )
    validator = jsonschema.Draft7Validator(schema)
    notebooks = [nbformat.read(path, as_version=4) for path in find_notebooks()]
    outputs = [each for book in notebooks for cell in book.cells for each in cell.get("outputs", [])]
    specs = [each.data[slider.MIME] for each in outputs if slider.MIME in each.get("data", {})]
    assert len(specs) >= 6
    relabelled = slider.vega_lite(
        lambda b: plots.panels()[0].set(xlabel=f"x/{b}"), [1, 2], label="b", start=1
    )
    assert "x/2" in json.dumps(relabelled)
    for spec in [relabelled, slider.vega_lite(draw, [1, 2], label="peak", start=2), *specs]:
        assert spec["$schema"].endswith("vega-lite/v5.json")
        assert validator.is_valid(spec), spec["usermeta"]["label"]


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("google-chrome")
    need(program, "neither chromium nor google-chrome is on the PATH")
    need(importlib.util.find_spec("playwright"), "the extra `browser` is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture(scope="module")
def small_site(browser, lesson, tmp_path_factory):
    need(importlib.util.find_spec("vl_convert"), "the extra `site` is not installed")
    from tools.site import build

    source, site = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("built") / "site"
    (source / "notebooks").mkdir()
    (source / "index.md").write_text("# Home\n```{toctree}\n:glob:\nnotebooks/*\n```\n")
    nbformat.write(lesson, source / "notebooks/01_lesson.ipynb")
    other = new_notebook(cells=[new_markdown_cell("# Other\n## What a test measures?")])
    nbformat.write(other, source / "notebooks/02_other.ipynb")
    assert build(source, site) == 0
    return site


@contextmanager
def visit(browser, site, name, width, **options):
    """A notebook's page, offline. It must raise no error and ask for nothing but the site's own files."""
    with browser.new_context(viewport={"width": width, "height": 900}, offline=True, **options) as context:
        page, requests, errors = context.new_page(), [], []
        page.set_default_timeout(20_000)
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error.message))
        page.goto((site / "notebooks" / name).with_suffix(".html").resolve().as_uri())
        yield page
    assert [url for url in requests if not url.startswith((site.resolve().as_uri(), "data:", "blob:"))] == []
    assert errors == []


def curves(box):
    """A curve moves by its outline, and a dot by its transform."""
    return box.locator(".role-mark path").evaluate_all(
        "all => all.map(path => path.getAttribute('d') + path.getAttribute('transform'))"
    )


@pytest.mark.parametrize("width", [PHONE, LAPTOP])
def test_a_slider_moves_its_curves_and_shows_the_true_value(browser, small_site, width):
    with visit(browser, small_site, "01_lesson", width) as page:
        box = page.locator(".slider")
        tent, rule = box.locator(".mark-line path").nth(0), box.locator(".mark-line path").nth(1)
        before = rule.bounding_box()
        assert box.locator("label").inner_text() == "peak = 2"
        box.locator("input").press("ArrowRight")
        box.get_by_text("</script> top at 8").wait_for()
        assert box.locator("label").inner_text() == "peak = 8"
        assert rule.bounding_box()["x"] > before["x"] + 100
        (left, _), (top, _), (right, _) = np.reshape(re.findall(r"[\d.]+", tent.get_attribute("d")), (3, 2))
        assert (float(top) - float(left)) / (float(right) - float(left)) == pytest.approx(0.8, abs=0.002)
        stacked = rule.bounding_box()["y"] > tent.bounding_box()["y"] + 200
        assert stacked == (width == PHONE)
        assert page.locator(".cell_input pre").evaluate_all(
            "all => all.every(e => e.scrollWidth <= e.clientWidth)"
        )


def test_without_script_a_page_keeps_its_picture_folds_download_and_links(browser, small_site, lesson):
    with visit(browser, small_site, "01_lesson", LAPTOP, java_script_enabled=False) as page:
        assert page.get_by_alt_text(ALT).is_visible()
        text = page.locator("article").inner_text()
        assert "shown" in text and "Question 2" in text
        assert not re.search("level|setup|Reason|answer", text)
        page.get_by_text("Solution").first.click()
        assert re.findall(r"Reason \d|answer_\d", page.locator("article").inner_text()) == [
            "Reason 1",
            "answer_1",
        ]
        download = page.get_by_text("Download this notebook").get_attribute("href")
        assert nbformat.read(small_site / "notebooks" / download, as_version=4) == lesson
        page.get_by_role("link", name="here", exact=True).click()
        assert page.locator(":target").inner_text().startswith("Your data")
        page.get_by_text("the other").click()
        assert page.locator(":target").inner_text().startswith("What a test measures")


def test_the_download_saves_the_notebook_without_a_server(browser, small_site, lesson):
    with visit(browser, small_site, "01_lesson", LAPTOP) as page:
        with page.expect_download() as download:
            page.get_by_text("Download this notebook").click()
        assert download.value.suggested_filename == "01_lesson.ipynb"
        assert nbformat.read(download.value.path(), as_version=4) == lesson


def test_every_page_of_the_manual_fits_a_phone_and_has_no_broken_formula(browser):
    need((BUILT / "docs").exists(), "there is no site; run make site")
    for path in [BUILT / "index.html", *BUILT.glob("d*/*.html")]:
        with visit(browser, BUILT, f"../{path.relative_to(BUILT)}", PHONE) as page:
            page.evaluate("window.MathJax?.startup.promise.then(() => null)")
            assert page.locator("mjx-merror").count() == 0, path.name
            assert page.evaluate("document.documentElement.scrollWidth") <= PHONE, path.name
            if path.stem == "glossary":
                assert page.locator("td").nth(1).bounding_box()["width"] > 0.8 * PHONE


def test_brackets_stretch(browser, small_site):
    with visit(browser, small_site, "01_lesson", LAPTOP) as page:
        bracket, fraction = (page.locator(part).first.bounding_box() for part in ("mjx-mo", "mjx-mfrac"))
        assert bracket["height"] > 0.8 * fraction["height"] > 30


@pytest.mark.parametrize("name", [path.name for path in find_notebooks()])
def test_each_built_page_fits_a_phone_and_its_sliders_and_formulas_work(browser, name):
    need((BUILT / "notebooks" / name).exists(), "there is no site; run make site")
    with visit(browser, BUILT, name, PHONE) as page:
        page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
        page.evaluate("window.MathJax?.startup.promise.then(() => null)")
        assert page.locator("mjx-merror").all_inner_texts() == []
        edges = page.locator("span.math").evaluate_all("all => all.map(e => e.getBoundingClientRect().right)")
        assert max(edges) <= PHONE
        boxes = page.locator(".slider").all()
        assert len(boxes) == (BUILT / "notebooks" / name).read_text("utf-8").count(slider.MIME)
        for box in boxes:
            box.locator("input").press("Home")
            first = curves(box)
            box.locator("input").press("End")
            assert curves(box) != first
            assert not re.search(r"\de\+[123]\b", box.locator("svg").text_content())  # such as 1e+2 for 100
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE


@pytest.mark.parametrize("name", [path.name for path in find_notebooks()[:5]])
def test_each_link_in_a_list_of_exhibits_leads_to_its_heading(name):
    built = (BUILT / "notebooks" / name).with_suffix(".html")
    need(built.exists(), "there is no site; run make site")
    page = BeautifulSoup(built.read_bytes(), "html.parser")
    links = page.find(id="list-of-exhibits").select("table a")
    headings = [page.find(id=link["href"][1:]).find(re.compile("h[234]")).text.strip("¶") for link in links]
    listed = exhibits.read_paper(name, nbformat.read(BUILT / "notebooks" / name, as_version=4)).exhibits
    assert headings == [each.heading or each.name for each in listed]
