"""The table of families."""

from .._checks import choose
from .base import Family
from .beta.laplace import BetaLaplace
from .beta.normal import BetaNormal
from .gamma import Gamma
from .generalized_normal import GeneralizedNormal
from .laplace import Laplace
from .logistic import Logistic
from .lognormal import Lognormal
from .modified_laplace import ModifiedLaplace
from .normal import Normal
from .skew_laplace import SkewLaplace
from .student_t import StudentT

OF_THE_PAPERS = (Laplace(), SkewLaplace(), ModifiedLaplace(), BetaLaplace(), Normal(), BetaNormal())
RIVALS = (Logistic(), StudentT(), GeneralizedNormal(), Lognormal(), Gamma())
FAMILIES: dict[str, Family] = {family.name: family for family in (*OF_THE_PAPERS, *RIVALS)}


def family_named(name: str) -> Family:
    """The family of this name; raises ValueError, listing the choices, if there is none."""
    return choose(FAMILIES, name, "family")
