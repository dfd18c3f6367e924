import os
import shutil
from dataclasses import replace

import numpy as np
import pytest
from flask import Flask

from engine.storage.folders import MARKER
from service.cache.in_files import FileCache
from service.cache.results import attach_cache, cached_result
from service.views import VIEWS


@pytest.fixture
def cached(lone_cache):
    """A function that asks a fresh cache for a result, and counts in `runs` how often one was computed."""
    server = Flask("test")
    attach_cache(server)

    def compute(scenario):
        cached.runs += 1
        return VIEWS["spread"].compute(scenario)

    def cached(**keys):
        view = replace(VIEWS["spread"], compute=compute)
        with server.app_context():
            return cached_result(view, view.scenario.parse({"paths": 50} | keys))

    cached.runs, cached.folder = 0, lone_cache / "results"
    return cached


def test_a_result_is_computed_once_and_kept_private(cached):
    first, second = cached(), cached(cap=1.7)  # cap does not apply to this driver
    assert cached.runs == 1
    assert second.summary == first.summary
    assert all(np.array_equal(second.series[name], values) for name, values in first.series.items())
    assert cached(seed=2).summary != first.summary
    assert os.name == "nt" or cached.folder.stat().st_mode & 0o777 == 0o700


def corrupt(folder):
    for entry in folder.glob("*.result"):
        entry.write_bytes(entry.read_bytes()[:-9] + b"corrupted")


def block(folder):
    shutil.rmtree(folder)
    folder.write_text("a file where the folder was")


@pytest.mark.parametrize("damage", [corrupt, shutil.rmtree, block])
def test_a_broken_cache_only_costs_time(cached, damage):
    expected = cached().summary
    damage(cached.folder)
    assert cached().summary == expected
    assert cached.runs == 2


def test_a_full_disk_only_costs_time_and_leaves_no_litter(cached, monkeypatch):
    def full(descriptor, mode):
        os.close(descriptor)
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fdopen", full)
    assert cached().summary == cached().summary
    assert [path.name for path in cached.folder.iterdir()] == [MARKER]


def test_the_cache_stays_within_its_size_and_keeps_what_is_used(lone_cache):
    cache = FileCache(200_000)
    folder = lone_cache / "results"
    for number in range(100):
        cache.set(str(number), bytes(10_000))
        os.utime(folder / f"{number}.result", (number, number))
        assert cache.get("0")
        assert sum(entry.stat().st_size for entry in folder.iterdir()) <= 200_000
    assert cache.get("1") is None
