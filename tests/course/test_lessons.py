"""The committed notebooks as lessons."""

import re
import statistics

import lessons
import pytest
from running import shown

from laplace_lib.command.runner import find_notebooks, read_notebook
from laplace_lib.notebook import slider

each_lesson = pytest.mark.parametrize("path", find_notebooks(), ids=lambda path: path.name[:2])


@each_lesson
def test_committed_notebook_is_clean(path):
    text = path.read_text("utf-8")
    assert "SIMULATED sample**" not in shown(read_notebook(path))
    assert len(text) < 2.5e6
    assert not re.search(r"/(home|tmp|root|Users)/|operatorname|\"papermill\"|widgets", text)


@each_lesson
def test_the_prose_agrees_with_the_outputs(path):
    assert lessons.unsupported_numbers(read_notebook(path)) == []


@pytest.mark.parametrize(
    "old, new, fault",
    [("188.47", "189.47", "188.5"), ("2.069", "2.079", "2.0691"), ("12.2%", "15.2%", "12%")],
)
def test_a_changed_output_parts_from_the_prose(old, new, fault):
    notebook = read_notebook(find_notebooks(["01"])[0])
    for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
        holder, key = (output, "text") if "text" in output else (output.data, "text/plain")
        holder[key] = holder[key].replace(old, new)
    assert any(fault in each for each in lessons.unsupported_numbers(notebook))


@each_lesson
def test_the_lesson_is_prose_and_small_cells_without_bookkeeping(path):
    notebook = read_notebook(path)
    assert list(lessons.parts(notebook))[:3] == ["Lesson", "Exercises", "Your data"]
    assert statistics.median(map(len, lessons.lesson_code(notebook))) < 250
    assert not re.search(r"ledger|own_data|\bsay\(|run\.samples?\(", "\n".join(lessons.lesson_code(notebook)))
    outputs = [output for cell in lessons.parts(notebook)["Lesson"] for output in cell.get("outputs", [])]
    assert any({"image/png", slider.MIME} <= output.get("data", {}).keys() for output in outputs)


@each_lesson
def test_every_exercise_can_be_attempted_and_has_a_solution_in_words(path):
    letters = {
        ("exercise", "markdown"): "E",
        ("exercise words", "markdown"): "Q",
        ("hint", "markdown"): "h",
        ("given", "code"): "g",
        ("solution stub", "code"): "S",
        ("check", "code"): "K",
        ("solution", "markdown"): "w",
        ("solution", "code"): "c",
    }
    cells = lessons.parts(read_notebook(path))["Exercises"][1:]
    kinds = [" ".join(sorted(set(lessons.tags(cell)) - {"hide-cell"})) for cell in cells]
    pattern = "".join(letters[kind, cell.cell_type] for kind, cell in zip(kinds, cells))
    assert re.fullmatch(r"((Eh?g?(SK)+|Qh?g?(SK)*)c*w[cw]*){5,}", pattern)
    assert "h" in pattern


@each_lesson
def test_the_records_code_is_folded_and_no_table_is(path):
    for cell in lessons.parts(read_notebook(path)).get("Replication record", []):
        assert cell.cell_type == "markdown" or "hide-input" in lessons.tags(cell)
        pages = [output.get("data", {}).get("text/html", "") for output in cell.get("outputs", [])]
        assert not any(page.startswith("<details>") for page in pages)


def sections(path):
    """The prose under each heading, by the heading's anchor as JupyterLab spells it."""
    prose = "\n".join(cell.source for cell in read_notebook(path).cells if cell.cell_type == "markdown")
    pieces = re.split(r"^#+ (.+)$", prose, flags=re.MULTILINE)
    return {heading.replace(" ", "-"): text for heading, text in zip(pieces[1::2], pieces[2::2])}


def test_each_term_of_the_glossary_is_taught_where_it_says():
    glossary = (find_notebooks()[0].parent.parent / "docs/glossary.md").read_text("utf-8")
    entries = re.findall(r"^\| (.+?) \|.*\(\.\./notebooks/(.+)#(.+)\) \|$", glossary, re.MULTILINE)
    taught = {path.name: sections(path) for path in find_notebooks()}
    assert len(entries) > 40
    for term, notebook, anchor in entries:
        words = re.sub(" (statistic|fit)$", "", term)
        assert words.lower() in taught[notebook][anchor].lower(), term


@each_lesson
def test_links_to_headings_lead_to_them(path):
    for target, anchor in re.findall(r"\]\((\w+\.ipynb)?#([^)]+)\)", "".join(sections(path).values())):
        assert anchor in sections(path.with_name(target) if target else path)
