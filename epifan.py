"""Epifan for notebooks: the replies of its HTTP API, without a server. docs/api.md describes them.

Epifan's packages have common names. Where a user's own `engine` or `service` has one of them, Epifan's are loaded as
`epifan.engine` and `epifan.service` instead, and the user's are neither run nor replaced. That takes the small importer
below, which cannot live in a package that it has yet to find.
"""

import builtins
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

__all__ = ["forecast", "run"]

_HOME = Path(__file__).resolve().parent
_PACKAGES = ("engine", "service")  # A notebook needs no others.


def _is_epifans(package: str) -> bool:
    """Whether importing this name would give Epifan's package."""
    if package in sys.modules:
        origin = getattr(sys.modules[package], "__file__", None)
    else:
        origin = getattr(find_spec(package), "origin", None)
    return origin is not None and Path(origin).resolve().parent == (_HOME / package).resolve()


def _import_own(name: str, scope: Any = None, local: Any = None, fromlist: Sequence[str] = (), level: int = 0) -> Any:
    """What an import statement does in a module that was loaded under `epifan`."""
    package = name.partition(".")[0]
    if level or package not in _PACKAGES:
        return builtins.__import__(name, scope, local, fromlist, level)
    module = builtins.__import__(f"{__name__}.{name}", scope, local, fromlist)
    return module if fromlist else sys.modules[f"{__name__}.{package}"]


class _OwnLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = vars(builtins) | {"__import__": _import_own}
        super().exec_module(module)


class _OwnFinder:
    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name.startswith(f"{__name__}.") else None
        if spec and spec.origin:
            spec.loader = _OwnLoader(name, spec.origin)
        return spec


if TYPE_CHECKING or all(map(_is_epifans, _PACKAGES)):
    from service.api.notebook import forecast, run
else:
    __path__ = [str(_HOME)]
    sys.meta_path.insert(0, _OwnFinder)
    _notebook = import_module(f"{__name__}.service.api.notebook")
    forecast = _notebook.forecast
    run = _notebook.run
