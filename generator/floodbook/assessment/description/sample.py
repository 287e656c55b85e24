"""The sample's statistics, plotting positions and place among the families."""

import math
from functools import cache
from typing import SupportsFloat

import numpy as np

from floodbook.assessment.result.fits import PlottingPosition, RatioCurve, SampleStatistics
from floodbook.statistics.arrays import Floats
from floodbook.statistics.distributions import DISTRIBUTIONS
from floodbook.statistics.samples.lmoments import LMoments, sample_lmoments, sample_pwms
from floodbook.statistics.samples.moments import sample_moments
from floodbook.statistics.samples.plotting_positions import FORMULAS, plotting_positions, ranks

_RATIO_LINES = ("gev", "glo", "gno", "pe3", "gpa")
_RATIO_POINTS = ("gumbel", "normal")


def finite(value: SupportsFloat) -> float | None:
    """A number for the result, where an undefined one is None."""
    return float(value) if math.isfinite(value) else None


def record_statistics(peaks: Floats) -> SampleStatistics:
    if not peaks.size:
        return SampleStatistics(n=0)
    moments, positive = sample_moments(peaks), peaks[peaks > 0]
    values = _of_lmoments(sample_lmoments(peaks)) | {
        "mean": finite(moments.mean),
        "sd": finite(moments.sd),
        "cv": finite(moments.sd / moments.mean) if positive.size else None,
        "skew": finite(moments.skew),
        "kurtosis": finite(moments.kurtosis),
    }
    if positive.size:
        logs = sample_moments(np.log10(positive))
        values |= _fitted_ratios(sample_lmoments(positive))
        values |= {f"log_{name}": finite(getattr(logs, name)) for name in ("mean", "sd", "skew", "kurtosis")}
    unbiased = sample_pwms(peaks)
    defined = np.isfinite(unbiased)
    return SampleStatistics(
        n=peaks.size,
        zeros=peaks.size - positive.size,
        median=float(np.median(peaks)),
        minimum=peaks.min(),
        maximum=peaks.max(),
        pwm_unbiased=unbiased[defined].tolist(),
        pwm_plotting_position=sample_pwms(peaks, biased=True)[defined].tolist(),
        **values,
    )


def published_statistics(printed: dict[str, float], lmoments: LMoments) -> SampleStatistics:
    cv = printed["sd"] / printed["mean"] if printed.keys() >= {"sd", "mean"} else None
    implied = _of_lmoments(lmoments) | _fitted_ratios(lmoments)
    return SampleStatistics.model_validate(printed | implied | {"cv": cv})


def positions(years: list[int], peaks: Floats) -> tuple[PlottingPosition, ...]:
    """In order of year."""
    rank = ranks(peaks)
    chances = {formula: plotting_positions(peaks, formula) for formula in FORMULAS}
    return tuple(
        PlottingPosition(
            year=year, value=peaks[i], rank=int(rank[i]), **{name: c[i] for name, c in chances.items()}
        )
        for i, year in enumerate(years)
    )


def ratio_curves(statistics: SampleStatistics) -> tuple[RatioCurve, ...]:
    """The families' lines, over a range of L-skewness that takes in the record's."""
    t3 = statistics.t3_above_zero
    if t3 is None or statistics.t4_above_zero is None:
        return ()
    least, most = min(-1, math.floor(10 * t3) - 1), max(6, math.ceil(10 * t3) + 1)
    return _ratio_curves(max(least, -9), min(most, 9))


@cache
def _ratio_curves(least_tenths: int, most_tenths: int) -> tuple[RatioCurve, ...]:
    t3 = np.arange(4 * least_tenths, 4 * most_tenths + 1) / 40
    curves = []
    for name in _RATIO_LINES + _RATIO_POINTS:
        wanted = t3 if name in _RATIO_LINES else np.zeros(1)
        ratios = (
            DISTRIBUTIONS[name].from_lmoments(LMoments(1 + 0 * wanted, 1 + 0 * wanted, wanted)).lmoments()
        )
        points = np.array(np.broadcast_arrays(ratios.t3, ratios.t4, wanted)[:2]).round(5)
        along, up = points[:, np.isfinite(points).all(axis=0)].tolist()
        curves.append(RatioCurve(distribution=name, t3=along, t4=up))
    return tuple(curves)


def _of_lmoments(lmoments: LMoments) -> dict[str, float | None]:
    values = {name: finite(getattr(lmoments, name)) for name in ("l1", "l2", "t3", "t4", "t5")}
    return values | {"l_cv": finite(lmoments.l2 / lmoments.l1) if lmoments.l1 > 0 else None}


def _fitted_ratios(lmoments: LMoments) -> dict[str, float | None]:
    return {"t3_above_zero": finite(lmoments.t3), "t4_above_zero": finite(lmoments.t4)}
