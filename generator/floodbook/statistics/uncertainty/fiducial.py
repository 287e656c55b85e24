"""Fiducial draws of one family's curve, from a record's length and first three L-moments.

Each draw takes a sorted uniform sample of the record's length and asks which curve would have turned that
sample into the observed L-moments: the shape that gives the observed L-skewness, then the scale and location
that give l2 and l1. Unlike a bootstrap, this allows for the heavy tail that a short record happened to miss.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from floodbook.statistics.arrays import Floats
from floodbook.statistics.distributions import Distribution
from floodbook.statistics.samples.lmoments import LMoments
from floodbook.statistics.uncertainty.draws import as_discharge
from floodbook.statistics.uncertainty.fiducial_tables import DRAWS, table
from floodbook.statistics.uncertainty.scores import SCORES, locate

# Draws of logarithms stop this many powers of ten above their usual level, short of overflow.
_MOST_DECADES = 30


@dataclass(frozen=True, eq=False)
class FiducialCurve:
    """An UncertainCurve whose draw j is `location[j] + scale[j] * curves[shape[j]]`, in order of shape.

    A draw is `clamped` if no shape of the family gives it the observed L-skewness. It keeps the nearest,
    since dropping it would remove the most extreme curves and so narrow the limits.
    """

    best: Distribution
    curves: Floats
    shape: NDArray[np.intp]
    location: Floats
    scale: Floats
    clamped: NDArray[np.bool_]

    def quantile(self, chance: Floats) -> Floats:
        return as_discharge(self.best.quantile(1 - chance))

    def exceedance(self, discharge: Floats) -> Floats:
        return self.best.exceedance(discharge)

    def quantile_draws(self, chance: Floats) -> Floats:
        node, onward = locate(chance)
        below, above = self.curves.T[node], self.curves.T[node + 1]
        floods: Floats = (below + onward[:, None] * (above - below)).take(self.shape, axis=1)
        floods *= self.scale
        floods += self.location
        if self.best.logarithmic:
            floods = np.exp(np.log(10) * np.minimum(floods, np.median(self.location) + _MOST_DECADES))
        return np.maximum(floods, 0, out=floods)

    def exceedance_draws(self, discharge: Floats) -> Floats:
        standard = (self.best.to_fitted_scale(discharge) - self.location[:, None]) / self.scale[:, None]
        starts = np.flatnonzero(np.diff(self.shape, prepend=-1, append=-1)).tolist()
        for start, end in pairwise(starts):
            curve = self.curves[self.shape[start]]
            standard[start:end] = np.interp(standard[start:end], curve, SCORES, left=-np.inf, right=np.inf)
        chances: Floats = ndtr(-standard).T
        return chances


def fiducial_curve(best: Distribution, n: int, lmoments: LMoments) -> FiducialCurve:
    """The draws around `best`, which was fitted to these L-moments of n peaks (or of their log10)."""
    samples = table(best.name, n)
    clamped: NDArray[np.bool_]
    if len(samples.curves) == 1:
        shape, clamped = np.zeros(DRAWS, dtype=np.intp), np.zeros(DRAWS, dtype=bool)
    else:
        miss = samples.ratio - float(lmoments.l2 / lmoments.l1 if samples.by_l_cv else lmoments.t3)
        shape = np.abs(miss).argmin(axis=0)
        clamped = np.asarray((miss > 0).all(axis=0) | ((miss < 0) | (miss == np.inf)).all(axis=0))
    draw = np.argsort(shape.astype(np.int16), kind="stable")
    shape = shape[draw]
    scale = float(lmoments.l2) / samples.l2[shape, draw].astype(float)
    location = float(lmoments.l1) - scale * samples.l1[shape, draw]
    return FiducialCurve(best, samples.curves, shape, location, scale, clamped[draw])
