"""The routes that the pages' own scripts call. They are not part of the public interface."""

from typing import Any
from urllib.parse import parse_qsl

from flask import Blueprint, Response, jsonify, request

from components.frame.brief import brief_parts
from components.frame.replies import reply
from components.frame.sharing import notebook_code, shareable
from components.page import PAGES
from service.api.routes import respond
from service.errors import InputError
from service.runs import links, scenario_files
from service.runs.run import Run
from service.views import find_view

routes = Blueprint("frame", __name__, url_prefix="/_epifan")


@routes.post("/show/<name>")
def show(name: str) -> Response:
    return Response(reply(name, request.get_json(silent=True)), mimetype="application/json")


@routes.post("/export/<name>")
def export(name: str) -> Response:
    """The run in the body, as a link's keys, in the `format` asked for. In an address its data would be logged."""
    run = _posted_run(name)
    if request.args.get("format") == "file":
        return Response(scenario_files.to_file(run), mimetype="application/json")
    return respond(run)


@routes.post("/brief/<name>")
def brief(name: str) -> Response:
    run = _posted_run(name)
    if PAGES[name].brief is None:
        raise InputError("view", "This page has no brief. Export a chart or its data instead.")
    return jsonify(brief_parts(PAGES[name], run))


@routes.post("/code/<name>")
def code(name: str) -> Response:
    """The body is a page's address up to its keys, a line break, and the keys."""
    address, _, keys = request.get_data(as_text=True).partition("\n")
    return jsonify(shareable(address + links.to_short_query(_run_of(name, keys))))


@routes.post("/code")
def code_of_link() -> Response:
    return jsonify(shareable(request.get_data(as_text=True)))


@routes.post("/notebook/<name>")
def notebook(name: str) -> Response:
    return jsonify(code=notebook_code(_posted_run(name)))


def _posted_run(name: str) -> Run[Any]:
    return _run_of(name, request.get_data(as_text=True))


def _run_of(name: str, query: str) -> Run[Any]:
    return links.from_pairs(find_view(name), parse_qsl(query.replace("#", "&"), keep_blank_values=True))


@routes.post("/file")
def load() -> Response:
    run: Run[Any] = Run.parse(*scenario_files.read_file(request.stream.read(scenario_files.LARGEST_FILE + 1)))
    return jsonify(view=run.view.name, values=run.values(), query=links.to_query(run))
