"""A sample's quantiles with intervals: without a model, and allowing for the choice of one."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..fitting.intervals import percent
from ..sample.quantiles import effective_sizes, order_intervals
from ..sample.record import Sample
from .candidate import Candidate, Verdict
from .credibility import doubt_about
from .ranking import Ranking

FEW_BEYOND = 5  # with fewer values beyond it, a quantile owes more to the model than to the data
RULED_OUT = 50  # the sample overrules an end that is this many times less likely than the level


def expected_beyond(probabilities: Sequence[float], sample: Sample) -> np.ndarray:
    return np.round(sample.whole.size * np.minimum(probabilities, np.subtract(1, probabilities)), 6)


@dataclass(frozen=True, eq=False)
class Quantiles:
    ranking: Ranking
    probabilities: Sequence[float]

    @property
    def labels(self) -> list[str]:
        return list(map(percent, self.probabilities))

    @cached_property
    def _own(self) -> np.ndarray:
        return np.quantile(self.ranking.sample.whole, self.probabilities)

    @cached_property
    def _sizes(self) -> np.ndarray:
        return effective_sizes(self.ranking.sample, self._own, 1 - self.ranking.settings.level)

    def _order_intervals(self, level: float) -> np.ndarray:
        return order_intervals(self.ranking.sample, self.probabilities, self._sizes, 1 - level)

    @cached_property
    def of_the_sample(self) -> pd.DataFrame:
        low, high = self._order_intervals(self.ranking.settings.level)
        return pd.DataFrame({"sample": self._own, "sample_low": low, "sample_high": high}, self.labels)

    @cached_property
    def by_model(self) -> dict[Candidate, pd.DataFrame]:
        """The estimate, low and high under each model that passes and that the data bear out."""
        passing = self.ranking.judged(Verdict.PASSES) if self.ranking.choice else []
        credible = [each for each in passing if doubt_about(each) is None]
        return {each: each.intervals(self.probabilities).table.loc[self.labels] for each in credible}

    @cached_property
    def table(self) -> pd.DataFrame:
        """The choice's estimates in intervals that span all the models', beside the sample's own."""
        if not (choice := self.ranking.choice):
            return pd.DataFrame(np.nan, self.labels, ["estimate", "low", "high"]).join(self.of_the_sample)
        estimate = self.by_model[choice].estimate.to_numpy()
        low = np.fmin.reduce([each.low for each in self.by_model.values()])
        high = np.fmax.reduce([each.high for each in self.by_model.values()])

        # The sample has the last word: it cuts off what it rules out, and a quantile that it reaches is in.
        lowest, highest = self._order_intervals(self.ranking.settings.level / RULED_OUT)
        is_reached = expected_beyond(self.probabilities, self.ranking.sample) >= FEW_BEYOND
        inside = np.where(is_reached, self._own, estimate)
        low = np.min([np.maximum(low, lowest), estimate, inside], axis=0)
        high = np.max([np.minimum(high, highest), estimate, inside], axis=0)
        with_a_model = pd.DataFrame({"estimate": estimate, "low": low, "high": high}, self.labels)
        return with_a_model.join(self.of_the_sample)
