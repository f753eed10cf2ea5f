"""Notebook 3 under papermill, with other data and other parameters."""

from pathlib import Path

import nbformat
from running import X, ledger, run, run_on_own_data, saved, shown

import laplace_lib as ll
from laplace_lib.command.parts import cut_down, part_of_each_cell

NOTEBOOK = Path(__file__).parents[2] / "notebooks" / "03_laplace_transformed_test.ipynb"
NEGATE_KUIPER = """
def faulty(x, family, names, right=ll.statistic, **options):
    values = right(x, family, names, **options)
    if "kuiper" in names:
        values[..., names.index("kuiper")] *= -1
    return values

ll.statistic = faulty
"""


def test_on_own_data(tmp_path):
    notebook = run_on_own_data("03", tmp_path, sample_sizes="10")
    assert "At 1%" in shown(notebook, "Your data")
    assert f"DA = {ll.statistic(X, 'laplace', 'da'):.4f}" in shown(notebook, "Your data")
    pvalues = saved(tmp_path, "03", "P-values")
    assert list(pvalues.index) == ["your data"]
    # By chance these independent values look dependent, and DLO cannot allow for that.
    assert f"it (p = {pvalues['DLO'].item():.2g}, which ignores" in shown(notebook, "Your data")
    rows = ledger(notebook)
    assert rows.item.value_counts().to_dict() == {"Table 1": 4, "Example 1": 2, "Example 2": 3, "Table 2": 66}
    assert rows.tolerance[rows.item == "Table 2"].min() > 0.03
    assert rows.verdict[rows.row == "DA"].tolist() == ["reproduced", "reproduced"]


def test_a_wrong_statistic_fails_its_table(tmp_path):
    notebook = cut_down(nbformat.read(NOTEBOOK, 4), ["record"])
    start = part_of_each_cell(notebook).index("record")
    notebook.cells.insert(start, nbformat.v4.new_code_cell(NEGATE_KUIPER))
    nbformat.write(notebook, tmp_path / "faulty.ipynb")
    rows = ledger(run(tmp_path / "faulty.ipynb", replications="2000", sample_sizes="10,20"))
    table = rows[rows.item == "Table 2"]
    assert set(table.verdict) == {"differs"} and table.note.str.contains("fails as a whole").all()
    missed = table[(table.printed.astype(float) - table.computed).abs() > table.tolerance]
    assert set(missed.column) == {"V"} and {"C(0, 1), 20", "U(0, 1), 20"} <= set(missed.row)
