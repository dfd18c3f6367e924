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


def kernels_are_cached() -> bool:
    return any(Path(numba.config.CACHE_DIR).rglob("*.nbc"))


def discard_kernels() -> None:
    for compiled in Path(numba.config.CACHE_DIR).rglob("*.nb[ci]"):
        compiled.unlink(missing_ok=True)
