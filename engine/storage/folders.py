"""Where Epifan's folders lie, and how it knows them from a user's.

A folder is Epifan's only if it holds the marker that it was made with. Any other of the same name is left as it is.
"""

import os
import stat
import tempfile
from contextlib import suppress
from pathlib import Path

from engine.storage.versions import short_hash

MARKER = ".made-by-epifan"  # It is empty, so it needs no room on a full disk.
_ENDINGS = ("", ".epifan", ".epifan2")  # A later one is used where the earlier names are taken.
_TEMPORARY_SETTINGS = ("TMPDIR", "TEMP", "TMP")
_TEMPORARY = "/tmp"
_IN_MEMORY = "/dev/shm"  # On Linux it has room when every disk is full.


def cache_root() -> Path | None:
    if chosen := os.environ.get("EPIFAN_CACHE_DIR"):
        return Path(chosen).absolute()
    if system := os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA"):
        return Path(system, "epifan").absolute()
    with suppress(RuntimeError):  # A service account may have no home.
        return Path.home() / ".cache" / "epifan"
    return None


def temporary_roots(in_memory: bool) -> list[Path]:
    """`tempfile` picks one by trying it, so two workers on a filling disk might pick differently."""
    names = [*map(os.environ.get, _TEMPORARY_SETTINGS), _TEMPORARY]
    if in_memory:
        names.append(_IN_MEMORY)
    roots = dict.fromkeys(Path(name).absolute() for name in names if name)
    return [root for root in roots if os.access(root, os.X_OK)]


def fallbacks(root: Path | None, name: str, in_memory: bool) -> list[Path]:
    """Stand-ins for a folder under this root. Every process of the user that has the root finds the same ones."""
    user = os.getuid() if hasattr(os, "getuid") else None
    label = f"epifan-{short_hash(user, str(root))}-{name}"
    return [temporary / label for temporary in temporary_roots(in_memory)]


def is_this_users(status: os.stat_result) -> bool:
    return not hasattr(os, "getuid") or status.st_uid == os.getuid()


def is_empty_file(status: os.stat_result) -> bool:
    return stat.S_ISREG(status.st_mode) and status.st_size == 0


def find_folder(place: Path) -> Path | None:
    """The folder that Epifan has made for this place, if any."""
    for ending in _ENDINGS:
        if _is_own(f"{place}{ending}"):
            return Path(f"{place}{ending}")
    return None


def make_folder(place: Path) -> Path:
    """Epifan's folder for this place, which only this user can enter. Raises OSError if there can be none."""
    if found := find_folder(place):
        return found
    place.parent.mkdir(parents=True, exist_ok=True)
    for ending in _ENDINGS:
        folder = Path(f"{place}{ending}")
        if not os.path.lexists(folder):
            _make_marked(folder)
        if _is_own(str(folder)):
            return folder
    raise FileExistsError(f"{place} and the names that stand in for it are taken")


def _is_own(folder: str) -> bool:
    with suppress(OSError):
        marker = os.lstat(f"{folder}{os.sep}{MARKER}")
        return is_empty_file(marker) and is_this_users(marker)
    return False


def _make_marked(folder: Path) -> None:
    """The folder gets its name last, so that no other worker finds it unmarked and takes it for a user's."""
    draft = Path(tempfile.mkdtemp(prefix=".epifan-", dir=folder.parent))
    try:
        (draft / MARKER).touch()
        draft.rename(folder)
    except OSError:
        (draft / MARKER).unlink(missing_ok=True)
        draft.rmdir()
        if not os.path.lexists(folder):
            raise
