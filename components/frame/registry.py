"""Makes the pages known to Dash, with the routes, scripts and styles that they bring."""

import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import dash
from dash.development.base_component import Component
from flask import Flask, Response, abort, send_file

from components.frame.layout import PAGES, page_layout
from components.page import Page, TextPage

_OWN_FILES = "_epifan/pages/"
_A_YEAR = 365 * 86_400  # a file's address changes with the file, so browsers may keep it


def own_files(modules: Iterable[str]) -> dict[str, Path]:
    """The scripts and styles in the pages' folders, by address."""
    folders = [Path(folder) for name in modules for folder in getattr(sys.modules[name], "__path__", ())]
    found = sorted(path for folder in folders for path in folder.iterdir() if path.suffix in (".js", ".css"))
    return {f"{_OWN_FILES}{path.parent.name}/{path.stat().st_mtime:.0f}/{path.name}": path for path in found}


def register(server: Flask, pages: Mapping[str, Page[Any] | TextPage]) -> None:
    files = own_files(pages)

    @server.get(f"/{_OWN_FILES}<page>/<stamp>/<name>")
    def own_file(page: str, stamp: str, name: str) -> Response:
        """Any stamp will do: servers behind one address need not agree on it."""
        path = next((path for path in files.values() if (path.parent.name, path.name) == (page, name)), None)
        return send_file(path, max_age=_A_YEAR) if path else abort(404)

    for module, page in pages.items():
        if isinstance(page, TextPage):
            _register_text(module, page)
            continue
        PAGES[page.view.name] = page
        text = TextPage(f"/{page.view.name}", page.view.question, page.view.question, partial(page_layout, page))
        _register_text(module, text)
        if page.home:
            _register_text(f"{module}_home", replace(text, path="/"))
        if page.routes:
            server.register_blueprint(page.routes)


def _register_text(module: str, page: TextPage) -> None:
    def layout(**query: str | list[str]) -> Component:
        return page.layout(query)

    dash.register_page(module, page.path, title=f"{page.title} · Epifan", description=page.description, layout=layout)
