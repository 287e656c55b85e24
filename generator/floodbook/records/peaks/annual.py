"""Rows of annual peaks: which year each belongs to, and what to do when two share one."""

from collections import defaultdict
from itertools import pairwise

from floodbook.errors import InputError
from floodbook.records.cells.dates import Day, YearLabel, read_date, read_year
from floodbook.records.messages import capped, listed, quoted, setting
from floodbook.records.peaks.observations import Observations, Peaks
from floodbook.records.peaks.years import CALENDAR_YEARS, YearConvention
from floodbook.records.settings import RecordSettings

# The first months of water years in use, the commonest first: the USA and Britain, South Asia,
# southern Australia, Japan, France, Germany.
USUAL_START_MONTHS = (10, 6, 7, 4, 9, 11)
LONG_GAP_YEARS = 100


def annual_peaks(rows: Observations, settings: RecordSettings) -> Peaks:
    gauge, context = rows.gauge, rows.context
    years, result = _assign_years(rows, settings)
    by_year: dict[int, list[int]] = defaultdict(list)
    given = [year for year, text in zip(years, gauge.values, strict=True) if text]
    first, last = min(given, default=0), max(given, default=0)

    stages = [gauge.stages.get(line) or 0 for line in gauge.lines]
    rated = (stage for stage, each in zip(stages, rows.discharges, strict=True) if each.value)
    highest_rated = max(rated, default=0)

    def leave_out(row: int, reason: str, **marks: bool) -> None:
        entry = context.left_out(gauge, gauge.lines[row], gauge.row_text(row), reason, years[row])
        result.left_out.append(entry.model_copy(update=marks))

    for row, year in enumerate(years):
        if gauge.shares_rows and not first <= year <= last:
            continue
        if gauge.rejected and _agency_year(rows, row) in gauge.rejected:
            leave_out(row, "a year that the agency rejects")
        elif reason := rows.discharges[row].reason:
            historic = "historic" in gauge.read_codes(gauge.codes[row]).flags
            leave_out(row, reason, historic=historic, higher_stage=0 < highest_rated < stages[row])
        else:
            by_year[year].append(row)
    problems = []
    for year, rivals in sorted(by_year.items()):
        kept = max(rivals, key=lambda row: rows.discharges[row].value or 0)
        for row in rivals:
            if row != kept:
                same = rows.discharges[row].value == rows.discharges[kept].value
                leave_out(row, "repeats the year's peak" if same else "the year has a larger value")
        if settings.duplicates == "refuse" and len({rows.discharges[row].value for row in rivals}) > 1:
            problems.append(_conflict(rows, year, rivals))
        result.peaks.append(
            rows.peak(kept, year, "daily_mean") if gauge.daily_means else rows.peak(kept, year)
        )
    if problems:
        raise InputError(*capped(problems, context.place(gauge)))
    if gauge.averages:
        result.notes.append("The heading speaks of means, but the values were taken as annual peaks.")
    result.notes += [
        f"No peak lies between {earlier} and {later}. Check that both years are typed correctly."
        for earlier, later in pairwise(sorted(by_year))
        if later - earlier > LONG_GAP_YEARS
    ]
    return result


def _agency_year(rows: Observations, row: int) -> int:
    label = read_year(rows.gauge.labels[row])
    return label.year if label else (rows.gauge.years or CALENDAR_YEARS).year_of(rows.days[row] or Day(0))


def _conflict(rows: Observations, year: int, rivals: list[int]) -> str:
    gauge = rows.gauge
    place = rows.context.place(gauge, *dict.fromkeys(gauge.lines[row] for row in rivals[:2]))
    remedy = f"Keep one, or set {setting('duplicates', 'largest')}"
    if len(rivals) > 2:
        remedy += " if these are all peaks, and not monthly means"
    elif all(rows.days[row] for row in rivals) and not gauge.years:
        remedy += f". If they fall in different water years, set {setting('year_start_month')}"
    count = "two" if len(rivals) == 2 else len(rivals)
    values = listed(quoted(gauge.values[row]) for row in rivals)
    return f"{place}: {year} has {count} values ({values}). {remedy}."


def _assign_years(rows: Observations, settings: RecordSettings) -> tuple[list[int], Peaks]:
    gauge = rows.gauge
    labels = _read_labels(rows)
    written = [
        label.year if label else day.year if day else 0 for label, day in zip(labels, rows.days, strict=True)
    ]
    dated = [(day, year) for day, year in zip(rows.days, written, strict=True) if day and day.month]
    spans = any(label and label.spans for label in labels)

    def under(convention: YearConvention, keep_labels: bool = False) -> list[int]:
        return [
            convention.year_of(day) if day and day.month and not (keep_labels and label) else year
            for day, label, year in zip(rows.days, labels, written, strict=True)
        ]

    if gauge.years or (dated and settings.year_start_month):
        convention = (gauge.years or CALENDAR_YEARS).adjusted(settings)
        return under(convention, convention == gauge.years), Peaks(str(convention))
    result = Peaks("as written in the file" if any(labels) else str(CALENDAR_YEARS))
    if strays := [f"{day} in {year}" for day, year in dated if abs(day.year - year) > 1]:
        result.notes.append(f"Some dates lie outside their row's year, which was used: {listed(strays)}.")
    if spans:
        named_by = settings.year_named_by or "start"
        result.year_convention = f"as written in the file, named by the year in which they {named_by}"
        shifts = [bool(label and label.spans and named_by == "end") for label in labels]
        return [year + shift for year, shift in zip(written, shifts, strict=True)], result
    are_calendar_years = all(day.year == year for day, year in dated)
    if dated and are_calendar_years and _collide(rows, written):
        for month in USUAL_START_MONTHS:
            convention = YearConvention.starting(month).adjusted(settings)
            if not _collide(rows, under(convention)):
                result.year_convention = str(convention)
                result.notes.append(
                    "Some calendar years have two dated peaks, but these water years have one each. "
                    f"For another first month, set {setting('year_start_month')}."
                )
                return under(convention), result
    return written, result


def _read_labels(rows: Observations) -> list[YearLabel | None]:
    labels, faults = [], []
    for line, text in zip(rows.gauge.lines, rows.gauge.labels, strict=True):
        label = read_year(text)
        # A spreadsheet turns 2001-02 into a date in 2001.
        if (
            text
            and not label
            and not text.isdecimal()
            and (day := read_date(text, "dmy") or Day(0)).year > 99
        ):
            label = YearLabel(day.year)
        if text and not label:
            faults.append((line, f"{quoted(text)} is not a year. Write it as 1987 or 1987-88."))
        labels.append(label)
    rows.refuse(faults)
    return labels


def _collide(rows: Observations, years: list[int]) -> bool:
    peaks = {
        (year, day, discharge.value)
        for year, day, discharge in zip(years, rows.days, rows.discharges, strict=True)
        if discharge.value is not None
    }
    return len({year for year, _, _ in peaks}) < len(peaks)
