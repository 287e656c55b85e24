"""The USGS Water Data API's peaks, daily and continuous collections, as GeoJSON or CSV."""

import re

from floodbook.records.cells.numbers import read_float
from floodbook.records.formats.usgs_codes import CFS, flags_of
from floodbook.records.gauge import Codes, Gauge
from floodbook.records.peaks.years import USGS_YEARS
from floodbook.records.sources.source import Source
from floodbook.records.tables.agency_columns import find_table
from floodbook.records.units import parse_unit

FORMAT = "USGS Water Data API"
DISCHARGE_PARAMETER = "00060"
# The API's qualifiers and the NWIS peak codes that they replace.
_PEAK_CODES = {
    "MAXDAILYMEAN": "1",
    "ESTIMATED": "2",
    "DAMFAILURE": "3",
    "LESSTHAN": "4",
    "UNKNOWNREGULATION": "5",
    "REGULATED": "6",
    "HISTORIC": "7",
    "GREATERTHAN": "8",
    "URBAN": "C",
    "OPPORTUNISTIC": "O",
}


def read(source: Source) -> list[Gauge] | None:
    table = find_table(source.grids, "monitoring_location_id", "parameter_code", "value")
    if table is None:
        return None
    annual = bool(table.first("water_year", "peak_since"))
    columns = {"station": "monitoring_location_id", "year": table.first("water_year")}
    columns |= {"date": table.first("time"), "discharge": "value", "codes": table.first("qualifier")}
    gauges: dict[str, Gauge] = {}
    others: list[tuple[str, int, str]] = []
    for line, row in table.rows():
        site = row["monitoring_location_id"].removeprefix("USGS-")
        if row["parameter_code"].removesuffix(".0").zfill(5) != DISCHARGE_PARAMETER:
            if annual:
                others.append((site, line, f"{row.get('time', '')}, parameter {row['parameter_code']}"))
            continue
        if site not in gauges:
            gauge = gauges[site] = table.gauge(FORMAT, site, columns)
            gauge.unit = parse_unit(row.get("unit_of_measure", "")) or CFS
            gauge.years, gauge.annual, gauge.read_codes = USGS_YEARS, annual, _qualifiers
            gauge.site = {"longitude": read_float(row.get("x", "")), "latitude": read_float(row.get("y", ""))}
        qualifier = row.get("qualifier", "").upper()
        # The API fills an unknown month or day with 01.
        known = 4 if "MONTHUNKNOWN" in qualifier else 7 if "DAYUNKNOWN" in qualifier else None
        date = row.get("time", "")
        date = date[:known] if date[:4].isdecimal() else date
        gauges[site].add(line, date, row["value"], qualifier, row.get("water_year", ""))
    for site, line, text in others:
        if site in gauges:
            gauges[site].skip(line, text, "not a discharge")
    return list(gauges.values())


def _qualifiers(text: str) -> Codes:
    names = tuple(re.findall(r"[A-Z_]{3,}", text))
    return Codes(names, flags_of(tuple(_PEAK_CODES.get(name, "") for name in names)))
