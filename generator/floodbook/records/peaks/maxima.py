"""Annual maxima of a daily or sub-daily series."""

from collections import defaultdict
from statistics import median

from floodbook.records.messages import listed, setting
from floodbook.records.peaks.coverage import Coverage
from floodbook.records.peaks.hydrograph import SAME_FLOOD_DAYS, floods_at_gaps, own_flood, quietest_month
from floodbook.records.peaks.observations import Observations, Peaks
from floodbook.records.peaks.series import DailySeries
from floodbook.records.peaks.unread import rejected_notes, unread_notes
from floodbook.records.peaks.years import CALENDAR_YEARS, YearConvention
from floodbook.records.record import LeftOut, Note, PeakFlag, SeriesKind
from floodbook.records.settings import RecordSettings

# The median of fewer annual peaks does not say what a large flood is.
_FEWEST_FOR_A_MEDIAN = 5
_KINDS: dict[str | None, SeriesKind] = {"day": "daily_maxima", "month": "monthly_maxima"}


def annual_maxima(rows: Observations, settings: RecordSettings, whole_at_scale: float | None) -> Peaks:
    """With `whole_at_scale`, the factor to the record's unit, the result keeps the series too."""
    gauge, series = rows.gauge, DailySeries(rows, settings)
    convention = (gauge.years or CALENDAR_YEARS).adjusted(settings)
    result = Peaks.under(convention)
    result.series = _KINDS.get(gauge.maxima_of, "subdaily" if series.subdaily else "daily")
    result.notes = series.notes
    has_hydrograph = gauge.maxima_of != "month"

    def with_years(some: list[int]) -> list[tuple[int, int]]:
        return [(row, convention.year_of(day)) for row in some if (day := rows.days[row])]

    result.notes += unread_notes(rows, with_years(series.without_value), is_series=True)
    result.notes += rejected_notes(rows, with_years(series.rejected))
    if not series.days:
        return result
    by_year: dict[int, list[int]] = defaultdict(list)
    for at, day in enumerate(series.days):
        by_year[convention.year_of(day)].append(at)
    tops = {year: max(days, key=series.flow.__getitem__) for year, days in by_year.items()}
    coverage = Coverage(series, convention, by_year, tops, settings.min_coverage)
    result.notes += coverage.notes()
    reasons = {year: shortfall.reason for year, shortfall in coverage.shortfalls.items()}
    reasons |= dict.fromkeys(gauge.rejected, "a year that the agency rejects")
    counted = {year: top for year, top in tops.items() if year not in reasons}
    if has_hydrograph and len(counted) >= _FEWEST_FOR_A_MEDIAN:
        result.notes += _gaps_in_floods(series, convention, counted)
    result.notes += _dropped_years(series, coverage, by_year, tops, counted)
    if has_hydrograph:
        is_chosen = bool(gauge.years or settings.year_start_month)
        result.notes += _count_floods_once(series, by_year, counted, replace=not is_chosen)

    are_means = gauge.daily_means if gauge.maxima_of else not series.subdaily
    flags: tuple[PeakFlag, ...] = ("daily_mean",) if are_means else ()
    result.peaks = [rows.peak(series.row[top], year, *flags) for year, top in counted.items()]
    for year in range(min(by_year), max(by_year) + 1):
        if year not in tops:
            result.left_out.append(LeftOut(place=f"year {year}", text="", reason="no values", year=year))
        elif year in reasons:
            top = tops[year]
            text = f"maximum {gauge.values[series.row[top]]} on {rows.days[series.row[top]]}"
            value = None if year in gauge.rejected else max(series.flow[top], 0)
            entry = LeftOut(place=f"year {year}", text=text, reason=reasons[year], year=year, value=value)
            result.left_out.append(entry)
    if whole_at_scale and has_hydrograph:
        result.daily = series.whole(whole_at_scale, coverage.closed)
    return result


def _dropped_years(
    series: DailySeries,
    coverage: Coverage,
    by_year: dict[int, list[int]],
    tops: dict[int, int],
    counted: dict[int, int],
) -> list[Note]:
    """That a file begins or ends within a year is no loss, unless that part of the year has a large flood."""
    ordinary = median([series.flow[top] for top in counted.values()] or [0])

    def is_only_cut_off(year: int) -> bool:
        numbers = series.number[max(by_year[year][0] - 1, 0) : by_year[year][-1] + 2]
        unbroken = numbers[-1] - numbers[0] < len(numbers) + SAME_FLOOD_DAYS
        return year in (min(by_year), max(by_year)) and unbroken and series.flow[tops[year]] <= ordinary

    years = tuple(year for year in coverage.shortfalls if not is_only_cut_off(year))
    if not years:
        return []
    share = min(coverage.shortfalls[year].admitted_at for year in years)
    note = Note(
        code="incomplete_years",
        text=f"Years left out as incomplete: {listed(years)}.",
        years=years,
        values=tuple(max(series.flow[tops[year]], 0) for year in years),
        remedy=f"min_coverage = {share:g}",
    )
    return [note]


def _gaps_in_floods(series: DailySeries, convention: YearConvention, counted: dict[int, int]) -> list[Note]:
    edges = sorted(
        floods_at_gaps(series, [series.flow[top] for top in counted.values()]), key=series.flow.__getitem__
    )
    by_year = dict(sorted({convention.year_of(series.days[at]): at for at in edges}.items()))
    if not by_year:
        return []
    dates = tuple(str(series.days[at]) for at in by_year.values())
    note = Note(
        code="gap_in_flood",
        text=f"Values are missing next to a flood on {listed(dates)}.",
        years=tuple(by_year),
        quotes=dates,
        values=tuple(series.flow[at] for at in by_year.values()),
    )
    return [note]


def _count_floods_once(
    series: DailySeries, by_year: dict[int, list[int]], tops: dict[int, int], replace: bool
) -> list[Note]:
    """Where one flood tops two years, give the lower year its own largest flood in `tops`, if `replace`.

    Years that the user or the agency chose keep their plain maxima, which are the published ones.
    """
    shared: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for earlier in [year for year in tops if year + 1 in tops]:
        year, other = sorted((earlier + 1, earlier), key=lambda each: series.flow[tops[each]])
        own = own_flood(series, by_year[year], tops[year], tops[other])
        if own != tops[year]:
            shared["flood_across_years" if replace and own is not None else "flood_counted_twice"].append(
                (year, tops[year])
            )
            tops[year] = own if replace and own is not None else tops[year]
    notes = []
    for code, floods in shared.items():
        month, dates = quietest_month(series), tuple(str(series.days[at]) for _, at in floods)
        outcome = "counts in both" if code == "flood_counted_twice" else "counts only in the year of its peak"
        notes.append(
            Note(
                code=code,
                text=f"A flood that spans two years ({listed(dates)}) {outcome}. For years that begin in the "
                f"quiet season, set {setting('year_start_month', month)}.",
                years=tuple(year for year, _ in floods),
                quotes=dates,
                values=tuple(series.flow[at] for _, at in floods),
                remedy=f"year_start_month = {month}",
            )
        )
    return notes
