"""Notebook 6 under papermill, with other data and other parameters."""

import numpy as np
import pandas as pd
import pytest
from running import X, run_on_own_data, run_part, saved, shown

import laplace_lib as ll


def data_part(folder, table, **parameters):
    """Run "Your data" alone on a table, and return the text that it shows."""
    table.to_csv(folder / "mine.csv", index=False)
    settings = {"data": str(folder / "mine.csv"), "n_resamples": "39", "output_dir": str(folder)}
    return shown(run_part("06", "data", **settings | parameters), "Your data")


def test_on_own_data(tmp_path):
    notebook = run_on_own_data("06", tmp_path, statistic="cvm")
    assert "cost in" not in shown(notebook, "Lesson")
    ranking = saved(tmp_path, "06", "Ranking")
    assert ranking.AIC["skew-Laplace"] == pytest.approx(ll.fit(X, "skew_laplace").aic)
    assert ranking.cvm["normal"] == pytest.approx(ll.statistic(X, "normal", "cvm"))
    assert ranking.verdict["normal"] == "rejected"


def test_by_group(tmp_path):
    rng = np.random.default_rng(0)
    groups = {
        "skewed": ll.skew_laplace(1, 4).rvs(400, random_state=rng),
        "=humps": rng.normal(rng.choice([-9, 0, 9], 200)),
        "tiny": [1.5],
    }
    table = pd.concat(pd.DataFrame({"g": label, "x": x}) for label, x in groups.items())
    assert "'tiny' is left out. Too few values" in data_part(tmp_path, table, by="g")
    skewed, humps = (saved(tmp_path, "06", f"Group {number}: Ranking") for number in (1, 2))
    assert skewed.index[0] == "skew-Laplace" and set(skewed.group) == {"skewed"}
    assert set(humps.verdict) == {"rejected"} and set(humps.group) == {"'=humps"}


def test_a_heap_is_in_the_summary_and_in_the_chosen_quantiles(tmp_path):
    rng = np.random.default_rng(0)
    rain = rng.permutation(np.r_[np.zeros(120), rng.gamma(2, 3, 180)])
    text = data_part(tmp_path, pd.DataFrame({"rain": rain}), quantiles="0.25,0.9")
    summaries = [line for line in text.splitlines() if line.startswith("**")]
    assert len(summaries) == 2 and summaries[0] == summaries[1] and "120" in summaries[0]
    assert "25% quantile" in text and "90% quantile" in text and "95% quantile" not in text


def test_a_frequency_table_of_two_values_gets_no_model(tmp_path):
    text = data_part(tmp_path, pd.DataFrame({"answer": [0, 1], "people": [140, 60]}), counts="people")
    assert "200 values" in text
    assert "**No model" in text and "Use the" not in text
