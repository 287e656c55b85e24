"""What a format finds in a file for one station, still as text."""

import hashlib
from array import array
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from floodbook.records.cells.dates import Day
from floodbook.records.messages import shortened
from floodbook.records.peaks.years import YearConvention
from floodbook.records.record import LeftOut, Note, PeakFlag
from floodbook.records.units import Unit

SQUARE_KM_IN_SQUARE_MILE = 1.609344**2


class Codes(NamedTuple):
    codes: tuple[str, ...] = ()
    flags: tuple[PeakFlag, ...] = ()


def codes_as_written(text: str) -> Codes:
    return Codes((shortened(text),) if text else ())


@dataclass
class Gauge:
    """One station's rows, as parallel columns, which take a fraction of the memory of an object for each.

    `id` is None where the file names no station. `where` is the word before a row's number, such as "line".
    `agency` says that the format is an agency's own, and no table that someone typed.
    `foreign_unit` says that the file names a unit that is not known, and `multiple` is a factor that it
    states without a unit. `rejected` are years, as `years` names them, that the agency says not to use.

    `annual` is None where only the dates can tell annual peaks from a series. `maxima_of` says that each row
    of a series is the largest of its day or month, `keeps_largest` that a year's lesser peaks are listed too,
    and `events` that the rows are all the floods above `threshold` in `periods` (first and last ISO dates).

    By line, `stages` are water levels, `beside` is what stands next to an empty discharge, `rejected_lines`
    are the flags of rows not to be used, and `causes` and `covariates` are the cells of those columns.

    A source that holds `numbers` or `days` as such gives them, and its text then serves only to quote a row.
    """

    format: str
    id: str | None = None
    where: str = "line"
    agency: bool = False
    unit: Unit | None = None
    other_unit: Unit | None = None
    foreign_unit: bool = False
    multiple: float = 1.0
    years: YearConvention | None = None
    annual: bool | None = None
    daily_means: bool = False
    shares_rows: bool = False
    read_codes: Callable[[str], Codes] = codes_as_written
    delimiter: str = ""
    decimal_hint: str | None = None
    name: str | None = None
    river: str | None = None
    site: dict[str, float | None] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    notes: list[str | Note] = field(default_factory=list)
    rejected: set[int] = field(default_factory=set)
    stages: dict[int, float | None] = field(default_factory=dict)
    beside: dict[int, str] = field(default_factory=dict)
    causes: dict[int, str] = field(default_factory=dict)
    covariates: dict[int, str] = field(default_factory=dict)
    rejected_lines: dict[int, str] = field(default_factory=dict)
    keeps_largest: bool = False
    maxima_of: Literal["day", "month"] | None = None
    events: bool = False
    threshold: float | None = None
    periods: list[tuple[str, str]] = field(default_factory=list)
    skipped: list[tuple[int, str, str]] = field(default_factory=list)
    faults: list[tuple[int, str]] = field(default_factory=list)
    lines: "array[int]" = field(default_factory=lambda: array("l"))
    labels: list[str] = field(default_factory=list)
    dates: list[str] = field(default_factory=list)
    values: list[str] = field(default_factory=list)
    codes: list[str] = field(default_factory=list)
    numbers: list[float] | None = None
    days: list[Day | None] | None = None

    def add(self, line: int, date: str, value: str, codes: str = "", year: str = "") -> None:
        self.lines.append(line)
        self.labels.append(year)
        self.dates.append(date)
        self.values.append(value)
        self.codes.append(codes)

    def skip(self, line: int, text: str, reason: str) -> None:
        """List a row that holds no peak."""
        self.skipped.append((line, shortened(text), reason))

    def note(self, text: str | Note) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def row_text(self, row: int) -> str:
        cells = (self.labels[row], self.dates[row], self.values[row], self.codes[row])
        return shortened(", ".join(filter(None, cells)))

    def rows_digest(self) -> str:
        """A SHA-256 of the station's own rows, wherever they stand in the file."""
        digest = hashlib.sha256()
        for row in zip(self.labels, self.dates, self.values, self.codes, strict=True):
            if row[2] or not self.shares_rows:
                digest.update("\t".join(row).encode(errors="replace") + b"\n")
        for column in filter(None, (self.beside, self.causes, self.covariates, self.rejected_lines)):
            digest.update("\t".join(column.values()).encode(errors="replace"))
        return digest.hexdigest()


@dataclass(frozen=True)
class Context:
    """What holds for a whole file. `many` says that it has several stations."""

    name: str
    many: bool = False
    decimal: str = "."
    date_order: str | None = "dmy"

    def place(self, gauge: Gauge, *lines: int) -> str:
        """The start of a message about some rows."""
        numbers = " and ".join(map(str, lines))
        rows = f" {gauge.where}{'s' * (len(lines) > 1)} {numbers}" if lines else ""
        return self.name + rows + (f" (station {shortened(gauge.id or '')})" if self.many else "")

    def left_out(self, gauge: Gauge, line: int, text: str, reason: str, year: int | None = None) -> LeftOut:
        """Line numbers move with other stations' rows, so a station that shares its file gets none."""
        unnumbered = "a row" if year is None else f"year {year}"
        place = unnumbered if self.many else f"{gauge.where} {line}"
        return LeftOut(place=place, text=text, reason=reason, year=year)
