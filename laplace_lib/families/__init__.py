"""The table of families."""

from .._checks import choose
from .base import Family
from .beta.laplace import BetaLaplace
from .beta.normal import BetaNormal
from .distribution import Distribution, Frozen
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


def family_named(name: str | Distribution) -> Family:
    """The family of this name, or of one of our distributions. Raises ValueError, listing the choices."""
    if isinstance(name, Frozen):
        raise ValueError(f"Give the family {name.dist.name} without parameters; known ones go into fixed.")
    return choose(FAMILIES, name.family.name if isinstance(name, Distribution) else name, "family")
