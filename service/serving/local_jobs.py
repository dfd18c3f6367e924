"""Long jobs on this machine: each in a process of its own, which reports through small private files.

The process stays until its reply is fetched or its page falls silent, and takes its files with it. So a user's counts
never lie on disk with nobody to delete them.
"""

import hashlib
import importlib
import json
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
from dash.background_callback.managers import BaseBackgroundCallbackManager

from engine.storage.stamps import delete_own
from engine.storage.store import Store
from service.serving import isolation, locks, warm_up
from service.serving.right_of_way import lower_priority
from service.serving.waiting import end_with, is_alive
from service.settings import JOB_PATIENCE

Job = Callable[..., Any]

_SECRET = "secret"
_store = Store("jobs")


class _Files:
    """Of one job. JSON, unlike pickle, cannot run when read."""

    def __init__(self, name: str) -> None:
        self.name = name

    @classmethod
    def of(cls, key: str) -> "_Files":
        return cls(hashlib.sha256(key.encode()).hexdigest()[:32])

    @classmethod
    def holding(cls, file_name: str) -> "_Files":
        """A file that was cut off while it was written has more before the job's name."""
        return cls(Path(file_name).stem.rpartition(".")[2])

    def write(self, part: str, value: Any) -> None:
        _store.write(f"{self.name}.{part}", json.dumps(value).encode())

    def read(self, part: str) -> Any:
        with suppress(ValueError):
            return json.loads(_store.read(f"{self.name}.{part}") or b"")
        return None

    def has(self, part: str) -> bool:
        return _store.find(f"{self.name}.{part}") is not None

    def keep_wanted(self) -> None:
        _store.touch(f"{self.name}.wanted")

    def is_forgotten(self) -> bool:
        return _store.idle_seconds(f"{self.name}.wanted") > JOB_PATIENCE

    def delete(self) -> None:
        for entry in _store.entries():
            if entry.name != _SECRET and _Files.holding(entry.name).name == self.name:
                delete_own(Path(entry.path))


def _run(job: Job, name: str, arguments: list[Any], parent: int, spawned: bool) -> None:
    files, stopped = _Files(name), threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stopped.set())
    end_with(parent, lambda: stopped.is_set() or files.is_forgotten(), files.delete)
    if spawned:
        lower_priority()
        warm_up.put_off()
        importlib.import_module("app")  # by name, since the service may not import the layers above it

    def tell(shares: list[float]) -> None:
        with suppress(OSError):  # The work is of use without its progress bar.
            files.write("progress", shares)

    try:
        files.write("reply", job(tell, *arguments))
        while True:
            time.sleep(1)
    finally:
        files.delete()  # Its page finds the job lost, and asks the server itself.


class LocalJobs(BaseBackgroundCallbackManager):
    def __init__(self) -> None:
        super().__init__(None)
        for entry in _store.entries():  # what a crash of the machine has left
            if entry.name != _SECRET and _Files.holding(entry.name).is_forgotten():
                delete_own(Path(entry.path))

    def get_or_create_signing_secret(self, generate: Callable[[], bytes]) -> bytes:
        with locks.waited_for(_SECRET):
            if not (secret := _store.read(_SECRET)):
                secret = generate()
                _store.write(_SECRET, secret)
        return secret

    def make_job_fn(self, fn: Job, progress: Any, key: Any = None) -> Job:
        return fn

    def call_job_fn(self, key: str, job_fn: Job, args: Any, context: Any) -> str:
        files, forks = _Files.of(key), isolation.FORKS
        files.write("wanted", True)
        start: Any = multiprocessing.get_context("fork" if forks else "spawn")
        process = start.Process(target=_run, args=(job_fn, files.name, list(args), os.getpid(), not forks), daemon=True)
        process.start()
        return f"{process.pid}@{psutil.Process(process.pid).create_time()}@{files.name}"

    def get_progress(self, key: str) -> Any:
        files = _Files.of(key)
        files.keep_wanted()
        return files.read("progress")

    def result_ready(self, key: str) -> bool:
        return _Files.of(key).has("reply")

    def get_result(self, key: str, job: str | None) -> Any:
        if (reply := _Files.of(key).read("reply")) is None:
            return self.UNDEFINED
        self.terminate_job(job)
        return reply

    def get_updated_props(self, key: str) -> dict[str, Any]:
        return {}

    def terminate_job(self, job: str | None) -> None:
        if process := self._process(job):
            with suppress(psutil.Error):
                process.kill()
        if (name := str(job).rpartition("@")[2]).isalnum():
            _Files(name).delete()

    def job_running(self, job: str) -> bool:
        return self._process(job) is not None

    @staticmethod
    def _process(job: str | None) -> psutil.Process | None:
        """The time of its birth tells a job from a later process with the same id."""
        multiprocessing.active_children()  # which buries those that have ended
        with suppress(psutil.Error, ValueError):
            process_id, born, _ = str(job).split("@")
            process = psutil.Process(int(process_id))
            if abs(process.create_time() - float(born)) < 1.5 and is_alive(process):
                return process
        return None
