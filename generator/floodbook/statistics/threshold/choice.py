"""A separation and a threshold for a daily series, where the user names none."""

import numpy as np

from floodbook.statistics.arrays import Floats
from floodbook.statistics.calendar import DAYS_A_YEAR
from floodbook.statistics.threshold.events import decluster, flood_counts

SEPARATIONS = (5, 30)
# Above the 1.65 a year at which a threshold begins to beat annual maxima (Cunnane, 1973).
FLOODS_A_YEAR = 2.0
# A level that the river passes on more of its days than this is its wet season, not a flood.
MOST_DAYS_ABOVE = 0.1
_CANDIDATES = 400


def flood_duration(flows: Floats) -> float:
    """The median days that the largest floods, one for each year, spend above half their height.

    Height is measured from the median flow.
    """
    usual, longest = float(np.nanmedian(flows)), SEPARATIONS[1]
    padded = np.pad(np.nan_to_num(flows, nan=-np.inf), longest, constant_values=-np.inf)
    peaks = decluster(padded, lowest_level(flows), SEPARATIONS[0])
    peaks = peaks[np.argsort(-padded[peaks], kind="stable")[: max(round(_years(flows)), 1)]]
    if not peaks.size:
        return 0.0
    half, steps = (padded[peaks, None] + usual) / 2, np.arange(1, longest + 1)
    sides = [np.cumprod(padded[peaks[:, None] + way * steps] > half, axis=1).sum(axis=1) for way in (-1, 1)]
    return float(np.median(1 + sides[0] + sides[1]))


def choose_separation(duration: float) -> int:
    """A flood has ended once the river has stayed down for as long as a flood lasts."""
    return int(np.clip(np.ceil(duration), *SEPARATIONS))


def choose_threshold(flows: Floats, separation: int, years: float) -> float:
    """The highest level, to three figures, with FLOODS_A_YEAR, or else with nearly as many as any level has.

    A river with one long flood a year never reaches the rate: a lower level only joins its floods together.
    """
    days_above = np.geomspace(1 / flows.size, MOST_DAYS_ABOVE, _CANDIDATES)
    levels = np.unique([float(f"{level:.3g}") for level in np.nanquantile(flows, 1 - days_above)])
    counts = flood_counts(flows, levels, separation)
    return float(levels[counts >= min(FLOODS_A_YEAR * years, 0.9 * counts.max())][-1])


def lowest_level(flows: Floats) -> float:
    """The least threshold that is tried."""
    return float(np.nanquantile(flows, 1 - MOST_DAYS_ABOVE))


def _years(flows: Floats) -> float:
    return float(np.isfinite(flows).sum() / DAYS_A_YEAR)
