"""`*_stations.csv`: names, coordinates and capacities for the stations of a many-station file."""

import hashlib
import re
from collections import defaultdict
from pathlib import Path
from typing import Any

from floodbook.errors import InputError
from floodbook.records.cells.numbers import Stored, numeral, read_discharge, read_float, to_number
from floodbook.records.cells.spelling import UnsettledError, decimal_mark, evident_mark
from floodbook.records.gauge import SQUARE_KM_IN_SQUARE_MILE
from floodbook.records.messages import quoted
from floodbook.records.project.layer import Layer
from floodbook.records.settings import RecordSettings
from floodbook.records.sources.source import Source
from floodbook.records.station import Input
from floodbook.records.tables.grid import Row, cell
from floodbook.records.tables.heading_meanings import heading_role, heading_words
from floodbook.records.units import find_multiple, find_unit, parse_unit

_KEYS = {
    "name": r"(?:station |site |gauge )?(?:name|nm)",
    "river": r"river(?: name)?",
    "country": r"country",
    "source": r"source",
    "latitude": r"(?:dec )?lat(?:itude)?(?: va| dd| deg\w*| n)?",
    "longitude": r"(?:dec )?(?:lon|lng|long|longitude)(?: va| dd| deg\w*| e)?",
    "easting": r"easting(?: m)?",
    "northing": r"northing(?: m)?",
    "area_km2": r"(?:catchment |drainage |basin )?area (?:km2|sq ?km)",
    "area_sqmi": r"(?:catchment |drainage |basin )?area (?:mi2|sq ?mi)|drain area va",
    "return_period": r"(?:design |standard )?return period(?: years)?",
    "unit": r"(?:capacity )?units?",
}
_ROWS_TRIED = 20
_RANGES = {"latitude": (-90, 90), "longitude": (-180, 180), "return_period": (1.001, 100_000)}


def loose_id(station: str) -> str:
    """An id without what spreadsheets lose or add: case, leading zeros and a zero fraction."""
    return re.sub(r"^0+(?=.)|\.0+$", "", station.casefold())


def _is_known(heading: str) -> bool:
    words = " ".join(heading_words(heading))
    patterns = (*_KEYS.values(), r"id|.*capacity.*")
    return heading_role(heading) == "station" or any(re.fullmatch(pattern, words) for pattern in patterns)


class StationList:
    def __init__(self, path: Path, name: str, settings: RecordSettings) -> None:
        self.name = name
        source = Source(path, name, RecordSettings(encoding=settings.encoding))
        grids = source.grids
        self.notes = tuple(f"{path.name}: {note}" for note in source.notes)
        rows = [row for row in grids[0].rows() if not row[1][0].startswith("#")] if grids else []
        tops = [index for index, (_, cells) in enumerate(rows[:_ROWS_TRIED]) if sum(map(bool, cells)) > 1]
        start = max(tops, key=lambda index: sum(map(_is_known, rows[index][1])), default=None)
        if start is None:
            raise InputError(f"{name}: there is no table. Give a `station` column, and `name` or `capacity`.")
        self.headings, body = rows[start][1], rows[start + 1 :]
        if body and not body[0][1][0] and any(map(parse_unit, body[0][1])):
            units = body.pop(0)[1]
            self.headings = [f"{text} {cell(units, at)}".strip() for at, text in enumerate(self.headings)]
        self.delimiter = grids[0].delimiter
        words = [" ".join(heading_words(heading)) for heading in self.headings]
        self.columns = {
            key: column
            for column, text in reversed(list(enumerate(words)))
            for key, pattern in _KEYS.items()
            if re.fullmatch(pattern, text)
        }
        self.capacities = [
            column
            for column, text in enumerate(words)
            if "capacity" in text.split() and not re.search("unit|source|label|storage", text)
        ]
        ids = [
            c for c, text in enumerate(self.headings) if heading_role(text) == "station" or words[c] == "id"
        ]
        self.rows: dict[str, list[Row]] = defaultdict(list)
        for row in body:
            self.rows[loose_id(cell(row[1], ids[0] if ids else 0))].append(row)
        self.id_column = ids[0] if ids else 0
        used = {self.id_column, *self.columns.values(), *self.capacities}
        self.unused = [text for column, text in enumerate(self.headings) if text and column not in used]
        numeric = [column for key, column in self.columns.items() if key.startswith(("lat", "lon", "area"))]
        self.hint = evident_mark(cell(cells, column) for _, cells in body for column in numeric)
        self.decimal = {"point": ".", "comma": ","}.get(settings.decimal or "") or self._decimal(body)

    def _decimal(self, body: list[Row]) -> str:
        cells = [cell(row, column) for _, row in body for column in self.capacities]
        unit = find_unit(" ".join(self.headings[column] for column in self.capacities))[0]
        try:
            return decimal_mark(cells, self.delimiter, self.hint, unit)
        except UnsettledError as error:
            raise InputError(
                f"{self.name}: {quoted(error.cell)} may have a decimal mark or a thousands separator. "
                "Write the capacities without thousands separators."
            ) from None

    def describe(self, station: str) -> tuple[Layer, dict[str, float | None]] | None:
        """A station's settings, and the facts about its site that belong to its record."""
        rows = self.rows.get(loose_id(station), [])
        rows = [row for row in rows if cell(row[1], self.id_column) == station] or rows
        if not rows:
            return None
        line, cells = rows[0]
        place = f"{self.name} line {line}"
        if any(other != cells for _, other in rows):
            raise InputError(
                f"{place}: station {quoted(station)} is also on line {rows[-1][0]}. Keep one row."
            )
        if any(cells[len(self.headings) :]):
            raise InputError(
                f"{place}: there are more cells than headings. Put quotation marks round commas."
            )
        texts = {key: cell(cells, column) for key, column in self.columns.items()}
        values: dict[str, Any] = {
            key: texts[key] for key in ("name", "river", "country", "source") if texts.get(key)
        }
        numbers = {
            key: self._number(key, text, place) for key, text in texts.items() if key not in (*values, "unit")
        }
        values |= {key: numbers[key] for key in ("latitude", "longitude") if numbers.get(key) is not None}
        if numbers.get("return_period"):
            values["standard"] = {"return_period": numbers["return_period"]}
        if capacities := [c for column in self.capacities if (c := self._capacity(cells, column, place))]:
            values["capacities"] = capacities
        square_miles = numbers.get("area_sqmi")
        site = {key: numbers.get(key) for key in ("latitude", "longitude", "easting", "northing")}
        site["area_km2"] = numbers.get("area_km2") or (
            square_miles and square_miles * SQUARE_KM_IN_SQUARE_MILE
        )
        digest = hashlib.sha256("\t".join([*self.headings, *cells]).encode()).hexdigest()
        return Layer(values, Input(name=self.name, sha256=digest), notes=self.notes), site

    def _number(self, key: str, text: str, place: str) -> float | None:
        if not any(map(str.isdigit, text)) or re.fullmatch(r"-9{3,}(?:\.[09]*)?|#DIV/0!", text):
            return None
        is_angle = key in ("latitude", "longitude")
        if not is_angle and self.hint == "," and not isinstance(text, Stored):
            value = to_number(numeral(text) or "?", ",")
        else:
            value = read_float(text.replace(",", ".") if is_angle else text)
        low, high = _RANGES.get(key, (-1e9, 1e9))
        if value is None or not low <= value <= high:
            form = "decimal degrees" if is_angle else "a plain number"
            raise InputError(
                f"{place}: {quoted(text)} is no {key.replace('_', ' ')}. Write {form}, or nothing."
            )
        return value

    def _capacity(self, cells: list[str], column: int, place: str) -> dict[str, Any] | None:
        heading = self.headings[column]
        try:
            discharge = read_discharge(cell(cells, column), self.decimal)
        except ValueError as error:
            raise InputError(f"{place}: {error}") from None
        if discharge.value is None and discharge.absence != "negative":
            return None
        if not discharge.value:
            raise InputError(f"{place}: a capacity must be above zero. Correct it or leave the cell empty.")
        written = cell(cells, self.columns.get("unit"))
        unit = discharge.unit or find_unit(heading)[0] or parse_unit(written)
        bracketed = re.search(r"[(\[]|mcm|maf|tmc", heading.lower())
        if (not unit and (written or bracketed)) or (
            find_multiple(heading) != 1 and not find_unit(heading)[0]
        ):
            raise InputError(f"{place}: {quoted(written or heading)} names no unit of discharge. Correct it.")
        label = " ".join(heading_words(heading)).capitalize()
        return {
            "value": discharge.value,
            **({"unit": str(unit)} if unit else {}),
            **({} if label == "Capacity" else {"label": label}),
        }
