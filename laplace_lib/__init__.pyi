# The names that lazy_loader imports on first use.
from . import datasets as datasets
from . import families as families
from . import fitting as fitting
from . import gof as gof
from . import plots as plots
from . import reading as reading
from . import simulation as simulation
from .families.beta.laplace import beta_laplace as beta_laplace
from .families.beta.normal import beta_normal as beta_normal
from .families.heaped import with_heap as with_heap
from .families.laplace import laplace as laplace
from .families.modified_laplace import modified_laplace as modified_laplace
from .families.skew_laplace import skew_laplace as skew_laplace
from .fitting.fit import Fit as Fit
from .fitting.fit import fit as fit
from .gof.calibration.limit_laws import limit_law as limit_law
from .gof.power import power as power
from .gof.statistics import statistic as statistic
from .gof.testing import GoodnessOfFit as GoodnessOfFit
from .gof.testing import goodness_of_fit as goodness_of_fit
from .reading.sample import read_sample as read_sample
from .reporting.result import Report as Report
from .reporting.result import report as report
from .selection.comparison import compare as compare
from .simulation import simulate as simulate

__version__: str
