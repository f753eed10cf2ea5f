from .families.fitting import fit
from .families.beta_laplace import beta_laplace
from .families.skew_laplace import skew_laplace
from .families.modified_laplace import modified_laplace
from .gof.statistics import statistic
from .gof.testing import goodness_of_fit
from .gof.asymptotic import limit_law
from .simulation import simulate
