"""What about a sample could make its p-values misleading."""

import numpy as np
from numpy.typing import ArrayLike

from ..reporting.phrases import caution
from ..sample.dependence import Dependence, is_sorted, significant_autocorrelation
from ..sample.grid import Frequencies
from ..sample.record import Sample, was_read


def cautions(sample: ArrayLike, dependence: str = "none") -> list[str]:
    """Warn of serial dependence and of all that the report warns of, for a sample in its original order.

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
    ascending = np.sort(x)
    record = Sample(  # unchecked, as even values that cannot be fitted get their cautions
        values=x,
        sorted=ascending,
        frequencies=Frequencies.of(ascending),
        grid=None,
        dependence=Dependence(),
        taken_as_exact=True,
        whole=x,
        is_kept=slice(None),
        from_a_file=was_read(sample),
    )
    return found + [caution(weakness, record) for weakness in record.weaknesses]
