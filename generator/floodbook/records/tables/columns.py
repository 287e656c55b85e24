"""What each column of a typed table holds, from its heading and its cells together."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from floodbook.errors import InputError
from floodbook.records.cells.dates import is_date, is_day_and_month, read_date, read_month, read_year
from floodbook.records.cells.numbers import is_number
from floodbook.records.messages import listed, quoted, setting
from floodbook.records.settings import RecordSettings
from floodbook.records.tables.grid import cell
from floodbook.records.tables.heading_meanings import PEAK_WORDS, Role, heading_role, heading_words
from floodbook.records.tables.table_start import Header
from floodbook.records.units import find_unit, parse_unit

_CELLS_TRIED = 200


@dataclass
class Column:
    """`cells` is a sample of those that are not empty."""

    index: int
    heading: str
    cells: list[str]
    role: Role

    def __str__(self) -> str:
        return self.heading or f"column {self.index + 1}"

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Whether most of the cells with a digit in them pass."""
        cells = [text for text in self.cells[:_CELLS_TRIED] if any(map(str.isdigit, text))]
        return 2 * sum(bool(test(text)) for text in cells) > len(cells)

    def whole_numbers(self) -> list[int]:
        """The cells as integers, or nothing if any with a digit is something else."""
        cells = [text.removesuffix(".") for text in self.cells if any(map(str.isdigit, text))]
        return [int(text) for text in cells] if all(t.isdecimal() and len(t) < 20 for t in cells) else []


def classify_columns(header: Header, settings: RecordSettings, name: str) -> list[Column]:
    rows = [cells for _, cells in header.body if not cells[0].startswith("#")]
    width = max(len(header.headings), *map(len, rows), 0)
    columns = []
    for index in range(width):
        heading = cell(header.headings, index)
        cells = [text for row in rows if (text := cell(row, index))]
        column = Column(index, heading, cells, heading_role(heading))
        column.role = _checked_role(column)
        columns.append(column)
    if settings.year_column:
        chosen = find_column(columns, settings.year_column, "year_column", name)
        for column in columns:
            if column.role in ("year", "date"):
                column.role = "other"
        for column in chosen:
            column.role = "year" if column.mostly(read_year) else "date"
    elif not any(column.role in ("year", "date") for column in columns):
        _keys_by_content(columns)
    _find_station(columns, settings, name)
    return columns


def find_column(columns: list[Column], wanted: str, key: str, name: str) -> list[Column]:
    """The columns with a heading, with or without its unit; or else the one with that number."""
    tests: tuple[Callable[[Column], bool], ...] = (
        lambda column: column.heading.casefold() == wanted.strip().casefold(),
        lambda column: (
            heading_words(column.heading) == heading_words(wanted) != () and _same_unit(column, wanted)
        ),
        lambda column: re.split(r"[(\[]", column.heading)[0].strip().casefold() == wanted.strip().casefold(),
        lambda column: str(column.index + 1) == wanted.strip(),
    )
    for test in tests:
        if found := [column for column in columns if test(column)]:
            return found
    choices = listed(quoted(column.heading) if column.heading else column.index + 1 for column in columns)
    raise InputError(f"{name}: there is no column {quoted(wanted)}. Set {setting(key)} to one of {choices}.")


def _same_unit(column: Column, wanted: str) -> bool:
    return find_unit(wanted)[0] in (None, find_unit(column.heading)[0])


def _checked_role(column: Column) -> Role:
    role = column.role
    if role in ("year", "date", "time", "day"):
        if column.mostly(read_year) and not (role == "date" and column.mostly(is_date) and _repeats(column)):
            spans = all((label := read_year(text)) and label.spans for text in column.cells[:12])
            return "year" if role != "date" or spans or not any(map(is_date, column.cells)) else "date"
        if column.mostly(is_date) or (role == "date" and column.mostly(lambda text: read_date(text, "dmy"))):
            return "date"
        if role == "date":
            if column.mostly(is_day_and_month):
                return "day"
            if any(map(is_date, column.cells[:_CELLS_TRIED])):
                return "date"
            numbers = column.whole_numbers()
            return "day" if numbers and max(numbers) <= 31 else "other"
        if role == "year" and not column.mostly(lambda text: re.fullmatch(r"\d\d(?:[-/]\d\d)?", text)):
            return "discharge" if PEAK_WORDS.intersection(heading_words(column.heading)) else "other"
    if role == "month" and column.mostly(is_date):
        return "date"
    if role == "unit" and not any(map(parse_unit, column.cells[:_CELLS_TRIED])):
        return "other"
    if role == "unknown" and _counts_rows(column):
        return "other"
    return role


def _repeats(column: Column) -> bool:
    return 2 * len(set(column.cells)) <= len(column.cells)


def _counts_rows(column: Column) -> bool:
    """A serial number or a rank."""
    numbers = sorted(column.whole_numbers())
    count = len(numbers)
    if count < 3 or numbers != list(range(numbers[0], numbers[0] + count)):
        return False
    continues_a_block = not column.heading and column.index > 2 and 5 < count < numbers[0] < 5 * count
    return numbers[0] < 2 or (column.index == 0 and numbers[-1] < 500) or continues_a_block


def _keys_by_content(columns: list[Column]) -> None:
    def years_in(column: Column) -> list[int]:
        return [label.year for text in column.cells if (label := read_year(text))]

    def spread(column: Column) -> float:
        years = set(years_in(column))
        return (max(years) - min(years) + 1) / len(years)

    open_columns = [column for column in columns if column.role in ("unknown", "other", "remark", "name")]
    # Discharges between 1,000 and 2,100 look like years too, but do not lie as close together.
    yearly = [column for column in open_columns if column.mostly(read_year)]
    # A table of results has return periods of 1,000 and 2,000 years.
    yearly = [column for column in yearly if not {1000} <= set(years_in(column)) <= {1000, 2000}]
    varied = [column for column in yearly if not _repeats(column)] or yearly[-1:]
    if varied:
        first = min(varied, key=lambda column: max(spread(column), 3))
        first.role = "year"
        for column in varied:
            apart = not set(years_in(column)) & set(years_in(first))
            if column.index > first.index + 1 and column.heading == first.heading and spread(column) < 3:
                column.role = "year" if apart or len(column.cells) > 4 else column.role
        following = columns[first.index + 1 : first.index + 3]
        if len(columns) > first.index + 3 and _are_month_and_day(*following):
            following[0].role, following[1].role = "month", "day"
        elif first.index == 2 and _repeats(first):
            _day_and_month_before(*columns[:2])
    for column in open_columns:
        if column.role != "year" and column.mostly(is_date):
            column.role = "date"
        elif column.mostly(lambda text: re.fullmatch(r"\d\d?:\d\d(?::\d\d)?", text)):
            column.role = "time"


def _are_month_and_day(month: Column, day: Column) -> bool:
    months = month.whole_numbers() or [read_month(text) or 99 for text in month.cells]
    return max(months, default=99) <= 12 and max(day.whole_numbers(), default=99) <= 31


def _day_and_month_before(one: Column, other: Column) -> None:
    """Only a day above 12 tells which is which."""
    for month, day in ((one, other), (other, one)):
        if _are_month_and_day(month, day) and max(day.whole_numbers()) > 12:
            month.role, day.role = "month", "day"


def _find_station(columns: list[Column], settings: RecordSettings, name: str) -> None:
    """Leave at most one column with the role "station"."""
    first_key = next((column.index for column in columns if column.role in ("year", "date")), 0)
    named = [column for column in columns if column.role == "station" and column.cells]
    # "Gauge" over readings that all differ is a staff gauge.
    named = [
        column for column in named if column.index < first_key or _repeats(column) or len(column.cells) < 4
    ]
    likely = [
        column
        for column in columns
        if column.cells
        and column.role not in ("month", "day")
        and _repeats(column)
        and (
            column.role == "name"
            or (column.index < first_key and heading_words(column.heading) in ((), ("code",)))
            or (column.index < first_key and column.role == "unknown" and not column.mostly(is_number))
            or (column.index < first_key and column.role == "unknown" and _tells_years_apart(column, columns))
        )
    ]
    if settings.station_column:
        named = find_column(columns, settings.station_column, "station_column", name)
    chosen = named[0] if named else max(likely, key=lambda column: len(set(column.cells)), default=None)
    for column in columns:
        if column is chosen or column.role == "station":
            column.role = "station" if column is chosen else "other"


def _tells_years_apart(column: Column, columns: list[Column]) -> bool:
    """Whether each year comes round once for each of a column's few values, as for station numbers."""
    years = next((each.cells for each in columns if each.role == "year"), [])
    pairs = set(zip(column.cells, years, strict=False))
    return len(set(years)) < len(years) == len(pairs) and min(map(len, column.cells)) > 2
