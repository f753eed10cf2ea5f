"""Requests that are too large are refused at once, long work shows progress, and ties end in a conclusion."""

import numpy as np
import pytest
from running import run_part, shown
from scipy import stats

import laplace_lib as ll
from laplace_lib import simulation
from laplace_lib.command.arguments import main
from laplace_lib.notebook.parameters import converted
from laplace_lib.reading import table

X = np.random.default_rng(0).normal(size=300)
HUGE = 10**399
MANY = np.linspace(0.01, 0.99, 2000)


def never(rng, shape):
    pytest.fail("Something was drawn.")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ll.report(X, quantiles=MANY), "quantiles may hold at most 1,000 values, not 2,000"),
        (lambda: ll.fit(X, "laplace").intervals(quantiles=MANY), "quantiles may hold at most 1,000"),
        (lambda: ll.power(never, "laplace", n=[20, 10**9]), "n must be at most 10,000,000"),
        (lambda: ll.power(never, "laplace", n=range(5, 10**12)), "n may hold at most 1,000"),
        (lambda: ll.power(never, "laplace", n=20, replications=10**20), "replications must be at most"),
        (lambda: ll.simulate(never, 10, n=10**9), "n must be at most 100,000,000"),
        (lambda: ll.simulate(never, 10, n=5, n_jobs=10**6), "n_jobs must be at most 1,024"),
        (lambda: ll.simulate(never, 10, n=5, rng=HUGE), "rng is too large"),
        (lambda: ll.compare(X, rng=10**5000), "rng is too large"),
        (lambda: ll.goodness_of_fit(X, "laplace", n_resamples=HUGE), "n_resamples is too large"),
        (lambda: ll.goodness_of_fit(X, "laplace", resolution=HUGE), "resolution must be"),
        (lambda: ll.report(X, level=HUGE), "level must be"),
        (lambda: ll.report(X, heap=HUGE), "heap must be"),
        (lambda: ll.fit([1, 2, 3, 4, HUGE], "laplace"), "array of real numbers"),
        (lambda: converted({"seed": "9" * 400}), "seed is too large"),
        (lambda: converted({"seed": "9" * 5000}), "seed is too large"),
        (lambda: converted({"sample_sizes": "20,1000000000"}), "sample_sizes must be at most"),
    ],
)
def test_too_much_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_long_seed_keeps_all_its_digits():
    seed = 2**1024 - 1
    assert converted({"seed": str(seed)}) == {"seed": seed}
    draws = [ll.simulate(lambda rng, rows: rng.random(rows), 1, n=1, rng=each) for each in (seed, seed - 1)]
    assert draws[0] != draws[1]


def test_homework_refuses_an_absurd_seed(tmp_path, capsys):
    assert main(["homework", str(tmp_path), "--seed", "9" * 400]) == 1
    assert "seed is too large" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_file_one_row_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(table, "MAX_VALUES", 100)
    path = tmp_path / "x.csv"
    np.savetxt(path, X[:100], header="x", footer="Source: simulated", comments="")
    assert len(ll.read_sample(path)) == 100
    np.savetxt(path, X[:101], header="x", comments="")
    with pytest.raises(ValueError, match="has 101 rows; the limit is 100 values"):
        ll.read_sample(path)


def test_power_may_draw_more_in_all_than_one_sample_may_hold(monkeypatch):
    monkeypatch.setattr(simulation, "MAX_DRAWN", simulation.CHUNK_VALUES)
    found = ll.power(stats.expon(), "gamma", n=2000, n_resamples=19, replications=1, rng=1)
    assert found.n.tolist() == [2000]


@pytest.mark.parametrize(
    ("progress", "watched", "seen"),
    [(None, "1", True), (None, "0", False), (True, "0", True), (False, "1", False)],
)
def test_compare_shows_progress(progress, watched, seen, monkeypatch, capsys):
    monkeypatch.setattr(simulation, "PATIENCE", 0)
    monkeypatch.setenv("LAPLACE_PROGRESS", watched)
    ll.compare(X, families="laplace", n_resamples=19, rng=1, progress=progress)
    assert ("Testing" in capsys.readouterr().err) == seen


@pytest.mark.parametrize(
    ("number", "x", "parameters"),
    [("02", X.clip(-1, 1), {}), ("03", np.sign(X[:40] - np.median(X[:40])), {"resolution": "none"})],
)
def test_a_statistic_that_ties_make_infinite_ends_in_a_conclusion(number, x, parameters, tmp_path):
    np.savetxt(tmp_path / "x.csv", x)
    text = shown(run_part(number, "data", data=str(tmp_path / "x.csv"), **parameters))
    conclusion = text.partition("**Conclusion.**")[2]
    assert "gives no verdict" in conclusion and "A² **rejects**" in conclusion
    for value in (-1, 1):
        assert f"{(x == value).sum()} are exactly {value}" in conclusion
    assert "goodness_of_fit" not in text and "another statistic" not in text
