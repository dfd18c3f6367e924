"""Where a store can be written at this moment."""

import os
import threading
from pathlib import Path

from engine.storage.stamps import delete_own
from engine.storage.store import Store

_PROBE = bytes(4096)  # A smaller file may fit in its folder's own entry, even on a full disk.


def folder_with_room(store: Store) -> Path | None:
    try:
        probe = store.write(f"{os.getpid()}-{threading.get_ident()}.probe", _PROBE)
    except OSError:
        return None
    delete_own(probe)
    return probe.parent
