"""The rows of a typed table, sorted into data, footers and mistakes."""

import re
from collections.abc import Callable
from functools import lru_cache

from floodbook.records.cells.dates import is_year_or_date, read_month, read_year
from floodbook.records.cells.numbers import is_number, plain_digits
from floodbook.records.gauge import Gauge
from floodbook.records.messages import quoted
from floodbook.records.tables.grid import Grid, cell, joined
from floodbook.records.tables.header import Header
from floodbook.records.tables.headings import heading_role
from floodbook.records.tables.layout import Block, Series
from floodbook.records.units import find_unit, parse_unit

_SUMMARY = re.compile(
    r"\W*(?:sum|(?:grand |sub-?)?totals?|mean|average|avg|median|max|min|maximum|minimum|std|stdev|sd|s\.d"
    r"|st\.? ?dev|standard|variance|skew\w*|kurtosis|cv|count|n|\u03c3|summe|mittel\w*|moyenne|media|promedio)\b",
    re.IGNORECASE,
)
_WHOLE_ROW_IN_ONE_CELL = re.compile(r"[\d/-]{4,10}[\s,;:|]+[\d.,\s]+")
_STARTS_LIKE_A_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d")


class RowReader:
    """Feeds one series' rows to the gauge of each row's station."""

    def __init__(self, grid: Grid, header: Header, series: Series, new_gauge: Callable[[str | None], Gauge]):
        self.grid, self.header, self.series, self.new_gauge = grid, header, series, new_gauge
        self.gauges: dict[str | None, Gauge] = {}
        self.footnotes: list[str] = []
        self._station: str | None = series.station
        self._in_footer = self._in_other_table = False
        self._unlabelled: list[tuple[int, str]] = []
        self._skipped: list[tuple[int, str, str]] = []
        self._blocks = [(block, {role: c.index for role, c in block.keys.items()}) for block in series.blocks]
        # A pivot table names each station once, over the first of its rows.
        stations = series.blocks[0].keys.get("station")
        self._fills_down = stations is not None and 2 * len(stations.cells) < len(header.body)

    def read(self, line: int, cells: list[str]) -> None:
        for block, keys in self._blocks:
            year, date = cell(cells, keys.get("year")), cell(cells, keys.get("date"))
            value = cell(cells, block.value.index)
            if cells[0].startswith("#"):
                self._skip(line, cells, block, "a comment")
            elif _is_key(year) or _is_key(date):
                self._add(line, cells, block, keys)
            elif year or date or value or len(self._blocks) == 1:
                self._other_row(line, cells, block, year or date)

    def finish(self) -> list[Gauge]:
        """Rows that belong to no station are listed under each."""
        gauges = list(self.gauges.values())
        unlabelled = [(line, text, "no year or date") for line, text in self._unlabelled]
        for gauge in gauges:
            for row in sorted({*self._skipped, *unlabelled}):
                gauge.skip(*row)
        return gauges

    def _gauge(self) -> Gauge:
        if self._station not in self.gauges:
            self.gauges[self._station] = self.new_gauge(self._station)
        return self.gauges[self._station]

    def _add(self, line: int, cells: list[str], block: Block, keys: dict[str, int]) -> None:
        year, date = cell(cells, keys.get("year")), cell(cells, keys.get("date"))
        value = cell(cells, block.value.index)
        if _SUMMARY.match(year) and not read_year(year):
            self._skip(line, cells, block, "a summary row")
            return
        if self._in_other_table and (label := read_year(year)) and label.year % 1000 == 0 and not date:
            self._skip(line, cells, block, "part of another table")  # A return period, not a year.
            return
        station = cell(cells, keys.get("station"))
        self._station = station or self._station
        gauge = self._gauge()
        if "station" in keys and not station and not self._fills_down:
            gauge.faults.append((line, "this row names no station. Add one or remove the row."))
        if self._in_other_table:
            gauge.faults.append((line, "this row is under other headings. Keep one table in each file."))
        gauge.faults += [
            (at, f"{quoted(text)} has no year or date. Add one or remove the row.")
            for at, text in self._unlabelled
        ]
        self._unlabelled.clear()
        self._in_footer = False
        if fault := self._misalignment(cells, block):
            gauge.faults.append((line, fault))
        if "month" in keys and "date" not in keys:
            date = _assemble_date(year, cell(cells, keys["month"]), cell(cells, keys.get("day")))
        if clock := cell(cells, keys.get("time")):
            date = f"{date} {clock if ':' in clock else _clock(clock)}" if date and ":" not in date else date
        if "unit" in keys and is_number(value) and (unit := cell(cells, keys["unit"])):
            if not parse_unit(unit):
                gauge.faults.append((line, f"{quoted(unit)} is not a unit of discharge. Remove the row."))
            elif gauge.unit is None or not gauge.unit.agrees_with(parse_unit(unit) or gauge.unit):
                gauge.unit, value = (
                    (gauge.unit, f"{value} {unit}") if gauge.unit else (parse_unit(unit), value)
                )
        if "name" in keys and not gauge.name:
            gauge.name = cell(cells, keys["name"]) if "name" in block.keys["name"].heading.lower() else None
        gauge.add(line, date, value, _codes(cells, block, keys), year)

    def _misalignment(self, cells: list[str], block: Block) -> str | None:
        """A separator inside a number, or an empty cell between spaces, moves the cells after it."""
        headings, delimiter = self.header.headings, self.grid.delimiter
        following = cell(cells, block.value.index + 1)
        if delimiter == " ":
            width = max(len(row) for _, row in self.header.body[:20])
            split = re.fullmatch(r"\d{3}", following) and not cell(headings, block.value.index + 1)
            if split and len(self._blocks) == 1 and (headings or len(cells) > len(self.header.body[0][1])):
                return f"{quoted(' '.join(cells))} has more cells than headings. Remove spaces in numbers."
            if 1 < len(cells) < width and len(self._blocks) == 1 and self._is_short(cells, block):
                return "a cell is missing, so the others cannot be placed. Write NA in its place."
        elif headings and any(cells[len(headings) :]) and delimiter:
            moved = not cell(cells, block.value.index) and is_number(following)
            if moved or (delimiter == "," and re.fullmatch(r"\d[\d.]*", following)):
                return (
                    f"{quoted(delimiter.join(cells))} has more cells than there are headings. If a number "
                    "has a comma in it, remove the comma or put the number in quotation marks."
                )
        return None

    def _is_short(self, cells: list[str], block: Block) -> bool:
        longer = (row[len(cells)] for _, row in self.header.body[:20] if len(row) > len(cells))
        return len(cells) > block.value.index and any(map(is_number, longer))

    def _other_row(self, line: int, cells: list[str], block: Block, key: str) -> None:
        value = cell(cells, block.value.index)
        if value and value.casefold() == block.value.heading.casefold():
            self._in_other_table = False
        elif any(_SUMMARY.match(text) for text in (key, *cells[: block.value.index])):
            self._in_footer = True
            self._skip(line, cells, block, "a summary row")
        elif key and not is_number(value) and self._begins_another_table(key, value, block):
            self._in_footer = self._in_other_table = True
            self._skip(line, cells, block, "part of another table")
        elif not self._in_footer and _is_mistyped(key, value):
            kind = (
                "year. Write it as 1987 or 1987-88"
                if "year" in block.keys
                else "date. Write it as 1987-07-21"
            )
            self._gauge().faults.append((line, f"{quoted(key)} is not a {kind}, in a cell of its own."))
        elif (
            not key
            and is_number(value)
            and not self._in_footer
            and not any(map(str.isalpha, "".join(cells[: block.value.index])))
        ):
            self._unlabelled.append((line, self._text(cells, block)))
        elif "station" in block.keys and is_number(value) and cell(cells, block.keys["station"].index):
            self._station = cell(cells, block.keys["station"].index)
            self._gauge().skip(line, joined(cells), "no year or date")
        elif any(map(str.isalnum, joined(cells))):
            if not any(map(is_number, cells)):
                self.footnotes.append(joined(cells))
            self._skip(line, cells, block, "no year or date")

    def _begins_another_table(self, key: str, value: str, block: Block) -> bool:
        unit = find_unit(value)[0]
        is_heading = heading_role(value) in ("discharge", "other") and not any(map(str.isdigit, key))
        if is_heading and heading_role(key) in ("year", "date") and heading_role(value) == "discharge":
            return unit is not None and unit != self.series.unit
        return is_heading

    def _text(self, cells: list[str], block: Block) -> str:
        """A row as it concerns this series: in a wide table, without the other stations' cells."""
        if self.series.station is None:
            return joined(cells)
        return joined(t for i, t in enumerate(cells) if i == block.value.index or not is_number(t))

    def _skip(self, line: int, cells: list[str], block: Block, reason: str) -> None:
        # A summary or a commented row of a long table may be any station's, and changes with that station.
        if "station" in block.keys and any(map(is_number, cells)):
            owner = self.gauges.get(cell(cells, block.keys["station"].index).lstrip("# "))
            if owner or len(self.gauges) == 1:
                (owner or self._gauge()).skip(line, joined(cells), reason)
        else:
            self._skipped.append((line, self._text(cells, block), reason))


def _is_key(text: str) -> bool:
    return bool(text) and (_STARTS_LIKE_A_DATE.match(text) is not None or _is_spelled_key(text))


_is_spelled_key = lru_cache(maxsize=4096)(is_year_or_date)


def _is_mistyped(key: str, value: str) -> bool:
    key = plain_digits(key)
    if not value:
        return _WHOLE_ROW_IN_ONE_CELL.fullmatch(key) is not None
    return is_number(value) and sum(map(str.isdigit, key)) >= 2 and len(key) <= 24


def _assemble_date(year: str, month: str, day: str) -> str:
    label = read_year(year)
    if not label or label.spans or not month:
        return ""
    return f"{label.year}-{read_month(month) or month}-{day or 0}"


def _clock(digits: str) -> str:
    """An hour, or hours and minutes run together, as a time of day."""
    if not digits.isdecimal():
        return ""
    return f"{digits}:00" if len(digits) < 3 else f"{digits[:-2]}:{digits[-2:]}"


def _codes(cells: list[str], block: Block, keys: dict[str, int]) -> str:
    code, remark = cell(cells, keys.get("code")), cell(cells, keys.get("remark"))
    if remark and block.keys["remark"].heading.lower().startswith("historic"):
        remark = "historic" if remark.lower() in ("1", "y", "yes", "true", "x", "h") else ""
    return f"{code}\t{remark}" if remark else code
