"""Annual maxima of the UK National River Flow Archive: the WINFAP .AM file."""

import re

from floodbook.errors import InputError
from floodbook.records.cells.dates import Day, read_date, read_month, read_year, split_clock
from floodbook.records.gauge import Gauge
from floodbook.records.messages import quoted
from floodbook.records.peaks.years import YearConvention
from floodbook.records.sources.source import Source
from floodbook.records.units import Unit

FORMAT = "NRFA annual maxima (.AM)"
WATER_DAY_STARTS = "09:00"
_SECTION = re.compile(r'\s*"?\[([^\]]*)\]')


def read(source: Source) -> list[Gauge] | None:
    names = {match[1].lower() for line in source.head if (match := _SECTION.match(line))}
    if "pot values" in names or "pot details" in names:
        raise InputError(f"{source.name}: these are peaks over a threshold. Use the station's .AM file.")
    if "am values" not in names:
        return None
    gauge = Gauge(FORMAT, unit=Unit("m3/s", "m3/s"), annual=True, decimal_hint=".")
    gauge.columns = {"date": "[AM Values] column 1", "discharge": "[AM Values] column 2"}
    years, section = YearConvention(10, "start"), ""
    rejected: list[int] = []
    for number, line in source.lines():
        cells = [text.strip(' \t"') for text in re.split("[;\t]" if ";" in line else "[,\t]", line.strip())]
        if match := _SECTION.match(line):
            section = match[1].lower()
        elif not any(cells) or line.startswith("#"):
            continue
        elif section == "station number":
            if gauge.id:
                raise InputError(f"{source.name} line {number}: a second station. Keep each in its own file.")
            gauge.id = cells[0]
        elif section == "am details" and cells[0].lower() == "year type":
            month = 1 if "calendar" in line.lower() else next(filter(None, map(read_month, cells)), 10)
            years = YearConvention(month, "start")
        elif section == "am rejected":
            ends = [read_year(text) for text in cells if text]
            if not all(ends):
                gauge.faults.append((number, f"{quoted(line)} is not a range of years. Write 1974,1975."))
            # Some programs write all the ranges on one line.
            numbers = [end.year for end in ends if end]
            for index in range(0, len(numbers), 2):
                pair = numbers[index : index + 2]
                rejected += range(min(pair), max(pair) + 1)
        elif section == "am values":
            gauge.add(number, cells[0], cells[1] if len(cells) > 1 else "", year=_year(cells[0], years))
    gauge.years = years
    gauge.rejected = set(rejected)
    return [gauge]


def _year(stamp: str, years: YearConvention) -> str:
    """Newer files give the time, and before 09:00 on its first day a water year has not yet begun."""
    day = read_date(stamp, "dmy")
    if day is None or day.year < 100:
        return ""
    clock = split_clock(stamp)[1][:5]
    if day.day == 1 and day.month == years.start_month > 1 and "00:00" < clock < WATER_DAY_STARTS:
        day = Day(day.year, day.month - 1)
    return str(years.year_of(day))
