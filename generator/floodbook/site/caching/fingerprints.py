"""Hashes of content. Nothing in a build depends on a file's time, so a fresh checkout can use the cache."""

import hashlib
import json
import os
import sys
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2]
# The libraries that shape a station's numbers, pages, figures, brief and the workbook.
_STATION_LIBRARIES = (
    "jinja2", "markupsafe", "matplotlib", "numpy", "pydantic", "scipy", "typst", "xlsxwriter",
)  # fmt: skip
# Templates and styles have hashes of their own, and the starter project shapes no page.
_NOT_CODE = ("packaged/", "site/scaffold/starter/")
_HTML_LIBRARIES = ("markdown", "mkdocs", "mkdocs-material", "pygments", "pymdown-extensions")


def of_bytes(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def of_parts(*parts: object) -> str:
    return of_bytes(json.dumps(parts).encode())


def of_file(path: Path) -> str | None:
    """None where there is no file."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def visible_files(path: Path) -> Iterator[Path]:
    """The file itself, or in order those beneath the folder that are not hidden. Links are followed."""

    def refuse_to_skip(error: OSError) -> None:
        if isinstance(error, PermissionError):
            raise error

    if path.is_file():
        yield path
    for folder, subfolders, names in os.walk(path, onerror=refuse_to_skip, followlinks=True):
        subfolders[:] = sorted(name for name in subfolders if name[0] != "." and name != "__pycache__")
        yield from (Path(folder, name) for name in sorted(names) if name[0] != ".")


def of_tree(path: Path) -> str:
    return of_parts(*((file.relative_to(path).as_posix(), of_file(file)) for file in visible_files(path)))


@cache
def of_code() -> str:
    """Changes with Floodbook's source and data, and the versions of Python and the libraries it uses."""
    names = (file.relative_to(PACKAGE).as_posix() for file in visible_files(PACKAGE))
    sources = [(name, of_file(PACKAGE / name)) for name in names if not name.startswith(_NOT_CODE)]
    versions = [metadata.version(name) for name in ("floodbook", *_STATION_LIBRARIES)]
    return of_parts(sources, versions, sys.version_info[:2])


@cache
def of_mkdocs() -> str:
    return of_parts(*(metadata.version(name) for name in _HTML_LIBRARIES))
