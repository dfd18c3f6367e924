"""Every view, by name. A view is a module or folder here that has a `VIEW`."""

import pkgutil
from importlib import import_module
from typing import Any

from service.errors import InputError, quoted
from service.views.base import View

_MODULES = [import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__)]
VIEWS: dict[str, View[Any]] = {
    view.name: view
    for view in sorted((module.VIEW for module in _MODULES if hasattr(module, "VIEW")), key=lambda view: view.place)
}


def find_view(name: object) -> View[Any]:
    if not isinstance(name, str) or name not in VIEWS:
        raise InputError("view", f"{quoted(name)} is not a view. The views are {', '.join(VIEWS)}.")
    return VIEWS[name]
