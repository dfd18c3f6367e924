"""What the routes of rooms share. Secrets travel in a request's body, so that no log of addresses holds them."""

import hashlib
import ipaddress
from typing import Annotated, TypeVar

from flask import Flask, Response, current_app, jsonify, request
from pydantic import BaseModel, Field, ValidationError

from service.errors import InputError
from service.rooms.records import FileRecords, Records, RedisRecords
from service.rooms.refusals import NoRoomError
from service.rooms.room import Activity
from service.rooms.rooms import LIFETIME, Limits, Rooms, Visitor
from service.settings import most_rooms, redis_url, whole_number

Body = TypeVar("Body", bound=BaseModel)

_EXTENSION = "epifan-rooms"
_IPV6_NETWORK_BITS = 64  # One household has all the addresses that share this many.


class FromStudent(BaseModel):
    code: Annotated[str, Field(max_length=100)]
    seat: Annotated[str, Field(pattern=r"^[0-9a-f]{32}$")]

    @property
    def visitor(self) -> Visitor:
        return Visitor(self.code, self.seat, is_teacher=False)


class FromTeacher(BaseModel):
    code: str
    key: str

    @property
    def visitor(self) -> Visitor:
        return Visitor(self.code, self.key, is_teacher=True)


def attach_rooms(server: Flask) -> None:
    files = FileRecords()
    files.keep_sweeping()  # Rooms from before a change of the settings must go too.
    records: Records = RedisRecords(redis_url()) if redis_url() else files
    limits = Limits(rooms=most_rooms(), seats=whole_number("EPIFAN_ROOM_SIZE", 500))
    server.extensions[_EXTENSION] = Rooms(records, limits) if limits.rooms else None
    server.config["EPIFAN_PROXIES"] = whole_number("EPIFAN_PROXIES", 0)


def rooms() -> Rooms:
    attached: Rooms | None = current_app.extensions[_EXTENSION]
    if attached is None:
        raise NoRoomError("Classes are turned off on this server. Whoever runs it can turn them on with EPIFAN_ROOMS.")
    return attached


def posted(kind: type[Body]) -> Body:
    try:
        return kind.model_validate_json(request.get_data() if request.is_json else b"")
    except ValidationError as error:
        place = error.errors()[0]["loc"]
        key = str(place[0]) if place else "body"
        raise InputError(key, f"The request's {key} is missing or cannot be used. Reload the page.") from None


def opened(activity: Activity) -> Response:
    """Opens a room, and replies with what the teacher's page keeps."""
    code, room = rooms().open(activity, network())
    return jsonify(code=code, key=room.key, invitation=room.invitation, seconds=LIFETIME)


def network() -> str:
    """A short digest of where the request comes from."""
    proxies = current_app.config["EPIFAN_PROXIES"]
    address = request.remote_addr or ""
    if 0 < proxies <= len(request.access_route):
        # Each proxy adds the address that it heard from. Whatever stands before those is the client's own claim.
        address = request.access_route[-proxies]
    return hashlib.sha256(_network_of(address).encode()).hexdigest()[:12]


def _network_of(text: str) -> str:
    try:
        address = ipaddress.ip_address(text)
    except ValueError:
        return ""
    if isinstance(address, ipaddress.IPv4Address):
        return str(address)
    return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), _IPV6_NETWORK_BITS), strict=False))
