"""What the file itself says of its peaks: the agency's codes, and the notes made in reading it."""

from collections.abc import Iterator
from statistics import median
from typing import Literal, NamedTuple

from floodbook.assessment.basis.record import RecordBasis
from floodbook.assessment.fitted_station import FittedStation, of_record
from floodbook.assessment.outcomes import Evidence, Notice, Outcome, Trial, serious_if
from floodbook.assessment.result.evidence import CaseKind
from floodbook.assessment.result.summary import Severity
from floodbook.records.record import Note, PeakFlag, Record


class Weight(NamedTuple):
    """What a note means for a verdict.

    A `mendable` note lapses in the years that have an interval or an exclusion. The values of one that
    `holds_floods` were left out of the record, and a sensitivity case puts the large ones in.
    """

    severity: Severity = "warning"
    unmeasured: Literal["worse", "either", "wholly"] | None = None
    mendable: bool = False
    holds_floods: bool = False


# A note whose code is not listed is a plain warning.
WEIGHTS = {
    "unread_cells": Weight("serious", "worse", mendable=True),
    "gap_in_flood": Weight("serious", "worse", mendable=True),
    "incomplete_years": Weight(mendable=True, holds_floods=True),
    "rejected_rows": Weight(mendable=True, holds_floods=True),
    "flood_counted_twice": Weight(mendable=True),
    "flood_across_years": Weight("info"),
    "rival_values": Weight("serious", "worse"),
    "not_floods": Weight("serious", "wholly"),
    "unclear_values": Weight("serious", "wholly"),
    "simulated_record": Weight("serious", "worse"),
    "page_limit": Weight("serious", "worse"),
    "undated_values": Weight("serious", "worse"),
}


class Regulated(Evidence):
    years: list[int]
    peaks: int
    mixed: bool


class Urbanised(Evidence):
    years: list[int]
    peaks: int


class DamBreak(Evidence):
    years: list[int]


class CensoredPeaks(Evidence):
    less_than: list[int]
    greater_than: list[int]
    as_ranges: bool


class DailyMeans(Evidence):
    years: list[int]


class UnsupportedOption(Evidence):
    options: list[str]


class Noted(Evidence):
    """The evidence of a coded `Note`, which is worded by findings/<note>.txt.jinja."""

    note: str
    years: list[int]
    quotes: list[str]
    values: list[float]
    remedy: str

    @property
    def code(self) -> str:
        return self.note


@of_record
def agency_codes(_: FittedStation, basis: RecordBasis, record: Record) -> Iterator[Outcome]:
    used = [peak for peak in record.peaks if peak.year in basis.gauged]

    def marked(flag: PeakFlag) -> list[int]:
        return [peak.year for peak in used if flag in peak.flags]

    if len(regulated := marked("regulated")) == len(used) > 0:
        yield Notice(Regulated(regulated, len(used), mixed=False), unmeasured="either")
    elif regulated:
        today = Trial("unregulated_only", basis.without(regulated).floods)
        if basis.years[-1] in regulated:
            today = Trial(
                "regulated_only", basis.without({*basis.years} - {*regulated}).without_history().floods
            )
        yield from (today, Notice(Regulated(regulated, len(used), True), "serious", (today.kind,), "either"))
    if urbanised := marked("urbanised"):
        yield Notice(Urbanised(urbanised, len(used)))
    if breaks := [p.year for p in record.peaks if "dam_break" in p.flags and p.year not in basis.gauged]:
        yield Notice(DamBreak(breaks))
    used = [peak for peak in record.peaks if peak.year in basis.fitted_floods]
    below, above, as_ranges = marked("less_than"), marked("greater_than"), basis.method.reads_history
    if below or above:
        yield Notice(
            CensoredPeaks(below, above, as_ranges), serious_if(bool(above) and not as_ranges), (), "worse"
        )
    if used and record.reading.series == "daily":
        yield Notice(DailyMeans([]))
    elif means := marked("daily_mean"):
        yield Notice(DailyMeans(means))


@of_record
def notes(fitted: FittedStation, basis: RecordBasis, record: Record) -> Iterator[Outcome]:
    mended = basis.excluded | {span.start for span in fitted.inputs.intervals}
    doubtful: dict[int, float] = {}
    for whole in record.reading.coded_notes:
        weight = WEIGHTS.get(whole.code, Weight())
        note = whole.without(mended) if weight.mendable else whole
        if note.code == "unsupported_option":
            yield Notice(UnsupportedOption(list(note.quotes)))
        elif note.years or not whole.years:
            evidence = Noted(note.code, [*note.years], [*note.quotes], [*note.values], note.remedy)
            large = _large_floods(note, basis) if weight.holds_floods else {}
            doubtful |= large
            cases: tuple[CaseKind, ...] = ("with_doubtful_years",) if large else ()
            yield Notice(evidence, weight.severity, cases, weight.unmeasured)
    if doubtful:
        yield Trial("with_doubtful_years", basis.with_floods(doubtful).floods)


def _large_floods(note: Note, basis: RecordBasis) -> dict[int, float]:
    """Those above the median peak. A small one may be only the dry part of its year, and would flatter."""
    ordinary = median(basis.gauged.values() or [0])
    return {
        year: value
        for year, value in zip(note.years, note.values, strict=True)
        if value > max(ordinary, basis.gauged.get(year, 0))
    }
