"""Make NumPy's temporary arrays cheap to allocate."""

from functools import cache

import numpy as np


@cache
def prime_allocator() -> None:
    """Allocate and free one large block, once in each process that computes.

    Once it has freed a large block, glibc keeps smaller ones for reuse instead of returning them to the
    system. That spares their page faults, which can take half the time of a simulation or a large fit.
    """
    np.empty(24_000_000, np.uint8)
