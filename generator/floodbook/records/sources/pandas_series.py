"""A pandas Series as a gauge."""

from __future__ import annotations

from numbers import Real
from typing import Any

import pandas as pd

from floodbook.errors import InputError
from floodbook.records.cells.dates import Day, is_date, read_year
from floodbook.records.cells.numbers import Stored
from floodbook.records.gauge import Gauge
from floodbook.records.units import find_unit


def series_gauge(series: pd.Series[Any]) -> Gauge:
    if not isinstance(series, pd.Series) or series.empty or series.dtype == bool:
        raise InputError("Give a pandas Series of discharges, indexed by years or dates, with some values.")
    name = "" if series.name is None else str(series.name)
    gauge = Gauge("pandas Series", id=name or "series", where="position", unit=find_unit(name)[0])
    keys = [str(key) for key in series.index]
    if isinstance(series.index, pd.DatetimeIndex) and not series.index.hasnans:
        gauge.days = list(map(Day, series.index.year, series.index.month, series.index.day))
    elif not any(read_year(key) or is_date(key) for key in keys):
        raise InputError(
            "the Series: its index holds neither years nor dates. "
            'Index it by them, as in frame.set_index("year")["peak"].'
        )
    if pd.api.types.is_any_real_numeric_dtype(series):
        gauge.numbers = series.astype(float).tolist()
    dated = gauge.days or (not all(map(read_year, keys)) and any(map(is_date, keys)))
    for position, (key, value, missing) in enumerate(zip(keys, series, series.isna(), strict=True)):
        text = "" if missing else Stored(value) if isinstance(value, Real) else str(value).strip()
        gauge.add(position, key if dated else "", text, year="" if dated else key)
    return gauge
