"""File formats. Each module has `read(source)`, which returns None for a file that is not its own."""

from collections.abc import Callable

from floodbook.records.formats import (
    bom,
    canada,
    grdc,
    hidroweb,
    ideam,
    nrfa_bulk,
    nrfa_series,
    nrfa_winfap,
    table,
    usgs_api,
    usgs_peaks,
    usgs_series,
    watstore,
    zipped,
)
from floodbook.records.gauge import Gauge
from floodbook.records.sources.source import Source
from floodbook.records.tables.agency_columns import add_named_columns

AGENCY_FORMATS: tuple[Callable[[Source], list[Gauge] | None], ...] = (
    watstore.read,
    nrfa_winfap.read,
    grdc.read,
    nrfa_series.read,
    nrfa_bulk.read,
    usgs_peaks.read,
    usgs_series.read,
    usgs_api.read,
    canada.read,
    bom.read,
    hidroweb.read,
    ideam.read,
)


def read_agency_file(source: Source) -> list[Gauge] | None:
    if source.is_archive:
        return zipped.read(source, read_agency_file)
    gauges = next((found for read in AGENCY_FORMATS if (found := read(source)) is not None), None)
    for gauge in gauges or ():
        gauge.agency = True
    if gauges and (source.settings.cause_column or source.settings.covariate_column):
        add_named_columns(gauges, source.grids, source.settings, source.name)
    return gauges


def read_gauges(source: Source) -> list[Gauge]:
    """A file that is no agency's is read as a typed table."""
    if source.is_archive:
        return zipped.read(source, read_agency_file, table.read) or []
    gauges = read_agency_file(source)
    return table.read(source) if gauges is None else gauges
