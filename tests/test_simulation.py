"""The same seed gives the same numbers, however the work is shared out."""

import os
import tracemalloc

import joblib
import numpy as np
import pytest
from scipy import stats

import laplace_lib as ll


def null(x, **options):
    return ll.goodness_of_fit(x, "skew_laplace", n_resamples=30_000, rng=5, **options).null_distribution


def test_two_workers_equal_one(flood):
    assert np.array_equal(null(flood), null(flood, n_jobs=2))


def test_chunks_do_not_repeat_each_other():
    assert np.unique(ll.simulate(lambda rng, rows: rng.random(rows), 5000, n=1000, rng=0)).size == 5000


def test_dask_equals_one_worker_even_when_a_worker_dies(flood, tmp_path):
    distributed = pytest.importorskip("distributed")
    marker, parent = tmp_path / "died", os.getpid()

    def task(rng, rows):
        values = rng.random(rows)
        if os.getpid() != parent and values[0] < 0.05 and not marker.exists():
            marker.touch()
            os._exit(1)
        return values

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster),
        joblib.parallel_config(backend="dask"),
    ):
        shared = null(flood, n_jobs=-1)
        survived = ll.simulate(task, 3000, n=2**11, rng=0, n_jobs=-1)
    assert marker.exists()
    assert np.array_equal(shared, null(flood))
    assert np.array_equal(survived, ll.simulate(task, 3000, n=2**11, rng=0))


def test_memory_does_not_grow_with_replications():
    tracemalloc.start()
    ll.power(stats.norm(), "laplace", n=20, replications=500_000, rng=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10e6  # the samples alone would take 80 MB


def test_an_interrupt_stops_the_loop_at_once():
    calls = []

    def task(rng, rows):
        calls.append(rows)
        if len(calls) == 3:
            raise KeyboardInterrupt
        return np.zeros(rows)

    with pytest.raises(KeyboardInterrupt):
        ll.simulate(task, 10**6, n=1000)
    assert len(calls) == 3


def test_wrong_tasks_are_refused():
    with pytest.raises(ValueError, match="task returned shape"):
        ll.simulate(lambda rng, rows: np.zeros(3), 10, n=5)
    with pytest.raises(ValueError, match="400 MB"):
        ll.simulate(lambda rng, rows: np.zeros(rows), 10**9, n=5)
