"""The adopted curve: several families at once, since a record seldom tells them apart.

The best estimate is the plain mean of the families' L-moment quantiles. Limits and chances come from their
fiducial draws taken together, in equal shares unless the record hints at the heaviest tail, the GLO's.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import expit, ndtr

from floodbook.statistics.arrays import Floats
from floodbook.statistics.distributions import DISTRIBUTIONS
from floodbook.statistics.samples.lmoments import LMoments, sample_lmoments
from floodbook.statistics.solvers.roots import invert
from floodbook.statistics.uncertainty.fiducial import FiducialCurve, fiducial_curve
from floodbook.statistics.uncertainty.fiducial_tables import TABULATED
from floodbook.statistics.uncertainty.scores import SCORES

POOL = ("gev", "glo", "gno", "pe3", "lp3")
ADOPTABLE = TABULATED
"""The families that `families` may name: every L-moment fit with two or three parameters."""

# Why a family is left out.
TOO_FEW_PEAKS = "too_few_peaks"
NO_SPREAD = "no_spread"
NO_LOGARITHMS = "no_logarithms"
SKEW_OUT_OF_RANGE = "skew_out_of_range"
DISTORTED_BY_LOW_PEAKS = "distorted_by_low_peaks"
RUNAWAY_TAIL = "runaway_tail"

# Three peaks are fitted exactly by three parameters, which leaves nothing to judge the fit by.
FEWEST_TO_FIT = 4
# A family that cannot make most of its draws as negatively skewed as the record does not describe it. At the
# other extreme it stays, with the count reported: losing the heavy tails there would narrow the limits.
MOST_CLAMPED_SHARE = 0.5
# A few tiny peaks bend a fit to logarithms until it tops out under the largest flood. Below this
# L-skewness of the logarithms that befell 64 of 70 real gauges; in the next tenth, 44 of 108.
LEAST_LOG_L_SKEWNESS = -0.3
# Many low years and a few floods send it the other way: at one gauge to 368 times the others' 100-year
# flood. Beyond this multiple it would be most of the mean by itself.
RUNAWAY_MULTIPLE = 5.0
RUNAWAY_CHANCE = 0.01

# Equal shares leave the limits too low on GLO-like rivers, the more so the longer the record. So the GLO
# gains up to one share for each so many years. The three values were tuned by simulation on records of 20 to
# 100 years, for the best worst-case cover with limits under a tenth wider (tests/benchmarks/calibration.py).
YEARS_PER_GLO_SHARE = 15
MOST_YEARS_OF_LEAN = 100
LEAN_STEEPNESS = 9.0

_BRACKETS = SCORES[::5]


class NoFamilyFitsError(ValueError):
    """None of the families can be fitted. `left_out` holds each one's reason code."""

    def __init__(self, left_out: dict[str, str]) -> None:
        super().__init__(left_out)
        self.left_out = left_out


@dataclass(frozen=True, eq=False)
class Pool:
    """An UncertainCurve of the `members`, each of which is one too.

    `shares` is each member's part of the draws, and `left_out` maps the other families to reason codes.
    """

    members: dict[str, FiducialCurve]
    shares: dict[str, float]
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
        score = invert(lambda z: self.quantile(ndtr(-z)), _BRACKETS, targets)
        return np.select([discharge < ends[0], discharge >= ends[1]], [1.0, 0.0], ndtr(-score))

    def quantile_draws(self, chance: Floats) -> Floats:
        floods = np.hstack([member.quantile_draws(chance) for member in self.members.values()])
        return floods.take(self._chosen, axis=1)

    def exceedance_draws(self, discharge: Floats) -> Floats:
        chances = np.hstack([member.exceedance_draws(discharge) for member in self.members.values()])
        return chances.take(self._chosen, axis=1)

    @cached_property
    def _chosen(self) -> NDArray[np.intp]:
        """The members' draws, evenly thinned or repeated to their shares, so that all are equally likely."""
        edges = np.cumsum([0, *(self.shares[name] for name in self.members)])
        evenly = (np.arange(self.draws) + 0.5) / self.draws
        return np.interp(evenly, edges, np.linspace(0, self.draws, edges.size)).astype(np.intp)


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

    Without `log_lmoments` the record is taken to be known only by a published fit, whose L-kurtosis says
    nothing of the river, and the shares are equal. Raises NoFamilyFitsError if no family can be fitted.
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
    if log_lmoments is not None:
        left_out |= _misled_by_logarithms(members, log_lmoments)
    members = {name: member for name, member in members.items() if name not in left_out}
    weights = dict.fromkeys(members, 1.0)
    if log_lmoments is not None and {"gev", "glo"} <= members.keys():
        weights["glo"] += _lean_to_glo(n, float(lmoments.t4 - members["gev"].best.lmoments().t4))
    return Pool(members, {name: weight / sum(weights.values()) for name, weight in weights.items()}, left_out)


def _lean_to_glo(n: int, l_kurtosis_above_gev: float) -> float:
    """The GLO's extra shares: half the most when the record's L-kurtosis is the GEV's, none well below it."""
    if np.isnan(l_kurtosis_above_gev):
        return 0.0
    evidence = float(expit(LEAN_STEEPNESS * np.sqrt(n) * l_kurtosis_above_gev))
    return evidence * min(n, MOST_YEARS_OF_LEAN) / YEARS_PER_GLO_SHARE


def _misled_by_logarithms(members: dict[str, FiducialCurve], log_lmoments: LMoments) -> dict[str, str]:
    """The fits to logarithms that should leave, with reasons. One that was asked for alone stays."""
    plain = [member for member in members.values() if not member.best.logarithmic]
    logarithmic = {name: member for name, member in members.items() if member.best.logarithmic}
    if not (plain and logarithmic):
        return {}
    if log_lmoments.t3 < LEAST_LOG_L_SKEWNESS:
        return dict.fromkeys(logarithmic, DISTORTED_BY_LOW_PEAKS)
    chance = np.array([RUNAWAY_CHANCE])
    limit = RUNAWAY_MULTIPLE * np.mean([member.quantile(chance) for member in plain])
    return {name: RUNAWAY_TAIL for name, member in logarithmic.items() if member.quantile(chance) > limit}


def _member(name: str, n: int, lmoments: LMoments | None) -> FiducialCurve | str:
    """The family's curve, or the reason that there is none."""
    if lmoments is None:
        return NO_LOGARITHMS
    if n < FEWEST_TO_FIT:
        return TOO_FEW_PEAKS
    if not lmoments.l2 > 0:
        return NO_SPREAD
    best = DISTRIBUTIONS[name].from_lmoments(lmoments)
    if not best.exists:
        return SKEW_OUT_OF_RANGE
    curve = fiducial_curve(best, n, lmoments)
    beyond = best.parameter_count == 3 and lmoments.t3 < 0 and curve.clamped.mean() > MOST_CLAMPED_SHARE
    return SKEW_OUT_OF_RANGE if beyond else curve
