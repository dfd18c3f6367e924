"""A flask-caching backend on private files, bounded in bytes.

The stock file backend unpickles what it finds, counts entries rather than bytes, and retries an unreadable file for
16 seconds. This one stores bytes as they are and lets errors through at once.
"""

from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from flask import Flask
from flask_caching.backends.base import BaseCache

from engine.storage.stamps import delete_own
from engine.storage.store import Store

_SMALLEST_FILE = 4096  # what even a tiny entry takes on disk
_ENDING = ".result"  # Only files that end so count towards the size, which spares opening each for its stamp.


class _Entry(NamedTuple):
    used: int
    size: int
    path: str


class FileCache(BaseCache):
    """Keys are file names. The entries used longest ago go first."""

    def __init__(self, most_bytes: int) -> None:
        super().__init__()
        self._store = Store("results", in_memory=False)
        self.most_bytes = most_bytes
        self._written = most_bytes  # so that the first write prunes

    @classmethod
    def factory(cls, app: Flask, config: dict[str, Any], args: list[Any], kwargs: dict[str, Any]) -> "FileCache":
        return cls(config["CACHE_BYTES"])

    def get(self, key: str) -> bytes | None:
        if (value := self._store.read(key + _ENDING)) is not None:
            self._store.touch(key + _ENDING)
        return value

    def has(self, key: str) -> bool:
        return self._store.find(key + _ENDING) is not None

    def set(self, key: str, value: bytes, timeout: Any = None) -> bool:
        if len(value) > self.most_bytes / 4:
            return False
        # Listing the folder at every write would slow the sliders, so each worker uses up a little headroom first.
        self._written += max(len(value), _SMALLEST_FILE)
        if self._written > self.most_bytes / 50:
            self._written = 0
            self._prune(int(0.8 * self.most_bytes) - len(value))
        self._store.write(key + _ENDING, value)
        return True

    def _prune(self, room: int) -> None:
        entries = []
        for found in self._store.entries():
            if found.name.endswith(_ENDING):
                with suppress(OSError):  # another worker may be pruning too
                    status = found.stat(follow_symlinks=False)
                    entries.append(_Entry(status.st_mtime_ns, max(status.st_size, _SMALLEST_FILE), found.path))
        for entry in sorted(entries, reverse=True):
            room -= entry.size
            if room < 0:
                delete_own(Path(entry.path))
