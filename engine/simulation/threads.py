"""Spread blocks of paths over the cores.

numba's `parallel=True` does not survive gunicorn's fork, so `nogil` kernels run on a plain pool, one per process.
"""

import os
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar, copy_context
from functools import cache
from typing import TypeVar

from engine import progress

T = TypeVar("T")
BLOCK = 1024  # paths at a time: their state stays in the first-level cache

_yielding = ContextVar("yielding", default=False)


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _pool(process_id: int, yielding: bool) -> ThreadPoolExecutor:
    """Its threads take their priority from the thread that first needs them."""
    return ThreadPoolExecutor(core_count(), f"epifan-{process_id}")


def share_blocks(
    work: Callable[[Iterator[int]], T], paths: int, threads: int | None = None, block: int = BLOCK
) -> list[T]:
    """Call `work` on each thread with one shared iterator over the blocks' first paths.

    The caller's thread takes part, so a small job finishes even while a large one holds the pool.
    """
    blocks = range(0, paths, block)
    shared, pool = iter(blocks), _pool(os.getpid(), _yielding.get())

    def reported() -> Iterator[int]:
        for first in shared:
            progress.report(first / paths)
            yield first

    helpers = [pool.submit(work, shared) for _ in range(min(threads or core_count(), len(blocks)) - 1)]
    return [work(reported()), *(helper.result() for helper in helpers if not helper.cancel())]


def at_low_priority(work: Callable[[], T]) -> T:
    """On Linux, where priority belongs to the thread, the work then gives way to everything else."""

    def lowered() -> T:
        _yielding.set(True)
        if sys.platform == "linux":
            os.nice(15)
        return work()

    with ThreadPoolExecutor(1) as thread:
        return thread.submit(copy_context().run, lowered).result()
