"""The notebooks that earlier releases handed out still run. tests/released holds their code cells.

Those of the second release are slow, so they run whole only with LAPLACE_WHOLE_RELEASED=1 (make released).
Otherwise only the cells tagged `quick` run: the set-up, "Your data", and the cells whose names that needs.
"""

import os
import re

import lessons
import matplotlib.pyplot as plt
import nbformat
import pytest
from running import RELEASED, own_data, run, shown

import laplace_lib as ll
from laplace_lib.command.runner import read_notebook

TINY = {"replications": "40", "n_resamples": "19"}
WHOLE = os.environ.get("LAPLACE_WHOLE_RELEASED", "0") not in ("", "0")


def each_notebook_in(folder):
    return pytest.mark.parametrize("path", sorted(folder.glob("*.ipynb")), ids=lambda path: path.name[:2])


@each_notebook_in(RELEASED)
def test_notebooks_of_the_first_release_still_run(path, tmp_path):
    text = shown(run(path, **own_data(tmp_path), **TINY))
    assert "Read 150 values" in text and re.search("Verdict on|best supported|None of these", text)


@each_notebook_in(RELEASED / "second")
def test_notebooks_of_the_second_release_still_run(path, tmp_path):
    notebook = read_notebook(path)
    notebook.cells = [cell for cell in notebook.cells if WHOLE or "quick" in lessons.tags(cell)]
    nbformat.write(notebook, tmp_path / path.name)
    text = shown(run(tmp_path / path.name, **own_data(tmp_path), **TINY))
    assert "Read 150 values" in text
    if WHOLE and "paper=" in notebook.cells[1].source:
        assert "Verdict on" in text


def exists(owner, names):
    for name in names:
        if not hasattr(owner, name):
            return False
        owner = getattr(owner, name)
    return True


@each_notebook_in(RELEASED / "second")
def test_the_names_that_the_second_release_uses_still_exist(path):
    cells = [cell.source for cell in read_notebook(path).cells]
    namespace = {}
    with plt.rc_context():  # a Run sets the style
        for set_up in cells[:2]:
            exec(set_up, namespace)
    owners = {"ll": ll, "plots": ll.plots, "run": namespace["run"], "ledger": namespace["run"].ledger}
    code = "\n".join(cells)
    used = [name.split(".") for name in set(re.findall(r"\b(?:ll|plots|run|ledger)(?:\.\w+)+", code))]
    assert len(used) > 10
    assert [".".join(parts) for parts in used if not exists(owners[parts[0]], parts[1:])] == []
