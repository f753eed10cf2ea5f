"""The commands take what people type, and write where they are told to."""

import os
import stat
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from running import X, shown

from laplace_lib._files import user_path, write_together
from laplace_lib.command.arguments import main
from laplace_lib.command.runner import read_notebook

QUICK = ["--families", "laplace", "--n-resamples", "19"]


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))


def data(name="a.csv", extra=()):
    Path(name).write_text("x\n" + "".join(f"{value}\n" for value in [*X, *extra]))
    return name


def test_a_users_own_parameters_arrive_as_from_papermill():
    given = {
        "k": "5",
        "r": "-1e-3",
        "on": "True",
        "gap": "None",
        "word": "five",
        "weight": "70",
        "counts": "3",
    }
    ours = {"column": "007", "missing": "-999,-888", "sample_sizes": "20,10", "data": "a.csv"}
    Path("a.csv").write_text("day,007\n" + "".join(f"Monday,{value}\n" for value in X))
    defaults = " = ".join([*given, *ours, "None"]) + "\nseed, level, n_resamples, n_jobs = 1, 0.05, 19, 1"
    cells = [
        new_code_cell(defaults, metadata={"tags": ["parameters"]}),
        new_code_cell("print([k, r, on, gap, word, weight, counts], repr(column))"),
        new_code_cell("from laplace_lib.notebook import Run\nrun = Run(globals(), knobs=['sample_sizes'])"),
        new_code_cell("print(sample_sizes)"),
    ]
    kernel = {"name": "python3", "display_name": "Python", "language": "python"}
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), "mine.ipynb")
    assert (
        main(["run", "mine.ipynb", *(word for pair in (given | ours).items() for word in ("-p", *pair))]) == 0
    )
    executed = read_notebook(Path("build/mine.ipynb"))
    assert shown(executed) == "[5, -0.001, True, None, 'five', 70, 3] '007'\n\n[10, 20]\n"


@pytest.mark.parametrize("name", ["~a.csv", "~root", "-1.csv"])
def test_a_file_may_have_an_odd_name_and_codes_may_be_negative(name, capsys):
    data(name, extra=[-999, -888])
    assert main(["report", f"./{name}", "--missing", "-999,-888", "--out", "./~b.html", *QUICK]) == 0
    assert "Read 150 values" in capsys.readouterr().out
    assert f"./{name}" in Path("~b.html").read_text("utf-8")


def test_a_tilde_stands_for_the_home_folder_alone(tmp_path, capsys):
    assert user_path("~/a.csv") == tmp_path / "home/a.csv"
    assert user_path("./~") == Path("~")
    assert main(["report", "~nobody_at_all/a.csv"]) == 1
    assert "There is no file ~nobody_at_all" in capsys.readouterr().err


def test_a_value_without_a_flag_is_still_refused(capsys):
    with pytest.raises(SystemExit):
        main(["report", "a.csv", "-999"])
    assert "unrecognized arguments: -999" in capsys.readouterr().err


@pytest.mark.skipif(os.name == "nt", reason="links and permissions are those of POSIX")
class TestWriting:
    def test_out_goes_through_a_link_and_a_private_file_stays_private(self):
        Path("shelf").mkdir()
        Path("shelf/page.html").touch(0o600)
        Path("link.html").symlink_to("shelf/page.html")
        assert main(["report", data(), "--out", "link.html", *QUICK]) == 0
        assert Path("link.html").is_symlink() and "<html" in Path("shelf/page.html").read_text("utf-8")
        assert stat.S_IMODE(Path("shelf/page.html").stat().st_mode) == 0o600
        assert os.listdir("shelf") == ["page.html"]

    def test_a_new_file_has_the_usual_permissions(self):
        Path("usual").touch()
        Path("link").symlink_to("new")
        write_together({Path("link"): b"text"})
        assert Path("new").read_bytes() == b"text"
        assert Path("new").stat().st_mode == Path("usual").stat().st_mode

    def test_a_pipe_is_written_to_and_not_replaced(self):
        os.mkfifo("pipe")
        reader = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
        write_together({Path("pipe"): b"text"})
        assert os.read(reader, 9) == b"text" and Path("pipe").is_fifo()
        os.close(reader)
