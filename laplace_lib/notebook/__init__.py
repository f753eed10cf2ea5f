"""What only the notebooks need. They import the names below; the modules behind them may change."""

from typing import TYPE_CHECKING

from .._lazy import on_first_use

if TYPE_CHECKING:
    from ..families.beta.score import score_and_information
    from .cautions import cautions
    from .exercises import check
    from .ledger import Rounded
    from .noise import Simulated, average, rejection_rate, upper_point
    from .output import literal, p_value, remarks, say
    from .run import Run

__all__ = [
    "Rounded",
    "Run",
    "Simulated",
    "average",
    "cautions",
    "check",
    "literal",
    "p_value",
    "rejection_rate",
    "remarks",
    "say",
    "score_and_information",
    "upper_point",
]

_HOMES = {
    "Rounded": "ledger",
    "Run": "run",
    "Simulated": "noise",
    "average": "noise",
    "cautions": "cautions",
    "check": "exercises",
    "literal": "output",
    "p_value": "output",
    "rejection_rate": "noise",
    "remarks": "output",
    "say": "output",
    "score_and_information": ".families.beta.score",
    "upper_point": "noise",
}
on_first_use(__name__, _HOMES)  # installed scripts of release 1.0 start in this package
