"""The list, kept inside a folder, of the files that Floodbook wrote there, and so may replace or delete.

Neither list is a hidden file. A plain `mkdocs build` therefore copies that of the pages into the site and
erases that of the site, which is how Floodbook later knows who built it.
"""

import json
from collections.abc import Collection, Mapping
from pathlib import Path, PureWindowsPath

ASSETS = "assets/floodbook"
OF_PAGES = f"{ASSETS}/generated.json"
OF_SITE = f"{ASSETS}/built.json"
# More names than this bury the remedy.
_MOST_NAMED = 10


def encode(hashes: Mapping[str, Collection[str]]) -> bytes:
    """Each file with the hashes that it may have: two while it is being replaced."""
    return json.dumps({name: sorted(hashes[name]) for name in sorted(hashes)}, indent=0).encode()


def read(path: Path) -> dict[str, set[str]]:
    """Empty where the list is absent or damaged, so that every file counts as the user's."""
    try:
        listed = json.loads(path.read_bytes())
        return {name: set(hashes) for name, hashes in listed.items() if _stays_inside(name)}
    except (OSError, ValueError, AttributeError, TypeError):
        return {}


def abridge(names: Collection[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return ", ".join(sorted(names)[:_MOST_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")


def is_obstructed(folder: Path, name: str) -> bool:
    """Whether a file stands where one of the folders above `name` must be."""
    return any((folder / parent).is_file() for parent in Path(name).parents)


def _stays_inside(name: str) -> bool:
    path = PureWindowsPath(name)  # It knows both separators, and drives.
    return not path.anchor and ".." not in path.parts
