"""The likelihood of the years outside the gauged sample, under each draw (Stedinger and Cohn 1986)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from floodbook.statistics.arrays import Floats
from floodbook.statistics.uncertainty.fiducial import FiducialCurve
from floodbook.statistics.uncertainty.observations import Observations
from floodbook.statistics.uncertainty.zeros import flowing_shares

# A flood stated exactly counts as a range this far either side, in logarithms: far less than its real error,
# and enough to span a few nodes of a tabulated curve.
EXACT_HALF_WIDTH = 0.02
# Tabulated curves end at a chance of one in a billion, so nothing less likely can be told apart.
LEAST_PROBABILITY = 1e-12
# Three-point Gauss-Hermite quadrature, over a flood's own error.
_ERROR_SCORES, _ERROR_WEIGHTS = np.sqrt(3) * np.array([-1.0, 0, 1]), np.array([1, 4, 1]) / 6


@dataclass(frozen=True, eq=False)
class History:
    """Kinds of year: `count` had a flood between `bounds` (2, kinds), with `own` and `shared` errors."""

    bounds: Floats
    own: Floats
    shared: Floats
    count: Floats
    flowing_years: int
    dry_years: int

    @classmethod
    def of(cls, observations: Observations) -> Self:
        years = observations.history
        own, shared = years.errors(observations.errors)
        middle = np.sqrt(years.lower * np.where(np.isfinite(years.upper), years.upper, 0))
        lower = np.where(middle > 0, np.minimum(years.lower, middle * np.exp(-EXACT_HALF_WIDTH)), years.lower)
        upper = np.maximum(years.upper, middle * np.exp(EXACT_HALF_WIDTH))
        kinds, count = np.unique(np.column_stack([lower, upper, own, shared]), axis=0, return_counts=True)
        sample_years = len(observations.sample), observations.dry_years
        return cls(kinds[:, :2].T, kinds[:, 2], kinds[:, 3:], count.astype(float), *sample_years)

    def log_likelihood(self, draws: FiducialCurve) -> Floats:
        """The draws need the `unknowns` that `possible_draws` gives them."""
        scores, weights = (_ERROR_SCORES, _ERROR_WEIGHTS) if self.own.any() else (np.zeros(1), np.ones(1))
        log_factors = self.shared @ draws.unknowns[:-1] + scores[:, None, None] * self.own[:, None]
        levels = self.bounds[:, None, :, None] * np.exp(log_factors)
        chances = draws.own_exceedances(levels.reshape(-1, levels.shape[-1])).reshape(levels.shape)
        above_lower, above_upper = np.tensordot(weights, np.where(levels > 0, chances, 1.0), axes=(0, 1))
        flowing = flowing_shares(self.flowing_years, self.dry_years, draws.unknowns[-1])
        probability = flowing * (above_lower - above_upper) + (1 - flowing) * (self.bounds[0] == 0)[:, None]
        log_likelihood: Floats = self.count @ np.log(np.maximum(probability, LEAST_PROBABILITY))
        return log_likelihood
