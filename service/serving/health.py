"""Whether this worker can compute, and what it has to do without."""

import os
import threading

from engine.storage.stamps import delete_own
from engine.storage.store import Store
from service.serving.warm_up import failed, pending

_PROBE = bytes(4096)  # A smaller file may fit in its folder's own entry, even on a full disk.

_store = Store("locks")


def health_report() -> dict[str, object]:
    report: dict[str, object] = {"status": "ok"}
    if names := pending():
        report = {"status": "compiling", "views": names}
    elif names := failed():
        report = {"status": "failing", "views": names}
    if trouble := _cache_trouble():
        report["cache"] = trouble
    return report


def _cache_trouble() -> str:
    try:
        probe = _store.write(f"{os.getpid()}-{threading.get_ident()}.probe", _PROBE)
    except OSError:
        return "none"
    delete_own(probe)
    return "temporary" if _store.is_fallback(probe.parent) else ""
