"""Where Dash's background callbacks run, and how they report their progress."""

import os
import secrets
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from typing import Any

from engine.progress import reporting_to
from service.serving.local_jobs import LocalJobs
from service.settings import redis_url


def telling(set_progress: Callable[[list[float]], None]) -> AbstractContextManager[None]:
    """Pass the engine's progress on to Dash, a few times a second and never backwards."""
    told, furthest = 0.0, 0.0

    def tell(share: float) -> None:
        nonlocal told, furthest
        furthest = max(furthest, share)
        if time.monotonic() - told > 0.2:
            told = time.monotonic()
            set_progress([furthest])

    return reporting_to(tell)


def job_manager() -> Any:
    if url := redis_url():
        from service.serving.redis_jobs import RedisJobs  # its libraries are an extra

        return RedisJobs(url)
    return LocalJobs()


def signing_secret(manager: Any) -> str | bytes:
    """Dash signs a job's handle, and any worker may be asked about it. So it is settled before the workers fork."""
    with suppress(Exception):
        return os.environ.get("EPIFAN_SECRET") or manager.get_or_create_signing_secret(
            lambda: secrets.token_hex().encode()
        )
    return secrets.token_hex()
