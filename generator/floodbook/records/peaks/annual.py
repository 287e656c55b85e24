"""Rows of annual peaks, or of all the floods above a threshold, reduced to one peak a year."""

import datetime
from collections import Counter, defaultdict
from itertools import pairwise

from floodbook.records.cells.dates import Day
from floodbook.records.messages import listed, setting, shortened
from floodbook.records.peaks.duplicates import check_duplicates
from floodbook.records.peaks.events import listed_events
from floodbook.records.peaks.hydrograph import SAME_FLOOD_DAYS
from floodbook.records.peaks.observations import Observations, Peaks
from floodbook.records.peaks.unread import refuse_levels, rejected_notes, unread_notes
from floodbook.records.peaks.years import CALENDAR_YEARS, YearConvention
from floodbook.records.record import Note, Peak, PeakFlag
from floodbook.records.settings import RecordSettings

# The first months of water years in use, the commonest first: the USA and Britain, South Asia,
# southern Australia, Japan, France, Germany.
USUAL_START_MONTHS = (10, 6, 7, 4, 9, 11)
LONG_GAP_YEARS = 100
_OCTOBER = 10


def annual_peaks(rows: Observations, settings: RecordSettings, may_be_events: bool) -> Peaks:
    """With `may_be_events`, a year's several rows are so many floods, and no conflict."""
    gauge = rows.gauge
    refuse_levels(rows)
    years, result = _assign_years(rows, settings)
    by_year = _usable_rows(rows, years, result)
    flags: tuple[PeakFlag, ...] = ("daily_mean",) if gauge.daily_means else ()
    if gauge.events or ((may_be_events or gauge.causes) and _collide(rows, years)):
        listed_events(rows, by_year, result, settings, flags)
    else:
        result.notes += check_duplicates(rows, by_year, settings)
        for year, rivals in by_year.items():
            kept = max(rivals, key=lambda row: rows.discharges[row].value or 0)
            for row in rivals:
                if row != kept:
                    same = rows.discharges[row].value == rows.discharges[kept].value
                    reason = "repeats the year's peak" if same else "the year has a larger value"
                    result.left_out.append(rows.left_out(row, reason, year))
            result.peaks.append(rows.peak(kept, year, *flags))
    result.notes += [
        f"No peak lies between {earlier} and {later}. Check that both years are typed correctly."
        for earlier, later in pairwise(by_year)
        if later - earlier > LONG_GAP_YEARS
    ]
    result.notes += _floods_in_two_years(result.peaks)
    return result


def _usable_rows(rows: Observations, years: list[int], result: Peaks) -> dict[int, list[int]]:
    """The rows of each year, in order of years. The others are listed in `result`."""
    gauge = rows.gauge
    by_year: dict[int, list[int]] = defaultdict(list)
    given = [year for year, text in zip(years, gauge.values, strict=True) if text]
    first, last = min(given, default=0), max(given, default=0)
    stages = [gauge.stages.get(line) or 0 for line in gauge.lines]
    rated = (stage for stage, each in zip(stages, rows.discharges, strict=True) if each.value)
    highest_rated, blanks, rejected = max(rated, default=0), [], []
    for row, year in enumerate(years):
        if gauge.shares_rows and not first <= year <= last:
            continue
        if gauge.rejected and _agency_year(rows, row) in gauge.rejected:
            result.left_out.append(rows.left_out(row, "a year that the agency rejects", year))
        elif flag := gauge.rejected_lines.get(gauge.lines[row]):
            result.left_out.append(rows.left_out(row, f"the file rejects it ({shortened(flag)})", year))
            rejected.append((row, year))
        elif reason := rows.discharges[row].reason:
            historic = "historic" in gauge.read_codes(gauge.codes[row]).flags
            marks = {"historic": historic, "higher_stage": 0 < highest_rated < stages[row]}
            result.left_out.append(rows.left_out(row, reason, year).model_copy(update=marks))
            blanks.append((row, year))
        else:
            by_year[year].append(row)
    result.notes += unread_notes(rows, blanks, is_series=False) + rejected_notes(rows, rejected)
    return dict(sorted(by_year.items()))


def _agency_year(rows: Observations, row: int) -> int:
    label = rows.labels[row]
    return label.year if label else (rows.gauge.years or CALENDAR_YEARS).year_of(rows.days[row] or Day(0))


def _floods_in_two_years(peaks: list[Peak]) -> list[Note]:
    """Without the series there is no other flood to give the lower year, so both peaks stay."""
    dated = [(datetime.date.fromisoformat(p.date), p) for p in peaks if p.date and p.date.count("-") == 2]
    lower = [
        min(second, first, key=lambda peak: peak.value)
        for (earlier, first), (later, second) in pairwise(dated)
        if abs((later - earlier).days) <= SAME_FLOOD_DAYS
    ]
    if not lower:
        return []
    dates = tuple(peak.date or "" for peak in lower)
    note = Note(
        code="flood_counted_twice",
        text=f"A flood that spans two years ({listed(dates)}) counts in both.",
        years=tuple(peak.year for peak in lower),
        quotes=dates,
        values=tuple(peak.value for peak in lower),
    )
    return [note]


def _assign_years(rows: Observations, settings: RecordSettings) -> tuple[list[int], Peaks]:
    gauge, labels = rows.gauge, rows.labels
    written = [
        label.year if label else day.year if day else 0 for label, day in zip(labels, rows.days, strict=True)
    ]
    dated = [(day, year) for day, year in zip(rows.days, written, strict=True) if day and day.month]
    spans = any(label and label.spans for label in labels)

    def under(convention: YearConvention, keep_labels: bool = False) -> list[int]:
        years = [
            convention.year_of(day) if day and day.month and not (keep_labels and label) else year
            for day, label, year in zip(rows.days, labels, written, strict=True)
        ]
        is_plain = convention.start_month == _OCTOBER and not (gauge.agency or gauge.causes)
        return _with_early_mornings(rows, years) if is_plain else years

    if gauge.years or (dated and settings.year_start_month):
        convention = (gauge.years or CALENDAR_YEARS).adjusted(settings)
        return under(convention, convention == gauge.years), Peaks.under(convention)
    result = Peaks("as written in the file" if any(labels) else str(CALENDAR_YEARS))
    if strays := [f"{day} in {year}" for day, year in dated if abs(day.year - year) > 1]:
        result.notes.append(f"Some dates lie outside their row's year, which was used: {listed(strays)}.")
    if spans:
        named_by = settings.year_named_by or "start"
        result.described = f"as written in the file, named by the year in which they {named_by}"
        shifts = [bool(label and label.spans and named_by == "end") for label in labels]
        return [year + shift for year, shift in zip(written, shifts, strict=True)], result
    are_calendar_years = all(day.year == year for day, year in dated)
    if dated and are_calendar_years and not (gauge.causes or gauge.keeps_largest) and _collide(rows, written):
        for month in USUAL_START_MONTHS:
            convention = YearConvention.starting(month).adjusted(settings)
            if not _collide(rows, years := under(convention)):
                result.described, result.convention = str(convention), convention
                result.notes.append(
                    "Some calendar years have two dated peaks, but these water years have one each. "
                    f"For another first month, set {setting('year_start_month')}."
                )
                return years, result
    return written, result


def _with_early_mornings(rows: Observations, years: list[int]) -> list[int]:
    """A British water year ends at 09:00 on 1 October, which a date without its time cannot show.

    A peak of that day goes to the year before if that has none, and each year is then left with one.
    """
    counts = Counter(years)
    early = {
        row: day
        for row, (day, year) in enumerate(zip(rows.days, years, strict=True))
        if day and day[1:] == (_OCTOBER, 1) and counts[year] > 1 and not counts[year - 1]
    }
    moved = [year - (row in early) for row, year in enumerate(years)]
    if not early or _collide(rows, moved):
        return years
    rows.notes.append(
        f"The peak of {listed(early.values())} is counted in the water year that ended that morning, "
        "which has no other."
    )
    return moved


def _collide(rows: Observations, years: list[int]) -> bool:
    peaks = {
        (year, day, discharge.value)
        for year, day, discharge in zip(years, rows.days, rows.discharges, strict=True)
        if discharge.value is not None
    }
    return len({year for year, _, _ in peaks}) < len(peaks)
