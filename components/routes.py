"""The routes that the pages' own scripts call. They are not part of the public interface."""

import gzip
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from typing import Any
from urllib.parse import parse_qsl

from flask import Blueprint, Response, jsonify, request

from components.brief import brief_parts, qr_code
from components.frame import PAGES
from components.replies import reply
from service import stored
from service.api import respond
from service.case import Case
from service.errors import InputError
from service.views import find_view

routes = Blueprint("frame", __name__, url_prefix="/_epifan")
PLOTLY_PATH = f"/_epifan/plotly-{version('plotly')}.js"


@routes.post("/show/<name>")
def show(name: str) -> Response:
    return Response(reply(name, request.get_json(silent=True)), mimetype="application/json")


@routes.post("/export/<name>")
def export(name: str) -> Response:
    """The case in the body, as a link's keys, in the `format` asked for. In an address its data would be logged."""
    case = _posted_case(name)
    if request.args.get("format") == "file":
        return Response(stored.to_file(case), mimetype="application/json")
    return respond(case)


@routes.post("/brief/<name>")
def brief(name: str) -> Response:
    case = _posted_case(name)
    if PAGES[name].brief is None:
        raise InputError("view", "This page has no brief. Export a chart or its data instead.")
    return jsonify(brief_parts(PAGES[name], case))


@routes.post("/code")
def code() -> Response:
    return jsonify(code=qr_code(request.get_data(as_text=True)))


def _posted_case(name: str) -> Case[Any]:
    keys = parse_qsl(request.get_data(as_text=True).replace("#", "&"), keep_blank_values=True)
    return stored.from_pairs(find_view(name), keys)


@routes.post("/file")
def load() -> Response:
    case: Case[Any] = Case.parse(*stored.read_file(request.stream.read(stored.LARGEST_FILE + 1)))
    return jsonify(view=case.view.name, values=case.values(), query=stored.to_query(case))


@routes.get(PLOTLY_PATH.removeprefix("/_epifan"))
def plotly_script() -> Response:
    """Charts go straight to Plotly, not through dcc.Graph, so its bundle is served from here."""
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Vary": "Accept-Encoding"}
    if "gzip" in request.accept_encodings:
        return Response(_zipped_plotly(), mimetype="text/javascript", headers=headers | {"Content-Encoding": "gzip"})
    return Response(gzip.decompress(_zipped_plotly()), mimetype="text/javascript", headers=headers)


@cache
def _zipped_plotly() -> bytes:
    return gzip.compress(files("plotly").joinpath("package_data/plotly.min.js").read_bytes(), 5)
