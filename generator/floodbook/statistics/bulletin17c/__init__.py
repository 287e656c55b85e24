"""Log-Pearson III by the Expected Moments Algorithm, as in Bulletin 17C (England et al., 2019)."""

from floodbook.statistics.bulletin17c.failure import EmaError, EmaFailure
from floodbook.statistics.bulletin17c.fit import EmaFit, fit_ema
from floodbook.statistics.bulletin17c.low_outliers import LowOutliers, multiple_grubbs_beck
from floodbook.statistics.bulletin17c.plotting_positions import hirsch_stedinger
from floodbook.statistics.bulletin17c.years import FloodYears, flood_years

__all__ = [
    "EmaError",
    "EmaFailure",
    "EmaFit",
    "FloodYears",
    "LowOutliers",
    "fit_ema",
    "flood_years",
    "hirsch_stedinger",
    "multiple_grubbs_beck",
]
