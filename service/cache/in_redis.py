"""Results in Redis, which several machines share when EPIFAN_REDIS_URL is set."""

import time
from collections.abc import Callable
from typing import Any

from flask import Flask
from flask_caching.backends.base import BaseCache

try:
    import redis
    from redis import RedisError
    from redis.backoff import NoBackoff
    from redis.retry import Retry
except ImportError:
    raise SystemExit("epifan: EPIFAN_REDIS_URL needs the redis extra. Run: pip install 'epifan[redis]'") from None

_PATIENCE, _REST, _RESULT_LIFETIME = 0.3, 3.0, 7 * 86_400  # seconds
FAILURES = (RedisError, ConnectionError)  # what `Connection.use` raises


class Connection:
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
        except RedisError:
            self._resting_until = time.monotonic() + _REST
            raise


class RedisCache(BaseCache):
    """The stock backend unpickles what it finds. This one stores bytes as they are."""

    def __init__(self, url: str) -> None:
        super().__init__()
        self._connection = Connection(url)

    @classmethod
    def factory(cls, app: Flask, config: dict[str, Any], args: list[Any], kwargs: dict[str, Any]) -> "RedisCache":
        return cls(config["CACHE_REDIS_URL"])

    def get(self, key: str) -> bytes | None:
        return self._connection.use(lambda store: store.get(f"epifan:result:{key}"))

    def has(self, key: str) -> bool:
        return bool(self._connection.use(lambda store: store.exists(f"epifan:result:{key}")))

    def set(self, key: str, value: bytes, timeout: Any = None) -> bool:
        return self._connection.use(lambda store: store.set(f"epifan:result:{key}", value, ex=_RESULT_LIFETIME))
