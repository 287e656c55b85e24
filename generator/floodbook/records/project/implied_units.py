"""Discharges "in the record's unit", where the file has two: lakh cusecs and cusecs, or a column in each."""

import math
from typing import Any

from floodbook.errors import InputError
from floodbook.records.project.checks import SOURCED_LISTS
from floodbook.records.project.toml_file import Key
from floodbook.records.record import Record
from floodbook.records.units import convert

# Just under the square root of 1,000, so that no value is near the largest peak both as written and
# in thousands.
NEAR = 30
_DISCHARGE_KEYS = ("value", "lower", "upper")


def implied_unit(discharges: list[float], record: Record) -> str | None:
    """The one of the file's two units that puts the discharges near the largest peak, if just one does."""
    own, other = record.unit_label or "", record.reading.other_unit or ""
    size = max((value for value in discharges if math.isfinite(value)), default=0)
    largest = max((peak.value for peak in record.peaks), default=0)
    if not size or not largest:
        return own
    near = [unit for unit in (own, other) if largest / NEAR <= convert(size, unit, own) <= largest * NEAR]
    if len(near) > 1:
        near = [unit for unit in near if largest / 4 <= convert(size, unit, own) <= largest * 4]
    return near[0] if len(near) == 1 else None


def capacity_unit(capacity: float, record: Record | None) -> str | None:
    """The unit of a capacity given without one, where that is not simply the record's."""
    if record is None or not record.reading.other_unit:
        return None
    if unit := implied_unit([capacity], record):
        return unit
    raise InputError(
        f"{record.reading.file}: a capacity of {capacity:,.15g} may be in {record.reading.other_unit} or in "
        f"{record.unit_label}. Give its unit after the number."
    )


def state_units(values: dict[str, Any], record: Record) -> tuple[list[str], list[tuple[Key, str]]]:
    """Give a `unit` to each table of `values` that lacks one. Returns notes, and faults where it cannot."""
    own, other = record.unit_label or "", record.reading.other_unit
    notes, faults = [], []
    tables: list[tuple[Key, dict[str, Any]]] = [
        ((name, index), table) for name in SOURCED_LISTS for index, table in enumerate(values.get(name, ()))
    ]
    tables += [((name,), values[name]) for name in ("flood_classes",) if name in values]
    for key, table in tables:
        if table.get("unit"):
            continue
        discharges = [*table.get("starts", {}).values(), *(table[k] for k in _DISCHARGE_KEYS if k in table)]
        if unit := implied_unit(discharges, record):
            table["unit"] = unit
            notes.append(f"Discharges under `{key[0]}` name no unit and, by their size, are taken as {unit}.")
        else:
            faults.append((key, f"this discharge may be in {other} or in {own}. Add `unit` to say which."))
    if values.get("bulletin17c", {}).get("low_outlier_threshold"):
        fit = values["bulletin17c"]
        if unit := _unit_among_peaks(fit["low_outlier_threshold"], record):
            fit["low_outlier_threshold"] = convert(fit["low_outlier_threshold"], unit, own)
            notes.append(f"`low_outlier_threshold` is, by its size, taken as {unit}.")
        else:
            fault = f"this may be in {other} or in {own}. Give a value that lies among the peaks."
            faults.append((("bulletin17c", "low_outlier_threshold"), fault))
    return list(dict.fromkeys(notes)), faults


def _unit_among_peaks(threshold: float, record: Record) -> str | None:
    own, other = record.unit_label or "", record.reading.other_unit or ""
    peaks = [peak.value for peak in record.peaks if peak.value] or [0.0]
    among = [unit for unit in (own, other) if min(peaks) / 2 <= convert(threshold, unit, own) <= max(peaks)]
    return among[0] if len(among) == 1 else None
