"""Compile or load every kernel before the first visitor arrives."""

import sys
import time

from engine.kernel_cache import discard_kernels, kernels_are_cached
from service.views import VIEWS


def warm_up() -> None:
    began = time.monotonic()
    if kernels_are_cached():
        _say("Loading the compiled kernels...")
    else:
        _say("Compiling the numerical kernels. This happens once, and takes a minute or two...")
    try:
        _run_every_view()
    except Exception:
        # A damaged file in numba's cache can raise anything; a real fault raises again below.
        _say("The stored kernels could not be read. Compiling them again...")
        discard_kernels()
        _run_every_view()
    _say(f"Kernels ready in {time.monotonic() - began:.1f} s.")


def _run_every_view() -> None:
    for view in VIEWS.values():
        for values in view.warm_up:
            view.compute(view.scenario.parse(values))


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
