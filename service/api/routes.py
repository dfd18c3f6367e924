"""The public HTTP routes."""

import json
from contextlib import suppress
from typing import Any

from flask import Blueprint, Response, jsonify, request

from service.api import export
from service.api.openapi import describe
from service.casefiles.reading import Reading, read_cases, split_keys
from service.casefiles.sheets import MOST_BYTES, expected_seconds, refuse_size
from service.errors import RETRY_AFTER, BusyError, InputError, as_reply, quoted
from service.runs import links
from service.runs.from_case_file import forecast_run, with_reading
from service.runs.run import Run
from service.serving.capacity import within_capacity
from service.serving.protection import url_prefix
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
def health() -> Response:
    """The app is built, and so answers, only once the kernels are ready."""
    return jsonify(status="ok")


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
    reading, rest = read_upload()
    if rest:
        raise InputError(rest[0][0], f"{quoted(rest[0][0])} is not a key of cases. Leave it out.")
    return Response(json.dumps(export.cases_reply(reading), allow_nan=False), mimetype="application/json")


@api.post("/api/v1/forecast")
def run_forecast() -> Response:
    reading, rest = read_upload()
    return respond(forecast_run(reading, _without_format(rest)), reading)


def read_upload() -> tuple[Reading, list[tuple[str, str]]]:
    """The request's body as a case file, and the keys that are not about reading it. The body lives only in memory."""
    choices, where, rest = split_keys(request.args.items(multi=True))
    refuse_size(request.content_length or 0)
    if request.mimetype == "multipart/form-data":
        raise InputError("file", "Send the file itself as the body, and not as a form: with curl, --data-binary @FILE.")
    request.max_content_length = MOST_BYTES + 2
    data = request.stream.read(MOST_BYTES + 1)
    return within_capacity(lambda: read_cases(data, choices, where), expected_seconds(data)), rest


def respond(run: Run[Any], reading: Reading | None = None) -> Response:
    form = export.read_format(run.view, request.args.get("format", "json"))

    def work() -> str:
        return export.to_format(with_reading(run.compute(), reading) if reading else run.compute(), form)

    text = within_capacity(work, run.seconds())
    if form == "json":
        return Response(text, mimetype="application/json")
    return Response(
        text, mimetype="text/csv", headers={"Content-Disposition": f"attachment; filename=epifan-{run.view.name}.csv"}
    )


def _without_format(pairs: links.Pairs) -> links.Pairs:
    return (pair for pair in pairs if pair[0] != "format")
