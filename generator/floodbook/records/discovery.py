"""Find the stations of a project, a folder or a file."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path

from floodbook.records.reading import read_records
from floodbook.records.settings import RecordSettings, StationSettings
from floodbook.records.station import Station
from floodbook.records.units import parse_unit


@dataclass(frozen=True)
class Failure:
    """A station that could not be loaded."""

    id: str
    slug: str
    problems: tuple[str, ...]


@dataclass(frozen=True)
class Loaded:
    """Stations and failures in id order. `ignored` names the files that were passed over."""

    stations: list[Station]
    failures: list[Failure]
    ignored: list[str] = field(default_factory=list)


def load_path(path: Path | str, overrides: RecordSettings | None = None) -> list[Station]:
    """The stations of a data file or station folder."""
    path = Path(path)
    toml = path / "station.toml"
    settings = StationSettings(**(tomllib.loads(toml.read_text()) if toml.exists() else {}))
    files = sorted(path.glob("*.csv")) if path.is_dir() else [path]
    record = read_records(files[0], overrides or settings.record)[0] if files else None
    unit = parse_unit((record.unit_label if record else settings.published and settings.published.unit) or "")
    name, label = (unit.name, unit.label) if unit else (None, None)
    return [
        Station(
            id=path.stem, slug=path.stem, origin=f"data/{path.name}", unit=name, unit_label=label,
            settings=settings, record=record,
        )
    ]  # fmt: skip


def survey_path(path: Path | str, overrides: RecordSettings | None = None) -> Loaded:
    """The good stations and the failures of one path."""
    return Loaded(load_path(path, overrides), [])


def load_project(project_dir: Path | str) -> Loaded:
    """Every station in `data/`."""
    paths = sorted(Path(project_dir, "data").glob("[!.]*"))
    return Loaded([station for path in paths for station in load_path(path)], [])
