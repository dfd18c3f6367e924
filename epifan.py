"""Epifan for notebooks: the replies of its HTTP API, without a server. docs/api.md describes them.

Epifan's packages have common names, which a user's own modules may have too. So `components` and `pages` are always
loaded as `epifan.components` and `epifan.pages`, and only once a result is shown. `engine` and `service` are loaded
that way only where a name is taken, since their kernels must then be compiled again. The user's modules are neither run
nor replaced. That takes the small importer below, which cannot live in a package that it has yet to find.
"""

import builtins
import os
import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

__all__ = ["Result", "forecast", "presets", "run", "terms"]
__path__: list[str] = []  # This lets the module have submodules, which `_OwnFinder` finds.

_HOME = Path(__file__).resolve().parent
_FOR_SHOWING = ("components", "pages")
_FOR_COMPUTING = ("engine", "service")


def _is_epifans(package: str) -> bool:
    """Whether importing this name would give Epifan's package."""
    if package in sys.modules:
        origin = getattr(sys.modules[package], "__file__", None)
    else:
        origin = getattr(find_spec(package), "origin", None)
    return origin is not None and Path(origin).resolve().parent == (_HOME / package).resolve()


_RENAMED = _FOR_SHOWING if all(map(_is_epifans, _FOR_COMPUTING)) else (*_FOR_SHOWING, *_FOR_COMPUTING)


def _import_own(name: str, scope: Any = None, local: Any = None, fromlist: Sequence[str] = (), level: int = 0) -> Any:
    """What an import statement does in a module that was loaded under `epifan`."""
    package = name.partition(".")[0]
    if level or package not in _RENAMED:
        return builtins.__import__(name, scope, local, fromlist, level)
    module = builtins.__import__(f"{__name__}.{name}", scope, local, fromlist)
    return module if fromlist else sys.modules[f"{__name__}.{package}"]


def _own(name: str) -> Any:
    """Epifan's module of this name."""
    return _import_own(name, fromlist=["__name__"])


class _OwnLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = vars(builtins) | {"__import__": _import_own}
        super().exec_module(module)


class _OwnFinder:
    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if not any(f"{name}.".startswith(f"{__name__}.{package}.") for package in _RENAMED):
            return None
        spec = PathFinder.find_spec(name, path or [str(_HOME)])
        if spec and spec.origin:
            spec.loader = _OwnLoader(name, spec.origin)
        return spec


sys.meta_path.insert(0, _OwnFinder)

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from components.notebook.overview import Overview
    from components.page import Display
    from service.api.notebook import calls as _calls
    from service.api.notebook.reply import Reply as _Reply
else:
    _calls = _own("service.api.notebook.calls")
    _Reply = _own("service.api.notebook.reply").Reply


class Result(_Reply):
    """The API's reply as a dict, which also gives its tables and the page's charts, and shows the page's answer."""

    def figure(self, name: str | None = None) -> "Figure":
        """The page's first chart, or the one of this name, as a Plotly figure."""
        charts = self._display.charts
        chosen = self._choose("chart", name, list(charts))
        return _own("components.notebook.figures").as_figure(charts[chosen])

    def figures(self) -> dict[str, "Figure"]:
        """All of the page's charts, by name."""
        return {name: self.figure(name) for name in self._display.charts}

    def __repr__(self) -> str:
        return self._overview().as_text() if self._is_whole() else super().__repr__()

    def _repr_html_(self) -> str | None:
        return self._overview().as_html() if self._is_whole() else None

    @cached_property
    def _display(self) -> "Display":
        run = self._run()
        page = _own(f"pages.{run.view.name}").PAGE
        display = page.show(page.as_shown(run).compute())
        # In the page's order, and without the sketches that stand among its controls.
        charts = {card.name: display.charts[card.name] for card in page.cards if card.name in display.charts}
        return replace(display, charts=charts)

    def _overview(self) -> "Overview":
        overview = _own("components.notebook.overview")
        if "places" in self:
            return overview.of_places(self, self._columns(), lambda name: self.place(name)._display)
        return overview.of_one(self, self._columns(), self._display)


def run(view: str, **keys: Any) -> Any:
    """A view's `Result`, as from GET /api/v1/<view>, with each series a NumPy array. Bad input raises ValueError.

    Beside the view's keys it takes `preset` and everyday terms such as `r0`, which `presets` and `terms` list.
    """
    return _returned(_calls.run(view, keys))


def forecast(path: str | os.PathLike[str], **keys: Any) -> Any:
    """The `Result` for a file of counts, as from POST /api/v1/forecast. `where` is a dict of column to value."""
    return _returned(_calls.forecast(path, keys))


def presets(view: str) -> dict[str, str]:
    """What the view takes as `preset`, each with what to look for."""
    return _calls.presets(view)


def terms(view: str) -> dict[str, str]:
    """The everyday terms that the view takes in place of keys, each with its meaning."""
    return _calls.terms(view)


def _returned(answer: "_calls.Answer") -> Result | str:
    return answer.reply if isinstance(answer.reply, str) else Result._of(answer.reply, answer.memory)
