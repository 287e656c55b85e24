"""Years with more than one value, and the remedy that is safe for each cause of that."""

from collections.abc import Mapping

from floodbook.errors import InputError
from floodbook.records.messages import listed, quoted, setting
from floodbook.records.peaks.observations import Observations
from floodbook.records.peaks.series import TWO_SERIES, TWO_SERIES_SHARE, foreign_rival
from floodbook.records.record import Note
from floodbook.records.settings import RecordSettings

_FEWEST_MONTHLY = 6


def check_duplicates(
    rows: Observations, by_year: Mapping[int, list[int]], settings: RecordSettings
) -> list[Note]:
    """Refuse years whose rows differ or, where the largest is asked for, note what makes that doubtful."""
    gauge = rows.gauge
    contested = {
        year: rivals
        for year, rivals in by_year.items()
        if len({rows.discharges[row].value for row in rivals}) > 1
    }
    if not contested or gauge.keeps_largest:
        return []
    (year, rivals), *others = contested.items()
    values = tuple(gauge.values[row] for row in rivals)
    # Rows of one year that no date or column of months tells apart.
    clashes = [
        each
        for each in contested.values()
        if len({rows.days[row] for row in each}) < len(each) < _FEWEST_MONTHLY
        or 0 < len({day for row in each if (day := rows.days[row]) and day.month}) <= len(each) / 2
    ]
    two_series = len(clashes) > max(1, TWO_SERIES_SHARE * len(by_year)) or len(clashes) == len(by_year)
    if settings.duplicates == "largest":
        if not two_series:
            undisputed = (each[0] for other, each in by_year.items() if other not in contested)
            rivals = foreign_rival(rows, clashes, undisputed)
        text = f"Years with values for the same time, of which the largest counts: {len(clashes)}."
        quotes = tuple(gauge.values[row] for row in rivals[:2])
        return [Note(code="rival_values", text=text, quotes=quotes)] if rivals else []
    place = rows.context.place(gauge, *dict.fromkeys(gauge.lines[row] for row in rivals[:2]))
    count = "two" if len(rivals) == 2 else len(rivals)
    more = f" The same holds for {listed(year for year, _ in others)}." if others else ""
    remedy = TWO_SERIES if two_series else _remedy(rows, list(contested.values()))
    raise InputError(f"{place}: {year} has {count} values ({listed(map(quoted, values))}).{more} {remedy}")


def _remedy(rows: Observations, contested: list[list[int]]) -> str:
    days = sorted(day for day in rows.days if day and day.day)
    if (
        len(days) == len(rows.days) > 1
        and days[0][:2] == days[-1][:2]
        and days[-1].day - days[0].day < len(days)
    ):
        return f"A daily series of {len(days)} days is too short for an annual maximum. Give whole years."
    largest = f"Keep one, or set {setting('duplicates', 'largest')}"
    if max(map(len, contested)) > 2:
        return f"{largest} if these are all peaks, and not monthly means."
    if all(rows.days[row] for rivals in contested for row in rivals) and not rows.gauge.years:
        return f"{largest}. If they fall in different water years, set {setting('year_start_month')}."
    return f"{largest} if both are peak discharges of this station."
