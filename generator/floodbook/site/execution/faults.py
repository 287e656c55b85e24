"""Words for an exception that is not an `InputError`."""

import errno
import os
import traceback
from pathlib import Path

from floodbook.site.caching.fingerprints import PACKAGE

_MORE_SPACE = "Free some space"
_REMEDIES = {
    errno.ENOSPC: _MORE_SPACE,
    errno.EDQUOT: _MORE_SPACE,
    errno.EFBIG: _MORE_SPACE,
    errno.EROFS: "Copy the project to a disk that you can write on,",
    errno.EEXIST: "Floodbook needs a folder of that name, so rename what is there,",
    errno.EACCES: "Check its permissions, close any program that has it open,",
    errno.EPERM: "Check its permissions, close any program that has it open,",
}


def describe_os_error(error: OSError, root: Path | None = None) -> str:
    """Names the file from `root`, if it lies there."""
    path = Path(os.fsdecode(error.filename)) if isinstance(error.filename, str | bytes | Path) else root
    if path and root and root in path.parents:
        path = path.relative_to(root)
    place = f"{path.as_posix()}: " if path else ""
    remedy = _REMEDIES.get(error.errno or 0, "Check the name and the disk,")
    return f"{place}{error.strerror or error}. {remedy} and run the command again."


def describe_fault(error: Exception) -> str:
    """Names the last line of Floodbook that ran, which is what a bug report needs of a traceback."""
    if isinstance(error, MemoryError):
        return "The machine ran out of memory. Close other programs, or try --jobs 1."
    if isinstance(error, OSError) and error.errno:
        return describe_os_error(error)
    places = [
        f" at {path.relative_to(PACKAGE).as_posix()} line {frame.lineno}"
        for frame in traceback.extract_tb(error.__traceback__)
        if (path := Path(frame.filename).resolve()).is_relative_to(PACKAGE)
    ]
    cause = f"{type(error).__name__}{places[-1] if places else ''}: {' '.join(str(error).split())}"
    return f"This is a fault in Floodbook ({cause}). Please report it with the data."
