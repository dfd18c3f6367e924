"""Spread blocks of paths over the cores.

numba's `parallel=True` does not survive gunicorn's fork, so `nogil` kernels run on a plain pool, one per process.
"""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

T = TypeVar("T")
BLOCK = 1024  # paths at a time: their state stays in the first-level cache


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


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
    shared = iter(blocks)
    helpers = [_pool(os.getpid()).submit(work, shared) for _ in range(min(threads or core_count(), len(blocks)) - 1)]
    return [work(shared), *(helper.result() for helper in helpers if not helper.cancel())]
