"""Locks that hold across workers, and free themselves when their process is killed."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from weakref import WeakValueDictionary

from filelock import FileLock, Timeout

from engine.storage.folders import is_empty_file
from engine.storage.store import Store

_ENDING = ".epifan-lock"
_GLANCE = 0.05  # seconds between tries

_store = Store("locks")
_in_this_worker: WeakValueDictionary[str, threading.Semaphore] = WeakValueDictionary()


@dataclass(frozen=True)
class Held:
    _release: Callable[[], None]
    _path: Path | None = None

    def release(self, for_good: bool = False) -> None:
        """`for_good` also deletes its file, after which two may hold the same name for a moment."""
        with suppress(OSError):
            if for_good and self._path and _is_bare(self._path):
                self._path.unlink()
        with suppress(OSError):
            self._release()


def take(name: str) -> Held | None:
    """None if it is taken. With no folder to hold it, a lock still holds within this worker."""
    for folder in _store.made_folders():
        path = folder / f"{name}{_ENDING}"
        with suppress(OSError):
            if _is_bare(path):
                return _take_file(path)
    lock = _in_this_worker.setdefault(name, threading.Semaphore())
    return Held(lock.release) if lock.acquire(blocking=False) else None


@contextmanager
def waited_for(name: str) -> Iterator[None]:
    while (held := take(name)) is None:
        time.sleep(_GLANCE)
    try:
        yield
    finally:
        held.release(for_good=True)


def _take_file(path: Path) -> Held | None:
    lock = FileLock(path, blocking=False)
    try:
        lock.acquire()
    except Timeout:
        return None
    return Held(lock.release, path)


def _is_bare(path: Path) -> bool:
    """Locking empties a file, so it can bear no stamp. A link, or a file with anything in it, is not Epifan's."""
    try:
        return is_empty_file(path.lstat())
    except FileNotFoundError:
        return True
