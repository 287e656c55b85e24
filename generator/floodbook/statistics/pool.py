"""The adopted curve: several families with equal weight, since a record seldom tells them apart.

The best estimate is the mean of the families' L-moment quantiles. Limits and chances come from their
fiducial draws taken together.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from floodbook.statistics.arrays import Floats
from floodbook.statistics.distributions import DISTRIBUTIONS
from floodbook.statistics.fiducial import FiducialCurve, fiducial_curve
from floodbook.statistics.fiducial_tables import TABULATED
from floodbook.statistics.inverse import invert
from floodbook.statistics.lmoments import LMoments, sample_lmoments
from floodbook.statistics.scores import SCORES

POOL = ("gev", "glo", "gno", "pe3", "lp3")
ADOPTABLE = TABULATED
"""The families that `families` may name: every L-moment fit with two or three parameters."""

# Why a family is left out.
TOO_FEW_PEAKS = "too_few_peaks"
NO_SPREAD = "no_spread"
NO_LOGARITHMS = "no_logarithms"
SKEW_OUT_OF_RANGE = "skew_out_of_range"
DISTORTED_BY_LOW_PEAKS = "distorted_by_low_peaks"

# Three peaks are fitted exactly by three parameters, which leaves nothing to judge the fit by.
FEWEST_PEAKS = 4
# A family that cannot give the observed L-skewness to most of its draws does not describe the record.
MOST_CLAMPED_SHARE = 0.5

_BRACKETS = SCORES[::5]
_SOLVER_STEPS = 6


class NoFamilyFitsError(ValueError):
    """None of the families can be fitted. `left_out` holds each one's reason code."""

    def __init__(self, left_out: dict[str, str]) -> None:
        super().__init__(left_out)
        self.left_out = left_out


@dataclass(frozen=True, eq=False)
class Pool:
    """An UncertainCurve of the `members`, each one too. `left_out` maps the other families to reasons."""

    members: dict[str, FiducialCurve]
    left_out: dict[str, str]

    @property
    def draws(self) -> int:
        return sum(member.clamped.size for member in self.members.values())

    @property
    def failed_draws(self) -> int:
        """How many of the draws could not match the record's L-skewness, and keep the nearest shape."""
        return sum(int(member.clamped.sum()) for member in self.members.values())

    def quantile(self, chance: Floats) -> Floats:
        mean: Floats = np.mean([member.quantile(chance) for member in self.members.values()], axis=0)
        return mean

    def exceedance(self, discharge: Floats) -> Floats:
        """Zero beyond the flood with a chance of one in a billion."""
        ends = self.quantile(ndtr(-_BRACKETS[[0, -1]]))
        # Where the curve is level at zero, the chance of exceeding zero is that at the end of the level part.
        targets = np.maximum(discharge, np.finfo(float).tiny)
        score = invert(lambda z: self.quantile(ndtr(-z)), _BRACKETS, targets, _SOLVER_STEPS)
        return np.select([discharge < ends[0], discharge >= ends[1]], [1.0, 0.0], ndtr(-score))

    def quantile_draws(self, chance: Floats) -> Floats:
        return np.hstack([member.quantile_draws(chance) for member in self.members.values()])

    def exceedance_draws(self, discharge: Floats) -> Floats:
        return np.hstack([member.exceedance_draws(discharge) for member in self.members.values()])


def pool_from_peaks(peaks: ArrayLike, families: Sequence[str] = POOL) -> Pool:
    """The pool of one record's positive peaks. Raises NoFamilyFitsError if no family can be fitted."""
    values = np.asarray(peaks, dtype=float)
    if values.ndim != 1 or not (np.isfinite(values) & (values > 0)).all():
        raise ValueError("the peaks must be one series of positive numbers; add zeros with `with_zeros`")
    return pooled_curve(values.size, sample_lmoments(values), sample_lmoments(np.log10(values)), families)


def pooled_curve(
    n: int, lmoments: LMoments, log_lmoments: LMoments | None, families: Sequence[str] = POOL
) -> Pool:
    """The pool of a record of n peaks, from their L-moments and, if known, those of their log10.

    Raises NoFamilyFitsError if no family can be fitted.
    """
    if unknown := [name for name in families if name not in ADOPTABLE]:
        raise ValueError(f"no fiducial draws for {', '.join(unknown)}")
    outcomes = {
        name: _member(name, n, log_lmoments if DISTRIBUTIONS[name].logarithmic else lmoments)
        for name in families
    }
    members = {name: outcome for name, outcome in outcomes.items() if not isinstance(outcome, str)}
    left_out = {name: outcome for name, outcome in outcomes.items() if isinstance(outcome, str)}
    if not members:
        raise NoFamilyFitsError(left_out)
    return Pool(members, left_out)


def _member(name: str, n: int, lmoments: LMoments | None) -> FiducialCurve | str:
    """The family's curve, or the reason that there is none."""
    if lmoments is None:
        return NO_LOGARITHMS
    if n < FEWEST_PEAKS:
        return TOO_FEW_PEAKS
    if not lmoments.l2 > 0:
        return NO_SPREAD
    best = DISTRIBUTIONS[name].from_lmoments(lmoments)
    if not best.exists:
        return SKEW_OUT_OF_RANGE
    curve = fiducial_curve(best, n, lmoments)
    return SKEW_OUT_OF_RANGE if curve.clamped.mean() > MOST_CLAMPED_SHARE else curve
