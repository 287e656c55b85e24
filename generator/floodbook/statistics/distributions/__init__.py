"""The distributions. A class states all that is known of its family, and is registered here alone."""

from floodbook.statistics.distributions.base import Distribution as Distribution
from floodbook.statistics.distributions.gamma import Gamma as Gamma
from floodbook.statistics.distributions.gev import Gev as Gev
from floodbook.statistics.distributions.glo import Glo as Glo
from floodbook.statistics.distributions.gno import Gno as Gno
from floodbook.statistics.distributions.gpa import Gpa as Gpa
from floodbook.statistics.distributions.gumbel import Gumbel as Gumbel
from floodbook.statistics.distributions.kappa import Kappa as Kappa
from floodbook.statistics.distributions.lognormal import Lognormal2 as Lognormal2
from floodbook.statistics.distributions.lognormal import Lognormal3 as Lognormal3
from floodbook.statistics.distributions.normal import Log10Normal as Log10Normal
from floodbook.statistics.distributions.normal import Normal as Normal
from floodbook.statistics.distributions.pearson3 import LogPearson3 as LogPearson3
from floodbook.statistics.distributions.pearson3 import Pearson3 as Pearson3
from floodbook.statistics.distributions.wakeby import Wakeby as Wakeby
from floodbook.statistics.distributions.weibull import Weibull as Weibull

_REGISTERED: tuple[type[Distribution], ...] = (
    *(Gev, Glo, Gumbel, Gno, Lognormal3, Pearson3, LogPearson3, Gpa),
    *(Normal, Lognormal2, Log10Normal, Gamma, Weibull, Kappa, Wakeby),
)
DISTRIBUTIONS = {family.name: family for family in _REGISTERED}
