"""Long jobs on Celery workers, which several machines share when EPIFAN_REDIS_URL is set.

The queue holds only a job's name. Its request, which may hold a user's counts, lies under a key that expires unless its
page keeps asking, and the worker stops when that key is gone.
"""

import json
import os
import ssl
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import psutil
from dash import CeleryManager

from engine import progress
from service.cache.in_redis import Connection
from service.errors import BusyError
from service.serving.capacity import run_unlimited
from service.serving.waiting import end_with
from service.settings import JOB_PATIENCE

_MOST_QUEUED = 20
_QUEUE = "epifan"
_HUNG_SECONDS = 3600  # It is wall time, so it leaves the longest job room for a very busy machine.


def _request_key(key: str) -> str:
    return f"epifan:request:{key}"


class RedisJobs(CeleryManager):
    def __init__(self, url: str) -> None:
        import celery  # after `Connection`, whose module says how to install the extra

        self._connection, queue = Connection(url), celery.Celery("epifan", broker=url, backend=url)
        once = {"max_retries": 1, "interval_start": 0}
        queue.conf.update(
            task_default_queue=_QUEUE,
            result_expires=JOB_PATIENCE,
            task_time_limit=_HUNG_SECONDS,
            task_publish_retry_policy=once,
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
            broker_transport_options={"socket_connect_timeout": 1, "socket_timeout": 5},
            result_backend_transport_options={"retry_policy": once},
            redis_socket_timeout=5,
            redis_socket_connect_timeout=1,
            worker_prefetch_multiplier=1,
        )
        if url.startswith("rediss:") and "ssl_cert_reqs" not in url:
            checked = {"ssl_cert_reqs": ssl.CERT_REQUIRED}
            queue.conf.update(broker_use_ssl=checked, redis_backend_use_ssl=checked)
        super().__init__(queue)

    def get_or_create_signing_secret(self, generate: Any) -> Any:
        self._connection.use(lambda store: store.setnx("epifan:secret", generate()))
        return self._connection.use(lambda store: store.get("epifan:secret"))

    def make_job_fn(self, fn: Callable[..., Any], progress_outputs: Any, key: Any = None) -> Any:
        def while_wanted(set_progress: Any, name: str) -> Any:
            if (request := self._connection.use(lambda store: store.get(name))) is None:
                return None
            with progress.watched_by(self._watcher(name)):
                return fn(set_progress, *json.loads(request))

        return super().make_job_fn(while_wanted, progress_outputs, key)

    def _watcher(self, name: str) -> Callable[[], None]:
        looked = time.monotonic()

        def look() -> None:
            nonlocal looked
            if time.monotonic() - looked > 0.2:
                looked = time.monotonic()
                if not self._connection.use(lambda store: store.exists(name)):
                    raise BusyError("Nobody waits for this job.")

        return look

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> Any:
        """If it raises, the page asks the web server instead, which has limits of its own."""
        if self._connection.use(lambda store: store.llen(_QUEUE)) >= _MOST_QUEUED:
            raise ConnectionError("the queue is full")
        self._connection.use(lambda store: store.set(_request_key(key), json.dumps(list(args)), ex=JOB_PATIENCE))
        # The context's cookies and headers are of no use to a job, and do not belong in the queue.
        return job_fn.apply_async((key, self._make_progress_key(key), [_request_key(key)], {}), task_id=key).task_id

    def get_progress(self, key: str) -> Any:
        self._connection.use(lambda store: store.expire(_request_key(key), JOB_PATIENCE))
        return super().get_progress(key)

    def terminate_job(self, job: str | None) -> None:
        if job is not None:
            self._connection.use(lambda store: store.delete(_request_key(job), job))

    def work(self, processes: int) -> None:
        from celery import signals

        parent = os.getpid()

        def stop_at_once(**_: Any) -> None:
            """Celery would wait for the jobs in hand. Their pages turn to the web server instead."""
            for child in psutil.Process().children(recursive=True):
                with suppress(psutil.Error):
                    child.kill()
            os._exit(0)

        signals.worker_shutting_down.connect(stop_at_once, weak=False)
        signals.worker_process_init.connect(lambda **_: end_with(parent), weak=False)
        run_unlimited()
        self.handle.worker_main(
            ["--quiet", "worker", f"--concurrency={processes}", "--without-mingle", "--without-gossip"]
        )
