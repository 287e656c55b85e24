"""Annual maxima of a daily or sub-daily series, and which years are complete enough to count."""

import calendar
from collections import Counter, defaultdict

from floodbook.records.cells.dates import Day
from floodbook.records.messages import listed, quoted, setting
from floodbook.records.peaks.observations import Observations, Peaks
from floodbook.records.peaks.years import CALENDAR_YEARS, MONTHS, YearConvention
from floodbook.records.record import LeftOut, PeakFlag
from floodbook.records.settings import RecordSettings

SEASON_MONTHS = 3
# Fewer years than this do not show a routine. The monsoon gauges of South Asia run for five months.
SEASONAL_YEARS, MOST_CLOSED_MONTHS = 5, 7
# Clocks going back repeat one hour a year. More repeats than this share mean two series in one column.
CLOCK_CHANGE_SHARE = 0.01


def annual_maxima(rows: Observations, settings: RecordSettings) -> Peaks:
    gauge = rows.gauge
    convention = (gauge.years or CALENDAR_YEARS).adjusted(settings)
    result = Peaks(str(convention))
    highest = _highest_of_each_day(rows, settings, result)

    def value(day: Day) -> float:
        return rows.discharges[highest[day]].value or 0.0

    by_year: dict[int, list[Day]] = defaultdict(list)
    for day in sorted(highest):
        by_year[convention.year_of(day)].append(day)
    season = _flood_season({day: value(day) for day in highest})
    closed = _closed_months(by_year, {max(days, key=value).month for days in by_year.values()} | set(season))
    if closed and settings.min_coverage:
        result.notes.append(
            f"The gauge is seasonal: most years have no values in {listed(MONTHS[m - 1] for m in closed)}, "
            "and no year's maximum falls there. Those months do not count as missing."
        )
    flags: tuple[PeakFlag, ...] = () if result.subdaily else ("daily_mean",)
    for year in range(min(by_year, default=0), max(by_year, default=-1) + 1):
        if not (days := by_year.get(year)):
            result.left_out.append(LeftOut(place=f"year {year}", text="", reason="no values", year=year))
            continue
        top = max(days, key=value)
        if reason := _shortfall(days, year, convention, season, closed, settings.min_coverage):
            text = f"maximum {gauge.values[highest[top]]} on {top}"
            left_out = LeftOut(place=f"year {year}", text=text, reason=reason, year=year, value=value(top))
            result.left_out.append(left_out)
        else:
            result.peaks.append(rows.peak(highest[top], year, *flags))
    if settings.min_coverage and highest:
        result.notes.append(
            f"A year counts if it has values on {settings.min_coverage:.0%} of its days and on "
            f"{(1 + settings.min_coverage) / 2:.0%} of the flood season ({MONTHS[season[0] - 1]} to "
            f"{MONTHS[season[-1] - 1]}). To change that, set {setting('min_coverage')}."
        )
    elif highest:
        result.notes.append("Every year with a value counts, however much of it is missing.")
    return result


def _highest_of_each_day(rows: Observations, settings: RecordSettings, result: Peaks) -> dict[Day, int]:
    gauge = rows.gauge
    by_day: dict[Day, list[int]] = defaultdict(list)
    unusable: Counter[str] = Counter()
    faults = []
    for row, (day, discharge) in enumerate(zip(rows.days, rows.discharges, strict=True)):
        if discharge.value is None:
            if gauge.values[row] or not gauge.shares_rows:
                unusable["no discharge" if discharge.absence == "blank" else discharge.reason] += 1
        elif day and day.day:
            by_day[day].append(row)
        else:
            faults.append((gauge.lines[row], f"{quoted(gauge.dates[row])} is not a full date. Correct it."))
    rows.refuse(faults)
    repeats, timed_days = [], 0
    for same_day in by_day.values():
        first: dict[str, int] = {}
        for row in same_day:
            earlier = first.setdefault(gauge.dates[row], row)
            if rows.discharges[earlier].value != rows.discharges[row].value:
                repeats.append((earlier, row))
        timed_days += len(first) > 1
    result.subdaily = 2 * timed_days > len(by_day)
    tolerated = CLOCK_CHANGE_SHARE * len(rows.days) if result.subdaily else 0
    if len(repeats) > tolerated and settings.duplicates == "refuse":
        rows.refuse(
            (
                gauge.lines[row],
                f"{gauge.dates[row]} has two values (the other is on {gauge.where} {gauge.lines[earlier]}). "
                f"Keep one, or set {setting('duplicates', 'largest')}.",
            )
            for earlier, row in repeats
        )
    if repeats:
        result.notes.append(f"Rows that repeat a time, of which the largest counts: {len(repeats):,}.")
    if unusable:
        counts = listed(f"{count:,} with {reason}" for reason, count in unusable.items())
        result.notes.append(f"Rows counted as missing: {counts}.")
    return {day: max(same, key=lambda row: rows.discharges[row].value or 0) for day, same in by_day.items()}


def _flood_season(values: dict[Day, float]) -> list[int]:
    """The run of months whose monthly maxima are highest on average."""
    maxima: dict[int, dict[int, float]] = defaultdict(dict)
    for day, value in values.items():
        maxima[day.month][day.year] = max(value, maxima[day.month].get(day.year, 0))
    means = {month: sum(years.values()) / len(years) for month, years in maxima.items()}
    runs = [[(start + step) % 12 + 1 for step in range(SEASON_MONTHS)] for start in range(12)]
    return max(runs, key=lambda run: sum(means.get(month, 0) for month in run))


def _closed_months(by_year: dict[int, list[Day]], flood_months: set[int]) -> list[int]:
    """The months in which a gauge is shut each year, as in a northern winter or outside the monsoon."""
    years_open = Counter(month for days in by_year.values() for month in {day.month for day in days})
    closed = [month for month in range(1, 13) if 2 * years_open[month] < len(by_year)]
    is_seasonal = len(by_year) >= SEASONAL_YEARS and len(closed) <= MOST_CLOSED_MONTHS
    return closed if is_seasonal and not flood_months.intersection(closed) else []


def _shortfall(
    days: list[Day],
    year: int,
    convention: YearConvention,
    season: list[int],
    closed: list[int],
    coverage: float,
) -> str | None:
    if not coverage:
        return None
    start = convention.first_day(year)
    lengths = {
        month: calendar.monthrange(start.year + (month < start.month), month)[1]
        for month in range(1, 13)
        if month not in closed
    }
    days = [day for day in days if day.month not in closed]
    whole, in_season = sum(lengths.values()), sum(lengths[month] for month in season)
    seen_in_season = sum(day.month in season for day in days)
    if len(days) < coverage * whole:
        return f"incomplete: {whole - len(days)} of its {whole} days are missing"
    if seen_in_season < (1 + coverage) / 2 * in_season:
        return f"incomplete: {in_season - seen_in_season} of the flood season's {in_season} days are missing"
    return None
