"""Words for an exception that no input should cause."""

import traceback
from pathlib import Path

from floodbook.site.fingerprints import PACKAGE


def describe_fault(error: Exception) -> str:
    """Names the last line of Floodbook that ran, which is what a bug report needs of a traceback."""
    if isinstance(error, MemoryError):
        return "The machine ran out of memory. Close other programs, or try --jobs 1."
    places = [
        f" at {path.relative_to(PACKAGE).as_posix()} line {frame.lineno}"
        for frame in traceback.extract_tb(error.__traceback__)
        if (path := Path(frame.filename).resolve()).is_relative_to(PACKAGE)
    ]
    cause = f"{type(error).__name__}{places[-1] if places else ''}: {' '.join(str(error).split())}"
    return f"This is a fault in Floodbook ({cause}). Please report it with the data."
