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

from engine.folders import cache_folder
from service.serving import isolation, warm_up
from service.serving.waiting import end_with, is_alive
from service.settings import JOB_PATIENCE

Job = Callable[..., Any]


class _Files:
    """Of one job. JSON, unlike pickle, cannot run when read."""

    def __init__(self, name: str) -> None:
        self.name, self.folder = name, cache_folder("jobs")

    @classmethod
    def of(cls, key: str) -> "_Files":
        return cls(hashlib.sha256(key.encode()).hexdigest()[:32])

    def path(self, part: str) -> Path:
        return self.folder / f"{self.name}.{part}"

    def write(self, part: str, value: Any) -> None:
        self.path("partial").write_text(json.dumps(value), encoding="utf-8")
        with suppress(PermissionError):  # on Windows, while the old progress is being read
            self.path("partial").replace(self.path(part))

    def read(self, part: str) -> Any:
        with suppress(OSError, ValueError):
            return json.loads(self.path(part).read_text(encoding="utf-8"))
        return None

    def is_forgotten(self) -> bool:
        with suppress(OSError):
            return time.time() - self.path("wanted").stat().st_mtime > JOB_PATIENCE
        return True

    def delete(self) -> None:
        for part in ("wanted", "partial", "progress", "reply"):
            with suppress(OSError):
                self.path(part).unlink()


def _run(job: Job, name: str, arguments: list[Any], parent: int, spawned: bool) -> None:
    files, stopped = _Files(name), threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stopped.set())
    end_with(parent, lambda: stopped.is_set() or files.is_forgotten(), files.delete)
    if spawned:
        warm_up.put_off()
        importlib.import_module("app")  # by name, since the service may not import the layers above it
    files.write("reply", job(lambda shares: files.write("progress", shares), *arguments))
    while True:
        time.sleep(1)


class LocalJobs(BaseBackgroundCallbackManager):
    def __init__(self) -> None:
        super().__init__(None)
        for path in cache_folder("jobs").glob("*.*"):  # what a crash of the machine has left
            if (files := _Files(path.name.partition(".")[0])).is_forgotten():
                with suppress(OSError):
                    path.unlink()
                files.delete()

    def get_or_create_signing_secret(self, generate: Callable[[], bytes]) -> bytes:
        path = cache_folder("jobs") / "secret"
        with suppress(FileExistsError), path.open("xb") as file:
            file.write(generate())
        return path.read_bytes() or generate()

    def make_job_fn(self, fn: Job, progress: Any, key: Any = None) -> Job:
        return fn

    def call_job_fn(self, key: str, job_fn: Job, args: Any, context: Any) -> str:
        files, forks = _Files.of(key), isolation.FORKS
        files.path("wanted").touch()
        start: Any = multiprocessing.get_context("fork" if forks else "spawn")
        process = start.Process(target=_run, args=(job_fn, files.name, list(args), os.getpid(), not forks), daemon=True)
        process.start()
        return f"{process.pid}@{psutil.Process(process.pid).create_time()}@{files.name}"

    def get_progress(self, key: str) -> Any:
        files = _Files.of(key)
        with suppress(OSError):
            os.utime(files.path("wanted"))
        return files.read("progress")

    def result_ready(self, key: str) -> bool:
        return _Files.of(key).path("reply").exists()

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
