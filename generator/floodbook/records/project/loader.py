"""The stations of one folder or one data file."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path, PureWindowsPath

from floodbook.errors import InputError
from floodbook.records.formats import usgs_api, usgs_peaks, watstore
from floodbook.records.gauge import Gauge
from floodbook.records.messages import listed, quoted
from floodbook.records.peaks.reduction import plausible_site, reduce_gauge
from floodbook.records.project import files
from floodbook.records.project.assembly import assemble, check_layer, record_settings
from floodbook.records.project.files import Tree, printable
from floodbook.records.project.layer import Layer
from floodbook.records.project.psf_file import Specification, find_specification
from floodbook.records.project.psf_options import apply_specification
from floodbook.records.project.station_list import StationList
from floodbook.records.project.toml_file import read_toml
from floodbook.records.reading import DataFile, open_data
from floodbook.records.record import Record
from floodbook.records.settings import StationSettings
from floodbook.records.station import Input, Station

# What cannot be true of every station in a file.
_OWN_KEYS = ("name", "latitude", "longitude", "published")
# What is settled once for a file, before its stations are told apart.
_FILE_KEYS = (
    "column",
    "sheet",
    "year_column",
    "station_column",
    "wide",
    "date_order",
    "decimal",
    "encoding",
)
_PEAKFQ_FORMATS = (watstore.FORMAT, usgs_peaks.FORMAT, usgs_api.FORMAT)


@dataclass(frozen=True)
class Outcome:
    """A station or its problems. `origin` is the data file or folder that gave it."""

    id: str
    origin: str
    station: Station | None = None
    problems: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Opened:
    """A data file with all that stands beside it."""

    file: DataFile
    shared: Layer | None
    station_list: StationList | None
    specification: Specification | None


@dataclass
class Loader:
    """`used` gathers the paths that were read for some station, so that they are not stations again."""

    tree: Tree
    defaults: list[Layer]
    overrides: list[Layer]
    used: set[Path] = field(default_factory=set)

    def folder(self, folder: Path) -> list[Outcome]:
        """Nothing, for a folder with neither data nor settings."""
        station_id, name = printable(folder.name), self.tree.name(folder)
        try:
            layer = self.settings_in(folder)
            if data := self.data_in(folder, layer):
                return self.file(data, layer, station_id)
            if not layer or not layer.values:
                return []
            station = assemble(station_id, None, [*self.defaults, layer, *self.overrides], layer.input.name)
        except InputError as error:
            return [Outcome(station_id, name, problems=error.problems)]
        return [Outcome(station_id, name, station)]

    def settings_in(self, folder: Path) -> Layer | None:
        path = files.settings_file(self.tree.entries(folder))
        if path is None:
            return None
        return check_layer(read_toml(self.tree.inside(path), self.tree.name(path), StationSettings))

    def data_in(self, folder: Path, layer: Layer | None) -> Path | None:
        stated = record_settings([*filter(None, [layer]), *self.overrides]).file
        entries = self.tree.entries(folder)
        if stated is None:
            found = files.data_files(self.tree, entries)
            if len(found) > 1:
                raise InputError(
                    f"{self.tree.name(folder)}: there are several data files "
                    f"({listed(printable(path.name) for path in found)}). Choose one with `file` under "
                    "[record], or put each station's file in data/ or in a folder of its own."
                )
            return found[0] if found else None
        place = layer.place(("record", "file")) if layer else self.tree.name(folder)
        path = Path(os.path.normpath(folder / stated.replace("\\", "/")))
        if PureWindowsPath(stated).anchor or not (
            path.is_relative_to(self.tree.base) and self.tree.holds(path)
        ):
            raise InputError(
                f"{place}: {quoted(stated)} is outside the project. Copy it into the station's folder."
            )
        alike = [entry for entry in entries if entry.name.casefold() == stated.casefold()]
        if not os.path.isfile(path) and not alike:  # noqa: PTH113 (Path.is_file raises for a name that is too long)
            raise InputError(f"{place}: there is no file {quoted(stated)}. Correct `file`.")
        return alike[0] if alike and path not in alike else path

    def file(self, path: Path, shared: Layer | None, station_id: str | None) -> list[Outcome]:
        """`station_id` is for a file of one station; without it the file's own id or its stem serves."""
        name = self.tree.name(path)
        self.used.add(path)
        try:
            entries = self.tree.entries(path.parent)
            opened = self._open(path, shared, entries)
        except InputError as error:
            problems = error.problems
            if path.stem.lower().endswith("stations"):
                partner = printable(path.stem[: -len("stations")]) + "peaks.csv"
                problems += (f"{name}: if this lists stations, name the file of their peaks {partner}.",)
            return [Outcome(station_id or printable(path.stem), name, problems=problems)]
        folders = {printable(entry.name): entry for entry in entries if entry.is_dir()}
        outcomes = []
        for gauge in opened.file.gauges:
            keeps_id = opened.file.context.many or opened.station_list or not station_id
            own_id = (gauge.id if keeps_id else None) or station_id or printable(path.stem)
            try:
                own = self._own_settings(folders.get(own_id))
                outcomes.append(Outcome(own_id, name, self._station(own_id, gauge, opened, own)))
            except InputError as error:
                outcomes.append(Outcome(own_id, name, problems=error.problems))
        return outcomes

    def _open(self, path: Path, shared: Layer | None, entries: list[Path]) -> _Opened:
        tree = self.tree
        settings = record_settings([*self.defaults, *filter(None, [shared]), *self.overrides])
        file = open_data(tree.inside(path), tree.name(path), settings)
        station_list = specification = None
        if listing := files.station_list_for(path, entries):
            self.used.add(listing)
            station_list = StationList(tree.inside(listing), tree.name(listing), settings)
        if file.gauges[0].format in _PEAKFQ_FORMATS:
            specification = find_specification(tree, path, [gauge.id or "" for gauge in file.gauges], entries)
            self.used |= {tree.base / specification.name} if specification else set()
        return _Opened(file, shared, station_list, specification)

    def _own_settings(self, folder: Path | None) -> Layer | None:
        """From a folder beside the file that has the station's id for its name, and no data."""
        if folder is None or files.data_files(self.tree, self.tree.entries(folder)):
            return None
        layer = self.settings_in(folder)
        if layer and "file" in layer.values.get("record", {}):
            return None
        self.used.add(folder)
        if layer and (misplaced := [key for key in _FILE_KEYS if key in layer.values.get("record", {})]):
            raise InputError(
                f"{layer.place(('record', misplaced[0]))}: `{misplaced[0]}` is about the whole data file. "
                "Put that file in a folder, and the key in that folder's station.toml."
            )
        return layer

    def _station(self, station_id: str, gauge: Gauge, opened: _Opened, own: Layer | None) -> Station:
        context, shared = opened.file.context, opened.shared
        defaults = record_settings(self.defaults)

        def reduced(layer: Layer | None) -> Record:
            stated = record_settings([*filter(None, [layer, own]), *self.overrides])
            return reduce_gauge(gauge, context, stated, defaults)

        if context.many and shared:
            names_years = "excluded" in shared.values or "historic_years" in shared.values.get("record", {})
            peaks = reduced(_for_one_of_many(shared, set())).peaks if names_years else ()
            shared = _for_one_of_many(shared, {peak.year for peak in peaks})
        record = reduced(shared)
        record = record if gauge.id else record.model_copy(update={"id": station_id})
        listed_layer = peakfq = None
        if opened.station_list:
            listed_layer, record = _from_list(opened.station_list, record)
        if opened.specification:
            peakfq, record = apply_specification(opened.specification, record)
        # A station's own row says more about it than settings for the whole file do.
        order = (peakfq, shared, listed_layer, own) if context.many else (listed_layer, peakfq, shared, own)
        layers = [*map(_without_unit, self.defaults), *filter(None, order), *self.overrides]
        origin = next(
            (layer.input.name for layer in (own, shared, peakfq, listed_layer) if layer), context.name
        )
        data = Input(name=context.name, sha256=gauge.rows_digest() if context.many else opened.file.sha256)
        return assemble(station_id, record, layers, origin, data)


def _for_one_of_many(shared: Layer, years: set[int]) -> Layer:
    """A whole file's settings, less names and less the years for which this station has no peak."""
    values = {key: value for key, value in shared.values.items() if key not in _OWN_KEYS}
    if "excluded" in values:
        values["excluded"] = [table for table in values["excluded"] if table["year"] in years]
    if historic := values.get("record", {}).get("historic_years"):
        values["record"] = values["record"] | {"historic_years": tuple(sorted(years.intersection(historic)))}
    return replace(shared, values=values)


def _without_unit(layer: Layer) -> Layer:
    """The record has taken the default unit if it needed one."""
    record = {key: value for key, value in layer.values.get("record", {}).items() if key != "unit"}
    return replace(layer, values=layer.values | {"record": record})


def _from_list(station_list: StationList, record: Record) -> tuple[Layer | None, Record]:
    described = station_list.describe(record.id)
    file = station_list.name.rpartition("/")[2]
    if described is None:
        return None, record.with_notes([f"{file} has no row for this station."])
    if station_list.unused:
        record = record.with_notes(
            [f"Columns of {file} not used: {listed(map(quoted, station_list.unused))}."]
        )
    layer, site = described
    names = {key: layer.values[key] for key in ("name", "river") if key in layer.values}
    return layer, record.model_copy(update=plausible_site(site) | names)
