"""Where a rejected model strays from the sample, in the data's own units."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .candidate import Candidate

CLEAR = 2.5  # binomial standard errors; a smaller miss could be noise, however large in the data's units
BULK = 0.05  # leaves this much out at either end


@dataclass(frozen=True)
class Misfit:
    """The percentile at which a model is furthest off, and how far it is off in the bulk."""

    probability: float
    of_the_model: float
    of_the_sample: float
    bulk: tuple[float, float]  # the probabilities at its ends
    largest_in_bulk: float

    @classmethod
    def of(cls, candidate: Candidate) -> Misfit:
        sample = candidate.sample
        x = np.sort(sample.whole)
        shares = np.arange(1, 100) / 100
        shares = shares[x.size * np.minimum(shares, shares[::-1]) >= 1]
        own = np.quantile(x, shares)
        fitted = candidate.dist.ppf(shares)
        slack = sample.grid.step / 2 if sample.grid else 0
        errors = (np.abs(fitted - own) - slack).clip(0)

        fewest_below = np.searchsorted(x, fitted - slack, "left") / x.size
        most_below = np.searchsorted(x, fitted + slack, "right") / x.size
        z = np.abs(shares.clip(fewest_below, most_below) - shares) / np.sqrt(shares * (1 - shares) / x.size)
        worst = np.argmax(errors * (z >= min(CLEAR, z.max())))
        in_bulk = (shares >= BULK) & (shares <= 1 - BULK)
        first, last = shares[in_bulk][[0, -1]]
        return cls(shares[worst], fitted[worst], own[worst], (first, last), errors[in_bulk].max())
