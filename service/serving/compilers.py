"""The processes that compile and store every view's kernels, on two cores. Run as a module, this is one of them."""

import os
import subprocess
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from engine.simulation.threads import core_count
from engine.storage.kernels import COMPILATIONS, STORE, announce_compiling, say, stored_name
from service.serving import locks
from service.serving.room import folder_with_room
from service.serving.waiting import end_with, is_alive
from service.views import VIEWS
from service.views.base import View

_ORDERS = ("forwards", "backwards")  # Neighbouring views share kernels, so the two work from opposite ends.
_HOME = Path(__file__).resolve().parents[2]

_started: list[psutil.Process] = []
_ready: set[str] = set()  # This spares each request a look at the disk.


def exercise(view: View[Any]) -> None:
    """Run every kernel that the view uses."""
    for values in view.warm_up:
        scenario = view.scenario.parse(values)
        view.finish([scenario], [view.compute(scenario)])


def unready(names: Iterable[str] = VIEWS) -> list[str]:
    """Those of the views that no compiler has finished for this code and this processor."""
    unknown = [name for name in names if name not in _ready]
    _ready.update(name for name in unknown if STORE.find(_marker(name)))
    return [name for name in unknown if name not in _ready]


def mark_unready(name: str) -> None:
    STORE.delete(_marker(name))
    _ready.discard(name)


def start() -> None:
    if are_working() or not unready():
        return
    announce_compiling()
    if folder_with_room(STORE) is None:
        return  # Their work would be lost, so each worker compiles for itself.
    # The compilers run from another folder, where a relative path would mean something else.
    environment = os.environ | {"EPIFAN_CACHE_DIR": str(STORE.root or "")}
    for order in _ORDERS[: core_count()]:
        command = [sys.executable, "-m", __name__, order, str(os.getpid())]
        compiler = subprocess.Popen(command, cwd=_HOME, env=environment, stdin=subprocess.DEVNULL)
        _started.append(psutil.Process(compiler.pid))
        threading.Thread(target=compiler.wait, daemon=True).start()


def are_working() -> bool:
    return any(map(is_alive, _started))


def _marker(name: str) -> str:
    return stored_name(f"{name}.ready")


def _compile_all(order: str) -> None:
    """It first passes over the views that others have in hand. Then it waits for them, since those may be stopped."""
    names = list(VIEWS) if order == "forwards" else list(reversed(VIEWS))
    for name in names:
        if held := locks.take(_marker(name)):
            try:
                _compile(name)
            finally:
                held.release(for_good=True)
    for name in unready(names):
        with locks.waited_for(_marker(name)):
            _compile(name)


def _compile(name: str) -> None:
    """Raises OSError if the work cannot be kept, and so is of no use to the server."""
    if not unready([name]):
        return
    exercise(VIEWS[name])
    if COMPILATIONS.unstored:
        raise OSError("no folder takes them")
    STORE.write(_marker(name), b"")
    say(f"  {name} is ready ({len(VIEWS) - len(unready())} of {len(VIEWS)})")


if __name__ == "__main__":
    end_with(int(sys.argv[2]))
    COMPILATIONS.announced = True  # The server has said it.
    try:
        with suppress(KeyboardInterrupt):
            _compile_all(sys.argv[1])
    except OSError as error:
        say(f"The kernels could not be stored: {error}. Each worker will compile its own.")
