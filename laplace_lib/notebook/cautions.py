"""What about a sample could make its p-values misleading."""

import numpy as np
from numpy.typing import ArrayLike

from ..sample import dependence as serial
from ..sample.grid import tied_share


def cautions(sample: ArrayLike, dependence: str = "none") -> list[str]:
    """Warnings of serial dependence, heavy ties and small size, for a sample in its original order.

    Unless `dependence` is "none", the tests' own notes speak of dependence, and these do not.
    """
    x, found = np.asarray(sample, float), []
    if dependence == "none" and serial.is_sorted(x):
        found.append("The values are sorted, so serial dependence cannot be checked.")
    elif dependence == "none" and (evidence := serial.evidence(x)):
        found.append(
            f"Serial dependence: {evidence}. P-values and standard errors assume independence, so do not "
            "rely on them."
        )
    if (tied := tied_share(np.sort(x))) > 0.2:
        found.append(
            f"Heavy ties: {tied:.0%} of the values repeat another, and all the models are continuous."
        )
    if x.size < 50:
        found.append(f"Small sample: with {x.size} values a test has little power, and estimates are rough.")
    return found
