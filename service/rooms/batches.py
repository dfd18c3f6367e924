"""Writes together all the changes that are waiting for one room.

Each write locks, reads and rewrites the whole room. When a hall votes at once, a worker does that once for dozens.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import NamedTuple
from weakref import WeakValueDictionary

from service.errors import InputError
from service.rooms.records import Record, Records
from service.rooms.refusals import NoRoomError
from service.rooms.room import Room

Change = Callable[[Room], None]  # One that refuses must do so before it changes anything.


class _Waiting(NamedTuple):
    change: Change
    outcome: Future[Room]


class _Queue:
    def __init__(self) -> None:
        self.waiting: list[_Waiting] = []
        self.turn = threading.Lock()


class Batches:
    def __init__(self, records: Records) -> None:
        self._records = records
        self._queues: WeakValueDictionary[str, _Queue] = WeakValueDictionary()
        self._lock = threading.Lock()

    def change(self, code: str, change: Change) -> Room:
        """Returns the room once the change is stored. It is shared with other requests, and must not be changed."""
        own = _Waiting(change, Future())
        with self._lock:
            queue = self._queues.setdefault(code, _Queue())
            queue.waiting.append(own)
        with queue.turn:
            if not own.outcome.done():
                with self._lock:
                    batch = queue.waiting
                    queue.waiting = []
                self._settle(code, batch)
        return own.outcome.result()

    def _settle(self, code: str, batch: list[_Waiting]) -> None:
        outcomes: list[Room | Exception] = []

        def changed(stored: bytes | None) -> Record:
            nonlocal outcomes
            if stored is None:
                raise NoRoomError
            room = Room.model_validate_json(stored)
            room.revision += 1
            outcomes = [_tried(waiting.change, room) for waiting in batch]
            return as_record(room)

        try:
            self._records.change(code, changed)
        except Exception as error:  # Nothing was stored, and every request must hear so.
            outcomes = [error] * len(batch)
        for waiting, outcome in zip(batch, outcomes, strict=True):
            if isinstance(outcome, Room):
                waiting.outcome.set_result(outcome)
            else:
                waiting.outcome.set_exception(outcome)


def as_record(room: Room) -> Record:
    return Record(room.model_dump_json(exclude_defaults=True).encode(), room.expires)


def _tried(change: Change, room: Room) -> Room | InputError:
    try:
        change(room)
    except InputError as refusal:
        return refusal
    return room
