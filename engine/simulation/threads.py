"""Spread blocks of paths over the cores.

numba's `parallel=True` does not survive gunicorn's fork, so `nogil` kernels run on a plain pool, one per process.
"""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TypeVar

from engine import progress

T = TypeVar("T")
BLOCK = 1024  # paths at a time: their state stays in the first-level cache
_SMALL_JOB = 16  # blocks


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _machine_is_full() -> bool:
    """Whether every core has work at this instant. Only Linux tells."""
    with suppress(OSError, ValueError, IndexError):
        return int(Path("/proc/loadavg").read_bytes().split()[3].partition(b"/")[0]) >= (os.cpu_count() or 1)
    return False


@cache
def _pool(process_id: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(core_count(), f"epifan-{process_id}")


def share_blocks(
    work: Callable[[Iterator[int]], T], paths: int, threads: int | None = None, block: int = BLOCK
) -> list[T]:
    """Call `work` on each thread with one shared iterator over the blocks' first paths.

    The caller's thread takes part, so a small job finishes even while a large one holds the pool.
    """
    blocks = range(0, paths, block)
    shared, pool = iter(blocks), _pool(os.getpid())

    def reported() -> Iterator[int]:
        for first in shared:
            progress.report(first / paths)
            yield first

    # With no core free, a second thread costs a small job a third more work and gains it nothing.
    threads = threads or (1 if len(blocks) <= _SMALL_JOB and _machine_is_full() else core_count())
    helpers = [pool.submit(work, shared) for _ in range(min(threads, len(blocks)) - 1)]
    return [work(reported()), *(helper.result() for helper in helpers if not helper.cancel())]
