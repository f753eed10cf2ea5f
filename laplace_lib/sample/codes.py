"""Find values such as -9999, which probably stand for a missing one."""

import re
from dataclasses import dataclass

import numpy as np

from .._checks import Array

CODE = re.compile(
    r"-?9{2,}(\.9+)?|-?9\.99+|-9(\.9)?|-(7{3,}|8{3,})(\.[78]+)?|-999\.25|-?3276[78]|65535|.*e\+[23]\d"
)
MOST_CODES = 10  # with more, the values are merely as large as 1e20


@dataclass(frozen=True)
class SuspectCode:
    """A value such as -99.99 that was kept, though it probably stands for a missing one."""

    value: float
    count: int

    def __str__(self) -> str:
        times = "once" if self.count == 1 else f"{self.count:,} times"
        return (
            f"{self.value:.15g} occurs {times}, far from the other values, and looks like a code for a "
            "missing value"
        )

    @property
    def note(self) -> str:
        """What the reader of a file says."""
        return f"{self}. It was kept; missing={self.value:.15g} removes it."


def suspect_codes(values: Array) -> tuple[SuspectCode, ...]:
    """Find values such as -99.99 and 999 that lie far from all the others."""
    counts = {}
    rest = values
    for extreme in (np.fmin, np.fmax):
        while rest.size and CODE.fullmatch(f"{(code := extreme.reduce(rest)):.15g}"):
            counts[code] = int((rest == code).sum())
            rest = rest[rest != code]
            if len(counts) > MOST_CODES:
                return ()
    if not counts or not (rest := rest[~np.isnan(rest)]).size:
        return ()
    low, lower, upper, high = np.quantile(rest, [0, 0.25, 0.75, 1])
    spread = max(upper - lower, (high - low) / 10)
    suspects = []
    for code, count in counts.items():
        far = spread if count > 1 else 10 * spread  # a single value must be further off to be suspect
        if max(low - code, code - high) > max(far, abs(code) / 20) or code < 0 <= low:
            suspects.append(SuspectCode(float(code), count))
    return tuple(suspects)
