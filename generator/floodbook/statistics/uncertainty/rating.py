"""An error that all floods share, for curves whose method knows nothing of measurement."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from floodbook.statistics.arrays import Floats
from floodbook.statistics.uncertainty.curve import UncertainCurve, draw_count
from floodbook.statistics.uncertainty.observations import MeasurementError, Ranges
from floodbook.statistics.uncertainty.tabulated import TabulatedCurve

SEED = 1996
# Rare floods follow the largest of the known ones: this share of them.
LEADING_SHARE = 0.25


def log_deviation(percent: float) -> float:
    """The standard deviation of the logarithm of a factor with this coefficient of variation."""
    return float(np.sqrt(np.log1p((percent / 100) ** 2)))


def error_of_rare_floods(floods: Ranges, errors: tuple[MeasurementError, ...]) -> float:
    """Roughly what the errors add to a rare flood: the error of the mean logarithm of the largest floods."""
    own, shared = floods.errors(errors)
    leading = (floods.lower >= np.quantile(floods.lower, 1 - LEADING_SHARE)) & (floods.lower > 0)
    variance = np.square(shared[leading].mean(axis=0)).sum() + np.square(own[leading]).mean() / leading.sum()
    return float(np.sqrt(variance))


@dataclass(frozen=True, eq=False)
class Misrated:
    """An UncertainCurve: each draw of `curve` times its own factor, whose logarithm has this `deviation`."""

    curve: UncertainCurve
    deviation: float

    def quantile(self, chance: Floats) -> Floats:
        return self.curve.quantile(chance)

    def exceedance(self, discharge: Floats) -> Floats:
        return self.curve.exceedance(discharge)

    def quantile_draws(self, chance: Floats) -> Floats:
        return self._factors * self.curve.quantile_draws(chance)

    def exceedance_draws(self, discharge: Floats) -> Floats:
        return self._tabulated.exceedance_draws(discharge)

    @cached_property
    def _factors(self) -> Floats:
        count = draw_count(self.curve)
        scores = np.random.default_rng(SEED).permutation(ndtri((np.arange(count) + 0.5) / count))
        return np.asarray(np.exp(self.deviation * scores))

    @cached_property
    def _tabulated(self) -> TabulatedCurve:
        return TabulatedCurve.of(self)
