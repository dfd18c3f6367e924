"""Long jobs wait for Epifan's quick requests, and for no other program."""

import os
import sys
import threading

import pytest

from engine import progress
from engine.simulation.threads import share_blocks
from service.serving import capacity, right_of_way


class Clock:
    """Time that passes only by work and by sleep."""

    def __init__(self):
        self.worked = 0.0
        self.slept = 0.0

    def thread_time(self):
        return self.worked

    def monotonic(self):
        return self.worked + self.slept

    def sleep(self, seconds):
        self.slept += seconds


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(right_of_way, "time", clock := Clock())
    monkeypatch.setattr(right_of_way, "_account", right_of_way._Account())
    monkeypatch.setattr(right_of_way, "_busy_until", [0.0] * right_of_way._SIGNS)
    monkeypatch.setattr(progress, "_pauses", [])
    right_of_way.give_way()
    return clock


def work_a_little(clock):
    clock.worked += 0.01
    progress.check()


def test_a_job_waits_only_while_a_quick_request_runs(clock):
    work_a_little(clock)
    assert clock.slept == 0
    with right_of_way.going_first():
        work_a_little(clock)
    waited = clock.slept
    assert waited > 0
    work_a_little(clock)
    assert clock.slept == pytest.approx(waited)


def test_endless_quick_requests_leave_a_job_a_quarter_of_its_speed(clock):
    for _ in range(100):
        with right_of_way.going_first():
            work_a_little(clock)
    assert clock.slept == pytest.approx(3 * clock.worked, rel=0.01)


def test_every_thread_of_a_job_can_be_kept_waiting(monkeypatch):
    paused = set()
    monkeypatch.setattr(progress, "_pauses", [lambda: paused.add(threading.get_ident())])
    both = threading.Barrier(2)
    share_blocks(lambda blocks: [both.wait() for _ in blocks], paths=2, threads=2, block=1)
    assert len(paused) == 2


@pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked only on Linux")
def test_a_job_keeps_its_priority_and_sees_the_workers_signs():
    def priority():
        return os.nice(0), os.sched_getscheduler(0)

    def set_a_sign():
        with right_of_way.going_first():
            return os.getpid()

    assert capacity.within_capacity(priority, 60) == priority()
    before = list(right_of_way._busy_until)
    assert capacity.within_capacity(set_a_sign, 60) != os.getpid()
    assert list(right_of_way._busy_until) != before
