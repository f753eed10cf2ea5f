"""One sample's ranking as the report's tables."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..sample.grid import Frequencies
from ..sample.record import Sample
from ..selection.candidate import Candidate
from ..selection.quantiles import Quantiles
from ..selection.ranking import Gap, Ranking

INTERVAL = ["estimate", "low", "high"]


@dataclass(frozen=True, eq=False)
class Analysis:
    data: pd.Series  # with the user's name and index
    ranking: Ranking
    probabilities: list[float]  # of the quantiles to give
    is_tabulated: bool = False  # read from a frequency table, so in no order
    is_logged: bool = False  # the values are the logarithms of those in a file

    @property
    def sample(self) -> Sample:
        return self.ranking.sample

    @cached_property
    def frequencies(self) -> Frequencies:
        """Those of all the values, a heap included."""
        return Frequencies.of(np.sort(self.sample.whole))

    @cached_property
    def _quantiles(self) -> Quantiles:
        return Quantiles(self.ranking, self.probabilities)

    @property
    def quantiles(self) -> pd.DataFrame:
        return self._quantiles.table

    @property
    def by_model(self) -> dict[Candidate, pd.DataFrame]:
        return self._quantiles.by_model

    @cached_property
    def intervals(self) -> pd.DataFrame:
        """Those of the closest model, with the report's for the quantiles if that model is the choice."""
        if not (closest := self.ranking.closest):
            return self.quantiles[INTERVAL]
        table = closest.intervals(self.probabilities).table.copy()
        if self.ranking.choice:
            table.loc[self.quantiles.index] = self.quantiles[INTERVAL].to_numpy()
        return table

    @cached_property
    def table(self) -> pd.DataFrame:
        candidates = self.ranking.candidates
        gaps = [Gap.between(each, candidates[0]) for each in candidates]
        columns = {
            "log-likelihood": [each.fit.loglik for each in candidates],
            "AIC": [each.fit.aic for each in candidates],
            "BIC": [each.fit.bic for each in candidates],
            self.ranking.settings.statistic: [each.test.statistic for each in candidates],
            "p-value": [each.test.pvalue for each in candidates],
            "resamples": [each.test.null_distribution.size or "asymptotic" for each in candidates],
            "verdict": [each.verdict.value for each in candidates],
            "flag": ["boundary" if each.fit.boundary else "" for each in candidates],
            "AIC gap": [gap.size for gap in gaps],
            "error of the gap": [gap.error for gap in gaps],
            "p-value at its floor": [each.test.at_floor for each in candidates],
            "family": [each.fit.family for each in candidates],
        }
        return pd.DataFrame(columns, [each.label for each in candidates])

    @cached_property
    def estimates(self) -> pd.DataFrame:
        rows = [
            (each.label, name, value, each.standard_errors[name])
            for each in self.ranking.candidates
            for name, value in each.fit.params.items()
        ]
        table = pd.DataFrame(rows, columns=["family", "parameter", "estimate", "standard error"])
        return table.set_index(["family", "parameter"])
