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

import lazy_loader

__version__ = "1.3.0"

# On first use, so that the command's --help need not wait for SciPy. The names are in __init__.pyi.
__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in _names if name not in ("families", "fitting", "gof", "reading", "simulation")]
