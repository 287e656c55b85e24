"""The sheets of xlsx, xls and ods files."""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from floodbook.errors import InputError
from floodbook.records import limits
from floodbook.records.cells.numbers import Stored
from floodbook.records.messages import listed, quoted, setting
from floodbook.records.tables.grid import Grid, Row

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CELL_WITH_VALUE = re.compile(rb"""[\s]r=["']([A-Z]{1,3})(\d+)["'][^<>]*(?<!/)>""")
_CHUNK_BYTES = 1 << 22


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def workbook_grids(data: bytes, name: str, sheet: str | None) -> list[Grid]:
    """The visible sheets, or the one that `sheet` gives by name or number."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        if data.startswith(_ZIP):
            _check_unpacked_size(data, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
        titles = [entry.name for entry in sheets if sheet or entry.visible == SheetVisibleEnum.Visible]
        chosen = [_find_sheet(titles, sheet, name)] if sheet else titles
        contents = [book.get_sheet_by_name(title) for title in chosen]
    except (CalamineError, zipfile.BadZipFile, zlib.error, OSError, RuntimeError, EOFError) as error:
        raise InputError(
            f"{name}: this is not a workbook that can be opened. If it is an archive, unpack it; if it is "
            "damaged or has a password, save it again as xlsx or CSV."
        ) from error
    limits.check_limit(name, sum(each.height * each.width for each in contents), limits.CELLS, "cells")
    return [
        Grid(partial(_rows, each), f"sheet {quoted(each.name)} row", sheet=each.name, height=each.height)
        for each in contents
        if each.height
    ]


def _find_sheet(titles: list[str], wanted: str, name: str) -> str:
    by_key = {str(number): title for number, title in enumerate(titles, 1)}
    by_key |= {title.strip().casefold(): title for title in titles}
    if (title := by_key.get(wanted.strip().casefold())) is None:
        raise InputError(
            f"{name}: there is no sheet {quoted(wanted)}. Set {setting('sheet')} to one of "
            f"{listed(map(quoted, titles))}."
        )
    return title


def _check_unpacked_size(data: bytes, name: str) -> None:
    """A sheet is held as a full rectangle, so one far-off cell in a small file could exhaust the memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        limits.check_limit(name, sum(m.file_size for m in members), limits.UNPACKED_BYTES, "unpacked bytes")
        for member in members:
            if "worksheets/" in member.filename and member.filename.endswith(".xml"):
                height = width = 0
                with archive.open(member) as stream:
                    while chunk := stream.read(_CHUNK_BYTES):
                        for letters, row in dict(_CELL_WITH_VALUE.findall(chunk)).items():
                            column = sum((code - 64) * 26**power for power, code in enumerate(letters[::-1]))
                            height, width = max(height, int(row[:12])), max(width, column)
                limits.check_limit(name, height * width, limits.CELLS, "cells between a sheet's corners")


def _rows(sheet: "CalamineSheet") -> Iterator[Row]:
    margin = [""] * (sheet.start or (0, 0))[1]
    for number, values in enumerate(sheet.iter_rows(), 1):
        cells = [_text(value) for value in values]
        if any(cells):
            yield number, margin + cells


def _text(value: object) -> str:
    if isinstance(value, float | int) and not isinstance(value, bool):
        return Stored(repr(value).removesuffix(".0"))
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds")
    return " ".join(str(value).split())
