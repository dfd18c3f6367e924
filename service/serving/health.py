"""Whether this worker can compute, and what it has to do without."""

from engine.storage.store import Store
from service.serving.room import folder_with_room
from service.serving.warm_up import failed, pending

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
    if (folder := folder_with_room(_store)) is None:
        return "none"
    return "temporary" if _store.is_fallback(folder) else ""
