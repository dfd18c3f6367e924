"""Compiled kernels, kept between starts.

numba's own cache does not suit: it misses a change to a function that a kernel calls from another file, its folder is
a setting of the whole process, and a full disk fails the call that compiled. So the engine's kernels get this one in
its place, with a file for each signature. Every other function keeps numba's.
"""

import os
import pickle
import sys
import threading
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.dispatcher import Dispatcher
from numba.core.registry import cpu_target

from engine.storage.stamps import delete_own, is_own
from engine.storage.store import Store
from engine.storage.versions import short_hash, source_digest

_ENGINE = Path(__file__).parent.parent
_PACKAGE = __name__.removesuffix(".storage.kernels")
_SOURCES = source_digest([_ENGINE])  # It is taken at import, so that it describes the code that runs.
_STALE_SECONDS = 30 * 86400
_CHECKSUM_BYTES = 4


@dataclass
class Compilations:
    """What this process has had to compile."""

    begun: int = 0
    unstored: int = 0
    announced: bool = False


class NotStoredError(Exception):
    pass


STORE = Store("kernels")
COMPILATIONS = Compilations()
_stored_only = threading.Event()


def use_kernel_store() -> None:
    """Must run before any kernel is defined."""
    usual = Dispatcher.enable_caching

    def enable_caching(dispatcher: Any) -> None:
        if _is_in_engine(dispatcher.py_func):
            dispatcher._cache = _KernelCache(dispatcher.py_func)
        else:
            usual(dispatcher)

    Dispatcher.enable_caching = enable_caching  # type: ignore[assignment, method-assign]
    if hasattr(os, "register_at_fork"):
        # A child forked while another thread loads a kernel would wait for that thread for ever.
        lock = global_compiler_lock
        os.register_at_fork(before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release)


def _is_in_engine(function: Any) -> bool:
    return Path(function.__globals__.get("__file__") or "").is_relative_to(_ENGINE)


def stored_name(label: str) -> str:
    """A file name that only this code, with these libraries and on this kind of processor, will use."""
    return f"{_version()}-{label}"


@contextmanager
def stored_only() -> Iterator[None]:
    """Meanwhile a kernel that would have to be compiled, in any thread, raises NotStoredError."""
    _stored_only.set()
    try:
        yield
    finally:
        _stored_only.clear()


def say(message: str) -> None:
    with suppress(OSError):  # The log may lie on a full disk.
        print(message, file=sys.stderr, flush=True)


def announce_compiling() -> None:
    if not COMPILATIONS.announced:
        COMPILATIONS.announced = True
        say("Epifan is compiling its numerical kernels. This happens once, and takes a minute or two...")


@cache
def _version() -> str:
    libraries = [each.__version__ for each in (numba, np)]
    processor = cpu_target.target_context.codegen().magic_tuple()
    # A kernel names the modules of its types, so it fits only the name under which the engine was imported.
    return short_hash(_SOURCES, _PACKAGE, sys.implementation.cache_tag, libraries, processor)


@cache
def _drop_stale_versions() -> None:
    for entry in STORE.entries():
        with suppress(OSError):
            path = Path(entry.path)
            idle_seconds = time.time() - path.lstat().st_mtime
            if not path.name.startswith(_version()):
                if idle_seconds > _STALE_SECONDS:
                    delete_own(path)
            elif is_own(path):
                os.utime(path)


def _checksum(content: bytes) -> bytes:
    """Damaged machine code would crash the process, rather than raise."""
    return zlib.crc32(content).to_bytes(_CHECKSUM_BYTES)


class _KernelCache(NullCache):
    def __init__(self, function: Any) -> None:
        self._function = function

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        _drop_stale_versions()
        target_context.refresh()
        for stored in STORE.copies(self._name(signature)):
            content = stored[_CHECKSUM_BYTES:]
            if stored.startswith(_checksum(content)):
                with suppress(Exception):  # Whatever is wrong with it, compiling mends it.
                    return CompileResult._rebuild(target_context, *pickle.loads(content))
        if _stored_only.is_set():
            raise NotStoredError(self._function.__qualname__)
        COMPILATIONS.begun += 1
        announce_compiling()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # It holds addresses that mean nothing to another process.
            COMPILATIONS.unstored += 1
            return
        content = serialize.dumps(compiled._reduce())
        try:
            STORE.write(self._name(signature), _checksum(content) + content)
        except OSError:
            COMPILATIONS.unstored += 1

    def _name(self, signature: Any) -> str:
        function = self._function
        return stored_name(f"{function.__name__}-{short_hash(function.__module__, str(signature))}.kernel")
