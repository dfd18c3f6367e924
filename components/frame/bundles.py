"""Serves the scripts, and the styles joined into one file, at addresses that browsers may keep for good."""

import gzip
import hashlib
import re
import sys
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from flask import Blueprint, Response, abort, request

from components.frame import scripts
from components.frame.plotly_bundle import plotly_script

ASSETS = scripts.PROJECT / "assets"
STYLES = "epifan.css"
PLOTLY = "plotly.js"

_KEEP = "public, max-age=31536000, immutable"  # A file's address changes with what is in it.
_FOR_READERS = re.compile(r"/\*.*?\*/|^ +", re.DOTALL | re.MULTILINE)  # the comments and indents of styles
_COMPRESSION = 5  # Higher levels take twice as long, and save 2%.


class Bundles:
    def __init__(self, page_modules: Iterable[str]) -> None:
        own = [Path(folder) for name in page_modules for folder in getattr(sys.modules[name], "__path__", ())]
        # A page's own styles come after the frame's, so that they can build on them.
        sheets = [path for folder in (ASSETS / "styles", *own) for path in sorted(folder.glob("*.css"))]
        styles = _FOR_READERS.sub("", "\n".join(path.read_text("utf-8") for path in sheets))
        self._texts = scripts.sources() | {STYLES: styles, PLOTLY: plotly_script()}
        # Modules import each other by relative paths, so they share one stamp.
        self._stamps = dict.fromkeys(scripts.sources(), _stamp("".join(scripts.sources().values())))
        self._stamps |= {name: _stamp(self._texts[name]) for name in (STYLES, PLOTLY)}
        self._zipped = cache(lambda name: gzip.compress(self._texts[name].encode(), _COMPRESSION))
        self.routes = Blueprint("bundles", __name__)
        self.routes.get("/_epifan/files/<stamp>/<path:name>")(self._send)
        self.routes.add_app_template_global(self.address, "bundled")  # For pages that Dash does not lay out.

    def address(self, name: str) -> str:
        """From the root of the site, with no slash before it."""
        return f"_epifan/files/{self._stamps[name]}/{name}"

    def _send(self, stamp: str, name: str) -> Response:
        """Any stamp will do, since servers behind one address are not upgraded at the same moment."""
        if name not in self._texts:
            abort(404)
        kind = "text/css" if name == STYLES else "text/javascript"
        headers = {"Cache-Control": _KEEP if stamp == self._stamps[name] else "no-store", "Vary": "Accept-Encoding"}
        if "gzip" in request.accept_encodings:
            return Response(self._zipped(name), mimetype=kind, headers=headers | {"Content-Encoding": "gzip"})
        return Response(self._texts[name], mimetype=kind, headers=headers)


def _stamp(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]
