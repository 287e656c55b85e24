"""Jinja's compiled templates, kept between builds because compiling them is a third of a small rebuild.

They are code, so they stay outside the cache that a workflow restores from another run.
"""

import zlib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import jinja2
from jinja2.bccache import Bucket

from floodbook.site.caching import fingerprints
from floodbook.site.caching.cache import Cache, pack, remove

_CODE = "code"


@dataclass(frozen=True)
class CompiledTemplates(jinja2.BytecodeCache):
    """One entry a template. Jinja itself discards one whose source has changed."""

    folder: Path

    @classmethod
    def of(cls, state: Path, purpose: str, version: str = "") -> "CompiledTemplates":
        """Those of this version of the code and of what else Jinja folds into them. Others are deleted."""
        parent = Cache(Cache(state / "compiled").folder / purpose).folder
        folder = parent / fingerprints.of_parts(fingerprints.of_code(), version)[:16]
        for other in set(parent.glob("[0-9a-f]" * 16)) - {folder}:
            remove(other)
        return cls(folder)

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError, zlib.error):
            if entry := Cache(self.folder).get(_key(bucket)):
                bucket.bytecode_from_string(entry.content(_CODE))

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):  # Another worker may be writing the same entry.
            Cache(self.folder).put(_key(bucket), pack({_CODE: bucket.bytecode_to_string()}))


def _key(bucket: Bucket) -> str:
    return fingerprints.of_parts(bucket.key, bool(bucket.environment.autoescape))
