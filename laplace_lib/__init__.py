"""The Laplace family of distributions: fits, tests of fit and simulations.

Each paper's method, and the files that hold it:

1. Puig and Stephens: `skew_laplace`, `fit`, `limit_law`, and the statistics "cvm" and "ad";
   families/skew_laplace.py, gof/statistics/edf.py, gof/calibration/limit_laws.py.
2. Safavinejad et al.: `goodness_of_fit` with the statistic "dbelr"; gof/statistics/dbelr.py.
3. Alizadeh Noughabi: `goodness_of_fit` with the statistic "da"; gof/statistics/da.py.
4. Cordeiro and Lemonte: `beta_laplace`, `fit`, and `notebook.score_and_information`;
   families/beta/laplace.py, families/beta/score.py. Its series are in notebook 4.
5. Mahmoudvand et al.: `modified_laplace` and `fit`, which finds the exact maximum;
   families/modified_laplace.py. Its recursion is in notebook 5.

The names in `__all__` are the public interface; the modules behind them may change.
"""

from typing import TYPE_CHECKING

from ._lazy import on_first_use

__version__ = "1.2.0"

if TYPE_CHECKING:
    from . import datasets, plots
    from .families.beta.laplace import beta_laplace
    from .families.beta.normal import beta_normal
    from .families.heaped import with_heap
    from .families.laplace import laplace
    from .families.modified_laplace import modified_laplace
    from .families.skew_laplace import skew_laplace
    from .fitting.fit import Fit, fit
    from .gof.calibration.limit_laws import limit_law
    from .gof.power import power
    from .gof.statistics import statistic
    from .gof.testing import GoodnessOfFit, goodness_of_fit
    from .reading.sample import read_sample
    from .report.result import Report, report
    from .selection.comparison import compare
    from .simulation import simulate

__all__ = [
    "Fit",
    "GoodnessOfFit",
    "Report",
    "beta_laplace",
    "beta_normal",
    "compare",
    "datasets",
    "fit",
    "goodness_of_fit",
    "laplace",
    "limit_law",
    "modified_laplace",
    "plots",
    "power",
    "read_sample",
    "report",
    "simulate",
    "skew_laplace",
    "statistic",
    "with_heap",
]

_HOMES = {
    "Fit": "fitting.fit",
    "GoodnessOfFit": "gof.testing",
    "Report": "report.result",
    "beta_laplace": "families.beta.laplace",
    "beta_normal": "families.beta.normal",
    "compare": "selection.comparison",
    "fit": "fitting.fit",
    "goodness_of_fit": "gof.testing",
    "laplace": "families.laplace",
    "limit_law": "gof.calibration.limit_laws",
    "modified_laplace": "families.modified_laplace",
    "power": "gof.power",
    "read_sample": "reading.sample",
    "report": "report.result",
    "simulate": "simulation",
    "skew_laplace": "families.skew_laplace",
    "statistic": "gof.statistics",
    "with_heap": "families.heaped",
}
on_first_use(
    __name__, _HOMES, parts=("datasets", "families", "fitting", "gof", "plots", "reading", "simulation")
)
