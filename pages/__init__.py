"""A module or folder for each page, which declares its `PAGE`. A folder's own scripts and styles are served with it."""

import pkgutil
from importlib import import_module
from typing import Any

from components.page import Page, TextPage


def find_pages() -> dict[str, Page[Any] | TextPage]:
    """By the name of the module."""
    names = [f"{__name__}.{module.name}" for module in pkgutil.iter_modules(__path__)]
    return {name: import_module(name).PAGE for name in names}
