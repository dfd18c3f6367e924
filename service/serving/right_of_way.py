"""Long jobs make room for Epifan's own quick requests, and for nothing else.

A low priority would put them behind every other program too, and a busy machine would starve them. So they keep their
priority, but stay on half of the cores while a worker says, in memory that all forks share, that quick requests are
coming. Unlike a priority, that can be undone; and unlike a pause, it takes effect in the middle of a kernel.
"""

import mmap
import os
import struct
import threading
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

from engine.simulation.threads import core_count

_ROOM_SECONDS = 1.0  # from the start of a quick request: longer than its work, and than the gaps in a drag
_GLANCE = 0.01  # seconds between looks
_NICENESS = 2  # This leaves about two thirds of a usual share.

_room_until = memoryview(mmap.mmap(-1, struct.calcsize("d"))).cast("d")


def ask_for_room() -> None:
    """For a quick request, as it starts."""
    _room_until[0] = time.monotonic() + _ROOM_SECONDS


def give_way() -> None:
    """For the process of a long job."""
    _give_way_once(os.getpid())


def lower_priority() -> None:
    """For a job that has no core to spare, or that was spawned and so cannot hear the workers."""
    if hasattr(os, "nice"):
        os.nice(_NICENESS)


@cache
def _give_way_once(process_id: int) -> None:
    if not hasattr(os, "sched_setaffinity"):
        return
    if core_count() == 1:
        lower_priority()
    else:
        threading.Thread(target=_keep_making_room, daemon=True).start()


def _keep_making_room() -> None:
    cores = sorted(os.sched_getaffinity(0))
    half = cores[-(core_count() // 2) :]  # Every job keeps the same half, so the other is free of them all.
    while True:
        allowed = set(half if time.monotonic() < _room_until[0] else cores)
        for thread in Path("/proc/self/task").glob("*"):
            with suppress(OSError):  # The thread may have ended, or a sandbox may forbid it.
                if os.sched_getaffinity(int(thread.name)) != allowed:
                    os.sched_setaffinity(int(thread.name), allowed)
        time.sleep(_GLANCE)
