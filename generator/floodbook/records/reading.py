"""Read a file or a pandas Series into records."""

import csv
from pathlib import Path

from floodbook.records.record import Peak, Reading, Record
from floodbook.records.settings import RecordSettings
from floodbook.records.units import find_unit, parse_unit

NO_SETTINGS = RecordSettings()


def read_records(path: Path | str, settings: RecordSettings = NO_SETTINGS) -> list[Record]:
    """The records in a clean CSV file."""
    path = Path(path)
    head, *rows = csv.reader(line for line in path.read_text().splitlines() if line[:1] not in "#")
    column = head.index(settings.column) if settings.column else 1
    unit = parse_unit(settings.unit or "") or find_unit(head[column])[0]
    peaks = tuple(Peak(year=int(row[0]), value=float(row[column])) for row in rows)
    reading = Reading(file=path.name, format="Table", columns={"year": head[0], "discharge": head[column]})
    name, label = (unit.name, unit.label) if unit else (None, None)
    return [Record(id=path.stem, unit=name, unit_label=label, peaks=peaks, reading=reading)]
