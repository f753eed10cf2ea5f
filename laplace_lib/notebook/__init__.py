"""What only the notebooks need. They import the names below; the modules behind them may change."""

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
