"""Floodbook turns river gauge records into a website of flood-risk reports.

The names below load on first use, so that importing the package, and starting a command, is quick.
"""

# ruff: noqa: F405
from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "Build",
    "FittedCurve",
    "InputError",
    "Record",
    "Result",
    "Results",
    "analyse",
    "analyse_all",
    "build",
    "fit",
    "generate",
    "read",
    "read_all",
]
_FITTING = ("FittedCurve", "fit")

if TYPE_CHECKING:
    from floodbook.api import *  # noqa: F403
    from floodbook.fitting import FittedCurve, fit

    __version__: str
else:

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version("floodbook")
        if name in __all__:
            return getattr(import_module("floodbook.fitting" if name in _FITTING else "floodbook.api"), name)
        raise AttributeError(f"module 'floodbook' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
