"""Caches for tests. All of them share the compiled kernels, since those cost a minute and never change."""

import os
from contextlib import suppress
from pathlib import Path

from engine.storage.folders import make_folder
from engine.storage.kernels import STORE

RUN_FOLDER = "EPIFAN_TEST_RUN"  # This setting names a folder that all the processes of one run of pytest know.


def kernel_folder():
    return next(STORE.made_folders())


def share_kernels(cache):
    cache.mkdir(exist_ok=True)
    with suppress(OSError):  # Windows may forbid a link. The servers then compile their own.
        (cache / "kernels").symlink_to(kernel_folder(), target_is_directory=True)
    return cache


def share_results(cache, among):
    """With the other processes' caches of this kind, so that a run computes each result once, as one process would."""
    shared = make_folder(Path(os.environ[RUN_FOLDER], f"results-of-{among}"))
    with suppress(OSError):  # Windows may forbid a link. Each process then computes its own.
        (cache / "results").symlink_to(shared, target_is_directory=True)
