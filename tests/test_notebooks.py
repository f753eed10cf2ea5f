"""The notebooks under papermill, with other data and other parameters."""

import io
import re

import nbformat
import numpy as np
import pandas as pd
import pytest

import laplace_lib as ll
from laplace_lib.notebook.runner import execute, find_notebooks, ledger_csv, read_notebook

QUICK = {"replications": "300", "n_resamples": "199"}
X = ll.skew_laplace(1, 3, loc=5).rvs(150, random_state=0)


def run(notebook, **parameters):
    (executed,) = execute(find_notebooks([str(notebook)]), QUICK | parameters).values()
    return executed


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def shown(notebook):
    assert not [output for output in outputs(notebook) if output.output_type in ("stream", "error")]
    return "\n".join(output.data["text/plain"] for output in outputs(notebook))


def ledger(notebook):
    return pd.read_csv(io.BytesIO(ledger_csv([notebook])), dtype={"row": str, "column": str})


@pytest.fixture
def data(tmp_path):
    path = tmp_path / "mine.csv"
    pd.DataFrame({"cost in $ or $": X, "other": X[::-1]}).to_csv(path, sep=";", decimal=",", index=False)
    return {"data": str(path), "column": "COST in $ or $"}


@pytest.mark.parametrize("path", find_notebooks(), ids=lambda path: path.name[:2])
def test_committed_notebook_is_clean(path):
    notebook, text = read_notebook(path), path.read_text("utf-8")
    tags = [cell.metadata.get("tags", []) for cell in notebook.cells]
    (headline,) = [cell for cell, own in zip(notebook.cells, tags) if "nbval-ignore-output" in own]
    assert headline.outputs[0].data == notebook.cells[-1].outputs[0].data
    assert 3 <= sum("solution" in own for own in tags) <= 5
    assert "SIMULATED sample**" not in shown(notebook)
    assert len(text) < 2e6 and not re.search(
        r"/(home|tmp|root|Users)/|operatorname|\"papermill\"|widgets", text
    )


def test_01(data):
    notebook = run("01", **data, sample_sizes="[10, 35]", level="0.01")
    assert f"By hand: μ = {ll.fit(X, 'skew_laplace').params['mu']:.6g}" in shown(notebook)
    assert "at 1% the sample **shows skewness**" in shown(notebook)
    rows = ledger(notebook)
    assert "Flood example" not in set(rows.item) and rows.row[rows.item == "Boundary fits"].tolist() == ["10"]


def test_02(data):
    notebook = run("02", **data, delta="0.4", sample_sizes="20")
    assert f"log Tₙ = {ll.statistic(X, 'skew_laplace', 'dbelr', delta=0.4):.4f}" in shown(notebook)
    assert set(ledger(notebook).item) == {f"Table {number}" for number in (3, 4, 5, 6, 7, 9)}


def test_03(data):
    notebook = run("03", **data, sample_sizes="10", seed="7")
    assert f"DA = {ll.statistic(X, 'laplace', 'da'):.4f}" in shown(notebook)
    rows = ledger(notebook)
    assert len(rows) == 4 + 66 and rows.tolerance[rows.item == "Table 2"].min() > 0.03


def test_04(data):
    notebook = run("04", **data, location="5")
    assert f"{ll.fit(X, 'beta_laplace', fixed={'mu': 5}).loglik:.2f}" in shown(notebook)
    assert set(ledger(notebook).item) == {"Section 1"}


def test_04_without_the_series(monkeypatch, tmp_path):
    for name in ("LAPLACE_DATA_DIR", "XDG_CACHE_HOME", "HOME"):
        monkeypatch.setenv(name, str(tmp_path))
    notebook = run("04")
    assert "SIMULATED" in outputs(notebook)[0].data["text/plain"] and "a simulated sample" in shown(notebook)
    assert ledger(notebook).verdict.value_counts().to_dict() == {"not_checkable": 69, "reproduced": 2}


def test_05(data, tmp_path):
    notebook = run("05", **data, sample_sizes="30", output_dir=str(tmp_path / "files"))
    assert f"the maximum is {ll.fit(X, 'modified_laplace').loglik:.3f}" in shown(notebook)
    assert not {"Table 2", "Table 3", "Table 4"} & set(ledger(notebook).item)
    assert {"05_figure_1.png", "05_table_1.csv", "05_ledger.csv"} <= {
        p.name for p in (tmp_path / "files").iterdir()
    }


def test_06_by_group(tmp_path):
    rng = np.random.default_rng(0)
    groups = {
        "skewed": ll.skew_laplace(1, 4).rvs(400, random_state=rng),
        "=humps": rng.normal(rng.choice([-9, 0, 9], 200)),
        "tiny": [1.5],
    }
    pd.concat(pd.DataFrame({"g": k, "x": v}) for k, v in groups.items()).to_csv(
        tmp_path / "g.csv", index=False
    )
    text = shown(run("06", data=str(tmp_path / "g.csv"), by="g", n_resamples="39", output_dir=str(tmp_path)))
    assert "Group `skewed`. **The skew-Laplace is the best" in text
    assert "Group `=humps`. **None of these fits**" in text
    assert "'tiny' is left out. Too few values" in text


def test_a_wrong_statistic_turns_its_rows_to_differs(tmp_path):
    notebook = read_notebook(find_notebooks(["03"])[0])
    fault = """
from laplace_lib.gof import edf, statistics
statistics.STATISTICS["kuiper"] = statistics.Statistic("wrong", lambda sample: -edf.kuiper(sample))
"""
    notebook.cells.insert(2, nbformat.v4.new_code_cell(fault))
    nbformat.write(notebook, tmp_path / "faulty.ipynb")
    rows = ledger(run(tmp_path / "faulty.ipynb", replications="2000", sample_sizes="20"))
    differing = rows[(rows.item == "Table 2") & (rows.verdict == "differs")]
    assert set(differing.column) == {"V"} and {"C(0, 1), 20", "U(0, 1), 20"} <= set(differing.row)
