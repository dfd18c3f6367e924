"""Long jobs on this machine: each in a process of its own, reporting through diskcache."""

import os
import threading
from contextlib import suppress
from typing import Any

import diskcache
import psutil
from dash import DiskcacheManager

from engine.folders import cache_folder
from service.settings import JOB_LIFETIME

# SQLite must not be open across a fork, so the store and the start of a job take turns.
_turn = threading.Lock()


def _renew_turn() -> None:
    global _turn
    _turn = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_turn)


class _Store:
    """Opens the store for each use, so that a deleted folder heals. JSON, unlike pickle, cannot run when read."""

    def _use(self, method: str, *arguments: Any, **options: Any) -> Any:
        with _turn, diskcache.Cache(cache_folder("jobs"), timeout=2, disk=diskcache.JSONDisk) as store:
            if method == "set":
                store.expire()
            return getattr(store, method)(*arguments, **options)

    def get(self, key: str, default: Any = None) -> Any:
        found = self._use("get", key)
        return default if found is None else found

    def set(self, key: str, value: Any, expire: float | None = None) -> None:
        self._use("set", key, value, expire=JOB_LIFETIME)

    def delete(self, key: str) -> None:
        self._use("delete", key)


class LocalJobs(DiskcacheManager):
    def __init__(self) -> None:
        super(DiskcacheManager, self).__init__(None)
        self.handle, self.expire = _Store(), JOB_LIFETIME

    def get_or_create_signing_secret(self, generate: Any) -> Any:
        self.handle._use("add", self.SIGNING_SECRET_KEY, generate().decode())
        return self.handle.get(self.SIGNING_SECRET_KEY)

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        with _turn:
            process_id = super().call_job_fn(key, job_fn, args, context)
        return f"{process_id}@{psutil.Process(process_id).create_time()}"

    def terminate_job(self, job: str | None) -> None:
        if process := self._process(job):
            with suppress(psutil.Error):
                process.kill()

    def job_running(self, job: str) -> bool:
        return self._process(job) is not None

    @staticmethod
    def _process(job: str | None) -> psutil.Process | None:
        """The time of its birth tells a job from a later process with the same id."""
        with suppress(psutil.Error, ValueError):
            process_id, born = str(job).split("@")
            process = psutil.Process(int(process_id))
            if abs(process.create_time() - float(born)) < 1.5 and process.status() != psutil.STATUS_ZOMBIE:
                return process
        return None
