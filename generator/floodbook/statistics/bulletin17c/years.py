"""What is known of each year's flood, in the two intervals that Bulletin 17C uses."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from floodbook.statistics.arrays import Floats


@dataclass(frozen=True, eq=False)
class FloodYears:
    """One entry for each year with information, in order of year and in discharge.

    The year's flood lay from `lower` to `upper`. These are equal for a measured peak, and both 0 for
    a year without flow. Any flood from `perception_lower` to `perception_upper` would have been
    measured. `gauged` is false for historic floods and for years known only to lie below a threshold.
    """

    year: NDArray[np.int64]
    lower: Floats
    upper: Floats
    perception_lower: Floats
    perception_upper: Floats
    gauged: NDArray[np.bool_]

    @property
    def exact(self) -> NDArray[np.bool_]:
        """Which years have a measured peak, zeros included."""
        return np.equal(self.lower, self.upper)


def flood_years(
    peaks: Mapping[int, float],
    historic_years: Collection[int] = (),
    intervals: Sequence[tuple[int, float, float]] = (),
    thresholds: Sequence[tuple[int, int, float, float]] = (),
) -> FloodYears:
    """Combine peaks, (year, lower, upper) intervals and (start, end, lower, upper) thresholds.

    - An interval replaces its year's peak. One outside the span of the gauged peaks is historic,
      unless it follows straight on, as does a flood that destroyed the gauge.
    - Later thresholds override earlier ones. A year under none has the threshold 0 to infinity.
    - A year whose lower threshold is infinite is left out, even if it has a peak.
    - A year without a flood lies below its lower threshold, and is left out if that is 0.
    - A historic flood is left out unless a threshold covers its year: it was noted for its size,
      and would bias the fit if it counted as an ordinary year.
    - A peak outside its year's thresholds keeps its value. If it was gauged, it shows that the gauge
      saw such floods, so the threshold that it passes is dropped for that year.
    """
    floods = {year: (peak, peak) for year, peak in peaks.items()}
    floods.update({year: (lower, upper) for year, lower, upper in intervals})
    if not all(0 <= lower <= upper and lower < math.inf for lower, upper in floods.values()):
        raise ValueError("every flood needs 0 <= lower <= upper, with a finite lower bound")
    perception = {
        year: (lower, upper) for start, end, lower, upper in thresholds for year in range(start, end + 1)
    }
    historic = set(historic_years)
    gauged_years = peaks.keys() - historic
    first, last = min(gauged_years, default=math.inf), max(gauged_years, default=-math.inf)
    while last + 1 in floods.keys() - historic:
        last += 1

    rows = []
    for year in sorted(floods.keys() | perception.keys()):
        seen_from, seen_to = perception.get(year, (0.0, math.inf))
        lower, upper = floods.get(year, (0.0, seen_from))
        gauged = year in floods and year not in historic and first <= year <= last
        informs = gauged or seen_from > 0 or (year in floods and year in perception)
        if seen_from == math.inf or (lower, upper) == (0, math.inf) or not informs:
            continue
        if gauged and lower == upper:
            seen_from = seen_from if lower >= seen_from else 0.0
            seen_to = seen_to if upper <= seen_to else math.inf
        rows.append((year, lower, upper, seen_from, seen_to, gauged))

    columns = np.array(rows, dtype=np.float64).reshape(-1, 6).T
    return FloodYears(
        year=columns[0].astype(np.int64),
        lower=columns[1],
        upper=columns[2],
        perception_lower=columns[3],
        perception_upper=columns[4],
        gauged=columns[5].astype(np.bool_),
    )
