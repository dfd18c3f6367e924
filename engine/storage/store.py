"""Named files that all of Epifan's processes share, in the cache or else in a temporary folder.

A file is written to the first folder that takes it, and looked for in all. So workers agree on where things are, even
if a disk fills up while they run, and a read-only cache still gives what it holds.
"""

import logging
import os
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from engine.storage.folders import cache_root, fallbacks, find_folder, make_folder
from engine.storage.stamps import delete_own, is_own, read_own, write_own

_log = logging.getLogger("epifan.cache")


class Store:
    def __init__(self, name: str, in_memory: bool = True) -> None:
        """`in_memory` allows a last resort in memory, which suits only a store that stays small."""
        self.name = name
        self.root = cache_root()
        usual = [self.root / name] if self.root else []
        self._places = [*usual, *fallbacks(self.root, name, in_memory)]

    def read(self, name: str) -> bytes | None:
        return next(self.copies(name), None)

    def copies(self, name: str) -> Iterator[bytes]:
        for folder in self._folders():
            if (content := read_own(folder / name)) is not None:
                yield content

    def find(self, name: str) -> Path | None:
        return next(filter(is_own, (folder / name for folder in self._folders())), None)

    def write(self, name: str, content: bytes) -> Path:
        """Raises OSError if no folder takes it."""
        passed_over: list[Path] = []
        for folder in self.made_folders():
            with suppress(OSError):
                write_own(folder / name, content)
                for older in passed_over:
                    delete_own(older)
                if self.is_fallback(folder):
                    _warn_of_fallback(self.root, folder)
                return folder / name
            passed_over.append(folder / name)
        raise OSError(f"Neither {self.root} nor a temporary folder can be written")

    def touch(self, name: str) -> None:
        if path := self.find(name):
            with suppress(OSError):
                os.utime(path)

    def idle_seconds(self, name: str) -> float:
        """Since the file was written or touched. For a missing one, that is for ever."""
        if path := self.find(name):
            with suppress(OSError):
                return time.time() - path.stat().st_mtime
        return float("inf")

    def delete(self, name: str) -> None:
        for folder in self._folders():
            delete_own(folder / name)

    def entries(self) -> Iterator[os.DirEntry[str]]:
        """All that lies in the folders, a user's files too."""
        for folder in self._folders():
            with suppress(OSError):
                yield from list(os.scandir(folder))

    def made_folders(self) -> Iterator[Path]:
        """In the order in which to try them. Each is made only when it is asked for."""
        for place in self._places:
            with suppress(OSError):
                yield make_folder(place)

    def is_fallback(self, folder: Path) -> bool:
        return folder.parent != self.root or not folder.name.startswith(self.name)

    def _folders(self) -> Iterator[Path]:
        return filter(None, map(find_folder, self._places))


@cache
def _warn_of_fallback(root: Path | None, folder: Path) -> None:
    _log.warning("Epifan could not write to its cache in %s, and is using %s.", root, folder)
