"""The settings of an analysis: which families, which test, and the random streams."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from .._checks import Seed, fraction, generator, whole_number
from ..families import FAMILIES, OF_THE_PAPERS, family_named
from ..families.base import Family
from ..gof.statistics import measure_for
from ..gof.testing import Procedure
from ..simulation import check_workers


def chosen_families(families: str | Sequence[str] | None) -> list[Family]:
    """Return the families that the argument `families` names."""
    if isinstance(families, str) and families == "all":
        return list(FAMILIES.values())
    if families is None:
        return list(OF_THE_PAPERS)
    names = np.ravel(families).tolist()
    if not names:
        raise ValueError("Name at least one family.")
    return list(dict.fromkeys(map(family_named, names)))


@dataclass(frozen=True, kw_only=True)
class Settings:
    families: list[Family]
    seed: int
    level: float = 0.05
    statistic: str = "ad"
    n_resamples: int = 9999
    n_jobs: int = 1

    @classmethod
    def checked(
        cls,
        families: str | Sequence[str] | None,
        rng: Seed,
        statistic: str,
        n_resamples: int,
        n_jobs: int,
        level: float = 0.05,
    ) -> Settings:
        """Check the user's arguments, so that a mistake in one is not taken for a family's failure."""
        random = generator(rng)
        chosen = chosen_families(families)
        for family in chosen:
            measure_for(family, [statistic], {})
        check_workers(n_jobs)
        return cls(
            families=chosen,
            seed=int(rng) if isinstance(rng, Integral) else int(random.integers(2**32)),
            level=fraction(level, "level"),
            statistic=statistic,
            n_resamples=whole_number(n_resamples, "n_resamples"),
            n_jobs=n_jobs,
        )

    def rng(self, purpose: str) -> np.random.Generator:
        """Return a stream of its own, so that no result depends on the other families or groups."""
        return np.random.default_rng([self.seed, zlib.crc32(purpose.encode())])

    def procedure(self, family: Family) -> Procedure:
        return Procedure(
            statistic=self.statistic,
            n_resamples=self.n_resamples,
            rng=self.rng(family.name),
            n_jobs=self.n_jobs,
        )
