"""Long jobs on Celery workers, which several machines share when EPIFAN_REDIS_URL is set."""

from typing import Any

from dash import CeleryManager

from service.cache.in_redis import Connection
from service.serving.capacity import run_unlimited
from service.settings import JOB_LIFETIME

_MOST_QUEUED = 20
_QUEUE = "epifan"


class RedisJobs(CeleryManager):
    def __init__(self, url: str) -> None:
        import celery  # after `Connection`, whose module says how to install the extra

        self._connection, queue = Connection(url), celery.Celery("epifan", broker=url, backend=url)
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
