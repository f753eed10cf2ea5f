"""The lists of exhibits: complete, true to the records, and with links that lead somewhere."""

import re
from functools import cache

import lessons
import pytest
from bs4 import BeautifulSoup

from laplace_lib.command.html import as_html
from laplace_lib.command.parts import PARTS, cut_down
from laplace_lib.command.runner import find_notebooks, read_notebook
from tools import exhibits, gallery
from tools.refresh import PAPERS

NUMBERED = r"(?:Figure|Table|Example|Theorem|Proposition|Lemma|Corollary) \d+(?:\.\d+)?"
pytestmark = pytest.mark.parametrize("number", PAPERS, ids="paper{}".format)


@cache
def paper(number):
    (path,) = find_notebooks([str(number)])
    return exhibits.read_paper(path.name, read_notebook(path))


def text_of(cells):
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    return "\n".join(output.get("text") or output.data["text/plain"] for output in outputs)


def test_every_numbered_item_of_the_paper_is_listed(number, reference):
    text = next(reference("papers").glob(f"{number}-*")).read_text("utf-8")
    text = re.sub(r"Fig\.", "Figure", re.sub(r"\*\*|</?\w+>", "", text))
    headed = set(re.findall(rf"^[#* ]*({NUMBERED})", text, re.MULTILINE))
    assert headed and headed <= {each.name for each in paper(number).exhibits}


def test_every_item_of_the_ledger_belongs_to_one_exhibit(number):
    listed = [item for each in paper(number).exhibits for item in each.items]
    assert sorted(listed) == sorted(set(paper(number).rows["item"]))


def test_no_outcome_is_kinder_than_the_ledger_and_each_miss_has_its_size(number):
    rows = paper(number).rows
    for each in paper(number).exhibits:
        assert each.kind in exhibits.KINDS
        if each.items and each.outcome not in (*exhibits.MISSES, "borderline"):
            assert each.outcome == exhibits.ledger_outcome(rows[rows["item"].isin(each.items)]), each.name
        if each.kind in ("table", "example") and each.outcome in exhibits.MISSES:
            assert each.difference, each.name


def test_each_exhibit_stands_under_its_heading_and_bears_out_its_row(number):
    record = lessons.parts(paper(number).notebook)["Replication record"]
    for each in paper(number).exhibits:
        section = exhibits.section_of(paper(number).notebook, each)
        assert section[0] in record
        if each.kind == "figure":
            assert gallery.image_of(paper(number), each)
        elif each.kind == "table":
            assert f"**{each.name}.** " in text_of(section)
        assert lessons.numbers_without_support(f"{each.finding} {each.difference}", section) == [], each.name


def test_a_papers_number_stands_once(number):
    titles = re.findall(r"^\*\*((?:Figure|Table) \d+)\.\*\*", text_of(paper(number).notebook.cells), re.M)
    assert len(titles) == len(set(titles))


def test_no_copy_has_a_dead_link(number):
    for parts in (PARTS, *([part] for part in PARTS)):
        prose = [
            cell for cell in cut_down(paper(number).notebook, parts).cells if cell.cell_type == "markdown"
        ]
        text = "\n".join(cell.source for cell in prose)
        anchors = {heading.replace(" ", "-") for heading in re.findall(r"^#+ (.+)", text, re.MULTILINE)}
        assert set(re.findall(r"\]\(#([^)]+)\)", text)) <= anchors
        assert ("List-of-exhibits" in anchors) == ("record" in parts)


def test_the_links_of_the_html_page_lead_to_their_headings(number):
    page = BeautifulSoup(as_html(paper(number).notebook, "Page"), "html.parser")
    links = page.find(id="List-of-exhibits").find_next("table").select("a")
    headings = [page.find(id=link["href"][1:]).text for link in links]
    assert headings == [each.heading or each.name for each in paper(number).exhibits]
