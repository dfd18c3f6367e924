"""Where numba keeps compiled kernels.

numba's cache misses a change to a function that a kernel calls from another file, so the folder is named after all
of the engine's sources.
"""

import os
import shutil
import time
from contextlib import suppress
from pathlib import Path

import numba
from numba.core.compiler_lock import global_compiler_lock

from engine.folders import cache_folder, source_digest

_STALE_SECONDS = 30 * 86400


def use_kernel_cache() -> None:
    """Must run before any kernel is defined."""
    root = cache_folder("kernels")
    folder = root / source_digest([Path(__file__).parent])
    with suppress(OSError):
        folder.mkdir(exist_ok=True)
        os.utime(folder)
        for other in root.iterdir():
            if time.time() - other.stat().st_mtime > _STALE_SECONDS:
                shutil.rmtree(other)
    os.environ["NUMBA_CACHE_DIR"] = numba.config.CACHE_DIR = str(folder)
    if hasattr(os, "register_at_fork"):
        # A child forked while another thread loads a kernel would wait for that thread for ever.
        lock = global_compiler_lock
        os.register_at_fork(before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release)


def kernel_folder() -> Path:
    return Path(numba.config.CACHE_DIR)


def discard_kernels() -> None:
    for compiled in kernel_folder().rglob("*.nb[ci]"):
        compiled.unlink(missing_ok=True)
