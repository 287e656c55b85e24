"""Which columns of a typed table are discharges, whose they are, and which years go with them."""

import re
from collections import Counter
from dataclasses import dataclass, field
from statistics import median

from floodbook.errors import InputError
from floodbook.records.cells.numbers import is_number, read_float
from floodbook.records.messages import listed, quoted, setting
from floodbook.records.settings import RecordSettings
from floodbook.records.tables.columns import Column, find_column
from floodbook.records.tables.grid import cell
from floodbook.records.tables.heading_meanings import (
    MEAN_WORDS,
    PEAK_WORDS,
    heading_day,
    heading_month,
    heading_role,
    heading_words,
    is_bare_name,
    is_last_resort,
    station_name,
)
from floodbook.records.tables.table_start import Header
from floodbook.records.units import Unit, convert, find_unit, parse_unit

# Two columns are one series in two units if they differ by no more than rounding to three figures.
_ROUNDING = 0.01
_LIKE_SIZE = 20
_WATER_WORDS = {"water", "wy", "hy", "hydrological", "hydrologic", "wateryear"}


class NoDischargeError(InputError):
    """The grid is no table of discharges, which in a workbook is no fault if another sheet is."""


@dataclass
class Block:
    """A column of discharges with the other columns that describe its rows, by role.

    `fixed` holds the month or the day, where the heading gives it.
    """

    value: Column
    keys: dict[str, Column]
    fixed: dict[str, str] = field(default_factory=dict)


@dataclass
class Series:
    """One column, or several that continue each other side by side. `station` is set in a wide table."""

    heading: str
    blocks: list[Block] = field(default_factory=list)
    station: str | None = None
    other_unit: Unit | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def unit(self) -> Unit | None:
        return find_unit(self.heading)[0]

    def __str__(self) -> str:
        number = self.blocks[0].value.index + 1
        return f"{quoted(self.heading)} (column {number})" if self.heading else f"column {number}"


def choose_series(header: Header, columns: list[Column], settings: RecordSettings, name: str) -> list[Series]:
    if settings.column:
        wanted = find_column(columns, settings.column, "column", name)
        found = _group(header, columns, wanted)
    else:
        numeric = [column for column in columns if _may_be_discharge(column, bool(header.headings), settings)]
        found = _group(header, columns, numeric if settings.wide else _candidates(columns, numeric))
    if not found or not all({"year", "date"} & block.keys.keys() for each in found for block in each.blocks):
        headings = listed(quoted(column.heading) for column in columns if column.heading) or "none"
        key = "year_column" if found else "column"
        raise NoDischargeError(
            f"{name}: no column of {'years or dates' if found else 'discharges'} was found (headings: "
            f"{headings}). If there is one, give its heading or number as {setting(key)}."
        )
    chosen = found if len(found) == 1 else _settle(found, header, settings, name)
    blocks = [block for series in chosen for block in series.blocks]
    used = {column.index for block in blocks for column in (block.value, *block.keys.values())}
    if unused := dict.fromkeys(quoted(c.heading) for c in columns if c.heading and c.index not in used):
        note = f"Columns not used: {listed(unused)}."
        for series in chosen:
            series.notes.append(note)
    return chosen


def _candidates(columns: list[Column], numeric: list[Column]) -> list[Column]:
    """The columns headed as discharges; failing those, any other that may hold them."""
    named = [column for column in numeric if column.role == "discharge"]
    if named and all(map(is_bare_name, (column.heading for column in named))):
        # Beside "Guddu (cusecs)", a column "Sukkur" of like size is another station.
        size = max(map(_size, named))
        return [
            column
            for column in numeric
            if column.role == "discharge"
            or (station_name(column.heading) and size / _LIKE_SIZE < _size(column) < size * _LIKE_SIZE)
        ]
    return (
        named
        or numeric
        or [
            c for c in columns if c.role == "discharge" or (is_last_resort(c.heading) and c.mostly(is_number))
        ]
    )


def _size(column: Column) -> float:
    return median([value for text in column.cells[:50] if (value := read_float(text) or 0) > 0] or [0])


def _may_be_discharge(column: Column, headed: bool, settings: RecordSettings) -> bool:
    if column.role == "discharge":
        return (
            column.mostly(is_number)
            or not any(any(map(str.isdigit, t)) for t in column.cells)
            or (any(map(is_number, column.cells)))
        )
    if column.role == "other" and settings.wide:
        return column.mostly(is_number) and column.whole_numbers()[:3] != [1, 2, 3] and bool(column.heading)
    # A station of a wide daily table may have no value in the first years.
    is_numeric = column.mostly(is_number) or (
        bool(column.heading)
        and len(set(column.cells)) < 2
        and not any(len(text) > 4 for text in column.cells)
    )
    return (
        column.role == "unknown" and is_numeric and (bool(column.heading) or not headed or column.index < 2)
    )


def _segments(columns: list[Column], values: list[Column]) -> list[list[Column]]:
    """Split side-by-side blocks where a year or date column comes round again."""
    wanted = {column.index for column in values}
    segments: list[list[Column]] = [[]]
    leads = bool(values) and all(c.index > values[0].index for c in columns if c.role in ("year", "date"))
    last_key = max((column.index for column in columns if column.role in ("year", "date")), default=-1)
    roles: set[str] = set()
    for column in columns:
        has_value = "discharge" in roles
        comes_round = column.role in ("year", "date") and column.role in roles and has_value
        later_key = column.index <= last_key
        if comes_round or (leads and column.index in wanted and roles & {"year", "date"} and later_key):
            segments.append([])
            roles = set()
        segments[-1].append(column)
        roles |= {column.role, "discharge"} if column.index in wanted else {column.role}
    return segments


def _keys(segment: list[Column], value: Column) -> dict[str, Column]:
    keys: dict[str, Column] = {}
    for column in segment:
        words = set(heading_words(column.heading))
        if column is value:
            continue
        if column.role == "code":
            # Of several columns of codes, a discharge's own is the first to its right.
            if "code" not in keys or keys["code"].index < value.index:
                keys["code"] = column
        elif (
            column.role == "year"
            and words & _WATER_WORDS
            and not {"month", "day"} <= {c.role for c in segment}
        ):
            keys["year"] = column
        else:
            keys.setdefault(column.role, column)
    day = keys.get("day")
    if (
        day
        and "month" not in keys
        and 0 < max(day.whole_numbers(), default=0) <= 31
        and not heading_month(value.heading)
    ):
        del keys["day"]  # A day of an unknown month, and not of the year.
    if "year" in keys and _WATER_WORDS.intersection(heading_words(keys["year"].heading)):
        # A month does not say which calendar year of a water year it is in.
        return {role: column for role, column in keys.items() if role not in ("month", "day")}
    return keys


def _group(header: Header, columns: list[Column], values: list[Column]) -> list[Series]:
    segments = _segments(columns, values)
    captions = _captions(header, segments)
    shared: dict[str, Column] = {column.role: column for column in columns if column.role == "station"}
    wanted = {column.index for column in values}
    groups: dict[tuple[str, int], Series] = {}
    for segment, caption in zip(segments, captions, strict=True):
        seen: Counter[str] = Counter()
        describing = [column for column in segment if column.role not in ("discharge", "other", "unknown")]
        for value in (column for column in segment if column.index in wanted):
            # pandas numbers repeated headings.
            own = re.sub(r"(?<=\D)\.\d$", "", value.heading) if len(segments) > 1 else value.heading
            heading = f"{caption} {own}".strip()
            key = re.sub(r"\s", "", heading.casefold())
            series = groups.setdefault((key, seen[key]), Series(heading))
            series.blocks.append(Block(value, {**shared, **_keys(describing, value)}))
            seen[key] += 1
    return list(groups.values())


def _captions(header: Header, segments: list[list[Column]]) -> list[str]:
    """Stations' names in the row above side-by-side blocks."""
    above = header.titles[-1][1] if header.titles else []
    captions = [" ".join(filter(None, (cell(above, column.index) for column in each))) for each in segments]
    are_names = len(segments) > 1 and all(any(map(str.isalpha, caption)) for caption in captions)
    return captions if are_names else [""] * len(segments)


def _settle(found: list[Series], header: Header, settings: RecordSettings, name: str) -> list[Series]:
    """Several columns are several stations, the months of one, or rivals of which one must be chosen."""
    long = "station" in found[0].blocks[0].keys
    if not settings.wide and (calendar := _calendar(found, settings, name)):
        return [calendar]
    names = [station_name(series.heading) for series in found]
    if settings.wide:
        names = [own or series.heading or str(series) for own, series in zip(names, found, strict=True)]
        names = (
            names if len(set(names)) == len(names) else [series.heading or str(series) for series in found]
        )
    # Under headings in an unknown language, two columns are as likely a discharge and a stage.
    key = next(column for role, column in found[0].blocks[0].keys.items() if role in ("year", "date"))
    foreign = len(found) == 2 and key.heading and heading_role(key.heading) == "unknown"
    doubtful = foreign and not settings.wide and not all(series.unit for series in found)
    if not long and not doubtful and all(names) and len(set(names)) == len(names):
        for series, own in zip(found, names, strict=True):
            series.station = own
            series.notes.append("The table has one column for each station.")
        return found
    if _continue_each_other(found):
        heading = next((series.heading for series in found if series.unit), found[0].heading)
        return [Series(heading, [block for series in found for block in series.blocks])]
    rivals = _likeliest([series for series in found if not _is_working(series, found[0], header)])
    stated = parse_unit(settings.unit or "")
    in_unit = [series for series in rivals if stated and series.unit and series.unit.agrees_with(stated)]
    chosen = (in_unit or rivals)[0]
    others = [series for series in rivals if series is not chosen]
    if all(_same_discharges(chosen, series, header) for series in others):
        chosen.other_unit = next((series.unit for series in others if series.unit != chosen.unit), None)
        chosen.notes += [f"{series} gives the same discharges as {chosen}." for series in others]
        return [chosen]
    raise InputError(
        f"{name}: more than one column could be the discharge: {listed(rivals)}. Give the heading or number "
        f"of one as {setting('column')}"
        + ("." if long else f", or set {setting('wide', True)} if each is a station.")
    )


def _calendar(found: list[Series], settings: RecordSettings, name: str) -> Series | None:
    """The one series of a table that has a column for each month, or for each day of the month."""
    keys = found[0].blocks[0].keys
    part, number_in, fewest = ("day", heading_day, 28) if "month" in keys else ("month", heading_month, 3)
    members = [series for series in found if number_in(series.heading)]
    if len(members) < fewest:
        return None
    is_daily = "year" in keys and (part == "day" or "day" in keys)
    if not is_daily and (settings.duplicates != "largest" or part == "day" or "date" in keys):
        raise InputError(
            f"{name}: the table has a column for each {part}. If they hold monthly peaks, not means, set "
            f"{setting('duplicates', 'largest')}. Daily values need the calendar year in a column."
        )
    blocks = [
        Block(block.value, block.keys, {part: str(number_in(series.heading))} if is_daily else {})
        for series in members
        for block in series.blocks
    ]
    return Series(members[0].heading, blocks)


def _continue_each_other(found: list[Series]) -> bool:
    """Whether side-by-side blocks differ in their headings only by a number or a unit given once."""
    blocks = [block for series in found for block in series.blocks]
    years = [text for block in blocks if "year" in block.keys for text in set(block.keys["year"].cells)]
    words = {re.sub(r"[\d ]", "", "".join(heading_words(series.heading))) for series in found}
    return (
        len(words) == 1
        and len({series.unit for series in found} - {None}) < 2
        and all("year" in block.keys for block in blocks)
        and len(set(years)) == len(years)
    )


def _is_working(series: Series, first: Series, header: Header) -> bool:
    """A sorted copy of the first column, or a short side table that borrows its years across a gap."""
    block, original = series.blocks[0], first.blocks[0]
    cells, peaks = block.value.cells, original.value.cells
    if series is first:
        return False
    if cells != peaks and sorted(cells) == sorted(peaks):
        values = [value for text in cells if (value := read_float(text)) is not None]
        return len(values) > 4 and values in (sorted(values), sorted(values, reverse=True))
    between = range(original.value.index + 1, block.value.index)
    rows = [header.headings, *(row for _, row in header.body)]
    apart = any(not any(cell(row, index) for row in rows) for index in between)
    shares_years = all(block.keys.get(role) is original.keys.get(role) for role in ("year", "date"))
    return apart and shares_years and len(cells) < len(peaks)


def _likeliest(found: list[Series]) -> list[Series]:
    """Set aside empty columns, and means that stand beside a peak."""
    filled = [series for series in found if any(map(is_number, series.blocks[0].value.cells))] or found
    words = [set(heading_words(series.heading)) for series in filled]
    if not any(each & PEAK_WORDS for each in words):
        return filled
    return [s for s, each in zip(filled, words, strict=True) if each & PEAK_WORDS or not each & MEAN_WORDS]


def _same_discharges(first: Series, second: Series, header: Header) -> bool:
    if first.unit is None or second.unit is None or first.unit.agrees_with(second.unit):
        return False
    ratios = []
    for _, cells in header.body:
        one, other = (read_float(cell(cells, series.blocks[0].value.index)) for series in (first, second))
        if one and other:
            ratios.append(convert(other, str(second.unit), str(first.unit)) / one)
        elif other and one is None:
            return False
    close = all(abs(ratio - 1) < 5 * _ROUNDING for ratio in ratios)
    return bool(ratios) and close and abs(median(ratios) - 1) < _ROUNDING
