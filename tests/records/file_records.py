"""A file's records in the file's order, without the settings and tables that stand beside it."""

from floodbook.records.peaks.reduction import reduce_gauge
from floodbook.records.reading import open_data
from floodbook.records.settings import NO_SETTINGS


def read_records(path, settings=NO_SETTINGS):
    file = open_data(path, path.name, settings)
    return [reduce_gauge(gauge, file.context, settings) for gauge in file.gauges]
