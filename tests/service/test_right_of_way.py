"""Long jobs make room for Epifan's quick requests, and for no other program."""

import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from multiprocessing import Event

import pytest

from engine.simulation.threads import core_count
from service.serving import capacity, right_of_way
from tests.patience import HUNG_SECONDS, eventually

pytestmark = pytest.mark.skipif(sys.platform != "linux" or core_count() < 2, reason="they need Linux and two cores")
LONG = 60  # seconds that a job is said to take


def test_a_job_keeps_its_priority():
    def priority():
        return os.nice(0), os.sched_getscheduler(0)

    assert capacity.within_capacity(priority, LONG) == priority()


def test_a_job_keeps_to_half_the_cores_only_while_quick_requests_come():
    every_core = os.sched_getaffinity(0)
    began = Event()
    made_room = Event()

    def job():
        """Its helper thread is there before any request, as a job's are."""
        with ThreadPoolExecutor(1) as pool:
            threads = [threading.get_native_id(), pool.submit(threading.get_native_id).result()]
            eventually(lambda: all(os.sched_getaffinity(thread) == every_core for thread in threads))
            began.set()
            eventually(lambda: all(len(os.sched_getaffinity(thread)) == core_count() // 2 for thread in threads))
            made_room.set()
            return eventually(lambda: all(os.sched_getaffinity(thread) == every_core for thread in threads))

    with ThreadPoolExecutor(1) as pool:
        ended = pool.submit(capacity.within_capacity, job, LONG)
        assert began.wait(HUNG_SECONDS)
        eventually(lambda: capacity.within_capacity(made_room.is_set, 0))
        assert ended.result()
    assert os.sched_getaffinity(0) == every_core


def test_on_one_core_a_job_takes_a_slightly_smaller_share(monkeypatch):
    monkeypatch.setattr(right_of_way, "core_count", lambda: 1)
    assert capacity.within_capacity(lambda: os.nice(0), LONG) == min(os.nice(0) + 2, 19)
