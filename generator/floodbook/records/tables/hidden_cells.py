"""What the workbook reader would hide or choke on, found in the file before it is loaded.

It gives an error cell as empty, and a formula that was never calculated as empty or zero. It holds a sheet as
a full rectangle, so one far-off or much-repeated cell in a small file could exhaust the memory.
"""

import html
import io
import re
import struct
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO

from floodbook.errors import InputError
from floodbook.records.sources import limits
from floodbook.records.tables.grid import Uncalculated

Cells = dict[int, dict[int, str]]
_XLSX_REFERENCE = re.compile(rb"""(?<=\sr=["'])([A-Za-z]{1,7})(\d{1,12})(?=["'][^<>]*(?<!/)>)""")
_XLSX_WITHOUT_VALUE = re.compile(rb"<(?:\w+:)?c\s[^<>]*/>")
_XLSX_SPECIAL = re.compile(
    rb"""<(?:\w+:)?c\s([^<>]*)(?<!/)>\s*(?:(<(?:\w+:)?f)\b[^<>]*?(?:/>|>([^<]*)</[^<>]*>)\s*|(?=<(?:\w+:)?v>#))"""
    rb"""(?:<(?:\w+:)?v>([^<]*))?"""
)
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)([\s/][^<>]*)?>")
_ODS_REPEATS = re.compile(rb"""-repeated=["'](\d{1,12})""")
# Records of an xls file (MS-XLS): a sheet's BOF, its Dimensions, and a BoolErr or Formula with an error.
_XLS_RECORD = re.compile(
    rb"(\x09\x08\x10\x00\x00\x06[\x10\x20\x40]\x00)|\x00\x02\x0e\x00(.{12})\x00\x00"
    rb"|(?:\x05\x02\x08\x00(?=.{7}\x01)|\x06\x00..(?=.{6}\x02\x00.{4}\xff\xff))(.{4})",
    re.DOTALL,
)
_ERROR = "#ERROR!"
_CHUNK_BYTES = 1 << 22
# A rectangle of this many cells takes about 30 MB. No table has a gap of so many columns.
_HARMLESS_CELLS, _WIDEST_GAP, _CELLS_PER_BYTE = 1_000_000, 26, 2


@dataclass
class Scan:
    """A workbook fit to load. By a sheet's place among all of them, `cells` are its hidden cells by row and
    column, and `row_numbers` the true numbers of its rows where the empty ones were taken out."""

    data: bytes
    cells: dict[int, Cells] = field(default_factory=lambda: defaultdict(lambda: defaultdict(dict)))
    row_numbers: dict[int, list[int]] = field(default_factory=dict)


def scan_workbook(data: bytes, name: str) -> Scan:
    scan = Scan(data)
    if not data.startswith(b"PK"):
        # The stated size of an xls sheet includes cells that are only formatted.
        limits.check_limit(name, _scan_xls(scan), limits.CELLS, "cells between the sheets' corners")
        return scan
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check_unpacked(name, sum(member.file_size for member in archive.infolist()), len(data))
        if "xl/workbook.bin" in archive.namelist():
            raise InputError(f"{name}: xlsb workbooks are not read. Save it as xlsx or CSV.")
        size = _scan_ods(archive, scan) if "content.xml" in archive.namelist() else _scan_xlsx(archive, scan)
    if size > (limit := min(limits.CELLS, _HARMLESS_CELLS + _CELLS_PER_BYTE * len(data))):
        raise InputError(
            f"{name}: {size:,} cells between the sheets' corners is over the limit of {limit:,} for a file "
            "of this size. Delete any stray cells far from the table, or save the table as CSV."
        )
    return scan


def _whole_elements(stream: IO[bytes], end: bytes) -> Iterator[bytes]:
    """Pieces of the XML, cut only after `end`."""
    rest = b""
    while chunk := stream.read(_CHUNK_BYTES):
        head, mark, tail = chunk.rpartition(end)
        yield rest + head + mark if mark else rest
        rest = tail
    yield rest


def _attribute(tag: bytes, key: str) -> str:
    match = re.search(rf"""(?:^|[\s:]){key}=["']([^"']*)""", tag.decode(errors="replace"))
    return match[1] if match else ""


def _column(letters: bytes) -> int:
    return sum((code - ord("@")) * 26**power for power, code in enumerate(letters.upper()[::-1])) - 1


def _letters(column: int) -> bytes:
    return (_letters(column // 26 - 1) if column > 25 else b"") + bytes([ord("A") + column % 26])


def _sheet_paths(archive: zipfile.ZipFile, book: bytes) -> list[str]:
    paths = {path.lower(): path for path in archive.namelist()}
    links = archive.read(paths.get("xl/_rels/workbook.xml.rels", ""))
    targets = {_attribute(tag, "Id"): _attribute(tag, "Target") for tag in re.findall(rb"<[^<>]*>", links)}
    sheets = (targets.get(_attribute(tag, "id"), "") for tag in re.findall(rb"<(?:\w+:)?sheet\s[^<>]*", book))
    return [paths.get("xl/" + re.sub("^/?xl/", "", target.lower()), "") for target in sheets]


def _scan_xlsx(archive: zipfile.ZipFile, scan: Scan) -> int:
    book = archive.read(next((path for path in archive.namelist() if path.lower() == "xl/workbook.xml"), ""))
    size, closed_up = 0, {}
    zeros: list[tuple[dict[int, str], int, str]] = []
    # A program that writes formulas without results saves 0 for each, and asks for a calculation.
    is_stale = re.search(rb"""fullCalcOnLoad=["'][1t]""", book) is not None
    for place, path in enumerate(_sheet_paths(archive, book)):
        rows: set[int] = set()
        letters: set[bytes] = set()
        for piece in _whole_elements(archive.open(path), b"row>") if path else ():
            references = _XLSX_REFERENCE.findall(piece)
            rows.update(int(row) for _, row in references)
            letters.update(column for column, _ in references)
            is_special = any(mark in piece for mark in (b"<f", b":f", b">#"))
            for match in _XLSX_SPECIAL.finditer(piece) if is_special else ():
                tag, has_formula, formula, value = match.groups(b"")
                if not (reference := _XLSX_REFERENCE.search(b" " + tag + b">")):
                    continue
                row, column, kind = int(reference[2]), _column(reference[1]), _attribute(tag, "t")
                text = Uncalculated("=" + html.unescape(formula.decode(errors="replace")))
                if kind == "e":
                    scan.cells[place][row][column] = html.unescape(value.decode(errors="replace")) or _ERROR
                elif has_formula and not value and kind not in ("str", "inlineStr"):
                    scan.cells[place][row][column] = text
                elif has_formula and is_stale and value == b"0":
                    zeros.append((scan.cells[place][row], column, text))
                elif has_formula:
                    is_stale = is_stale and not value
        columns = sorted({_column(each) for each in letters})
        height, width = max(rows, default=0), max(columns, default=0) + 1
        if height * width > _HARMLESS_CELLS // 10 and (height > 2 * len(rows) or width > 2 * len(columns)):
            moved = _closed_up(columns)
            scan.row_numbers[place] = sorted(rows)
            closed_up[path] = ({row: new for new, row in enumerate(sorted(rows), 1)}, moved)
            height, width = len(rows), max(moved.values()) + 1
        size += height * width
    for row_cells, column, text in zeros if is_stale else ():
        row_cells[column] = Uncalculated(text)
    if closed_up:
        scan.data = _renumbered(archive, closed_up)
    return size


def _closed_up(columns: list[int]) -> dict[int, int]:
    moved, last, place = {}, -1, -1
    for column in columns:
        place += column - last if column - last <= _WIDEST_GAP else 2
        moved[column], last = place, column
    return moved


def _renumbered(archive: zipfile.ZipFile, sheets: dict[str, tuple[dict[int, int], dict[int, int]]]) -> bytes:
    """A copy of the workbook, with new numbers for the rows and columns of some sheets."""

    def moved(match: re.Match[bytes]) -> bytes:
        rows, columns = sheets[path]
        return b"%s%d" % (_letters(columns[_column(match[1])]), rows[int(match[2])])

    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for path in dict.fromkeys(archive.namelist()):
            with copy.open(path, "w") as member:
                for piece in _whole_elements(archive.open(path), b"row>"):
                    if path in sheets:
                        piece = _XLSX_REFERENCE.sub(moved, _XLSX_WITHOUT_VALUE.sub(b"", piece))
                    member.write(piece)
    return stream.getvalue()


def _scan_ods(archive: zipfile.ZipFile, scan: Scan) -> int:
    place, total, height, width, row, column = -1, 0, 0, 0, 0, 0
    for piece in _whole_elements(archive.open("content.xml"), b">"):
        for tag, attributes in _ODS_TAG.findall(piece):
            repeats = int(match[1]) if (match := _ODS_REPEATS.search(attributes)) else 1
            if tag == b"table":
                place, total, height, width, row = place + 1, total + height * width, 0, 0, 0
            elif tag == b"table-row":
                row, column = row + repeats, 0
            else:
                if b'value-type="error"' in attributes:
                    scan.cells[place][row][column] = _ERROR
                column += repeats
                if b"value" in attributes:
                    height, width = row, max(width, column)
    return total + height * width


def _scan_xls(scan: Scan) -> int:
    place, size = -1, 0
    for start, dimensions, error in _XLS_RECORD.findall(scan.data):
        place += bool(start)
        if dimensions:
            top, bottom, left, right = struct.unpack("<IIHH", dimensions)
            size += (bottom - top) * (right - left) if top <= bottom <= 65_536 and left <= right <= 256 else 0
        elif error:
            row, column = struct.unpack("<HH", error)
            scan.cells[place][row + 1][column] = _ERROR
    return size
