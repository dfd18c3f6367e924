"""Results shared between workers. A cache that fails is logged and passed by."""

import hashlib
import logging
import zlib
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from flask import Flask, has_app_context
from flask_caching import Cache

import engine
from engine.storage.versions import source_digest
from service.scenarios.base import Scenario
from service.settings import redis_url, whole_number
from service.views.base import S, View
from service.views.result import Result

_CHECKSUM_BYTES = 4
_NUMERICAL = (Path(engine.__file__).parent, Path(__file__).parent.parent)

_log = logging.getLogger("epifan.cache")
_cache = Cache(with_jinja2_ext=False)


def attach_cache(server: Flask) -> None:
    config = {
        "CACHE_TYPE": "service.cache.in_files.FileCache",
        "CACHE_BYTES": whole_number("EPIFAN_CACHE_MB", 256) * 10**6,
    }
    if url := redis_url():
        config = {"CACHE_TYPE": "service.cache.in_redis.RedisCache", "CACHE_REDIS_URL": url}
    _cache.init_app(server, config)


def cached_result(view: View[S], scenario: S) -> Result:
    """Outside a server there is no cache, and the view is simply computed."""
    if (result := stored_result(view, scenario)) is None:
        result = view.compute(scenario)
        if _may_cache(scenario):
            keep(_key(view, scenario), result.to_bytes())
    return result


def stored_result(view: View[S], scenario: S) -> Result | None:
    try:
        if _may_cache(scenario) and (stored := kept(_key(view, scenario))) is not None:
            return Result.from_bytes(stored)
    except Exception as error:
        _warn_once("read", type(error).__name__)
    return None


def keep(key: str, content: bytes) -> None:
    """For every worker to find, until the cache needs the room."""
    try:
        _cache.set(key, _checksum(content) + content)
    except Exception as error:
        _warn_once("write", type(error).__name__)


def kept(key: str) -> bytes | None:
    try:
        entry: bytes | None = _cache.get(key)
    except Exception as error:
        _warn_once("read", type(error).__name__)
        return None
    if entry is None:
        return None
    content = entry[_CHECKSUM_BYTES:]
    if entry[:_CHECKSUM_BYTES] != _checksum(content):
        _warn_once("read", "a damaged entry")
        return None
    return content


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(_CHECKSUM_BYTES)


def missing_key(view: View[S], scenario: S) -> str:
    """The key under which the result will be stored, if it is not there yet and may be."""
    with suppress(Exception):  # the read that follows will say so
        if _may_cache(scenario) and not _cache.has(key := _key(view, scenario)):
            return key
    return ""


def _may_cache(scenario: Scenario) -> bool:
    return has_app_context() and not scenario.is_private


def _key(view: View[S], scenario: S) -> str:
    return key_of(view.name, scenario.fingerprint)


def key_of(*identity: object) -> str:
    """It changes with the code of the engine and the service, too."""
    numbers = code_version(*_NUMERICAL)
    return hashlib.sha256(repr([numbers, *identity]).encode()).hexdigest()


@cache
def code_version(*folders: Path) -> list[str]:
    """It changes with the source in these folders, and with the numerical libraries."""
    return [source_digest(folders), *(version(package) for package in ("numba", "numpy", "scipy"))]


@cache
def _warn_once(action: str, kind: str) -> None:
    _log.warning("Could not %s the result cache (%s). Results are computed afresh meanwhile.", action, kind)
