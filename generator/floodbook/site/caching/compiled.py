"""Jinja's compiled templates, kept between builds because compiling them is a fifth of a small rebuild.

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
    def of(cls, state: Path) -> "CompiledTemplates":
        """Those of this version of the code. Any others are deleted."""
        folder = Cache(state / "compiled").folder / fingerprints.of_code()[:16]
        for other in set(state.glob("compiled/" + "[0-9a-f]" * 16)) - {folder}:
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
