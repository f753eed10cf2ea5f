"""Run a notebook quickly, and read what it showed and wrote."""

import io
import json
import time
from contextlib import suppress
from pathlib import Path

import lessons
import pandas as pd
import psutil

import laplace_lib as ll
from laplace_lib._saving import file_name
from laplace_lib.command.parts import read_parts
from laplace_lib.command.runner import execute, execute_all, find_notebooks, ledger_csv

QUICK = {"replications": "300", "n_resamples": "199"}
X = ll.skew_laplace(1, 3, loc=5).rvs(150, random_state=0)
RELEASED = Path(__file__).parent / "released"
RELEASED_FILES = json.loads((RELEASED / "files.json").read_text())


def run(notebook, **parameters):
    (executed,) = execute(find_notebooks([str(notebook)]), QUICK | parameters).values()
    return executed


def run_part(number, part, **parameters):
    (executed,) = execute_all(read_parts(find_notebooks([number]), [part]), QUICK | parameters).values()
    return executed


def outputs(notebook, part=None):
    cells = lessons.parts(notebook)[part] if part else notebook.cells
    return [output for cell in cells for output in cell.get("outputs", [])]


def shown(notebook, part=None):
    found = outputs(notebook, part)
    assert not [each for each in found if each.output_type == "error" or each.get("name") == "stderr"]
    return "\n".join(each.get("text") or each.data["text/plain"] for each in found)


def ledger(notebook):
    return pd.read_csv(io.BytesIO(ledger_csv([notebook])), dtype={"row": str, "column": str})


def own_data(folder):
    """The parameters that name X, saved in an awkward file."""
    path = folder / "mine.csv"
    pd.DataFrame({"cost in $ or $": X, "other": X[::-1]}).to_csv(path, sep=";", decimal=",", index=False)
    return {"data": str(path), "column": "COST in $ or $"}


def run_on_own_data(number, folder, **parameters):
    """With another seed and level. The lesson's prose must still hold, and no result file may go missing."""
    settings = {"seed": "7", "level": "0.01", "output_dir": str(folder)} | own_data(folder)
    notebook = run(number, **settings | parameters)
    assert lessons.unsupported_numbers(notebook) == []
    assert "150 values of 'cost in $ or $'" in shown(notebook, "Your data")
    expected = {name for name in RELEASED_FILES["on own data"] if name.startswith(number)}
    assert expected - {path.name for path in folder.iterdir()} == set()
    return notebook


def survivors(folder, seconds=5):
    """The processes that left a file PID.pid in `folder` and still run after a wait. They are then killed."""
    running = []
    deadline = time.monotonic() + seconds
    for path in folder.glob("*.pid"):
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(int(path.stem))
            while process.status() != psutil.STATUS_ZOMBIE and time.monotonic() < deadline:
                time.sleep(0.05)
            if process.status() != psutil.STATUS_ZOMBIE:
                running.append(process.pid)
                process.kill()
    return running


def saved(folder, number, title):
    """The table that a notebook wrote under this title."""
    return pd.read_csv(folder / f"{number}_{file_name(title)}.csv", index_col=0)
