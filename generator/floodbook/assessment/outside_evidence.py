"""The record set against what is known from elsewhere: reported floods, historical floods, capacities."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from floodbook.assessment.notice import Notice, serious_if
from floodbook.assessment.record_basis import RecordBasis
from floodbook.assessment.result.fits import SampleStatistics
from floodbook.assessment.terms import Report, Terms
from floodbook.records.station import Station

# Large floods are seldom measured better than this, so a smaller gap between two sources means little.
MEASUREMENT_ERROR = 0.1
# A flood within this share of the capacity cannot be told from one that reached it.
NEAR_CAPACITY = 0.95
# Half the factor between cusecs and cumecs: real capacities lie well inside this many typical peaks.
PLAUSIBLE_MULTIPLE = 17.0


@dataclass(frozen=True)
class Doubt:
    """A report that the record does not bear out."""

    report: Report
    notice: Notice


def report_doubts(station: Station, terms: Terms, largest: float | None) -> list[Doubt]:
    """Reports that disagree with the record's peak for their year, and large ones that it lacks."""
    capacity = terms.capacities[0].value if terms.capacities else None
    doubts = []
    for report in terms.reports:
        recorded = recorded_peak(station, terms, report)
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
        doubts.append(Doubt(report, notice))
    return doubts


def recorded_peak(station: Station, terms: Terms, report: Report) -> float | None:
    """The record's peak for the report's year. Of a range, the value nearest to the report."""
    for interval in terms.intervals:
        if interval.start == report.year:
            return min(max(report.value, interval.lower), interval.upper)
    peaks = station.record.peaks if station.record else ()
    return next((peak.value for peak in peaks if peak.year == report.year), None)


def history_notices(basis: RecordBasis, terms: Terms) -> Iterator[Notice]:
    """Historical floods that the adopted curve does not use."""
    floods: Mapping[int, float] = {**basis.historic, **{span.start: span.lower for span in basis.intervals}}
    usable = set(basis.flood_years.year.tolist()) | basis.gauged.keys()
    if unused := sorted(floods.keys() - usable):
        values = [floods[year] for year in unused]
        severity = serious_if(max(values) > basis.peaks.max(initial=0))
        evidence = {"years": unused, "values": values}
        yield Notice("historic_without_threshold", severity, evidence, unmeasured="worse")
    if basis.method.kind != "ema" and (terms.intervals or any(span.lower for span in terms.thresholds)):
        yield Notice("history_not_adopted", "warning")


def unit_notices(station: Station, terms: Terms, statistics: SampleStatistics) -> Iterator[Notice]:
    if station.unit is None:
        yield Notice("unknown_unit", "warning")
    if terms.incomparable:
        yield Notice("unit_needed", "serious", {"labels": list(terms.incomparable)})
    typical, largest = statistics.mean or statistics.l1, statistics.maximum or 0
    for capacity in terms.capacities if typical else ():
        too_large = capacity.value > max(PLAUSIBLE_MULTIPLE * (typical or 0), 5 * largest)
        if too_large or capacity.value < (typical or 0) / 5:
            evidence = {"label": capacity.label, "value": capacity.value, "typical": typical}
            yield Notice("capacity_scale", "warning", evidence)


def _within_published_period(station: Station, year: int) -> bool:
    """Whether a series that we cannot see probably holds the year."""
    study = station.settings.published
    if station.record or not (study and study.first_year and study.last_year):
        return False
    return study.first_year <= year <= study.last_year
