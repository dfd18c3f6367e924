"""How much work a server takes on at once. Past that it says that it is busy, rather than slowing down for all."""

import json
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any, TypeVar

from filelock import FileLock, Timeout
from flask import Flask

from engine.folders import cache_folder
from engine.simulation.threads import core_count
from service.errors import RETRY_AFTER, BusyError, as_reply
from service.serving.isolation import apart, close_sockets, give_way
from service.settings import whole_number

T = TypeVar("T")

HEAVY_SECONDS = 0.6
_BUSY = "The server is busy. Try again in a moment."
_RUNNING, _WAITING, _LONGEST_WAIT = 2, 12, 3.0

_running, _admitted = threading.Semaphore(_RUNNING), threading.Semaphore(_RUNNING + _WAITING)


_unlimited, _in_job = threading.Event(), threading.Event()


def begin_job() -> None:
    """For the process of a background job, which already stands apart from the server."""
    if not _unlimited.is_set():
        _in_job.set()
        close_sockets()


def run_unlimited() -> None:
    """For a job worker, whose own number of processes is its limit."""
    _unlimited.set()


def within_capacity(work: Callable[[], T], seconds: float) -> T:
    """Do work that is expected to take about this long, or raise BusyError."""
    if _unlimited.is_set():
        return work()
    if seconds >= HEAVY_SECONDS:
        with _heavy_slot():
            if not _in_job.is_set():
                return apart(work, seconds)
            give_way(seconds)
            return work()
    if _in_job.is_set():
        return work()  # the places below were copied as they stood at the fork
    with _holding(_admitted, 0), _holding(_running, _LONGEST_WAIT):
        return work()


def shed_load(server: Flask) -> None:
    """Under a flood, even routing each request would take the time that the admitted ones need."""
    inner, body = server.wsgi_app, json.dumps(as_reply(BusyError(_BUSY))).encode()
    headers = {"Content-Type": "application/json", "Content-Length": str(len(body)), "Retry-After": RETRY_AFTER}

    def application(environ: dict[str, Any], start_response: Any) -> Any:
        path = environ["PATH_INFO"]
        if path.startswith("/_epifan/show/") or (path.startswith("/api/v1/") and environ["REQUEST_METHOD"] == "GET"):
            if not _admitted.acquire(blocking=False):
                environ["wsgi.input"].read(min(int(environ.get("CONTENT_LENGTH") or 0), 1_000_000))
                start_response("503 Service Unavailable", list(headers.items()))
                return [body]
            _admitted.release()
        return inner(environ, start_response)

    server.wsgi_app = application  # type: ignore[method-assign]


@contextmanager
def _holding(places: threading.Semaphore, wait: float) -> Iterator[None]:
    if not places.acquire(timeout=wait):
        raise BusyError(_BUSY)
    try:
        yield
    finally:
        places.release()


@cache
def heavy_slots() -> int:
    return max(whole_number("EPIFAN_HEAVY_JOBS", core_count()), 1)


@contextmanager
def _heavy_slot() -> Iterator[None]:
    """File locks hold across workers, and free themselves when their process is killed."""
    folder, deadline = cache_folder("locks"), time.monotonic() + 0.3  # a job that was just cancelled may still hold one
    while time.monotonic() < deadline:
        for slot in range(heavy_slots()):
            lock = FileLock(folder / str(slot), blocking=False)
            try:
                lock.acquire()
            except Timeout:
                continue
            except OSError:
                pass  # a broken folder must not stop the work
            try:
                yield
                return
            finally:
                with suppress(OSError):
                    lock.release()
        time.sleep(0.05)
    raise BusyError("The server is busy with other long jobs. Try again in a few seconds.")
