"""File formats. Each module has `read(source)`, which returns None for a file that is not its own."""

from collections.abc import Callable

from floodbook.records.formats import (
    bom,
    canada,
    grdc,
    nrfa,
    table,
    usgs_api,
    usgs_peaks,
    usgs_series,
    watstore,
)
from floodbook.records.gauge import Gauge
from floodbook.records.sources.source import Source

AGENCY_FORMATS: tuple[Callable[[Source], list[Gauge] | None], ...] = (
    watstore.read,
    nrfa.read,
    grdc.read,
    usgs_peaks.read,
    usgs_series.read,
    usgs_api.read,
    canada.read,
    bom.read,
)


def read_agency_file(source: Source) -> list[Gauge] | None:
    return next((gauges for read in AGENCY_FORMATS if (gauges := read(source)) is not None), None)


def read_gauges(source: Source) -> list[Gauge]:
    """A file that is no agency's is read as a typed table."""
    gauges = read_agency_file(source)
    return table.read(source) if gauges is None else gauges
