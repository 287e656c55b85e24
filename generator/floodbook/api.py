"""What `import floodbook` offers: the steps of the command line, for scripts and notebooks."""

from __future__ import annotations

from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from floodbook.assessment.result.station import Result as Result
from floodbook.errors import InputError as InputError
from floodbook.records.project.discovery import station_from_series
from floodbook.records.record import Record as Record
from floodbook.records.settings import NO_SETTINGS
from floodbook.records.station import Station, error_of
from floodbook.site import pipeline
from floodbook.site.execution.tasks import analyse_station
from floodbook.site.pipeline import Build as Build
from floodbook.site.standalone import load_standalone, record_settings, with_question
from floodbook.wording.templates import Templates

if TYPE_CHECKING:
    import pandas as pd

AnyPath: TypeAlias = str | PathLike[str]
_FILE_ONLY = ("file", "column", "sheet", "year_column", "station_column", "wide", "decimal", "encoding")


def read(
    source: AnyPath | pd.Series[Any],
    *,
    unit: str | None = None,
    station: str | None = None,
    **reading: object,
) -> Record:
    """The annual peaks of a data file, a station's folder, or a Series indexed by year or date.

    `station` picks one id from a file of many. Other keywords are those of the `[record]` table.

    >>> read("data/guddu").unit
    'm3/s'
    """
    return _record(_only(_stations(source, unit, station, reading)))


def read_all(path: AnyPath, *, unit: str | None = None, **reading: object) -> list[Record]:
    """The record of every station in a file."""
    return [_record(station) for station in _stations(path, unit, None, reading)]


def analyse(
    source: AnyPath | pd.Series[Any],
    *,
    unit: str | None = None,
    capacity: float | None = None,
    return_period: float | None = None,
    station: str | None = None,
    **reading: object,
) -> Result:
    """One station's result, from whatever `read` takes.

    `capacity` is in the record's unit, and is judged against the flood of `return_period` years.

    >>> analyse("data/guddu").capacities[0].verdict
    'too_close_to_call'
    """
    return _result(_only(_stations(source, unit, station, reading)), capacity, return_period)


def analyse_all(
    path: AnyPath, *, unit: str | None = None, return_period: float | None = None, **reading: object
) -> list[Result]:
    """The result of every station in a file."""
    return [_result(station, None, return_period) for station in _stations(path, unit, None, reading)]


def generate(
    project: AnyPath = ".", *, jobs: int = 1, keep_going: bool = False, scheduler: str | None = None
) -> Build:
    """Write a project's Markdown pages, figures and downloads, ready for MkDocs."""
    return pipeline.generate(Path(project), _options(jobs, keep_going, scheduler))


def build(
    project: AnyPath = ".", *, jobs: int = 1, keep_going: bool = False, scheduler: str | None = None
) -> Build:
    """Build a project's site. With more than one job, call it under `if __name__ == "__main__":`."""
    return pipeline.build(Path(project), _options(jobs, keep_going, scheduler))


def _options(jobs: int, keep_going: bool, scheduler: str | None) -> pipeline.Options:
    if not isinstance(jobs, Integral) or jobs < 1:
        raise InputError(f"jobs: {jobs!r} will not do. Give a whole number, 1 or more.")
    return pipeline.Options(jobs, keep_going, scheduler)


def _stations(
    source: AnyPath | pd.Series[Any], unit: str | None, station: str | None, reading: dict[str, object]
) -> list[Station]:
    if isinstance(source, str | PathLike):
        loaded = load_standalone(Path(source), {"unit": unit, **reading}, station)
        if loaded.failures:
            raise error_of(loaded.failures)
        return loaded.stations

    import pandas as pd

    if not isinstance(source, pd.Series):
        raise TypeError(f"expected a path or a pandas Series, not {type(source).__name__}")
    settings = record_settings({"unit": unit, **reading}) or NO_SETTINGS
    if for_files := [key for key in reading if key in _FILE_ONLY] + ["station"] * bool(station):
        raise TypeError(f"{', '.join(for_files)}: applies to a file, not to a Series")
    return [station_from_series(source, settings)]


def _only(stations: list[Station]) -> Station:
    if len(stations) != 1:
        raise InputError(
            f"The source holds {len(stations)} stations. "
            "Name one with station=, or use read_all or analyse_all."
        )
    return stations[0]


def _record(station: Station) -> Record:
    if station.record is None:
        raise InputError(f"{station.origin}: has published statistics but no record. Use analyse.")
    return station.record


def _result(station: Station, capacity: float | None, return_period: float | None) -> Result:
    asked = with_question(station, None if capacity is None else (capacity, None), return_period)
    return analyse_station(asked, Templates.load())
