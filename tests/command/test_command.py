"""laplace-notebooks and plain papermill, as a user types them."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from running import RELEASED, survivors

from laplace_lib.command import runner
from laplace_lib.command.runner import NotebookFailed, execute, find_notebooks, read_notebook

COMMAND = str(Path(sys.executable).with_name("laplace-notebooks"))


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def call(*arguments, command=(COMMAND,)):
    return subprocess.run([*command, *arguments], capture_output=True, text=True, encoding="utf-8")


def own_notebook(*sources, parameters=None, name="mine.ipynb"):
    cells = [new_code_cell(source) if isinstance(source, str) else source for source in sources]
    if parameters:
        cells.insert(0, new_code_cell(parameters, metadata={"tags": ["parameters"]}))
    kernel = {"name": "python3", "display_name": "Python", "language": "python"}
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), name)
    return name


def test_a_report_keeps_the_users_text_as_text_and_survives_a_failed_run():
    name = "<script>alert(1)</script> $\\x$ `*"
    values = np.exp(np.random.default_rng(0).laplace(size=80).cumsum() / 50)
    Path("my {data}.csv").write_text(f"g,{name}\n" + "".join(f"{name},{value}\n" for value in values))
    notebook = own_notebook(
        new_markdown_cell("$x^2$"),
        "from laplace_lib.notebook import Run\nrun = Run(globals(), knobs=['by'])",
        "import pandas as pd\nrun.table('Groups', pd.DataFrame(run.groups).count().to_frame())",
        parameters="seed, level, n_resamples, n_jobs = 1, 0.05, 19, 1\ndata = by = transform = None",
    )
    options = ["-p", "data", "my {data}.csv", "-p", "by", "g"]
    done = call("run", notebook, *options, "-p", "transform", "log_diff", "--html")
    assert (done.returncode, done.stderr) == (0, "")
    page = Path("build/mine.html").read_text("utf-8")
    assert "&lt;script&gt;" in page and "<td>79</td>" in page and "<math" in page
    assert not re.search(r"<script|<link|src=\"(?!data:)", page)
    before = {path: path.read_bytes() for path in Path("build").iterdir()}
    Path("my {data}.csv").write_text("g,x\n" + "a,1\n" * 9)
    failed = call("run", notebook, *options, "--html")
    assert failed.returncode == 1
    assert re.fullmatch(r"error: mine, cell \d+: The sample is constant[^\n]*\n", failed.stderr)
    assert {path: path.read_bytes() for path in Path("build").iterdir()} == before


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["07"], "no notebook '07'"),
        (["01", "-p", "sed", "3"], "did you mean 'seed'"),
        (["01", "-p", "by", "g"], "Unknown parameter 'by'"),
        (["01", "-p", "level", "5"], "level must be a number between 0 and 1"),
    ],
)
def test_bad_arguments_give_one_line(arguments, message):
    done = call("run", *arguments)
    assert done.returncode == 1 and message in done.stderr and done.stderr.count("\n") == 1


def test_plain_papermill_refuses_a_mistyped_name(monkeypatch):
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    done = call(
        str(find_notebooks(["01"])[0]),
        "out.ipynb",
        "-p",
        "n_resample",
        "9",
        command=(sys.executable, "-m", "papermill"),
    )
    assert done.returncode and "did you mean 'n_resamples'" in done.stderr


def test_papermill_may_inject_its_paths_into_a_notebook_of_the_first_release(monkeypatch):
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    notebook = read_notebook(RELEASED / "01_skew_laplace_edf_tests.ipynb")
    start = next(i for i, cell in enumerate(notebook.cells) if "Run(globals()" in cell.source)
    notebook.cells[start + 1 :] = [new_code_cell("assert PAPERMILL_INPUT_PATH == 'old.ipynb'")]
    nbformat.write(notebook, "old.ipynb")
    done = call("old.ipynb", "out.ipynb", "--inject-paths", command=(sys.executable, "-m", "papermill"))
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("magic", ["%matplotlib inline\n!echo hello", "%%time"])
def test_magics_may_stand_among_the_parameters(magic):
    notebook = own_notebook("print(seed)", parameters=f"{magic}\nseed = 1")
    assert execute([Path(notebook)], {"seed": "5"})[notebook].cells[-1].outputs[0].text == "5\n"


@pytest.mark.parametrize(
    "parameters, source, message",
    [
        ("seed = 1\ndata = my file.csv", "", "parameters cell: 'data = my file.csv' is not Python"),
        ("%nonsense\nseed = 1", "", "cell 1: UsageError: Line magic function `%nonsense` not found"),
        ("seed = 1", "%%nonsense\n1", "cell 2: UsageError: Cell magic `%%nonsense` not found"),
        ("seed = 1", "import sys; sys.exit()", "cell 2: exit() ended the notebook early"),
        ("seed = 1", "exit()", "cell 2: exit() ended the notebook early"),
    ],
)
def test_a_slip_in_a_cell_gives_one_line_with_its_cause(parameters, source, message):
    with pytest.raises(NotebookFailed, match=f"^mine, {re.escape(message)}.*$"):
        execute([Path(own_notebook(source, "print('the end')", parameters=parameters))], {})


def test_only_a_clean_exit_in_the_last_cell_is_a_success():
    assert execute([Path(own_notebook("import sys", "sys.exit(0)", ""))], {})
    with pytest.raises(NotebookFailed, match=r"exit\(3\)"):
        execute([Path(own_notebook("import sys", "sys.exit(3)"))], {})


def test_as_on_windows_kernels_use_tcp_in_silence_and_no_wait_is_endless(monkeypatch, capfd):
    """A folder too long for a socket file forces TCP. This one is so in bytes, though not in characters."""
    timeouts = []
    wait = runner.wait

    def recorded_wait(futures, timeout=None, *rest, **options):
        timeouts.append(timeout)
        return wait(futures, timeout, *rest, **options)

    monkeypatch.setattr(runner, "wait", recorded_wait)
    with tempfile.TemporaryDirectory("資" * 35) as folder, monkeypatch.context() as patch:
        patch.setattr(tempfile, "tempdir", folder)
        notebook = own_notebook("print(get_ipython().kernel.parent.transport)")
        assert execute([Path(notebook)], {})[notebook].cells[0].outputs[0].text == "tcp\n"
    assert capfd.readouterr().err == "" and timeouts and None not in timeouts


def test_links_in_pages_lead_to_pages_that_are_there():
    links = "[b](b.ipynb#Why-so?), [c](c.ipynb), [limits](../docs/limits.md), [web](https://x.test/b.ipynb)"
    first = own_notebook(new_markdown_cell(links), name="a.ipynb")
    second = own_notebook(new_markdown_cell("# Why so?"), name="b.ipynb")
    assert call("run", first, second, "--html").returncode == 0
    page = Path("build/a.html").read_text("utf-8")
    assert re.findall('href="(.*?)"', page) == ["b.html#Why-so?", "https://x.test/b.ipynb"]
    assert ", c, limits (<code>docs/limits.md</code>)" in page
    assert 'id="Why-so?"' in Path("build/b.html").read_text("utf-8")


def test_the_runner_uses_its_own_python(tmp_path, monkeypatch):
    (tmp_path / "kernels/python3").mkdir(parents=True)
    (tmp_path / "kernels/python3/kernel.json").write_text(
        json.dumps({"argv": ["false"], "language": "python"})
    )
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    assert call("run", own_notebook(f"import sys; assert sys.prefix == {sys.prefix!r}")).returncode == 0


def test_a_dead_kernel_is_reported():
    done = call("run", own_notebook("import os; os._exit(1)"))
    assert done.returncode == 1 and "mine: the kernel stopped" in done.stderr


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_an_interrupt_leaves_no_output_and_no_kernel():
    notebook = own_notebook(
        "import os, pathlib, time; pathlib.Path(f'{os.getpid()}.pid').touch(); time.sleep(300)"
    )
    hear_it = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job inherits it as ignored
    command = [COMMAND, "run", notebook]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=hear_it) as process:
        try:
            while not (started := list(Path().glob("*.pid"))) and process.poll() is None:
                time.sleep(0.1)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[1].startswith("Interrupted") and process.returncode == 130
        finally:
            process.terminate()  # which stops its kernel too
    assert not Path("build").exists() and not psutil.pid_exists(int(started[0].stem))


@pytest.mark.skipif(os.name != "posix", reason="only POSIX stops a kernel's workers with it")
def test_a_failure_stops_the_other_kernels_and_their_workers(tmp_path, monkeypatch):
    monkeypatch.setattr(runner.joblib, "cpu_count", lambda: 2)
    imports = "import os, pathlib, subprocess, time"
    busy = own_notebook(
        imports,
        "worker = subprocess.Popen(['sleep', '120'])",
        "for pid in (os.getpid(), worker.pid): pathlib.Path(f'{pid}.pid').touch()",
        "time.sleep(30); pathlib.Path('finished').touch()",
        name="busy.ipynb",
    )
    failing = own_notebook(
        imports,
        "while len(list(pathlib.Path().glob('*.pid'))) < 2: time.sleep(0.05)",
        "1 / 0",
        name="failing.ipynb",
    )
    with pytest.raises(NotebookFailed, match="failing, cell 3: ZeroDivisionError"):
        execute([Path(busy), Path(failing)], {})
    assert survivors(tmp_path) == []
    assert not Path("finished").exists()


def test_copies_run_and_edits_are_never_overwritten():
    assert call("copy", "class", "--without-solutions").returncode == 0
    copies = sorted(Path("class").glob("*.ipynb"))
    assert len(copies) == 6 and not any('"solution"' in path.read_text("utf-8") for path in copies)
    answers = [cell for cell in read_notebook(copies[0]).cells if "answer" in runner.tags(cell)]
    assert len(answers) >= 5 and {cell.cell_type for cell in answers} == {"code", "markdown"}
    assert call("run", str(copies[0]), "--parts", "data", "-p", "n_resamples", "19").returncode == 0
    edited = read_notebook(copies[0])
    edited.cells[0].source = "My notes"
    nbformat.write(edited, copies[0])
    assert "Kept" in call("copy", "class").stdout
    assert "would be lost" in call("run", "01", "--out", "class").stderr
    assert read_notebook(copies[0]).cells[0].source == "My notes"


def test_an_output_folder_of_the_first_release_merges():
    """Its executed notebooks hold ledger rows of nine columns, and so does its ledger.csv."""
    shutil.copytree(RELEASED / "folder", "build")
    old = pd.read_csv("build/ledger.csv", dtype=str)
    assert call("run", "01", "--parts", "record", "-p", "replications", "50").returncode == 0
    merged = pd.read_csv("build/ledger.csv", dtype=str)
    kept = merged[merged.paper == "3"].reset_index(drop=True)
    assert list(merged) == [*old, "basis"] and kept.basis.isna().all()
    pd.testing.assert_frame_equal(kept[list(old)], old)
    assert merged.basis[merged.paper == "1"].notna().sum() > 140
