"""The frequency curve of a site with no gauge: its index flood times a growth curve, both uncertain."""

import numpy as np
from scipy.special import expit, ndtri, stdtrit

from floodbook.statistics.arrays import Floats
from floodbook.statistics.distributions import DISTRIBUTIONS
from floodbook.statistics.regional.index_flood import IndexFlood
from floodbook.statistics.samples.lmoments import LMoments
from floodbook.statistics.uncertainty.draws import as_discharge
from floodbook.statistics.uncertainty.priors import StudentPrior

FAMILIES = ("gev", "glo", "gno")
DRAWS_EACH = 1333
SEED = 1960
# No record trims the prior's tails here, so they stop at ratios that rivers have.
L_SKEWNESS_RANGE = (-0.3, 0.8)


class UngaugedCurve:
    """An UncertainCurve. Each draw has an index flood, ratios from the prior, and one of the families.

    The best estimate is the median of the draws.
    """

    def __init__(self, index: IndexFlood, prior: StudentPrior) -> None:
        rng = np.random.default_rng(SEED)
        strata = (np.arange(DRAWS_EACH) + 0.5) / DRAWS_EACH
        level, first, second = rng.permuted(np.tile(strata, (3, len(FAMILIES), 1)), axis=-1)
        means = np.exp(index.log_mean + index.log_scale * stdtrit(index.degrees, level))
        # The prior's heavy tails are there to let a record overrule it. With no record, a normal serves.
        u, v = ndtri(first), ndtri(second)
        l_cv = expit(prior.x + prior.x_scale * u)
        y = prior.y + prior.y_scale * (prior.correlation * u + np.sqrt(1 - prior.correlation**2) * v)
        self._curves = [
            DISTRIBUTIONS[family].from_lmoments(LMoments(mean, mean * ratio, l_skewness))
            for family, mean, ratio, l_skewness in zip(
                FAMILIES, means, l_cv, np.clip(np.tanh(y), *L_SKEWNESS_RANGE), strict=True
            )
        ]

    def quantile(self, chance: Floats) -> Floats:
        return np.asarray(np.median(self.quantile_draws(chance), axis=1))

    def exceedance(self, discharge: Floats) -> Floats:
        return np.asarray(np.median(self.exceedance_draws(discharge), axis=1))

    def quantile_draws(self, chance: Floats) -> Floats:
        return as_discharge(np.hstack([curves.quantile(1 - chance[:, None]) for curves in self._curves]))

    def exceedance_draws(self, discharge: Floats) -> Floats:
        return np.hstack([curves.exceedance(discharge[:, None]) for curves in self._curves])
