"""One sample's ranking as the report's tables."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from ..fitting.fit import model_of
from ..fitting.intervals import Intervals, confidence_intervals
from ..sample.record import Sample
from ..selection.ranking import Gap, Ranking

QUANTILES = (0.01, 0.05, 0.95, 0.99)


@dataclass(frozen=True, eq=False)
class Analysis:
    data: pd.Series  # with the user's name and index
    ranking: Ranking

    @property
    def sample(self) -> Sample:
        return self.ranking.sample

    @cached_property
    def intervals(self) -> Intervals:
        fit = self.ranking.preferred.fit
        settings = self.ranking.settings
        return confidence_intervals(
            model_of(fit),
            self.sample,
            at_limit=fit.boundary,
            quantiles=QUANTILES,
            confidence=1 - settings.level,
            rng=settings.rng("intervals"),
        )

    @cached_property
    def table(self) -> pd.DataFrame:
        rows = {}
        for each in self.ranking.candidates:
            gap = Gap.between(each, self.ranking.candidates[0])
            rows[each.label] = {
                "log-likelihood": each.fit.loglik,
                "AIC": each.fit.aic,
                "BIC": each.fit.bic,
                each.test.name: each.test.statistic,
                "p-value": each.test.pvalue,
                "resamples": each.test.null_distribution.size or "asymptotic",
                "verdict": each.verdict.value,
                "flag": "boundary" if each.fit.boundary else "",
                "AIC gap": gap.size,
                "error of the gap": gap.error,
                "p-value at its floor": each.test.at_floor,
                "family": each.fit.family,
            }
        return pd.DataFrame.from_dict(rows, "index")

    @cached_property
    def estimates(self) -> pd.DataFrame:
        rows = {
            (each.label, name): (value, each.standard_errors[name])
            for each in self.ranking.candidates
            for name, value in each.fit.params.items()
        }
        table = pd.DataFrame(rows, ["estimate", "standard error"]).T
        return table.rename_axis(["family", "parameter"])
