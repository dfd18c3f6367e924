"""Caches for tests. Compiled kernels are all that they share, since those cost a minute and never change."""

from contextlib import suppress

from engine.storage.kernels import STORE


def kernel_folder():
    return next(STORE.made_folders())


def share_kernels(cache):
    cache.mkdir(exist_ok=True)
    with suppress(OSError):  # Windows may forbid a link. The servers then compile their own.
        (cache / "kernels").symlink_to(kernel_folder(), target_is_directory=True)
    return cache
