"""A `Station` from its record and the layers of settings that apply to it."""

from collections.abc import Iterable, Sequence
from typing import Any

from floodbook.errors import InputError
from floodbook.records.project.checks import faults_against, faults_in
from floodbook.records.project.implied_units import state_units
from floodbook.records.project.slugs import slugs_for
from floodbook.records.project.toml_file import Key, Layer
from floodbook.records.record import Record
from floodbook.records.settings import RecordSettings, StationSettings
from floodbook.records.station import Input, Station
from floodbook.records.units import parse_unit

_FROM_RECORD = ("name", "river", "latitude", "longitude")


def merged(layers: Iterable[Layer]) -> dict[str, Any]:
    """Later layers win key by key. Thresholds add up, and intervals and exclusions do so year by year."""
    values: dict[str, Any] = {}
    for layer in layers:
        for key, value in layer.values.items():
            if isinstance(value, dict):
                values[key] = values.get(key, {}) | value
            elif key in ("thresholds", "intervals", "excluded"):
                years = {table.get("year") for table in value} - {None}
                earlier = [table for table in values.get(key, ()) if table.get("year") not in years]
                values[key] = [*earlier, *map(dict, value)]
            else:
                values[key] = list(map(dict, value)) if isinstance(value, list | tuple) else value
    return values


def record_settings(layers: Iterable[Layer]) -> RecordSettings:
    return RecordSettings(**merged(layers).get("record", {}))


def check_layer(layer: Layer) -> Layer:
    """Raise the faults that a file has by itself. Another file may yet complete [bulletin17c]."""
    faults = [fault for fault in faults_in(StationSettings(**layer.values)) if fault[0] != ("bulletin17c",)]
    _refuse(faults, [layer], layer.input.name)
    return layer


def assemble(
    station_id: str, record: Record | None, layers: Sequence[Layer], origin: str, data: Input | None = None
) -> Station:
    values = merged(layers)
    if record:
        record = record.with_notes(note for layer in layers for note in layer.notes)
        values = {key: value for key in _FROM_RECORD if (value := getattr(record, key)) is not None} | values
    if record and record.reading.other_unit:
        notes, faults = state_units(values, record)
        _refuse(faults, layers, origin)
        record = record.with_notes(notes)
    settings = StationSettings(**values)
    _refuse([*faults_in(settings), *faults_against(settings, record)], layers, origin)
    published = settings.published.unit if settings.published else None
    unit = parse_unit((record.unit_label if record else published or settings.record.unit) or "")
    if unit and unit.scale != 1:
        raise InputError(f"{origin}: add `unit` under [published], and give the figures in {unit.label}.")
    return Station(
        id=station_id,
        slug=slugs_for([station_id])[station_id],
        origin=origin,
        unit=unit.name if unit else None,
        unit_label=unit.label if unit else None,
        settings=settings,
        record=record,
        inputs=tuple(each for each in (data, *(layer.input for layer in layers)) if each and each.sha256),
    )


def _refuse(faults: Sequence[tuple[Key, str]], layers: Sequence[Layer], origin: str) -> None:
    def place(key: Key) -> str:
        stating = [layer for layer in layers if key[0] in layer.values and layer.input.name]
        return stating[-1].place(key) if stating else origin

    if faults:
        raise InputError(*(f"{place(key)}: {fault}" for key, fault in faults))
