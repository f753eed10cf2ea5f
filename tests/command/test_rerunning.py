"""Running again, in a live kernel or into a used folder, loses nothing and shows nothing stale."""

import os
import shutil
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from running import RELEASED, X

import laplace_lib as ll
from laplace_lib._files import write_together
from laplace_lib._saving import file_name
from laplace_lib.command import output_folder
from laplace_lib.command.arguments import main
from laplace_lib.command.runner import LEDGER_KEY, NotebookFailed, execute, read_notebook
from laplace_lib.notebook import Run
from laplace_lib.notebook.result_files import DEPENDS_ON_THE_SAMPLE

DEFAULTS = "seed = 1\nlevel = 0.05\nn_resamples = 19\nn_jobs = 1\nmy_own = 2"
SET_UP = "run = Run(globals(), paper=3)"


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with plt.rc_context():
        yield


class Session(dict):
    """The namespace of a kernel, with IPython's history."""

    def cells(self, *sources):
        for source in sources:
            self.setdefault("In", [""]).append(source)
            exec(source, self)
        return self["run"]


@pytest.fixture
def session():
    return Session(Run=Run)


def test_papermills_cell_may_be_edited_and_run_again(session):
    first = session.cells(DEFAULTS, "# Parameters\nseed = 2\nmy_own = 3", SET_UP).rng().random()
    assert session.cells("# Parameters\nseed = 3", SET_UP).rng().random() != first
    with pytest.raises(ValueError, match="did you mean 'seed'"):
        session.cells("# Parameters\nsed = 3", SET_UP)
    assert session.cells("# Parameters\nseed = 2", SET_UP).rng().random() == first


def test_a_changed_parameter_takes_effect_without_the_set_up_cell(session):
    pd.DataFrame({"a": X, "b": X + 100}).to_csv("two.csv", index=False)
    run = session.cells(DEFAULTS + "\ndata = 'two.csv'\ncolumn = 'a'", SET_UP)
    assert run.sample(None).name == "a"
    session.cells("column = 'b'\nn_resamples = 39")
    assert run.groups[""].name == run.sample(None).name == "b"
    assert len(run.test(X, "laplace", "ad").null_distribution) == 39
    session.cells("column = 'c'")
    for _ in range(2):
        with pytest.raises(ValueError, match="'c'"):
            run.sample(None)


def test_a_parameters_name_used_for_something_else_stops_nothing(session, flood, capsys):
    run = session.cells(DEFAULTS + "\ndata = None", SET_UP, "data = [1, 2, 3]")
    assert len(run.sample(flood)) == 33 and session["data"] == [1, 2, 3]
    assert "run the set-up cell" in capsys.readouterr().out


def test_no_result_of_an_earlier_sample_stays_in_output_dir(session):
    def results(samples):
        run = session.cells(DEFAULTS + "\ndata = 'yarn'\noutput_dir = 'out'", "run = Run(globals())")
        report = ll.report(samples, families=["laplace"], n_resamples=19, rng=1)
        run.keep(report)
        run.finish()
        return {
            f"06_{file_name(title)}.{'png' if isinstance(content, bytes) else 'csv'}"
            for title, content in report.document.files().items()
        }

    Path("out").mkdir()
    Path("out/06_my_notes.csv").touch()
    walk = np.random.default_rng(0).normal(size=300).cumsum()
    for samples in ({"a": X, "b": X + 1}, X, walk):
        names = results(samples)
        assert set(os.listdir("out")) == names | {"06_my_notes.csv"}
        assert all(DEPENDS_ON_THE_SAMPLE.fullmatch(name[3:]) for name in names)
    assert "06_intervals.csv" not in names


def own_notebook(*cells, name="mine.ipynb"):
    nbformat.write(new_notebook(cells=list(cells)), name)
    return name


@pytest.fixture
def no_kernel(monkeypatch):
    """Stand in for the execution: the n-th run gives each notebook the ledger row "7,n"."""
    runs = []

    def executed(sources, *_):
        runs.append(sources)
        metadata = {LEDGER_KEY: [f"7,{len(runs)}"]}
        output = nbformat.v4.new_output("display_data", {"text/plain": f"run {len(runs)}"}, metadata=metadata)
        for notebook in sources.values():
            notebook.cells.append(new_code_cell("finish()", outputs=[output]))
        return {path.name: notebook for path, notebook in sources.items()}

    monkeypatch.setattr(output_folder, "execute_all", executed)
    return runs


def add_a_remark(path):
    notebook = read_notebook(Path(path))
    notebook.cells.append(new_markdown_cell("My remark"))
    nbformat.write(notebook, path)
    return Path(path).read_bytes()


def text(path):
    return Path(path).read_text("utf-8")


def test_an_edited_output_survives_and_an_untouched_one_is_replaced(no_kernel):
    command = ["run", own_notebook(new_markdown_cell("Text")), "--html"]
    assert main(command) == main(command) == 0
    assert sorted(os.listdir("build")) == ["ledger.csv", "mine.html", "mine.ipynb"]
    assert "run 2" in text("build/mine.ipynb") and "run 2" in text("build/mine.html")

    edited = add_a_remark("build/mine.ipynb")
    assert main(command) == main(command) == 0
    assert Path("build/mine.ipynb").read_bytes() == edited
    assert "run 4" in text("build/mine_2.ipynb") and "run 4" in text("build/mine_2.html")
    assert len(os.listdir("build")) == 5
    assert pd.read_csv("build/ledger.csv")["item"].tolist() == [4]


def test_a_page_of_the_users_survives(no_kernel):
    Path("build").mkdir()
    Path("build/mine.html").write_text("My page")
    command = ["run", own_notebook(new_markdown_cell("Text"))]
    assert main(command) == main([*command, "--html"]) == main(command) == 0
    assert text("build/mine.html") == "My page" and "run 3" in text("build/mine_2.html")


def test_a_remark_in_the_ledger_survives(no_kernel):
    command = ["run", own_notebook(new_markdown_cell("Text"))]
    assert main(command) == 0
    remarked = text("build/ledger.csv").rstrip() + "my remark\n"
    Path("build/ledger.csv").write_text(remarked)
    assert main(command) == 0
    assert text("build/earlier/ledger.csv") == remarked


def test_an_output_of_an_earlier_release_is_replaced_and_a_copy_kept(no_kernel):
    """It has no digest, so nobody can tell whether it was edited."""
    shutil.copytree(RELEASED / "folder", "build")
    (path,) = Path("build").glob("*.ipynb")
    edited = add_a_remark(path)
    command = ["run", own_notebook(new_markdown_cell("Text"), name=path.name)]
    assert main(command) == main(command) == 0
    assert "run 2" in text(path)
    assert [copy.read_bytes() for copy in Path("build/earlier").iterdir()] == [edited]


@pytest.mark.parametrize("out", ["file/below", "x" * 300, "dangling/below"])
def test_an_out_that_cannot_be_written_is_found_first(out, no_kernel, capsys):
    Path("file").touch()
    Path("dangling").symlink_to("nowhere/at/all")
    assert main(["run", own_notebook(), "--out", out]) == 1
    assert out in capsys.readouterr().err and not no_kernel
    assert sorted(os.listdir()) == ["dangling", "file", "mine.ipynb"]


def test_a_failed_write_names_the_users_file():
    Path("file").touch()
    with pytest.raises(OSError, match="file/page.html"):
        write_together({Path("file/page.html"): b""})


def test_a_cell_may_raise_if_it_says_so_and_keeps_its_metadata():
    metadata = {"tags": ["raises-exception"], "slideshow": {"slide_type": "slide"}, "editable": False}
    allowed = new_code_cell("1 / 0", metadata=metadata)
    (executed,) = execute([Path(own_notebook(allowed, new_code_cell("print(1)")))], {}).values()
    assert executed.cells[0].metadata == metadata
    assert [cell.outputs[0].output_type for cell in executed.cells] == ["error", "stream"]
    with pytest.raises(NotebookFailed, match="cell 2: KeyError"):
        execute([Path(own_notebook(allowed, new_code_cell("{}[0]")))], {})
