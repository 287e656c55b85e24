"""The mean annual flood of a site with no gauge, by kriging its neighbours' (a Gaussian process).

ln(mean flood) is linear in ln(area) and the descriptors, and what is left over is alike at nearby gauges.
Only the size of that remainder is estimated, so the prediction is a Student's t.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from floodbook.statistics.arrays import Floats
from floodbook.statistics.regional.catchments import MOST_DEVIATIONS, Catchments

# Floods grow a little more slowly than area. Variances are multiples of the remainder's.
AREA_EXPONENT, AREA_EXPONENT_VARIANCE = 0.8, 0.15
DESCRIPTOR_VARIANCE = 1.0
LEVEL_VARIANCE = 1e3
# The part of the remainder that is a gauge's own, however near the next.
NUGGET = 0.3
# A usual remainder counts as so many more gauges.
USUAL_REMAINDER, USUAL_REMAINDER_GAUGES = 0.5, 3
_LEAST_RANGE_KM = 1.0


@dataclass(frozen=True)
class IndexFlood:
    """ln(mean annual flood) is `log_mean` plus `log_scale` times a Student's t."""

    log_mean: float
    log_scale: float
    degrees: int


def index_flood(catchments: Catchments, site: int, gauges: NDArray[np.intp], means: Floats) -> IndexFlood:
    """`means` are the mean floods of the `gauges`, all in one unit. All of them and the site need an area."""
    rows = np.append(gauges, site)
    log_areas = np.log(catchments.areas[rows] / catchments.areas[site])
    covariance = _covariance(catchments, rows, log_areas)
    moved = np.log(means) - AREA_EXPONENT * log_areas[:-1]
    remainders = moved - moved.mean()
    weights, whitened = np.linalg.solve(
        covariance[:-1, :-1], np.column_stack([covariance[-1, :-1], remainders])
    ).T
    degrees = len(gauges) - 1 + USUAL_REMAINDER_GAUGES
    variance = (remainders @ whitened + USUAL_REMAINDER_GAUGES * USUAL_REMAINDER**2) / degrees
    unexplained = covariance[-1, -1] - weights @ covariance[-1, :-1]
    return IndexFlood(
        float(moved.mean() + weights @ remainders), float(np.sqrt(variance * unexplained)), degrees
    )


def _covariance(catchments: Catchments, rows: NDArray[np.intp], log_areas: Floats) -> Floats:
    """Between the rows, of which the site is the last. Likeness fades over the median distance from it."""
    apart = np.array([catchments.kilometres(row, rows) for row in rows])
    known = apart[-1, :-1][np.isfinite(apart[-1, :-1])]
    reach = max(float(np.median(known)), _LEAST_RANGE_KM) if known.size else _LEAST_RANGE_KM
    alike = (1 - NUGGET) * np.nan_to_num(np.exp(-apart / reach))
    np.fill_diagonal(alike, 1)
    scores = catchments.scores[rows]
    scores = scores[:, np.isfinite(scores[-1]) & np.isfinite(scores[:-1]).any(axis=0)]
    scores = np.clip(
        np.nan_to_num(scores - np.nanmean(scores[:-1], axis=0)), -MOST_DEVIATIONS, MOST_DEVIATIONS
    )
    described = DESCRIPTOR_VARIANCE * scores @ scores.T / max(scores.shape[1], 1)
    return np.asarray(
        alike + LEVEL_VARIANCE + AREA_EXPONENT_VARIANCE * np.outer(log_areas, log_areas) + described
    )
