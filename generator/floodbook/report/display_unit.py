"""Results in the unit that readers are shown. The technical page and the downloads keep the record's."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any, TypeVar

from floodbook.assessment.result import evidence, fits, guidance, signing, summary, weighing
from floodbook.assessment.result.summary import Summary
from floodbook.frozen import Frozen
from floodbook.records.units import convert, parse_unit
from floodbook.wording.numbers import ShownUnit

Shown = TypeVar("Shown", bound=Summary)

_MOMENTS = ("mean", "median", "minimum", "maximum", "sd", "l1", "l2")
# The keys that hold discharges, in each part of a result that the assessment draws on.
DISCHARGES: dict[type[Frozen], tuple[str, ...]] = {
    summary.Quantile: ("value", "lower", "upper", "expected", "standard_error"),
    summary.CapacityAssessment: ("value", "margin", "required"),
    summary.RecordPeak: ("value",),
    evidence.CurveTable: ("values", "lower", "upper"),
    evidence.ChanceTable: ("discharges",),
    evidence.Trend: ("slope", "intercept", "mean_before", "mean_after"),
    evidence.TrendFit: ("design_flood",),
    evidence.Flood: ("value", "recorded"),
    evidence.FloodClass: ("start",),
    evidence.FloodInterval: ("lower", "upper"),
    evidence.PerceptionThreshold: ("lower", "upper"),
    evidence.History: ("low_outlier_threshold",),
    fits.SampleStatistics: (*_MOMENTS, "pwm_unbiased", "pwm_plotting_position"),
    fits.PlottingPosition: ("value",),
    fits.Fit: ("upper_bound", "low_outlier_threshold", "at_peaks"),
    guidance.Requirement: ("even_odds", "assured"),
    signing.Review: ("design_flood",),
    weighing.MeasurementError: ("above",),
}
_CASES_OF_A_FLOOD = ("without_largest", "extra_record_flood")


def in_unit(station: Shown, label: str | None) -> Shown:
    """The result with its discharges in this unit. Parameters and the findings' evidence stay as they are."""
    if not (label and station.unit and (unit := parse_unit(label))) or label == station.unit_label:
        return station
    converted: Shown = _scaled(station, convert(1, station.unit, label))
    return converted.model_copy(update={"unit": unit.name, "unit_label": label})


def between(source: str | None, target: str | None) -> ShownUnit:
    """The unit labelled `target`, for discharges in `source`."""
    if not (source and target):
        return ShownUnit("")
    return ShownUnit(target, 1 if source == target else convert(1, source, target))


def common_unit(stations: Sequence[Summary]) -> str | None:
    """The unit that most of the stations are shown in."""
    labels = Counter(station.report.unit or station.unit_label for station in stations if station.unit)
    return max(sorted(filter(None, labels)), key=labels.__getitem__, default=None)


def _scaled(part: Any, factor: float) -> Any:
    if isinstance(part, tuple) and part and isinstance(part[0], Frozen):
        return tuple(_scaled(each, factor) for each in part)
    if not isinstance(part, Frozen):
        return part
    keys = _discharge_keys(part)
    changes: dict[str, Any] = {
        key: (_times if key in keys else _scaled)(value, factor) for key, value in part
    }
    if isinstance(stated := changes.get("stated"), summary.Stated):
        # Back in the unit in which it was given, a discharge is again exactly what was given.
        given = (key for key in keys[:1] if math.isclose(changes[key], stated.value, rel_tol=1e-9))
        changes |= dict.fromkeys(given, stated.value)
    return part.model_copy(update=changes)


def _discharge_keys(part: Frozen) -> tuple[str, ...]:
    match part:
        case evidence.SensitivityCase(kind=kind) if kind in _CASES_OF_A_FLOOD:
            return ("value",)
        case evidence.Comparison(name=name) if name is None or name in _MOMENTS:
            return ("published", "recomputed")
        case _:
            return DISCHARGES.get(type(part), ())


def _times(value: float | tuple[float, ...] | None, factor: float) -> float | tuple[float, ...] | None:
    return tuple(factor * each for each in value) if isinstance(value, tuple) else value and factor * value
