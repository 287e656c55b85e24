"""Rendered files, kept under the hash of everything that they depend on.

An entry is a SHA-256 of its key and content, then a zip archive. It holds data only, never a pickle,
since in CI it comes from another run.
"""

import hashlib
import io
import json
import re
import shutil
import stat
import sys
import zipfile
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from floodbook.site.caching import fingerprints

_INDEX = ".index"
_SUMMARY = ".summary"
_KEY = re.compile("[0-9a-f]{64}")
_SEAL_BYTES = hashlib.sha256().digest_size


def pack(files: Mapping[str, bytes], summary: str = "") -> bytes:
    """The files and the JSON of their summary as one archive, for the cache or the wire."""
    index = json.dumps({name: fingerprints.of_bytes(content) for name, content in files.items()})
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in {**files, _INDEX: index.encode(), _SUMMARY: summary.encode()}.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return buffer.getvalue()


@dataclass(frozen=True)
class Entry:
    """`hashes` maps each file's name to its hash. The files stay on disk, so memory does not grow."""

    path: Path
    hashes: dict[str, str]
    summary: str

    def read(self, names: Iterable[str]) -> Iterator[tuple[str, bytes]]:
        with zipfile.ZipFile(self.path) as archive:
            yield from ((name, archive.read(name)) for name in names)


class Cache:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        if not folder.is_dir():
            folder.unlink(missing_ok=True)
            folder.mkdir()

    def get(self, key: str) -> Entry | None:
        """None for an entry that is absent, cut short or altered."""
        try:
            content = (self.folder / key).read_bytes()
        except OSError:
            return None
        seal, packed = content[:_SEAL_BYTES], content[_SEAL_BYTES:]
        return self._entry(key, packed) if seal == _seal(key, packed) else None

    def put(self, key: str, packed: bytes) -> Entry:
        remove(self.folder / key)
        (self.folder / key).write_bytes(_seal(key, packed) + packed)
        return self._entry(key, packed)

    def keep_only(self, entries: Collection[Entry]) -> None:
        for path in set(self.folder.iterdir()) - {entry.path for entry in entries}:
            if _KEY.fullmatch(path.name):  # The folder may be a link to one that holds other things.
                remove(path)

    def _entry(self, key: str, packed: bytes) -> Entry:
        with zipfile.ZipFile(io.BytesIO(packed)) as archive:
            return Entry(self.folder / key, json.loads(archive.read(_INDEX)), archive.read(_SUMMARY).decode())


def remove(path: Path) -> None:
    """Delete a file or folder of Floodbook's own, if it is there."""
    if path.is_dir() and not path.is_symlink():
        try:
            shutil.rmtree(path)
        except PermissionError:
            _unprotect(path)
            shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def _unprotect(folder: Path) -> None:
    """An old site may hold read-only folders. On Windows, read-only files also resist deletion."""
    folder.chmod(stat.S_IRWXU)
    for path in folder.iterdir():
        if path.is_symlink():
            continue
        if path.is_dir():
            _unprotect(path)
        elif sys.platform == "win32":
            path.chmod(stat.S_IWRITE)


def _seal(key: str, packed: bytes) -> bytes:
    return hashlib.sha256(key.encode() + packed).digest()
