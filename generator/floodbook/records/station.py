"""Everything that one station's analysis depends on."""

from floodbook.frozen import Frozen
from floodbook.records.record import Record
from floodbook.records.settings import StationSettings


class Input(Frozen):
    """A file's name and SHA-256. For a file of many stations, the hash covers this station's rows alone."""

    name: str
    sha256: str


class Station(Frozen):
    """A station, complete in itself: it holds no absolute path and nothing of any other station.

    `record` is None where the station is known only from `settings.published`. `origin` is the file to
    name in an error about the settings. `slug` is the station's folder in the site.
    """

    id: str
    slug: str
    origin: str
    unit: str | None
    unit_label: str | None
    settings: StationSettings
    record: Record | None
    inputs: tuple[Input, ...] = ()
