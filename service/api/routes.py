"""The public HTTP routes."""

import json
from contextlib import suppress
from typing import Any

from flask import Blueprint, Response, jsonify, request

from service.api import export
from service.api.openapi import describe
from service.api.uploads import Work, continued_work, forecast_work
from service.casefiles.choices import Choices
from service.casefiles.files import CaseFile, Place
from service.casefiles.limits import MOST_BYTES, refuse_size
from service.casefiles.reading import split_keys
from service.casefiles.sheets import expected_seconds
from service.errors import RETRY_AFTER, BusyError, InputError, as_reply, quoted
from service.runs import links
from service.runs.run import Run
from service.serving.capacity import computed, within_capacity
from service.serving.health import health_report
from service.serving.protection import url_prefix
from service.serving.warm_up import load_kernels
from service.views import find_view

api = Blueprint("api", __name__)
_CHUNK = 65_536


@api.app_errorhandler(InputError)
@api.app_errorhandler(BusyError)
def refuse(error: InputError | BusyError) -> tuple[Response, int]:
    response = jsonify(as_reply(error))
    if isinstance(error, BusyError):
        response.headers["Retry-After"] = RETRY_AFTER
    _discard_body()
    return response, error.status


def _discard_body() -> None:
    """A client that is still sending would see a broken connection in place of the refusal."""
    if (request.content_length or 0) <= 4 * MOST_BYTES and request.environ.get("wsgi.input_terminated"):
        with suppress(OSError):
            for _ in range(4 * MOST_BYTES // _CHUNK):
                if not request.environ["wsgi.input"].read(_CHUNK):
                    break


@api.get("/healthz")
def health() -> Response | tuple[Response, int, dict[str, str]]:
    report = health_report()
    if report["status"] != "ok":
        return jsonify(report), 503, {"Retry-After": RETRY_AFTER}
    return jsonify(report)


@api.get("/api/v1/openapi.json")
def openapi() -> Response:
    return jsonify(describe(url_prefix()))


@api.get("/api/v1/<name>")
def run_view(name: str) -> Response | tuple[Response, int]:
    try:
        view = find_view(name)
    except InputError as error:
        return refuse(error)[0], 404
    return respond(links.from_pairs(view, _without_format(request.args.items(multi=True))))


@api.post("/api/v1/cases")
def run_cases() -> Response:
    places, _, rest = _read_posted()
    if rest:
        raise InputError(rest[0][0], f"{quoted(rest[0][0])} is not a key of cases. Leave it out.")
    return Response(json.dumps(export.cases_reply(places), allow_nan=False), mimetype="application/json")


@api.post("/api/v1/forecast")
def run_forecast() -> Response:
    view = find_view("forecast")
    form = export.read_format(view, request.args.get("format", "json"))
    load_kernels(view)
    return _done(forecast_work(*_read_posted(), form), form)


@api.post("/api/v1/<any(outbreak, plan):name>")
def continue_from_file(name: str) -> Response:
    view = find_view(name)
    form = export.read_format(view, request.args.get("format", "json"))
    load_kernels(view)
    places, _, pairs = _read_posted()
    return _done(continued_work(view, places, pairs, form), form)


def _done(work: Work, form: str) -> Response:
    return _as_response(within_capacity(work.do, work.seconds), form, work.file_name)


def _read_posted() -> tuple[list[Place], Choices, list[tuple[str, str]]]:
    choices, where, rest = split_keys(request.args.items(multi=True))
    data = posted_file()
    return within_capacity(CaseFile(data, choices, where).read, expected_seconds(data)), choices, rest


def posted_file(more: int = 0) -> bytes:
    """The request's body, which lives only in memory. It may be `more` bytes over a file's limit."""
    refuse_size((request.content_length or 0) - more)
    if request.mimetype == "multipart/form-data":
        raise InputError("file", "Send the file itself as the body, and not as a form: with curl, --data-binary @FILE.")
    request.max_content_length = MOST_BYTES + more + 2
    return request.stream.read(MOST_BYTES + more + 1)


def respond(run: Run[Any]) -> Response:
    form = export.read_format(run.view, request.args.get("format", "json"))
    file_name = export.file_name(run, form)
    return _as_response(computed(run, lambda outcome: export.to_format(outcome, form)), form, file_name)


def _as_response(text: str, form: str, file_name: str) -> Response:
    if form == "json":
        return Response(text, mimetype="application/json")
    return Response(text, mimetype="text/csv", headers={"Content-Disposition": f"attachment; filename={file_name}"})


def _without_format(pairs: links.Pairs) -> links.Pairs:
    return (pair for pair in pairs if pair[0] != "format")
