"""Files that prove that Epifan made them.

A name proves nothing, even in Epifan's own folder. So each file opens with a stamp that holds its name, which also
tells it from a copy that a user keeps under another. A link is never Epifan's, wherever it points.
"""

import os
import stat
import tempfile
from contextlib import suppress
from pathlib import Path

from engine.storage.folders import is_this_users

_PARTIAL = "partial-"  # While it is written, a file has this, some random letters and a dot before its name.


def is_own(path: Path) -> bool:
    return read_own(path, 0) is not None


def read_own(path: Path, most_bytes: int = -1) -> bytes | None:
    """What follows the stamp, or None if the file is missing, unreadable or not Epifan's."""
    with suppress(OSError):
        status = path.lstat()
        if stat.S_ISREG(status.st_mode) and is_this_users(status):
            stamp = _stamp(path)
            with path.open("rb") as file:
                if file.read(len(stamp)) == stamp:
                    return file.read(most_bytes)
    return None


def write_own(path: Path, content: bytes) -> None:
    """Write the whole file, or raise OSError and leave none of it."""
    if _is_anothers(path):
        raise FileExistsError(f"{path} is not Epifan's")
    descriptor, partial = tempfile.mkstemp(prefix=_PARTIAL, suffix=f".{path.name}", dir=path.parent)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(_stamp(path))
            file.write(content)
        Path(partial).replace(path)
    except BaseException:
        Path(partial).unlink(missing_ok=True)
        raise


def delete_own(path: Path) -> None:
    if is_own(path):
        with suppress(OSError):  # The folder may be read-only, or another worker may have been quicker.
            path.unlink()


def _is_anothers(path: Path) -> bool:
    if not os.path.lexists(path) or is_own(path):
        return False
    return os.path.lexists(path)  # The proof also fails if a worker has just deleted its own file.


def _stamp(path: Path) -> bytes:
    name = path.name.partition(".")[2] if path.name.startswith(_PARTIAL) else path.name
    return b"Epifan made this file, and may delete it: " + os.fsencode(name) + b"\n"
