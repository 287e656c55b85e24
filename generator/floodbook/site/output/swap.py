"""Puts one folder in the place of another, so that a reader finds the old one whole or the new one whole."""

import ctypes
import os
import sys
from pathlib import Path

# From Linux's <fcntl.h> and <linux/fs.h>. macOS's RENAME_SWAP has the same value.
_AT_FDCWD = -100
_RENAME_EXCHANGE = 2


def swap(new: Path, live: Path) -> None:
    """Afterwards `live` holds the new content, and `new` holds the old if there was any."""
    if not live.exists():
        new.rename(live)
    elif not _exchange(new, live):
        try:
            live.rename(_aside(new))
            new.rename(live)
        finally:
            recover(new, live)


def recover(new: Path, live: Path) -> None:
    """Undo or finish a swap by renames that was cut short."""
    if _aside(new).exists():
        _aside(new).rename(new if live.exists() and not new.exists() else _vacant(live))


def _vacant(live: Path) -> Path:
    """`live`, or a name beside it if something else has since taken that one."""
    numbered = (live.with_name(f"{live.name}-{number}") for number in range(1, sys.maxsize))
    return next(path for path in numbered if not path.exists()) if live.exists() else live


def _aside(new: Path) -> Path:
    return new.with_name(f"{new.name}-previous")


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step. Windows and some file systems cannot."""
    if sys.platform == "win32":
        return False
    libc, one, other = ctypes.CDLL(None), os.fsencode(first), os.fsencode(second)
    if hasattr(libc, "renameat2"):
        return bool(libc.renameat2(_AT_FDCWD, one, _AT_FDCWD, other, _RENAME_EXCHANGE) == 0)
    return hasattr(libc, "renamex_np") and libc.renamex_np(one, other, _RENAME_EXCHANGE) == 0
