"""What several machines share when EPIFAN_REDIS_URL is set: results in Redis, and long jobs on Celery workers."""

import time
from collections.abc import Callable
from typing import Any

from dash import CeleryManager
from flask import Flask
from flask_caching.backends.base import BaseCache

from service.capacity import run_unlimited
from service.jobs import JOB_LIFETIME

try:
    import celery
    import redis
    from redis.backoff import NoBackoff
    from redis.retry import Retry
except ImportError:
    raise SystemExit("epifan: EPIFAN_REDIS_URL needs the redis extra. Run: pip install 'epifan[redis]'") from None

_PATIENCE, _REST, _RESULT_LIFETIME = 0.3, 3.0, 7 * 86_400  # seconds
_MOST_QUEUED = 20
_QUEUE = "epifan"


class _Connection:
    """After a failure Redis is left alone for a while, so that a silent one costs one wait and not one a request."""

    def __init__(self, url: str) -> None:
        try:
            self._redis = redis.Redis.from_url(
                url, socket_timeout=_PATIENCE, socket_connect_timeout=_PATIENCE, retry=Retry(NoBackoff(), 1)
            )
        except ValueError:
            raise SystemExit("epifan: EPIFAN_REDIS_URL must look like redis://host:6379/0.") from None
        self._resting_until = 0.0

    def use(self, command: Callable[[Any], Any]) -> Any:
        if time.monotonic() < self._resting_until:
            raise ConnectionError("Redis failed a moment ago")
        try:
            return command(self._redis)
        except redis.RedisError:
            self._resting_until = time.monotonic() + _REST
            raise


class RedisCache(BaseCache):
    """The stock backend unpickles what it finds. This one stores bytes as they are."""

    def __init__(self, url: str) -> None:
        super().__init__()
        self._connection = _Connection(url)

    @classmethod
    def factory(cls, app: Flask, config: dict[str, Any], args: list[Any], kwargs: dict[str, Any]) -> "RedisCache":
        return cls(config["CACHE_REDIS_URL"])

    def get(self, key: str) -> bytes | None:
        return self._connection.use(lambda store: store.get(f"epifan:result:{key}"))

    def set(self, key: str, value: bytes, timeout: Any = None) -> bool:
        return self._connection.use(lambda store: store.set(f"epifan:result:{key}", value, ex=_RESULT_LIFETIME))


class SharedJobs(CeleryManager):
    def __init__(self, url: str) -> None:
        self._connection, queue = _Connection(url), celery.Celery("epifan", broker=url, backend=url)
        once = {"max_retries": 1, "interval_start": 0}
        queue.conf.update(
            task_default_queue=_QUEUE,
            result_expires=JOB_LIFETIME,
            task_time_limit=600,
            task_publish_retry_policy=once,
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
            broker_transport_options={"socket_connect_timeout": 1, "socket_timeout": 5},
            result_backend_transport_options={"retry_policy": once},
            redis_socket_timeout=5,
            redis_socket_connect_timeout=1,
            worker_prefetch_multiplier=1,
        )
        super().__init__(queue)

    def get_or_create_signing_secret(self, generate: Any) -> Any:
        self._connection.use(lambda store: store.setnx("epifan:secret", generate()))
        return self._connection.use(lambda store: store.get("epifan:secret"))

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> Any:
        """If it raises, the page asks the web server instead, which has limits of its own."""
        if self._connection.use(lambda store: store.llen(_QUEUE)) >= _MOST_QUEUED:
            raise ConnectionError("the queue is full")
        # The context's cookies and headers are of no use to a job, and do not belong in the queue.
        arguments: tuple[Any, ...] = key, self._make_progress_key(key), args, {}
        return job_fn.apply_async(arguments, expires=JOB_LIFETIME, argsrepr="(…)").task_id

    def terminate_job(self, job: str | None) -> None:
        if job is not None and self._connection.use(lambda store: store.ping()) and self.job_running(job):
            super().terminate_job(job)

    def work(self, processes: int) -> None:
        run_unlimited()
        self.handle.worker_main(
            ["--quiet", "worker", f"--concurrency={processes}", "--without-mingle", "--without-gossip"]
        )
