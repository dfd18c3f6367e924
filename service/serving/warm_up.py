"""Compile every kernel once, on two cores, and load them before visitors need them.

Run as a module, it is one of the two compilers.
"""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
from filelock import FileLock, Timeout

from engine.kernel_cache import discard_kernels, kernel_folder
from engine.simulation.threads import core_count
from service.serving.waiting import end_with, is_alive
from service.views import VIEWS
from service.views.base import View

_compilers: list[psutil.Process] = []
_loaded: set[str] = set()
_put_off, _in_background = threading.Event(), threading.Event()


def put_off() -> None:
    """For a process that will run one view, and should load no other."""
    _put_off.set()


def compile_in_background() -> None:
    """For a server that opens each page as soon as it can work. The compilers start before the slow imports."""
    _in_background.set()
    _start_compilers()


def warm_up() -> None:
    if _put_off.is_set():
        return
    began = time.monotonic()
    _start_compilers()
    if _in_background.is_set() and pending():
        return
    for view in VIEWS.values():
        load_kernels(view)
    _say(f"Kernels ready in {time.monotonic() - began:.1f} s.")


def pending() -> list[str]:
    """The views that are still being compiled. If the compilers have failed, each view compiles at its first use."""
    if not any(map(is_alive, _compilers)):
        _compilers.clear()
        return []
    return _uncompiled()


def load_kernels(view: View[Any]) -> None:
    """Waits for them if need be."""
    if view.name in _loaded:
        return
    while view.name in pending():
        time.sleep(0.1)
    try:
        _run(view)
    except Exception:
        # A damaged file in numba's cache can raise anything; a real fault raises again below.
        _say("The stored kernels could not be read. Compiling them again...")
        discard_kernels()
        _run(view)
    _loaded.add(view.name)


def _run(view: View[Any]) -> None:
    for values in view.warm_up:
        view.compute(view.scenario.parse(values))


def _marker(name: str) -> Path:
    return kernel_folder() / f"{name}.ready"


def _uncompiled() -> list[str]:
    return [name for name in VIEWS if not _marker(name).exists()]


def _start_compilers() -> None:
    # A temporary folder, made where none could be written, is this process's alone.
    if _compilers or not _uncompiled() or kernel_folder().parent.name != "kernels":
        return
    _say("Compiling the numerical kernels. This happens once, and takes about a minute...")
    for order in ("forwards", "backwards")[: core_count()]:
        command = [sys.executable, "-m", __name__, order, str(os.getpid())]
        compiler = subprocess.Popen(command, cwd=Path(__file__).resolve().parents[2], stdin=subprocess.DEVNULL)
        _compilers.append(psutil.Process(compiler.pid))
        threading.Thread(target=compiler.wait, daemon=True).start()


def _compile(order: str) -> None:
    """Neighbouring views share kernels, so the two compilers work from opposite ends."""
    for name in list(VIEWS)[:: 1 if order == "forwards" else -1]:
        with suppress(Timeout), FileLock(_marker(name).with_suffix(".lock"), blocking=False):
            if not _marker(name).exists():
                _run(VIEWS[name])
                _marker(name).touch()
                _say(f"  {name} is ready ({len(VIEWS) - len(_uncompiled())} of {len(VIEWS)})")


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    end_with(int(sys.argv[2]))
    with suppress(KeyboardInterrupt):
        _compile(sys.argv[1])
