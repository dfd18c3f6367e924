"""Long jobs wait for Epifan's own quick requests, and for nothing else.

A low priority would put them behind every other program too, and a busy machine would starve them. So they keep their
priority, and pause between blocks of work while a worker says, in memory that all forks share, that it is computing.
"""

import mmap
import os
import struct
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from engine import progress

_SIGNS = 61  # A worker's id picks its sign. Two that share one only let a job go on a little early.
_LONGEST_TURN = 1.0  # seconds that a sign holds, in case its worker is killed
_SENDING = 0.01  # seconds after a request's work, in which its reply is packed and drawn
_MOST_WAIT_PER_WORK = 3  # So a job keeps a quarter of its speed, however many requests come.
_GLANCE = 0.002  # seconds between looks
_LONGEST_CREDIT = 0.1  # seconds of waiting that a thread may save up, which is several quick requests' worth
_NICENESS = 2  # This leaves about two thirds of a usual share.

_busy_until = memoryview(mmap.mmap(-1, _SIGNS * struct.calcsize("d"))).cast("d")


class _Account(threading.local):
    """Of one thread: how long it has worked, and how long it may still be kept waiting for that."""

    worked = 0.0
    credit = 0.0


_account = _Account()


@contextmanager
def going_first() -> Iterator[None]:
    sign = os.getpid() % _SIGNS
    _busy_until[sign] = time.monotonic() + _LONGEST_TURN
    try:
        yield
    finally:
        _busy_until[sign] = time.monotonic() + _SENDING


def give_way() -> None:
    """For the process of a long job."""
    progress.pause_with(_wait_for_quick_requests)


def lower_priority() -> None:
    """For a spawned job, which shares no memory with the workers and so cannot see their signs."""
    if hasattr(os, "nice"):
        os.nice(_NICENESS)


def _wait_for_quick_requests() -> None:
    worked = time.thread_time()
    earned = _MOST_WAIT_PER_WORK * (worked - _account.worked)
    _account.credit = min(_account.credit, _LONGEST_CREDIT) + earned
    while _account.credit > 0 and time.monotonic() < max(_busy_until):
        began = time.monotonic()
        time.sleep(_GLANCE)
        _account.credit -= time.monotonic() - began
    _account.worked = time.thread_time()
