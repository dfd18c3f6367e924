"""Small records that every worker can change safely, and that are deleted at a set time.

They lie in the cache, but apart from the results, so making room for a result never drops one.
"""

import threading
import time
import zlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from engine.storage.store import Store
from service.errors import BusyError
from service.serving import locks

_STRIPES = 16  # Records share this many locks, so that no lock's file ever has to be deleted.
_LONGEST_WAIT = 20.0  # seconds; a change takes a few milliseconds, so only a stopped worker holds a lock for this long
_GLANCE = 0.015  # seconds between tries at a lock; a try costs nearly as much as a change
_SWEEP_EVERY = 600  # seconds
_ENDING = ".room"
_ADVICE = "Try again in a moment."


class Record(NamedTuple):
    content: bytes
    expires: float  # as `time.time` counts


Change = Callable[[bytes | None], Record | None]


class Records(ABC):
    def __init__(self) -> None:
        self._turns = [threading.Lock() for _ in range(_STRIPES)]

    @abstractmethod
    def read(self, name: str) -> bytes | None:
        """None if there is no such record, or if it has expired."""

    def change(self, name: str, change: Change) -> None:
        """Replaces the record by what `change` makes of it, with no other change in between. None deletes it.

        `change` may be called more than once. If it raises, the record stays as it was.
        """
        # Threads queue here, so that only one from each worker competes for the record.
        with self._turns[_stripe(name)]:
            self._change(name, change)

    @abstractmethod
    def _change(self, name: str, change: Change) -> None: ...


class FileRecords(Records):
    """Each file holds its time of expiry, a line break and the content."""

    def __init__(self) -> None:
        super().__init__()
        self._store = Store("rooms")

    def read(self, name: str) -> bytes | None:
        stored = self._store.read(name + _ENDING)
        return None if stored is None else _unexpired(stored)

    def _change(self, name: str, change: Change) -> None:
        with _across_workers(f"rooms-{_stripe(name)}"):
            record = change(self.read(name))
            if record is None:
                self._store.delete(name + _ENDING)
                return
            try:
                self._store.write(name + _ENDING, b"%d\n%b" % (record.expires, record.content))
            except OSError:
                raise BusyError("The server has no room on its disk for a class.", "Tell whoever runs it.") from None

    def sweep(self) -> None:
        """Deletes what has expired. It takes no lock, so the server may fork while it runs."""
        for entry in self._store.entries():
            stored = self._store.read(entry.name)
            if stored is not None and _unexpired(stored) is None:
                self._store.delete(entry.name)

    def keep_sweeping(self) -> None:
        def sweep_for_ever() -> None:
            while True:
                self.sweep()
                time.sleep(_SWEEP_EVERY)

        threading.Thread(target=sweep_for_ever, name="sweep-rooms", daemon=True).start()


class RedisRecords(Records):
    """Redis deletes what has expired by itself."""

    def __init__(self, url: str) -> None:
        from service.cache.in_redis import Connection  # Its library is an extra.

        super().__init__()
        self._connection = Connection(url)

    def read(self, name: str) -> bytes | None:
        content: bytes | None = self._use(lambda redis: redis.get(f"epifan:room:{name}"))
        return content

    def _change(self, name: str, change: Change) -> None:
        key = f"epifan:room:{name}"

        def attempt(pipeline: Any) -> None:
            """Redis has this run again if another worker changed the record meanwhile."""
            record = change(pipeline.get(key))
            pipeline.multi()
            if record is None:
                pipeline.delete(key)
            else:
                pipeline.set(key, record.content)
                pipeline.expireat(key, int(record.expires))

        self._use(lambda redis: redis.transaction(attempt, key))

    def _use(self, command: Callable[[Any], Any]) -> Any:
        from service.cache.in_redis import FAILURES

        try:
            return self._connection.use(command)
        except FAILURES:
            raise BusyError("The server cannot reach the store that holds its classes.", _ADVICE) from None


def _stripe(name: str) -> int:
    """Python's own hash differs between processes."""
    return zlib.crc32(name.encode()) % _STRIPES


def _unexpired(stored: bytes) -> bytes | None:
    expires, _, content = stored.partition(b"\n")
    return content if expires.isdigit() and time.time() < int(expires) else None


@contextmanager
def _across_workers(name: str) -> Iterator[None]:
    deadline = time.monotonic() + _LONGEST_WAIT
    while (held := locks.take(name)) is None:
        if time.monotonic() > deadline:
            raise BusyError("The server is busy.", _ADVICE)
        time.sleep(_GLANCE)
    try:
        yield
    finally:
        held.release()
