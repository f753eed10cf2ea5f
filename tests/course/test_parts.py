"""Each part of the committed notebooks, run after the set-up alone; and their handouts."""

import ast
import re
import symtable

import pytest
from running import shown

from laplace_lib.command.parts import PARTS, SET_UP, cut_down, part_of_each_cell
from laplace_lib.command.runner import execute_all, find_notebooks, ledger_lines, read_notebook, tags
from laplace_lib.command.student_copies import without_solutions

each_notebook = pytest.mark.parametrize("path", find_notebooks(), ids=lambda path: path.name[:2])
LATER_PARTS = [
    pytest.param(
        path, part, id=f"{path.name[:2]}-{part}", marks=[pytest.mark.outside_data] * (path.name[:2] == "04")
    )
    for path in find_notebooks()
    for part in PARTS[1:]
    if part in part_of_each_cell(read_notebook(path))
]


def cells_of(notebook, part):
    return [cell for cell, its in zip(notebook.cells, part_of_each_cell(notebook)) if its == part]


def text_by_cell(notebook, part):
    """A stream may arrive in several pieces, so a cell's text is joined."""
    return {
        cell.id: "".join(each.get("text") or each.data["text/plain"] for each in cell.outputs)
        for cell in cells_of(notebook, part)
        if cell.cell_type == "code"
    }


def names_bound(cells):
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    symbols = symtable.symtable(code, "cells", "exec").get_symbols()
    return {symbol.get_name() for symbol in symbols if symbol.is_assigned() or symbol.is_imported()}


@each_notebook
def test_the_parts_are_tagged_in_order(path):
    found = list(dict.fromkeys(part_of_each_cell(read_notebook(path))))
    expected = PARTS[:3] if path.name.startswith("06") else PARTS
    assert found == [SET_UP, *expected, "closing"]


@each_notebook
def test_no_later_part_rebinds_a_name_of_the_lesson(path):
    """Or else, after Run All, the lesson's cells would fail or show something else."""
    notebook = read_notebook(path)
    earlier = names_bound(cells_of(notebook, SET_UP) + cells_of(notebook, "lesson")) - {"_"}
    assert len(earlier) > 40
    for part in PARTS[1:]:
        assert names_bound(cells_of(notebook, part)) & earlier == set(), part


@each_notebook
def test_no_cell_rebinds_a_parameter(path):
    """The run would take the new value for the user's."""
    cells = read_notebook(path).cells
    settings = [cell for cell in cells if "parameters" in tags(cell)]
    assert names_bound(settings) & names_bound([cell for cell in cells if cell not in settings]) == set()


@pytest.mark.parametrize("path, part", LATER_PARTS)
def test_a_part_alone_shows_what_it_shows_in_a_whole_run(path, part, request):
    if path.name.startswith("04"):
        request.getfixturevalue("inpc")
    whole = read_notebook(path)
    (alone,) = execute_all({path: cut_down(whole, [part])}, {}).values()
    assert text_by_cell(alone, part) == text_by_cell(whole, part)
    if part == "record":
        assert len(ledger_lines(alone)) == len(ledger_lines(whole))
        assert text_by_cell(alone, "closing") == text_by_cell(whole, "closing")
    else:
        assert ledger_lines(alone) == []


@each_notebook
def test_an_untouched_handout_runs_to_the_end_and_gives_nothing_away(path):
    handout = cut_down(
        read_notebook(path), ["exercises"]
    )  # the lesson follows the set-up, and so runs as nbval runs it
    handout.cells = without_solutions(handout)
    exercises = cells_of(handout, "exercises")
    assert not any(cell.get("outputs") or "SOLUTION" in cell.source for cell in exercises)

    (executed,) = execute_all({path: handout}, {}).values()
    verdicts = re.findall(r"Check: (.*)\.", shown(executed, "Exercises"))
    assert len(verdicts) >= 3 and set(verdicts) == {"not answered yet"}


@each_notebook
def test_each_stub_has_a_docstring_and_its_solution_passes_the_check(path):
    notebook = read_notebook(path)
    stubs = [cell.source for cell in notebook.cells if "stub" in tags(cell)]
    for stub in stubs:
        assert "### BEGIN SOLUTION" in stub
        assert all(ast.get_docstring(function) for function in ast.parse(stub).body)
    verdicts = re.findall(r"Check: (.*)\.", shown(notebook, "Exercises"))
    assert len(verdicts) >= len(stubs) >= 3 and set(verdicts) == {"right"}
