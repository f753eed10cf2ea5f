"""The same seed gives the same numbers, however the work is shared out."""

import os
import subprocess
import sys
import time
import tracemalloc

import joblib
import numpy as np
import pytest
from running import survivors
from scipy import stats

import laplace_lib as ll
from laplace_lib.simulation import CHUNK_VALUES, stream


def null(x, **options):
    return ll.goodness_of_fit(x, "skew_laplace", n_resamples=30_000, rng=5, **options).null_distribution


def test_two_workers_equal_one(flood):
    assert np.array_equal(null(flood), null(flood, n_jobs=2))


def test_chunks_do_not_repeat_each_other():
    assert np.unique(ll.simulate(lambda rng, rows: rng.random(rows), 5000, n=1000, rng=0)).size == 5000


def test_dask_equals_one_worker_even_when_a_worker_dies(flood, tmp_path):
    distributed = pytest.importorskip("distributed")
    marker = tmp_path / "died"
    parent = os.getpid()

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


@pytest.mark.parametrize("backend", ["multiprocessing", "threading", "sequential"])
def test_each_of_joblibs_backends_equals_one_worker(flood, backend):
    def task(rng, rows):  # a closure, which plain pickle refuses
        return rng.random(rows) + flood.mean()

    with joblib.parallel_config(backend=backend):
        shared = null(flood, n_jobs=2)
        many_jobs = ll.simulate(task, 1500, n=2**15, rng=0, n_jobs=2)
    assert np.array_equal(shared, null(flood))
    assert np.array_equal(many_jobs, ll.simulate(task, 1500, n=2**15, rng=0))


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


@pytest.mark.filterwarnings("ignore:.*tasks.*cancelled:UserWarning")
def test_a_failure_between_pieces_stops_the_workers(tmp_path):
    first_draw = ll.simulate(lambda rng, rows: rng.random(rows), 1, n=CHUNK_VALUES, rng=0)

    def task(rng, rows):
        values = rng.random(rows)
        if values != first_draw:
            (tmp_path / f"{os.getpid()}.pid").touch()
            time.sleep(60)
        return values

    pieces = stream(task, 4, CHUNK_VALUES, rng=0, n_jobs=2)
    next(pieces)
    while not list(tmp_path.glob("*.pid")):
        time.sleep(0.05)
    # The traceback is kept, as a notebook keeps it, so that garbage collection cannot do the stopping.
    with pytest.raises(KeyboardInterrupt) as kept:
        pieces.throw(KeyboardInterrupt())
    assert survivors(tmp_path) == [], kept


LARGE_BLOCKS = """
import numpy as np

sizes = []
empty = np.empty

def recorded_empty(*arguments, **options):
    block = empty(*arguments, **options)
    sizes.append(block.nbytes)
    return block

np.empty = recorded_empty

from laplace_lib import fit, simulate

for _ in range(3):
    print(sum(size > 10**7 for size in sizes))
    {work}
"""


@pytest.mark.parametrize(
    "work", ["simulate(lambda rng, rows: rng.random(rows), 100, n=1000)", "fit([1, 2, 4, 8, 9], 'laplace')"]
)
def test_the_allocator_is_primed_by_the_first_computation_and_not_by_import(work):
    printed = subprocess.check_output([sys.executable, "-c", LARGE_BLOCKS.format(work=work)], text=True)
    assert printed.split() == ["0", "1", "1"]


def test_wrong_tasks_are_refused():
    with pytest.raises(ValueError, match="task returned shape"):
        ll.simulate(lambda rng, rows: np.zeros(3), 10, n=5)
    with pytest.raises(ValueError, match="400 MB"):
        ll.simulate(lambda rng, rows: np.zeros(rows), 10**9, n=5)
