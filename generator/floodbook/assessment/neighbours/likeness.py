"""Whether a station resembles the neighbours that it leans on."""

import numpy as np

from floodbook.records.neighbourhood import Neighbourhood, Ratios
from floodbook.statistics.regional.prior import chance_of_record
from floodbook.statistics.regional.ratios import GaugeRatios
from floodbook.statistics.uncertainty import risk
from floodbook.statistics.uncertainty.curve import UncertainCurve
from floodbook.statistics.uncertainty.priors import StudentPrior

# These tests cost a station nothing unless its verdict turns on the neighbours, so they are set to be keen.
UNLIKELY_RECORD = 0.05
# The chance that the neighbours leave for a design flood as far out as the record's own best estimate.
UNLIKELY_ESTIMATE = 0.15
# A catchment this many times larger or smaller than all of theirs floods in another way.
UNLIKE_AREA_RATIO = 3


def chance_among(lent: Neighbourhood, years: int | None, own: Ratios | None) -> float | None:
    """The chance that a river like the neighbours gives a record as far from theirs as this one."""
    if not (lent.prior and years and own):
        return None
    gauge = GaugeRatios(np.array([float(years)]), np.array([list(dict(own).values())]))
    return chance_of_record(StudentPrior(**dict(lent.prior)), gauge)


def unlike_in_ratios(chance: float | None) -> bool:
    """Not by the discordancy D, which ignores a record's length and so flags a quarter of short ones."""
    return chance is not None and chance < UNLIKELY_RECORD


def share_below(adopted: UncertainCurve, alone: UncertainCurve, return_period: float) -> float:
    """The chance, with the neighbours, that the design flood is under the best estimate without them."""
    return risk.assurance(adopted, alone.quantile(np.array([1 / return_period])).item(), return_period)


def unlike_in_floods(below: float) -> bool:
    """Keener where the neighbours lower the flood, since that is how a false pass comes."""
    return not UNLIKELY_RECORD <= below <= 1 - UNLIKELY_ESTIMATE


def unlike_in_area(lent: Neighbourhood, area_km2: float | None) -> bool:
    areas = [each.area_km2 for each in lent.neighbours if each.area_km2]
    if not (areas and area_km2):
        return False
    return not min(areas) / UNLIKE_AREA_RATIO <= area_km2 <= max(areas) * UNLIKE_AREA_RATIO
