"""Private folders for what Epifan caches."""

import atexit
import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path


def source_digest(folders: Iterable[Path]) -> str:
    """A short hash that changes whenever a Python file or a fitted model under the folders does."""
    digest = hashlib.sha256()
    for folder in folders:
        for source in sorted([*folder.rglob("*.py"), *folder.rglob("*.npz")]):
            digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def make_private(folder: Path) -> None:
    """Create a folder that only this user can enter, or raise OSError."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if hasattr(os, "getuid"):
        status = folder.stat()
        if status.st_uid != os.getuid():
            raise PermissionError(f"{folder} belongs to another user")
        if status.st_mode & 0o077:
            folder.chmod(0o700)


def cache_folder(name: str) -> Path:
    """The first usable private folder of this name; as a last resort, one that lasts as long as the process."""
    for root in _roots():
        with suppress(OSError):
            make_private(root / name)
            tempfile.TemporaryFile(dir=root / name).close()
            return root / name
    folder, owner = tempfile.mkdtemp(prefix=f"epifan-{name}-"), os.getpid()
    atexit.register(lambda: shutil.rmtree(folder, ignore_errors=True) if os.getpid() == owner else None)
    return Path(folder)


def _roots() -> Iterator[Path]:
    if chosen := os.environ.get("EPIFAN_CACHE_DIR"):
        yield Path(chosen)
    elif system := os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA"):
        yield Path(system, "epifan")
    else:
        with suppress(RuntimeError):  # a service account may have no home
            yield Path.home() / ".cache" / "epifan"
