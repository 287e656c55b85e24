"""Kinds of file that Floodbook does not read, known by their first bytes."""

import re

from floodbook.errors import InputError

_AS_CSV = "Export the dates and discharges as CSV"
_UNPACK = "Unpack it, or make a zip of it"
_KINDS = (
    (rb"CDF[\x01\x02\x05]", "a NetCDF file", _AS_CSV),
    (rb"\x89HDF\r\n|\x0e\x03\x13\x01", "a NetCDF-4 or other HDF file", _AS_CSV),
    (rb"ZDSS", "an HEC-DSS file", _AS_CSV + ", as HEC-DSSVue can"),
    (rb"SQLite format 3\x00", "an SQLite database, as of HYDAT or RMC-BestFit", _AS_CSV),
    (rb"PAR1\x15|PAR1[^\n]*\x00", "a Parquet file", _AS_CSV),
    (rb"ARROW1\x00", "an Arrow or Feather file", _AS_CSV),
    (rb"\x00\x01\x00\x00Standard (?:Jet|ACE) DB", "a Microsoft Access database", _AS_CSV),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file", _AS_CSV),
    (rb"%PDF-", "a PDF document", "Copy its table into a spreadsheet"),
    (rb"\x1f\x8b\x08", "a gzip archive, or an R data file", "Unpack it, or export it as CSV"),
    (rb"7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|BZh\d1AY", "an archive other than a zip", _UNPACK),
)


def foreign_kind(start: bytes) -> str | None:
    """What a file that begins so is, such as "a NetCDF file"."""
    return next((kind for pattern, kind, _ in _KINDS if re.match(pattern, start[:200])), None)


def refuse_foreign(data: bytes, name: str) -> None:
    for pattern, kind, remedy in _KINDS:
        if re.match(pattern, data[:200]):
            raise InputError(f"{name}: this is {kind}, which Floodbook does not read. {remedy}.")
