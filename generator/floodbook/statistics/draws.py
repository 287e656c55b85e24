"""Uncertain curves made from a batch of parameter sets, or by scaling another curve."""

from dataclasses import dataclass

import numpy as np

from floodbook.statistics.arrays import Floats
from floodbook.statistics.curve import UncertainCurve
from floodbook.statistics.distributions import Distribution

# Stands in for an overflow, and leaves room for sums and changes of unit.
_LARGEST_DISCHARGE = 1e200


def as_discharge(quantiles: Floats) -> Floats:
    """Quantiles as a river could have them: finite, and zero where the fitted curve runs below zero."""
    return np.clip(quantiles, 0, _LARGEST_DISCHARGE)


class ParameterDraws:
    """An UncertainCurve from one fit and a one-dimensional batch of equally likely ones, such as refits.

    Members of the batch that could not be fitted are left out, and counted in `failed_draws`.
    """

    def __init__(self, best: Distribution, draws: Distribution) -> None:
        if not (best.exists and draws.exists.any()):
            raise ValueError("the fit, or every one of its draws, does not exist")
        self.best = best
        self.draws = draws.indexed(draws.exists)
        self.failed_draws = int((~draws.exists).sum())

    def quantile(self, chance: Floats) -> Floats:
        return as_discharge(self.best.quantile(1 - chance))

    def exceedance(self, discharge: Floats) -> Floats:
        return self.best.exceedance(discharge)

    def quantile_draws(self, chance: Floats) -> Floats:
        return as_discharge(self.draws.quantile(1 - chance[:, None]))

    def exceedance_draws(self, discharge: Floats) -> Floats:
        return self.draws.exceedance(discharge[:, None])


def scaled(curve: UncertainCurve, factor: float) -> UncertainCurve:
    """The curve with every flood multiplied by a positive factor."""
    if not factor > 0:
        raise ValueError(f"floods cannot be scaled by {factor}")
    return _Scaled(curve, factor)


@dataclass(frozen=True)
class _Scaled:
    curve: UncertainCurve
    factor: float

    def quantile(self, chance: Floats) -> Floats:
        return self.factor * self.curve.quantile(chance)

    def exceedance(self, discharge: Floats) -> Floats:
        return self.curve.exceedance(discharge / self.factor)

    def quantile_draws(self, chance: Floats) -> Floats:
        return self.factor * self.curve.quantile_draws(chance)

    def exceedance_draws(self, discharge: Floats) -> Floats:
        return self.curve.exceedance_draws(discharge / self.factor)
