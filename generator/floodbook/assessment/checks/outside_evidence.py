"""The record set against what is known from elsewhere: reported floods and capacities."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from floodbook.assessment.checks.notice import Notice, serious_if
from floodbook.assessment.design_inputs import FLOOD_CLASSES, DesignInputs, ReportedFlood
from floodbook.assessment.result.fits import SampleStatistics
from floodbook.records.station import Station
from floodbook.statistics.uncertainty import risk
from floodbook.statistics.uncertainty.curve import UncertainCurve

# Large floods are seldom measured better than this, so a smaller gap between two sources means little.
MEASUREMENT_ERROR = 0.1
# A flood within this share of the capacity cannot be told from one that reached it.
NEAR_CAPACITY = 0.95
# Half the factor between cusecs and cumecs: real capacities lie well inside this many typical peaks.
PLAUSIBLE_MULTIPLE = 17.0
# Below this chance of a flood above the capacity in the record's span, seeing one counts against the curve.
SURPRISING_CHANCE = 0.02


@dataclass(frozen=True)
class Doubt:
    """A report that the record does not bear out."""

    report: ReportedFlood
    notice: Notice


def report_doubts(station: Station, inputs: DesignInputs, largest: float | None) -> list[Doubt]:
    """Reports that disagree with the record's peak for their year, and large ones that it lacks.

    Of several for one year, the largest speaks for them.
    """
    capacity = inputs.capacities[0].value if inputs.capacities else None
    doubts: dict[int, Doubt] = {}
    for report in sorted(inputs.reports, key=lambda report: (report.year, report.value)):
        recorded = recorded_peak(station, inputs, report)
        evidence: dict[str, object] = {
            "year": report.year,
            "value": report.value,
            "second_hand": report.stated.second_hand,
        }
        above_record = largest is not None and report.value > largest
        near = capacity is not None and report.value >= NEAR_CAPACITY * capacity
        if recorded is not None:
            if abs(report.value - recorded) <= MEASUREMENT_ERROR * recorded:
                continue
            code, evidence = "documented_mismatch", evidence | {"recorded": recorded}
        elif above_record or (near and not _within_published_period(station, report.year)):
            code = "documented_outside_record"
            evidence |= {"capacity": capacity if near else None, "above_record": above_record}
        else:
            continue
        higher = recorded is None or report.value > recorded
        notice = Notice(code, "serious", evidence, ("documented_floods",), "worse" if higher else None)
        doubts[report.year] = Doubt(report, notice)
    return list(doubts.values())


def recorded_peak(station: Station, inputs: DesignInputs, report: ReportedFlood) -> float | None:
    """The record's peak for the report's year. Of a range, the value nearest to the report."""
    if any(exclusion.year == report.year for exclusion in station.settings.excluded):
        return None
    for interval in inputs.intervals:
        if interval.start == report.year:
            return interval.nearest(report.value)
    peaks = station.record.peaks if station.record else ()
    return next((peak.value for peak in peaks if peak.year == report.year), None)


def unit_notices(station: Station, inputs: DesignInputs) -> Iterator[Notice]:
    if station.unit is None:
        yield Notice("unknown_unit", "warning")
    if inputs.incomparable:
        yield Notice(
            "unit_needed",
            serious_if(inputs.incomparable != (FLOOD_CLASSES,)),
            {"labels": list(inputs.incomparable)},
        )


def capacity_notices(
    inputs: DesignInputs, statistics: SampleStatistics, largest: float, curve: UncertainCurve
) -> Iterator[Notice]:
    """Capacities that are out of scale with the river, or that the record passed against the curve's odds.

    `largest` is the most that a gauged flood is known to have reached.
    """
    if not inputs.capacities:
        return
    # The median of the years with flow, which one wild peak cannot move as it would the mean.
    typical = curve.quantile(np.array([(1 - statistics.zeros / statistics.n) / 2])).item()
    upper = risk.design_floods(curve, inputs.design_period).upper.item()
    for index, capacity in enumerate(inputs.capacities):
        evidence = {"label": capacity.label, "value": capacity.value}
        if not typical / 5 <= capacity.value <= max(PLAUSIBLE_MULTIPLE * typical, 5 * largest, 3 * upper):
            severity = serious_if(not capacity.names_unit)
            yield Notice("capacity_scale", severity, evidence | {"typical": typical}, (), "wholly", index)
        chance = curve.exceedance(np.array([capacity.value])).item()
        if largest > capacity.value and statistics.n * chance < SURPRISING_CHANCE:
            evidence |= {"largest": largest, "chance": chance, "peaks": statistics.n}
            yield Notice("capacity_exceeded", "serious", evidence, (), "worse", index)


def _within_published_period(station: Station, year: int) -> bool:
    """Whether a series that we cannot see probably holds the year."""
    study = station.settings.published
    if station.record or not (study and study.first_year and study.last_year):
        return False
    return study.first_year <= year <= study.last_year
