"""Opens rooms, lets people in, and keeps the caps.

A whole class may share one address, so an address is capped only in what a class does not do in bulk: opening rooms,
and typing wrong codes. A QR code's invitation, a seat and the teacher's key are too long to guess, so they need no such
cap, and someone who uses up a network's wrong codes locks out nobody who has one of them.
"""

import json
import secrets
import time
from dataclasses import dataclass
from functools import lru_cache

from pydantic import ValidationError

from service.rooms import codes
from service.rooms.batches import Batches, Change, as_record
from service.rooms.rates import Rate, SharedCap, WorkerCap
from service.rooms.records import Record, Records
from service.rooms.refusals import ClosedError, NoRoomError
from service.rooms.room import Activity, Room

LIFETIME = 12 * 3600  # seconds

_OPENED = "Too many classes have been started here lately. Try again in a few minutes."
_GUESSED = "Too many wrong codes have been typed here. Scan the QR code, or try again in a minute."
# In a room's lifetime one network can open 150, which is fewer than a server usually holds.
OPENINGS = Rate(30, 360, _OPENED)
ALL_OPENINGS = Rate(300, 10, _OPENED)
# A hall of 300 can mistype its way in. At ten tries a minute, finding a given room would take twelve years.
WRONG_CODES = Rate(100, 6, _GUESSED)
ALL_WRONG_CODES = Rate(1000, 0.6, _GUESSED)
# A page asks every two seconds, and a quick player makes 40 moves in a row.
REQUESTS = Rate(100, 0.2, "This page is asking too often.")

_DIRECTORY = "open"  # the record that holds when each open room expires


@dataclass(frozen=True)
class Limits:
    rooms: int
    seats: int


@dataclass(frozen=True)
class Visitor:
    """The teacher, whose secret is the room's key, or a student, whose secret is the name of her seat."""

    code: str
    secret: str
    is_teacher: bool


class Rooms:
    def __init__(self, records: Records, limits: Limits) -> None:
        self._records = records
        self._limits = limits
        self._batches = Batches(records)
        self._openings = SharedCap(records, "openings", OPENINGS, ALL_OPENINGS)
        self._wrong_codes = SharedCap(records, "wrong-codes", WRONG_CODES, ALL_WRONG_CODES)
        self._requests = WorkerCap(REQUESTS)

    def open(self, activity: Activity, network: str) -> tuple[str, Room]:
        """The new room, and its code."""
        self._openings.spend(network)
        room = Room(
            activity=activity,
            key=secrets.token_urlsafe(),
            invitation=codes.drawn(codes.INVITATION_LENGTH),
            expires=time.time() + LIFETIME,
        )
        code = self._reserve_code(room.expires)
        self._records.change(code, lambda _: as_record(room))
        return code, room

    def join(self, typed: str, seat: str, network: str) -> str:
        """Returns the code. Joining again from the same seat changes nothing."""
        code, invitation = codes.read_typed(typed)
        room = self._read(code)
        if invitation:
            if room is None or not codes.matches(invitation, room.invitation):
                raise NoRoomError("That class has ended. Scan the QR code that is on the screen now, or type its code.")
        elif room is None:
            self._wrong_codes.spend(network)
            raise NoRoomError("No class has that code. Check it against the screen.")
        elif seat not in room.seats:
            # If a right code passed the cap, a guesser would still learn from every try.
            self._wrong_codes.check(network)
        if seat not in room.seats:
            self._batches.change(code, lambda room: room.admit(seat, self._limits.seats))
        return code

    def look(self, visitor: Visitor) -> Room:
        """The room is shared with other requests, and must not be changed."""
        room = self._read(visitor.code)
        if room is None or not _knows(room, visitor):
            raise NoRoomError
        self._requests.spend(visitor.code + visitor.secret)
        return room

    def change(self, visitor: Visitor, change: Change) -> Room:
        """Returns the room as the change left it."""
        self.look(visitor)
        return self._batches.change(visitor.code, change)

    def close(self, teacher: Visitor) -> None:
        self.look(teacher)
        self._records.change(teacher.code, lambda _: None)

        def strike_out(stored: bytes | None) -> Record | None:
            listed = _still_open(stored)
            listed.pop(teacher.code, None)
            return _as_directory(listed) if listed else None

        self._records.change(_DIRECTORY, strike_out)

    def _reserve_code(self, expires: float) -> str:
        code = ""

        def enter(stored: bytes | None) -> Record:
            nonlocal code
            listed = _still_open(stored)
            if len(listed) >= self._limits.rooms:
                message = "This server holds as many classes as it may. End one, or ask for EPIFAN_ROOMS to be raised."
                raise ClosedError("rooms", message)
            while not code or code in listed:
                code = codes.drawn(codes.LENGTH)
            return _as_directory(listed | {code: expires})

        self._records.change(_DIRECTORY, enter)
        return code

    def _read(self, code: str) -> Room | None:
        stored = self._records.read(code) if codes.is_code(code) else None
        return None if stored is None else _parsed(stored)


@lru_cache(maxsize=8)
def _parsed(stored: bytes) -> Room | None:
    """Between two changes, every phone asks about the same bytes."""
    try:
        return Room.model_validate_json(stored)
    except ValidationError:  # Another version of Epifan may have written it.
        return None


def _knows(room: Room, visitor: Visitor) -> bool:
    return codes.matches(visitor.secret, room.key) if visitor.is_teacher else visitor.secret in room.seats


def _still_open(directory: bytes | None) -> dict[str, float]:
    now = time.time()
    return {code: expires for code, expires in json.loads(directory or "{}").items() if expires > now}


def _as_directory(listed: dict[str, float]) -> Record:
    return Record(json.dumps(listed).encode(), max(listed.values()))
