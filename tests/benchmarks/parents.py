"""Known distributions to simulate records from. They come from SciPy, so the truth is not our own code's."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, stats


@dataclass(frozen=True)
class Parent:
    name: str
    quantile: Callable  # of the yearly chance of being exceeded

    def records(self, rng, count, years):
        """Records on the last axis. A river has no negative peaks, so the parent is cut off at zero."""
        return self.quantile(rng.uniform(0, self._share_above_zero(), (count, years)))

    def flood(self, chance):
        """The true flood of the parent as cut off."""
        return self.quantile(np.asarray(chance) * self._share_above_zero())

    def _share_above_zero(self):
        almost_all = 1 - 1e-12
        return (
            almost_all if self.quantile(almost_all) > 0 else optimize.brentq(self.quantile, 0.5, almost_all)
        )


def with_cv(name, standard, cv):
    """The SciPy distribution moved to mean 1 and scaled to the coefficient of variation."""
    mean, deviation = standard.mean(), standard.std()
    return Parent(name, lambda chance: 1 + cv * (standard.isf(chance) - mean) / deviation)


def _log_pearson(name, skew, cv):
    scores = stats.pearson3(skew).isf((np.arange(2000) + 0.5) / 2000)
    deviation = optimize.brentq(lambda trial: stats.variation(np.exp(trial * scores)) - cv, 0.01, 3)
    return Parent(name, lambda chance: np.exp(deviation * stats.pearson3.isf(chance, skew)))


def very_heavy_parents(cv):
    """Tails as heavy as those of arid rivers, whose honest maxima look most like mistakes."""
    return [
        with_cv("GEV, k = -0.35", stats.genextreme(-0.35), cv),
        with_cv("GLO, k = -0.3", stats.fisk(1 / 0.3), cv),
    ]


def parents(cv):
    """Nine shapes met in flood records, at one coefficient of variation. Shape k < 0 is a heavy tail."""
    return [
        with_cv("GEV, k = -0.25", stats.genextreme(-0.25), cv),
        with_cv("GEV, k = -0.1", stats.genextreme(-0.1), cv),
        with_cv("Gumbel", stats.gumbel_r(), cv),
        with_cv("GEV, k = +0.15", stats.genextreme(0.15), cv),
        # The generalized logistic with shape k < 0 is a shifted log-logistic with exponent -1/k.
        with_cv("GLO, k = -0.15", stats.fisk(1 / 0.15), cv),
        _log_pearson("Lognormal", 0.0, cv),
        with_cv("Pearson III, skew 1.2", stats.pearson3(1.2), cv),
        _log_pearson("Log-Pearson III, skew +0.4", 0.4, cv),
        _log_pearson("Log-Pearson III, skew -0.4", -0.4, cv),
    ]
