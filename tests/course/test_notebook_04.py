"""Notebook 4 under papermill: with other data and other parameters, and without the price index."""

import lessons
import numpy as np
import pytest
from running import RELEASED_FILES, X, ledger, outputs, run, run_on_own_data, run_part, saved, shown
from scipy import optimize, stats

import laplace_lib as ll
from laplace_lib.command.runner import find_notebooks, read_notebook
from laplace_lib.notebook import slider


def test_on_own_data(tmp_path, inpc):
    notebook = run_on_own_data("04", tmp_path, location="5")
    assert "At 1%" in shown(notebook, "Your data") and "location 5 is" in shown(notebook, "Your data")
    assert "SIMULATED" not in shown(notebook)
    held, free = ll.fit(X, "beta_laplace", fixed={"mu": 5}), ll.fit(X, "beta_laplace")
    assert saved(tmp_path, "04", "Table 1").BL["loglik"] == pytest.approx(held.loglik)
    assert saved(tmp_path, "04", "Table 2")["A*"]["Normal"] == pytest.approx(
        ll.statistic(X, "normal", "a_star")
    )
    assert saved(tmp_path, "04", "Section 9").value["mu"] == pytest.approx(free.params["mu"])
    assert saved(tmp_path, "04", "All models").AIC["BL"] == pytest.approx(free.aic)
    errors = saved(tmp_path, "04", "Score and information").loc["standard error, library"]
    assert errors.to_dict() == pytest.approx(held.standard_errors())

    rows = ledger(notebook).set_index(["item", "row", "column"])  # still the paper's own example
    assert len(rows) == 71 and rows.verdict["Table 1", "BL", "sigma"] == "reproduced"
    assert rows.basis["Table 1", "BN", "loglik"] == "conjecture"
    assert rows.basis["Table 2", "BL", "A*"] == rows.basis["Table 2", "BL", "p A*"] == "conjecture"
    assert rows.verdict["Table 2", "BN", "p A*"] == "differs"  # as its statistic does
    impossible = rows.index[rows.note.str.contains("Impossible", na=False)].droplevel("item")
    assert set(impossible) == {("BN", "se a"), ("BStdN", "se a"), ("BStdN", "se b")}
    assert rows.basis[rows.verdict == "explained"].notna().all()
    assert not rows.note.str.contains("No cause was found", na=False).any()
    assert rows.basis["Table 1", "BN", "a"] == "conjecture"
    assert "from 7.8444 to 7.8472" in shown(notebook)

    record = shown(notebook, "Replication record")
    prices = inpc.to_numpy()
    as_printed = stats.kstest(
        prices, lambda x: stats.beta.cdf(stats.norm.cdf(x, -0.9576, 0.7129), 7.8454, 0.3181)
    )
    assert f"BN {as_printed.statistic:.3f}" in record  # Figure 2 draws the paper's beta normal, not ours
    generator = saved(tmp_path, "04", "The generator")
    assert list(generator["share of draws ≤ x"]) == pytest.approx(list(generator["F(x)"]), abs=0.01)


def text_of(cell):
    return "".join(each.get("text") or each.data["text/plain"] for each in cell.outputs)


def test_without_the_series(monkeypatch, tmp_path):
    for name in ("LAPLACE_DATA_DIR", "XDG_CACHE_HOME", "HOME"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("LAPLACE_OFFLINE", "1")
    results = tmp_path / "results"
    notebook = run("04", output_dir=str(results), n_resamples="19", replications="None")
    assert "SIMULATED" in outputs(notebook)[0].data["text/plain"]
    lesson_starts = next(i for i, cell in enumerate(notebook.cells) if "part-lesson" in lessons.tags(cell))
    assert any(cell.get("outputs") for cell in notebook.cells[:lesson_starts])

    offline = {cell.id: text_of(cell) for cell in notebook.cells if cell.cell_type == "code"}
    for part, cells in lessons.parts(read_notebook(find_notebooks(["04"])[0])).items():
        for cell in (cell for cell in cells if cell.cell_type == "code"):
            if "needs-inpc" not in lessons.tags(cell):
                assert offline[cell.id] == text_of(cell), cell.source
            elif part == "Lesson":
                assert "SIMULATED" in offline[cell.id] or not offline[cell.id], cell.source
            else:
                assert part != "Exercises"
    assert "Conclusion, on the SIMULATED stand-in" in shown(notebook, "Your data")

    assert ledger(notebook).verdict.value_counts().to_dict() == {"not_checkable": 69, "reproduced": 2}
    for title in ("Table 1", "Table 2"):
        assert set(saved(results, "04", title).source) == {"paper"}
    assert list(saved(results, "04", "Section 9")) == ["paper"]
    for title in ("Score and information", "Likelihood equations"):
        assert "SIMULATED" in saved(results, "04", title).index.name
    record = shown(notebook, "Replication record")
    assert "The data are left out" in record and "real series" not in record
    assert "SIMULATED" not in record.partition("**Table 1.**")[2]
    expected = {name for names in RELEASED_FILES.values() for name in names if name.startswith("04")}
    assert expected <= {path.name for path in results.iterdir()}


def test_a_large_sample_is_tested_without_resampling_and_says_so(tmp_path):
    file = tmp_path / "large.csv"
    # Evenly spaced quantiles, as a random sample may fall near the critical value, where it is resampled.
    shares = (np.random.default_rng(0).permutation(2500) + 0.5) / 2500
    np.savetxt(file, ll.beta_laplace(0.5, 0.5).ppf(shares), header="value", comments="")
    notebook = run_part("04", "data", data=str(file), output_dir=str(tmp_path))
    text = shown(notebook, "Your data")
    assert "A*: The sample is large" in text and "asymptotic upper bound" in text and "resamples" not in text
    pvalues = saved(tmp_path, "04", "All models")["p of A*, refitted"]
    assert pvalues["BL"] > 0.05 > pvalues["BN"]


def test_no_slider_draws_the_series():
    """A slider stores its curves as numbers, and the index's values are not ours to hand out."""
    cells = lessons.parts(read_notebook(find_notebooks(["04"])[0]))
    with_slider = [
        cell
        for part in cells.values()
        for cell in part
        if any(slider.MIME in output.get("data", {}) for output in cell.get("outputs", []))
    ]
    assert len(with_slider) == 2 and all("draw_shapes" in cell.source for cell in with_slider)
    (drawing,) = [cell.source for cell in cells["Lesson"] if "def draw_shapes" in cell.source]
    assert "prices" not in drawing


@pytest.mark.parametrize("a", [3e4, 3e5])
def test_the_ridge_is_a_true_profile_where_the_fixed_shape_is_large(a, inpc):
    prices = ll.datasets.load("inpc").to_numpy()
    fit = ll.fit(prices, "beta_normal", fixed={"a": a})

    def cost(point):
        mu, sigma, b = point
        return -ll.beta_normal.logpdf(prices, a, b, mu, sigma).sum()

    start = np.array([fit.params[name] for name in ("mu", "sigma", "b")])
    assert fit.loglik == pytest.approx(-optimize.minimize(cost, start, method="Nelder-Mead").fun, abs=0.005)
