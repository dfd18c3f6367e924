"""How much work a server takes on at once. Past that it says that it is busy, rather than slowing down for all."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import cache
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from engine import progress
from engine.simulation.threads import core_count
from service.errors import BusyError
from service.runs.run import Outcome, Run
from service.serving import locks
from service.serving.isolation import apart, close_sockets
from service.serving.right_of_way import ask_for_room, give_way
from service.serving.waiting import stop_if_the_client_left
from service.serving.warm_up import load_kernels
from service.settings import whole_number

T = TypeVar("T")

HEAVY_SECONDS = 0.6
_SLOT_WAIT = 0.5  # seconds, since a job that was just given up may still hold its slot
_BUSY = "The server is busy."
_ADVICE = "Try again in a moment."
# Of light requests, in each worker. Two at once would share its interpreter, and each cost a sixth more.
RUNNING, WAITING, _LONGEST_WAIT = 1, 27, 5.0
_CROWDED = 5  # light requests at once, from which pages get rough results

_running, _following = threading.Semaphore(RUNNING), threading.Semaphore(WAITING)
_present: set[int] = set()  # the threads that run or wait with light work
_turns: WeakValueDictionary[str, Any] = WeakValueDictionary()  # a lock for each run that someone waits for
_unlimited, _in_job = threading.Event(), threading.Event()


class _OverrunError(Exception):
    pass


def begin_job() -> None:
    """For the process of a background job, which already stands apart from the server."""
    _in_job.set()
    close_sockets()


def run_unlimited() -> None:
    """For a job worker, whose own number of processes is its limit."""
    _unlimited.set()


def is_crowded() -> bool:
    return len(_present) >= _CROWDED and not _in_job.is_set()


def computed(
    run: Run[Any],
    then: Callable[[Outcome[Any]], T],
    patient: bool = False,
    light: bool = False,
    known: Callable[[], T | None] | None = None,
) -> T:
    """Of many who ask for the same run at once, one computes it and the others read it from the cache.

    `known` gives what `then` would, if someone has that already. It is asked before the wait for a turn, and after.
    """
    if known and (found := known()) is not None:
        return found

    def work() -> T:
        found = known() if known else None
        return then(run.compute()) if found is None else found

    load_kernels(run.view)
    key, seconds = run.missing_key(), 0 if light else run.seconds()
    # A lock across workers would cost a quick run a tenth more, so each worker may compute that once.
    with (_turn_at if seconds else _turn_in_this_worker)(key):
        return within_capacity(work, seconds, patient)


def within_capacity(work: Callable[[], T], seconds: float, patient: bool = False) -> T:
    """Do work that is expected to take about this long, or raise BusyError. The `patient` always join the queue."""
    if _unlimited.is_set() or (_in_job.is_set() and seconds < HEAVY_SECONDS):
        return work()
    if seconds < HEAVY_SECONDS:
        # Estimates miss, so light work has a clock too, and past it starts again as heavy.
        with suppress(_OverrunError), _light_place(patient), progress.watched_by(_clock()):
            return work()
    with _heavy_slot():
        if not _in_job.is_set():
            return apart(work)
        give_way()
        return work()


def _clock() -> Callable[[], None]:
    """It counts this thread's own time, which a busy machine does not inflate."""
    deadline = time.thread_time() + HEAVY_SECONDS

    def look() -> None:
        if time.thread_time() > deadline:
            raise _OverrunError

    return look


@contextmanager
def _light_place(patient: bool) -> Iterator[None]:
    if len(_present) >= RUNNING + WAITING and not patient:
        raise BusyError(_BUSY, _ADVICE)
    _present.add(threading.get_ident())
    try:
        with _holding(_running, _LONGEST_WAIT):
            ask_for_room()
            yield
    finally:
        _present.discard(threading.get_ident())


@contextmanager
def _holding(places: threading.Semaphore, wait: float) -> Iterator[None]:
    if not places.acquire(timeout=wait):
        raise BusyError(_BUSY, _ADVICE)
    try:
        yield
    finally:
        places.release()


def _turn_in_this_worker(key: str) -> AbstractContextManager[Any]:
    # A forked job may have copied a lock that nobody will release.
    return _turns.setdefault(key, threading.RLock()) if key and not _in_job.is_set() else nullcontext()


@contextmanager
def _turn_at(key: str) -> Iterator[None]:
    if not key:
        yield
        return
    if (lock := locks.take(key)) is None:
        # A forked job has only a stale copy of the places, and no thread of the server to spare.
        with _holding(threading.Semaphore() if _in_job.is_set() else _following, 0):
            while (lock := locks.take(key)) is None:
                progress.report(0)
                stop_if_the_client_left()
                time.sleep(0.02)
    try:
        yield
    finally:
        lock.release(for_good=True)


@cache
def heavy_slots() -> int:
    return max(whole_number("EPIFAN_HEAVY_JOBS", core_count()), 1)


@contextmanager
def _heavy_slot() -> Iterator[None]:
    deadline = time.monotonic() + _SLOT_WAIT
    while (lock := _free_slot()) is None:
        if time.monotonic() > deadline:
            raise BusyError("The server is busy with other long jobs.", "Try again in a few seconds.")
        time.sleep(0.05)
    try:
        yield
    finally:
        lock.release()


def _free_slot() -> locks.Held | None:
    for slot in range(heavy_slots()):
        if lock := locks.take(f"slot-{slot}"):
            return lock
    return None
