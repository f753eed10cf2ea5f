"""What about a sample could make its p-values misleading."""

import numpy as np
from numpy.typing import ArrayLike

from ..sample.dependence import is_sorted, significant_autocorrelation
from ..sample.grid import Frequencies
from ..sample.heaps import find_pile, pile_note
from ..sample.record import HEAVY_TIES, SMALL_SAMPLE


def cautions(sample: ArrayLike, dependence: str = "none") -> list[str]:
    """Warn of serial dependence, piles, heavy ties and small size, for a sample in its original order.

    Unless `dependence` is "none", the tests' own notes speak of dependence, and these do not.
    """
    x = np.asarray(sample, float)
    found = []
    if dependence == "none" and is_sorted(x):
        found.append("The values are sorted, so serial dependence cannot be checked.")
    elif dependence == "none" and (evidence := significant_autocorrelation(x)):
        found.append(
            f"Serial dependence: {evidence}. P-values and standard errors assume independence, so do not "
            "rely on them."
        )
    frequencies = Frequencies.of(np.sort(x))
    if pile := find_pile(frequencies):
        found.append(pile_note(pile))
    if (tied := frequencies.tied_share) > HEAVY_TIES:
        found.append(
            f"Heavy ties: {tied:.0%} of the values repeat another, and all the models are continuous."
        )
    if x.size < SMALL_SAMPLE:
        found.append(f"Small sample: with {x.size} values a test has little power, and estimates are rough.")
    return found
