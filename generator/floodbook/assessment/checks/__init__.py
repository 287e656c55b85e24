"""The checks that raise findings. Each is a `Step`; findings of one severity keep this order."""

from floodbook.assessment.checks import (
    agency_codes,
    bulletin17c,
    extension,
    history,
    limits,
    neighbours,
    outliers,
    outside_evidence,
    reading,
    record_quality,
    steadiness,
)
from floodbook.assessment.fitted_station import Step
from floodbook.assessment.whole_record.steps import WHOLE_RECORD_CHECKS

CHECKS: tuple[Step, ...] = (
    steadiness.trend_and_step,
    outliers.large_peaks,
    outliers.low_peaks,
    outside_evidence.reported_floods,
    record_quality.source,
    record_quality.values,
    record_quality.missing_years,
    agency_codes.regulation,
    agency_codes.qualified_peaks,
    agency_codes.daily_means,
    reading.notes,
    history.usable_history,
    extension.added_years,
    bulletin17c.unstated_weighting,
    bulletin17c.limits,
    record_quality.length,
    neighbours.neighbours,
    limits.upper_limit,
    outside_evidence.capacities,
    outliers.censored_peaks,
    outside_evidence.units,
    *WHOLE_RECORD_CHECKS,
)
