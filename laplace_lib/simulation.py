"""The one Monte Carlo loop: seeds, chunks, workers and progress."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Generator, Iterator
from functools import partial
from itertools import islice
from numbers import Integral
from typing import Any

import joblib
import numpy as np
from tqdm import tqdm

from ._checks import MAX_VALUES, Array, Seed, generator, whole_number
from ._memory import prime_allocator

Task = Callable[[np.random.Generator, int], Array]

CHUNK_VALUES = 2**15  # small enough for the processor's cache. Changing it changes every seeded result.
CHUNKS_PER_JOB = 16
JOBS_AT_A_TIME = 64
MAX_RESULT_BYTES = 400_000_000
MAX_DRAWN = 10 * MAX_VALUES  # by one replication, which may draw several samples
PATIENCE = 2  # seconds before a progress bar appears


def _kernel() -> Any:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return getattr(shell, "kernel", None)


def _shows_progress() -> bool:
    """Return whether to show a progress bar: in a terminal or a live notebook.

    papermill and nbval are recognised by giving a kernel no input.
    """
    if (choice := os.environ.get("LAPLACE_PROGRESS")) in ("0", "1"):
        return choice == "1"
    if kernel := _kernel():
        return bool(kernel.get_parent().get("content", {}).get("allow_stdin"))
    return sys.stderr is not None and sys.stderr.isatty()


def progress_bar(shown: bool | None, **options: Any) -> tqdm:
    """Return a bar that appears once the work is long. None shows it only where someone is watching."""
    shown = _shows_progress() if shown is None else shown
    file = sys.stdout if _kernel() else sys.stderr  # a notebook would keep an empty, pink box for stderr
    return tqdm(delay=PATIENCE, leave=False, disable=not shown, file=file, **options)


def _run_chunks(task: Task, entropy: list[int], starts: range, total: int) -> Array:
    """Run the chunks that begin at the replications `starts`, each with its own generator."""
    prime_allocator()
    results = []
    for start in starts:
        rows = min(starts.step, total - start)
        rng = np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=(start,)))
        results.append(np.asarray(task(rng, rows)))
        if results[-1].shape[:1] != (rows,):
            raise ValueError(f"Asked for {rows} results, the task returned shape {results[-1].shape}.")
    return np.concatenate(results)


def check_workers(n_jobs: object) -> None:
    if isinstance(n_jobs, bool) or not isinstance(n_jobs, Integral) or n_jobs == 0:
        raise ValueError(f"n_jobs must be a number of workers, or -1 for all, not {n_jobs!r}.")
    whole_number(abs(n_jobs), "n_jobs")


def _on_workers(
    work: Callable[[range], Array], jobs: Iterator[range], n_jobs: int
) -> Generator[Array, None, None]:
    try:
        parallel = joblib.Parallel(n_jobs, return_as="generator")
    except ValueError:  # a backend such as multiprocessing returns only whole lists, and pickles no closure
        call = joblib.delayed(joblib.wrap_non_picklable_objects(work))
        with joblib.Parallel(n_jobs) as parallel:
            while some := list(islice(jobs, JOBS_AT_A_TIME)):
                yield from parallel(map(call, some))
    else:
        yield from parallel(map(joblib.delayed(work), jobs))


def stream(task: Task, replications: int, n: int, rng: Seed, n_jobs: int) -> Generator[Array, None, None]:
    """Yield the results piece by piece, in order. Each chunk's seed depends on its place alone."""
    total = whole_number(replications, "replications")
    rows = max(1, CHUNK_VALUES // whole_number(n, "n", maximum=MAX_DRAWN))
    check_workers(n_jobs)
    entropy = generator(rng).integers(2**63, size=2).tolist()
    starts = range(0, total, rows)
    size = 1 if n_jobs == 1 else min(CHUNKS_PER_JOB, max(1, len(starts) // 16))
    jobs = (starts[first : first + size] for first in range(0, len(starts), size))
    if n_jobs == 1:
        pieces = (_run_chunks(task, entropy, job, total) for job in jobs)
    else:
        pieces = _on_workers(partial(_run_chunks, task, entropy, total=total), jobs, n_jobs)
    try:
        with progress_bar(None, total=total, unit=" samples") as bar:
            for piece in pieces:
                bar.update(len(piece))
                yield piece
    finally:
        pieces.close()  # after Ctrl-C or a failure, this stops the workers


def simulate(task: Task, replications: int, *, n: int, rng: Seed = None, n_jobs: int = 1) -> Array:
    r"""Run a vectorised experiment many times, in chunks that keep the memory small.

    Parameters
    ----------
    task : callable
        ``task(rng, rows)`` returns an array with one result, or one row of results, for each of
        ``rows`` replications.
    replications : int
    n : int
        How many values one replication draws, which sets the size of a chunk.
    rng : int or numpy.random.Generator, optional
        The same seed gives the same results with any number of workers.
    n_jobs : int
        Workers, through joblib and whichever backend is active; -1 for all.

    Returns
    -------
    numpy.ndarray
        The results of all replications, along the first axis.

    See Also
    --------
    power : The rejection rate of a test, by simulation.
    goodness_of_fit : A test of fit, with a p-value by parametric bootstrap.

    Notes
    -----
    The replications are cut into chunks of ``max(1, 32768 // n)`` rows. Each chunk has its own generator,
    from a ``numpy.random.SeedSequence`` whose entropy is drawn from `rng` and whose spawn key is the index
    of the chunk's first replication. The results thus depend on `rng` and `n`, but not on `n_jobs`,
    provided that `task` draws only from the generator that it is given.

    The mean of :math:`R` results with standard deviation :math:`s` has the Monte Carlo standard error
    :math:`s / \sqrt{R}`. Results that would fill more than 400 MB are refused.

    Examples
    --------
    >>> import laplace_lib as ll
    >>> means = ll.simulate(lambda rng, rows: rng.laplace(size=(rows, 50)).mean(axis=1), 10_000, n=50, rng=1)
    >>> round(float(means.std()), 2)
    0.2
    """
    results = np.empty(0)
    done = 0
    for piece in stream(task, replications, n, rng, n_jobs):
        if not done:
            if replications * piece[:1].nbytes > MAX_RESULT_BYTES:
                most = MAX_RESULT_BYTES // piece[:1].nbytes
                raise ValueError(
                    f"{replications:,} results would fill over 400 MB; ask for at most {most:,}."
                )
            results = np.empty((int(replications), *piece.shape[1:]), piece.dtype)
        results = results.astype(np.result_type(results, piece), copy=False)
        results[done : done + len(piece)] = piece
        done += len(piece)
    return results
