"""Have every view's kernels compiled once, and loaded before visitors need them."""

import multiprocessing
import os
import threading
import time
from contextlib import suppress
from functools import cache
from typing import Any

from engine.storage.kernels import COMPILATIONS, NotStoredError, say, stored_only
from service.serving import compilers
from service.views import VIEWS
from service.views.base import View

_GLANCE = 0.1  # seconds between looks at the compilers

_loaded: set[str] = set()
_failed: set[str] = set()
_loading: dict[str, int] = {}  # For each view, how many compilations had begun before its loading did.
_put_off = threading.Event()
_in_background = threading.Event()


def put_off() -> None:
    """For a process that will run one view, and should load no other."""
    _put_off.set()


def compile_in_background() -> None:
    """For a server that opens each page as soon as it can work. The compilers start before the slow imports."""
    _in_background.set()
    compilers.start()


def warm_up() -> None:
    """A server never compiles here, since it could not answer /healthz meanwhile."""
    if _put_off.is_set():
        return
    began = time.monotonic()
    if not compilers.unready():
        _load_what_is_stored()
    compilers.start()
    if _is_a_server() and len(_loaded) < len(VIEWS):
        return
    for view in VIEWS.values():
        load_kernels(view)
    say(f"Kernels ready in {time.monotonic() - began:.1f} s.")


def pending() -> list[str]:
    """The views that are still being compiled. If no compiler is at work on them, this process starts to be."""
    unloaded = [name for name in VIEWS if name not in _loaded | _failed]
    unready = compilers.unready(unloaded)
    if unready and not compilers.are_working():
        _compile_here(os.getpid())
    return [name for name in unloaded if name in unready or _is_compiling_here(name)]


def failed() -> list[str]:
    """The views that raised when they were last tried."""
    return [name for name in VIEWS if name in _failed]


def load_kernels(view: View[Any]) -> None:
    """Waits for them if need be."""
    if view.name in _loaded:
        return
    while compilers.unready([view.name]) and compilers.are_working():
        time.sleep(_GLANCE)
    _loading.setdefault(view.name, COMPILATIONS.begun)
    try:
        compilers.exercise(view)
    except Exception:
        _failed.add(view.name)
        raise
    _loaded.add(view.name)
    _failed.discard(view.name)


def _is_a_server() -> bool:
    return _in_background.is_set() or os.environ.get("SERVER_SOFTWARE", "").startswith("gunicorn")


def _load_what_is_stored() -> None:
    """A view may be marked as ready although its kernels have since been damaged or deleted."""
    for view in VIEWS.values():
        try:
            with stored_only():
                compilers.exercise(view)
            _loaded.add(view.name)
        except NotStoredError:
            compilers.mark_unready(view.name)


def _is_compiling_here(name: str) -> bool:
    return COMPILATIONS.begun > _loading.get(name, COMPILATIONS.begun)


@cache
def _compile_here(process_id: int) -> None:
    """Once in each worker, since a fork copies no thread. A job needs only the view that it runs."""

    def load_all() -> None:
        for view in VIEWS.values():
            with suppress(Exception):  # It is among the failed, and raises again for whoever asks for it.
                load_kernels(view)

    if multiprocessing.parent_process() is None:
        threading.Thread(target=load_all, daemon=True).start()
