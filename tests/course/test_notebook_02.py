"""Notebook 2 under papermill, with other data and other parameters."""

import re

import lessons
import pytest
from running import X, ledger, own_data, run, run_on_own_data, saved, shown

import laplace_lib as ll
from laplace_lib.command.runner import find_notebooks, read_notebook

IN_WORDS = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]


def test_on_own_data(tmp_path):
    notebook = run_on_own_data("02", tmp_path, sample_sizes="20")
    assert "At 1%" in shown(notebook, "Your data")
    lemma = saved(tmp_path, "02", "Lemma 1")
    assert lemma["left side"].to_numpy() == pytest.approx(lemma["right side"].to_numpy())
    formulas = saved(tmp_path, "02", "The formulas")
    wrong = (formulas.formula - formulas["by integration"]).abs() > 1e-6
    assert formulas.index[wrong].tolist() == ["(2) F(−2), as printed"]
    maxima = saved(tmp_path, "02", "The highest log-likelihood")
    assert maxima["by the theorem"].to_numpy() == pytest.approx(maxima["by numerical search"].to_numpy())
    for item, name in [("Table 10", "iq"), ("Table 12", "bmi")]:
        assert saved(tmp_path, "02", item).stack().dropna().tolist() == ll.datasets.load(name).tolist()
    rows = ledger(notebook)
    assert set(rows.row[rows.item == "Table 1"]) == {"20"}
    assert rows.verdict[rows.row == "statistic"].tolist() == ["reproduced"] * 2


def test_another_delta_acts_on_the_later_parts_only(tmp_path):
    notebook = run("02", **own_data(tmp_path), output_dir=str(tmp_path), delta="0.4", sample_sizes="20")
    statistic = ll.statistic(X, "skew_laplace", "dbelr", delta=0.4)
    assert f"log Tₙ = {statistic:.4f}" in shown(notebook, "Your data")
    ratios = saved(tmp_path, "02", "Log ratios")["log ratio"]
    assert ratios.index.tolist() == list(range(1, 8))  # 150 ** 0.4 is 7.4
    assert ratios.min() == pytest.approx(statistic)
    assert "by hand: 6.823" in shown(notebook, "Lesson")
    assert shown(notebook, "Replication record").count("not compared with the paper") == 3  # Tables 1, 2, 8

    rows = ledger(notebook)  # what depends on delta is not compared with the paper
    tables = {f"Table {number}" for number in (3, 4, 5, 6, 7, 9)}
    assert {"Table 9", "Example 1", "Example 2"} <= set(rows.item) <= tables | {"Example 1", "Example 2"}
    assert "differs" not in set(rows.verdict)  # a table at one of its sizes earns no miss
    assert shown(notebook, "Replication record").count("too coarse to judge") > 10
    assert set(rows.verdict[rows.item.str.startswith("Example")]) == {"reproduced"}


def test_the_committed_tables_are_explained_only_by_conjecture():
    notebook = read_notebook(find_notebooks(["02"])[0])
    rows = ledger(notebook)
    simulated = rows[rows.item.str.fullmatch(r"Table \d")]
    assert simulated.item.nunique() == 9 and "reproduced" not in set(simulated.verdict)
    assert set(simulated.basis[simulated.verdict == "explained"]) == {"conjecture"}
    assert "conjecture" in lessons.parts(notebook)["Lesson"][0].source

    smallest = rows[(rows.item == "Table 1") & (rows.row == "5")]
    assert (smallest.printed.astype(float) > smallest.computed).sum() == 7  # as the record says


@pytest.mark.parametrize("item", [f"Table {number}" for number in range(1, 10)])
def test_a_simulated_tables_caption_agrees_with_the_ledger(item):
    notebook = read_notebook(find_notebooks(["02"])[0])
    rows = ledger(notebook).query("item == @item")
    gaps = (rows.computed - rows.printed.astype(float)).abs()
    (caption,) = re.findall(rf"^\*\*{item}\.\*\* .+", shown(notebook, "Replication record"), re.MULTILINE)
    assert f"{(gaps <= rows.tolerance).sum()} of its {len(rows)} numbers are within tolerance" in caption
    assert f"the median gap is {gaps.median():.3f}" in caption


def test_the_opening_gives_each_conjecture_the_count_of_the_record():
    notebook = read_notebook(find_notebooks(["02"])[0])
    counts = r"(\d) tables and (\d+) numbers\** under the (literal|weighted)"
    found = re.findall(counts, shown(notebook, "Replication record"))
    tables = {version: IN_WORDS[int(count)] for count, _, version in found}
    assert f"{tables['weighted']} tables match under a weighted" in notebook.cells[0].source
    assert f"{tables['literal']} under a literal one" in notebook.cells[0].source

    explained = ledger(notebook).query("verdict == 'explained'")  # all by one conjecture
    assert explained.note.str.contains("but for a measured share").all()
    assert (str(explained.item.nunique()), str(len(explained)), "weighted") in found
