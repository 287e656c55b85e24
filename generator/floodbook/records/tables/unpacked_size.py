"""How much memory a zipped workbook would take, found before it is loaded.

A sheet is held as a full rectangle, so one far-off or much-repeated cell in a small file could exhaust it.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO

from floodbook.errors import InputError
from floodbook.records.sources import limits

_XLSX_CELL_WITH_VALUE = re.compile(rb"""\sr=["']([A-Za-z]{1,7})(\d{1,12})["'][^<>]*(?<!/)>""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)([\s/][^<>]*)?>")
_ODS_REPEATS = re.compile(rb"""-repeated=["'](\d{1,12})""")
_CHUNK_BYTES = 1 << 22


def check_unpacked_size(data: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        limits.check_limit(name, sum(m.file_size for m in members), limits.UNPACKED_BYTES, "unpacked bytes")
        cells = 0
        for member in members:
            path = member.filename.lower()
            if path == "xl/workbook.bin":
                raise InputError(f"{name}: xlsb workbooks are not read. Save it as xlsx or CSV.")
            if path == "content.xml" or ("worksheets/" in path and path.endswith(".xml")):
                with archive.open(member) as stream:
                    cells += _ods_cells(stream) if path == "content.xml" else _xlsx_cells(stream)
                limits.check_limit(name, cells, limits.CELLS, "cells between the sheets' corners")


def _whole_tags(stream: IO[bytes]) -> Iterator[bytes]:
    """Pieces of the XML, cut only before a tag."""
    rest = b""
    while chunk := stream.read(_CHUNK_BYTES):
        head, bracket, tail = chunk.rpartition(b"<")
        yield rest + head
        rest = bracket + tail
    yield rest


def _xlsx_cells(stream: IO[bytes]) -> int:
    height = width = 0
    for piece in _whole_tags(stream):
        # Rows come in order, so the last of each column is its lowest.
        for letters, row in dict(_XLSX_CELL_WITH_VALUE.findall(piece)).items():
            column = sum((code - ord("@")) * 26**power for power, code in enumerate(letters.upper()[::-1]))
            height, width = max(height, int(row)), max(width, column)
    return height * width


def _ods_cells(stream: IO[bytes]) -> int:
    total = height = width = row = column = 0
    for piece in _whole_tags(stream):
        for tag, attributes in _ODS_TAG.findall(piece):
            repeats = int(match[1]) if (match := _ODS_REPEATS.search(attributes)) else 1
            if tag == b"table":
                total, height, width, row = total + height * width, 0, 0, 0
            elif tag == b"table-row":
                row, column = row + repeats, 0
            else:
                column += repeats
                if b"value" in attributes:
                    height, width = row, max(width, column)
    return total + height * width
