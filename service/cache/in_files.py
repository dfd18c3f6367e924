"""A flask-caching backend on private files, bounded in bytes.

The stock file backend unpickles what it finds, counts entries rather than bytes, and retries an unreadable file for
16 seconds. This one stores bytes as they are and lets errors through at once.
"""

import os
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from flask import Flask
from flask_caching.backends.base import BaseCache

from engine.folders import make_private

_SMALLEST_FILE = 4096  # what even a tiny entry takes on disk


class FileCache(BaseCache):
    """Keys are file names. The entries used longest ago go first."""

    def __init__(self, folder: Path, most_bytes: int) -> None:
        super().__init__()
        self.folder, self.most_bytes = folder, most_bytes
        self._written = most_bytes  # so that the first write prunes

    @classmethod
    def factory(cls, app: Flask, config: dict[str, Any], args: list[Any], kwargs: dict[str, Any]) -> "FileCache":
        return cls(config["CACHE_DIR"], config["CACHE_BYTES"])

    def get(self, key: str) -> bytes | None:
        try:
            os.utime(self.folder / key)
            return (self.folder / key).read_bytes()
        except FileNotFoundError:
            return None

    def has(self, key: str) -> bool:
        return (self.folder / key).exists()

    def set(self, key: str, value: bytes, timeout: Any = None) -> bool:
        if len(value) > self.most_bytes / 4:
            return False
        make_private(self.folder)
        # Listing the folder at every write would slow the sliders, so each worker uses up a little headroom first.
        self._written += max(len(value), _SMALLEST_FILE)
        if self._written > self.most_bytes / 50:
            self._written = 0
            self._prune(int(0.8 * self.most_bytes) - len(value))
        descriptor, partial = tempfile.mkstemp(dir=self.folder)
        try:
            with os.fdopen(descriptor, "wb") as file:
                file.write(value)
            Path(partial).replace(self.folder / key)
        finally:
            Path(partial).unlink(missing_ok=True)
        return True

    def _prune(self, room: int) -> None:
        entries = []
        for entry in os.scandir(self.folder):
            with suppress(OSError):  # another worker may be pruning too
                entries.append((entry.stat().st_mtime_ns, max(entry.stat().st_size, _SMALLEST_FILE), entry.path))
        for _, size, path in sorted(entries, reverse=True):
            room -= size
            if room < 0:
                with suppress(OSError):
                    Path(path).unlink()
