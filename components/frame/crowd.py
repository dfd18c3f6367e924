"""What a crowded server has lately shown. A class moves the same few sliders, so most of it asks for the same."""

from pathlib import Path
from typing import Any

from service.cache.results import code_version, keep, kept, key_of
from service.runs.run import Run

_ROOT = Path(__file__).parents[2]
_WORDING = (_ROOT / "components", _ROOT / "pages")


class SharedDisplay:
    """A run's display as JSON, in the cache that all workers read. Every key counts, the cosmetic ones too."""

    def __init__(self, run: Run[Any], in_lesson: bool) -> None:
        self._key = key_of("display", code_version(*_WORDING), run.view.name, run.values(), in_lesson)

    def read(self) -> str | None:
        content = kept(self._key)
        return None if content is None else content.decode()

    def write(self, display: str) -> None:
        keep(self._key, display.encode())
