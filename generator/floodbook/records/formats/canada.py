"""Water Survey of Canada: Data Explorer and Wateroffice exports, and the collections of the ECCC API."""

import re
from collections.abc import Iterator

from floodbook.errors import InputError
from floodbook.records.cells.dates import day_of_year, read_month
from floodbook.records.cells.numbers import read_float
from floodbook.records.gauge import Codes, Gauge
from floodbook.records.peaks.years import CALENDAR_YEARS
from floodbook.records.sources.source import Source
from floodbook.records.tables.agency_columns import NamedTable, find_table
from floodbook.records.tables.grid import cell
from floodbook.records.units import Unit

FORMAT = "Water Survey of Canada"
# 1 is discharge in the archive's exports; 47 and 6 are its unit and daily values in real-time ones.
_DISCHARGE = re.compile(r"(?:1|6|47)(?:\.0)?|(?:discharge|flow|d.bit).*", re.IGNORECASE)


def read(source: Source) -> list[Gauge] | None:
    grids = source.grids
    table = (
        find_table(grids, "param", "id")
        or find_table(grids, "value/valeur", "id")
        or find_table(grids, "station_number", "identifier")
        or find_table(grids, "station_number", "data_type_en")
        or find_table(grids, "station_number", "parameter", "value", "symbol")
    )
    if table is None:
        return None
    value = table.first("flow", "value", "value/valeur", "discharge", "peak", "max_value", "max", "jan")
    if not value:
        return None
    station = table.first("station_number", "id")
    parameter = next((name for name in table.names if name.startswith(("param", "data_type_en"))), "")
    date, year = table.first("date", "max_date"), table.first("year")
    symbol = table.first(
        "sym", "symbol/symbole", "discharge_symbol_en", "max_symbol_en", "symbol_en", "symbol"
    )
    extreme = _extreme_column(table)
    annual = bool(extreme) or value in ("peak", "max_value", "max")
    timed = any(name.startswith(("hh:mm", "timezone", "datetime", "peak")) for name in table.names)
    if table.first("month/mois", "mm--yyyy") or (value == "jan" and not table.first("dd")):
        raise InputError(f"{source.name}: monthly means have no flood peaks. Download daily or peak values.")
    columns = {"station": station, "date": date, "year": year, "discharge": value, "codes": symbol}
    gauges: dict[str, Gauge] = {}
    months = _month_cells(table) if value == "jan" else {}
    for line, row in table.rows():
        is_maximum = not extreme or row[extreme].lower().startswith("max")
        if not is_maximum or not row[station] or (parameter and not _DISCHARGE.fullmatch(row[parameter])):
            continue
        if row[station] not in gauges:
            gauge = gauges[row[station]] = table.gauge(FORMAT, row[station], columns)
            gauge.unit, gauge.years, gauge.annual = Unit("m3/s", "m3/s"), CALENDAR_YEARS, annual
            gauge.daily_means = annual and not timed
            gauge.name, gauge.read_codes = row.get("station_name"), _symbols
            gauge.site = {"longitude": read_float(row.get("x", "")), "latitude": read_float(row.get("y", ""))}
            if parameter:
                gauge.note("Only discharges were read, not water levels or minima.")
        gauge = gauges[row[station]]
        if months:
            for day, flow, code in _days_across(row, months[line], table.names):
                gauge.add(line, day, flow, code)
        else:
            when = row[date] if date else _date_from_parts(row)
            gauge.add(line, when, row[value], row.get(symbol, ""), row.get("year", "") if annual else "")
    return list(gauges.values())


def _extreme_column(table: NamedTable) -> str:
    """The column, whatever its name, that says whether a row is a year's maximum or its minimum."""
    _, first = next(table.rows(), (0, {}))
    return next((name for name, text in first.items() if re.match(r"(?i)m(?:ax|in)(?:imum)?\b", text)), "")


def _month_cells(table: NamedTable) -> dict[int, list[str]]:
    return dict(table.grid.after(table.line))


def _days_across(row: dict[str, str], cells: list[str], names: list[str]) -> Iterator[tuple[str, str, str]]:
    """A row of the layout that has a day of the month down and the months across."""
    for column, name in enumerate(names):
        if (month := read_month(name)) and cell(cells, column):
            date = f"{row.get('year')}-{month}-{row.get('dd', '')}"
            yield date, cells[column], cell(cells, column + 1) if cell(names, column + 1) == "sym" else ""


def _date_from_parts(row: dict[str, str]) -> str:
    year, day = row.get("year", ""), row.get("dd", "")
    if month_and_day := row.get("mm--dd") or row.get("mm-dd"):
        return f"{year}-{month_and_day}"
    if re.fullmatch(r"[12]\d{3}", year) and re.fullmatch(r"\d{1,3}", day):
        return day_of_year(int(year), int(day))
    return ""


def _symbols(text: str) -> Codes:
    estimated = text == "E" or text.lower().startswith("estim")
    return Codes((text,) if text else (), ("estimated",) if estimated else ())
