"""A gauge's rows with their dates and discharges read."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from floodbook.errors import InputError
from floodbook.records.cells.dates import LAST_YEAR, Day, read_date, read_year, split_clock, spreadsheet_day
from floodbook.records.cells.numbers import Discharge, Stored, as_discharge, read_discharge
from floodbook.records.gauge import Codes, Context, Gauge
from floodbook.records.messages import capped, quoted, setting
from floodbook.records.peaks.years import with_centuries
from floodbook.records.record import LeftOut, Peak, PeakFlag
from floodbook.records.settings import RecordSettings

# Fewer rows than this cannot show that they follow each other day by day.
SHORTEST_SERIES = 5
EARLIEST_BARE_YEAR = 1800


@dataclass
class Peaks:
    """The outcome of reducing a gauge's rows to one peak a year."""

    year_convention: str
    peaks: list[Peak] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    subdaily: bool = False


class Observations:
    """Equal cells share one parsed object, so a long series costs two pointers a row."""

    def __init__(self, gauge: Gauge, context: Context, settings: RecordSettings) -> None:
        self.gauge, self.context = gauge, context
        self.notes: list[str] = []
        self._faults = list(gauge.faults)
        self.discharges = self._read_discharges(settings.missing_values)
        self.days = gauge.days or self._read_days()
        self.refuse(self._faults)

    def refuse(self, faults: Iterable[tuple[int, str]]) -> None:
        """Raise the problems of some lines, if there are any."""
        problems = [f"{self.context.place(self.gauge, line)}: {fault}" for line, fault in sorted(faults)]
        if problems:
            raise InputError(*capped(problems, self.context.place(self.gauge)))

    def peak(self, row: int, year: int, *more_flags: PeakFlag) -> Peak:
        discharge, day = self.discharges[row], self.days[row]
        written = self.gauge.codes[row]
        codes, flags = self.gauge.read_codes(written) if written else Codes()
        return Peak(
            year=year,
            value=discharge.value or 0.0,
            date=str(day) if day and day.month else None,
            codes=(*codes, discharge.mark) if discharge.mark else codes,
            flags=tuple(dict.fromkeys((*flags, *discharge.flags, *more_flags))),
        )

    def is_series(self) -> bool:
        """Whether most rows lie within a day of another."""
        if self.gauge.annual is not None:
            return not self.gauge.annual
        days = {day for day in self.days if day and day.day}
        neighbours = sum(Day(day.year, day.month, day.day + 1) in days for day in days)
        if len(self.days) >= SHORTEST_SERIES and 2 * neighbours > len(days):
            return True
        return bool(days) and len(set(self.gauge.dates)) >= SHORTEST_SERIES * len(days)

    def _read_discharges(self, missing: tuple[str, ...]) -> list[Discharge]:
        known: tuple[dict[str, Discharge], ...] = ({}, {})
        discharges, numbers = [], self.gauge.numbers
        for row, (line, text) in enumerate(zip(self.gauge.lines, self.gauge.values, strict=True)):
            cache = known[isinstance(text, Stored)]
            if text not in cache:
                try:
                    if numbers:
                        cache[text] = as_discharge(numbers[row], text, missing)
                    else:
                        cache[text] = read_discharge(text, self.context.decimal, missing)
                except ValueError as error:
                    self._faults.append((line, str(error)))
            discharges.append(cache.get(text) or Discharge(None))
        return discharges

    def _read_days(self) -> list[Day | None]:
        gauge, order = self.gauge, self.context.date_order
        known: dict[str, Day | None] = {}
        days = []
        for row, stamp in enumerate(_with_early_day_counts(gauge.dates)):
            text = split_clock(stamp)[0]
            if text not in known:
                day = read_date(text, order or "dmy")
                known[text] = day if order or day == read_date(text, "mdy") else None
                if order and not day and gauge.labels[row] and any(map(str.isdigit, text)):
                    self.notes.append(f"{quoted(stamp)} is not a date, so only its row's year is used.")
            days.append(known[text])
            if not known[text] and not gauge.labels[row]:
                self._faults.append((gauge.lines[row], _bad_date(stamp, order or "dmy")))
        if any(day and day.year < 100 for day in known.values()):
            return self._with_centuries(days)
        return days

    def _with_centuries(self, days: list[Day | None]) -> list[Day | None]:
        rows = [(row, day) for row, day in enumerate(days) if day]
        years = with_centuries([day.year for _, day in rows])
        for (row, day), year in zip(rows, years, strict=True):
            if day.year < 100 and (label := read_year(self.gauge.labels[row])):
                year = label.year + (day.year - label.year + 50) % 100 - 50
            days[row] = None if (day.month, day.day, year) == (2, 29, 1900) else day._replace(year=year)
        if not all(self.gauge.labels):
            self.notes.append(
                f"The dates have two-digit years, read as {min(years)} to {max(years)}. "
                "Write the years in full if that is wrong."
            )
        return days


def _with_early_day_counts(dates: list[str]) -> list[str]:
    """Among a spreadsheet's counts of days, those before 1927 have no more digits than a year has."""
    if not any(len(text) == 5 and text.isdecimal() for text in dates):
        return dates
    written, previous = [], None
    for text in dates:
        if text.isdecimal() and len(text) <= 5:
            number, day = int(text), spreadsheet_day(int(text))
            is_year = EARLIEST_BARE_YEAR <= number <= LAST_YEAR and (
                previous is None or abs(number - previous) < abs(day.year - previous)
            )
            previous = number if is_year else day.year
            written.append(text if is_year else str(day))
        else:
            written.append(text)
    return written


def _bad_date(text: str, order: str) -> str:
    if not text:
        return "this row has no year or date. Add one or remove the row."
    if read_date(text, "mdy" if order == "dmy" else "dmy"):
        return (
            f"{quoted(text)} has its day and month in the other order from the rest. "
            f"Correct it, or check {setting('date_order')}."
        )
    return f"{quoted(text)} is not a date. Write it as 1987-07-21."
