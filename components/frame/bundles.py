"""The scripts and styles, joined into a few files that browsers may keep for good."""

import gzip
import hashlib
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from flask import Blueprint, Response, abort, request

from components.frame.plotly_bundle import plotly_script

ASSETS = Path(__file__).resolve().parents[2] / "assets"
_KEEP = "public, max-age=31536000, immutable"  # a bundle's address changes with what is in it
_COMPRESSION = 5  # higher levels take twice as long, and save 2%


@dataclass(frozen=True)
class Bundle:
    stamp: str
    zipped: bytes


class Bundles:
    """A page's own files come after the frame's, so that they can build on them."""

    def __init__(self, page_modules: Iterable[str]) -> None:
        own = [Path(folder) for name in page_modules for folder in getattr(sys.modules[name], "__path__", ())]
        self._folders = [ASSETS / "scripts", ASSETS / "styles", *own]
        self.bundle = cache(self._bundle)
        self.routes = Blueprint("bundles", __name__)
        self.routes.get("/_epifan/files/<stamp>/<name>")(self._send)

    def address(self, name: str) -> str:
        return f"_epifan/files/{self.bundle(name).stamp}/{name}"

    def _bundle(self, name: str) -> Bundle:
        theme = ASSETS / "scripts" / "theme.js"
        paths = [path for folder in self._folders for path in sorted(folder.glob(f"*{Path(name).suffix}"))]
        paths = [theme] if name == theme.name else [path for path in paths if path != theme]
        text = plotly_script() if name == "plotly.js" else "\n".join(path.read_text("utf-8") for path in paths)
        data = text.encode()
        return Bundle(hashlib.sha256(data).hexdigest()[:12], gzip.compress(data, _COMPRESSION))

    def _send(self, stamp: str, name: str) -> Response:
        """Any stamp will do, since servers behind one address are not upgraded at the same moment."""
        if name not in ("plotly.js", "theme.js", "epifan.js", "epifan.css"):
            abort(404)
        bundle, kind = self.bundle(name), "text/css" if name.endswith(".css") else "text/javascript"
        headers = {"Cache-Control": _KEEP if stamp == bundle.stamp else "no-store", "Vary": "Accept-Encoding"}
        if "gzip" in request.accept_encodings:
            return Response(bundle.zipped, mimetype=kind, headers=headers | {"Content-Encoding": "gzip"})
        return Response(gzip.decompress(bundle.zipped), mimetype=kind, headers=headers)
