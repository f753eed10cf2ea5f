"""`run --parts` and `copy --parts`, on small notebooks with the parts' tags."""

import re
import shutil
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from running import RELEASED, shown

from laplace_lib.command.arguments import main
from laplace_lib.command.parts import PARTS, cut_down, part_of_each_cell
from laplace_lib.command.runner import read_notebook

SET_UP = "from laplace_lib.notebook import Run\nrun = Run(globals(), paper=3)"
RECORD = "run.ledger.check('Example 2', {'mu': 10.13})"


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def tagged(source, *tags):
    return new_code_cell(source, metadata={"tags": list(tags)})


def small_notebook(name="small.ipynb"):
    cells = [
        new_markdown_cell("See [the lesson](#The-lesson) and [your data](#Your-data)."),
        tagged("seed, level, n_resamples, n_jobs = 1, 0.05, 19, 1", "parameters"),
        tagged(SET_UP),
        new_markdown_cell("## The lesson", metadata={"tags": ["part-lesson"]}),
        tagged("print('in the lesson')"),
        tagged("def double(x):\n    return 2 * x", "for-exercises"),
        tagged("print('exercise', double(21))", "part-exercises"),
        new_markdown_cell("## Your data", metadata={"tags": ["part-data"]}),
        tagged("print('on your data')"),
        tagged(RECORD, "part-record"),
        tagged("run.finish()", "part-closing"),
    ]
    kernel = {"name": "python3", "display_name": "Python", "language": "python"}
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), name)
    return name


def contents(folder="build"):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_a_partial_run_never_replaces_a_whole_one_nor_costs_it_its_rows():
    assert main(["run", small_notebook(), "--html"]) == 0
    whole = contents()
    assert b"Example 2" in whole["ledger.csv"]

    assert main(["run", "small.ipynb", "--parts", "data, Exercises", "--html"]) == 0
    assert contents().items() > whole.items()
    beside = read_notebook(Path("build/small-exercises-data.ipynb"))
    assert shown(beside).split() == ["exercise", "42", "on", "your", "data"]
    assert beside.cells[0].source == "See the lesson and [your data](#Your-data)."

    assert main(["run", "small.ipynb", "--parts", "record"]) == 0
    assert contents().items() > whole.items()  # the rows are not doubled either


def test_a_partial_run_takes_the_plain_name_until_a_fuller_one_comes():
    assert main(["run", small_notebook(), "--parts", "data"]) == 0
    assert list(contents()) == ["small.ipynb"]
    assert main(["run", "small.ipynb", "--parts", "data,record"]) == 0
    assert sorted(contents()) == ["ledger.csv", "small.ipynb"]
    assert "in the lesson" not in shown(read_notebook(Path("build/small.ipynb")))


def test_a_partial_run_keeps_the_rows_of_a_released_folder_whose_notebook_has_gone():
    shutil.copytree(RELEASED / "folder", "build")
    old = pd.read_csv("build/ledger.csv", dtype=str)
    next(Path("build").glob("03*.ipynb")).unlink()
    notebook = read_notebook(Path(small_notebook()))
    notebook.cells[2].source = SET_UP.replace("paper=3", "paper=1")
    notebook.cells[-2].source = "run.ledger.check('Flood example', {'mu': 10.13})"
    nbformat.write(notebook, "small.ipynb")
    assert main(["run", "small.ipynb", "--parts", "record"]) == 0
    merged = pd.read_csv("build/ledger.csv", dtype=str)
    kept = merged[merged.paper == "3"].reset_index(drop=True)
    pd.testing.assert_frame_equal(kept[list(old)], old)
    assert len(merged) > len(old)


def test_a_notebook_without_the_part_is_passed_over_with_a_word(capsys):
    nbformat.write(new_notebook(cells=[new_code_cell("1")]), "plain.ipynb")
    assert main(["run", "06", "plain.ipynb", "--parts", "record"]) == 0
    said = capsys.readouterr().out
    assert "06_your_data: passed over; it has no record part" in said
    assert "plain: passed over; no tag marks its parts" in said
    assert not Path("build").exists()


@pytest.mark.parametrize("parts", ["lessons", "data,all", ","])
def test_an_unknown_part_is_refused(parts, capsys):
    assert main(["copy", "class", "--parts", parts]) == 1
    assert "choose from lesson, exercises, data, study, record" in capsys.readouterr().err


def test_a_handout_without_the_record_holds_none_of_its_verdicts():
    assert main(["copy", "class", "--parts", "lesson,exercises", "--without-solutions"]) == 0
    handouts = sorted(Path("class").glob("*.ipynb"))
    assert len(handouts) == 6
    for path in handouts:
        assert set(part_of_each_cell(read_notebook(path))) == {"set-up", "lesson", "exercises", "closing"}
        assert "laplace_ledger" not in path.read_text("utf-8")
        assert "**Solution.**" not in path.read_text("utf-8")


def prose_of(path):
    if path.suffix == ".md":
        return path.read_text("utf-8")
    return "\n".join(cell.source for cell in read_notebook(path).cells if cell.cell_type == "markdown")


@pytest.mark.parametrize("parts", ["lesson,exercises", "record", "data"])
def test_every_link_in_a_folder_of_copies_opens(parts):
    assert main(["copy", "class", "--parts", parts]) == 0
    pages = [*Path("class").glob("*.ipynb"), *Path("class").rglob("*.md")]
    links = [(page, link) for page in pages for link in re.findall(r"\]\(([\w./]+)[#)]", prose_of(page))]
    assert len(links) > 100
    assert [(page.name, link) for page, link in links if not (page.parent / link).is_file()] == []


def test_a_handout_speaks_of_no_part_that_it_lacks_and_shows_no_idle_setting():
    assert main(["copy", "class", "--parts", "lesson,exercises", "--without-solutions"]) == 0
    for path in Path("class").glob("*.ipynb"):
        cells = read_notebook(path).cells
        text = "\n".join(cell.source for cell in cells)
        assert re.findall(r"Your data|Your study|[Tt]he record\b|[Rr]eplication record|exhibits", text) == []
        (settings,) = (cell.source for cell in cells if "parameters" in cell.metadata.get("tags", []))
        assert re.findall(r"(\w+) = ", settings) == ["seed"]
    assert main(["run", str(path), "--parts", "exercises", "-p", "n_resamples", "99"]) == 0


@pytest.mark.parametrize("part", PARTS)
def test_cutting_twice_changes_nothing(part):
    once = cut_down(read_notebook(Path(small_notebook())), [part])
    assert cut_down(once, [part]) == once
