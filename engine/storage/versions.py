"""Names for versions of the code, so that nothing stored by one is used by another."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

_DIGITS = 16  # of a hash: too many to clash by chance, and few enough for the short paths of Windows


def short_hash(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:_DIGITS]


def source_digest(folders: Iterable[Path]) -> str:
    """A short hash that changes whenever a Python file or a fitted model under the folders does."""
    digest = hashlib.sha256()
    for folder in folders:
        for source in sorted([*folder.rglob("*.py"), *folder.rglob("*.npz")]):
            digest.update(source.read_bytes())
    return digest.hexdigest()[:_DIGITS]
