"""The distributions, one class each, and their registry."""

from floodbook.statistics.distributions.base import Distribution
from floodbook.statistics.distributions.gamma import Gamma
from floodbook.statistics.distributions.gev import Gev
from floodbook.statistics.distributions.glo import Glo
from floodbook.statistics.distributions.gno import Gno
from floodbook.statistics.distributions.gpa import Gpa
from floodbook.statistics.distributions.gumbel import Gumbel
from floodbook.statistics.distributions.kappa import Kappa
from floodbook.statistics.distributions.lognormal import Lognormal2, Lognormal3
from floodbook.statistics.distributions.normal import Log10Normal, Normal
from floodbook.statistics.distributions.pearson3 import LogPearson3, Pearson3
from floodbook.statistics.distributions.wakeby import Wakeby
from floodbook.statistics.distributions.weibull import Weibull

_REGISTERED: tuple[type[Distribution], ...] = (
    Gev,
    Glo,
    Gumbel,
    Gno,
    Lognormal3,
    Pearson3,
    LogPearson3,
    Gpa,
    Normal,
    Lognormal2,
    Log10Normal,
    Gamma,
    Weibull,
    Kappa,
    Wakeby,
)
DISTRIBUTIONS: dict[str, type[Distribution]] = {family.name: family for family in _REGISTERED}

__all__ = [
    "DISTRIBUTIONS",
    "Distribution",
    "Gamma",
    "Gev",
    "Glo",
    "Gno",
    "Gpa",
    "Gumbel",
    "Kappa",
    "Log10Normal",
    "LogPearson3",
    "Lognormal2",
    "Lognormal3",
    "Normal",
    "Pearson3",
    "Wakeby",
    "Weibull",
]
