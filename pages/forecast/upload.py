"""Where a case file comes in: the controls, and the routes that upload.js calls."""

from typing import Any

from dash import html
from dash.development.base_component import Component
from flask import Blueprint, Response, jsonify, request

from components.frame.controls import action_button, attributes
from service.api.routes import read_upload
from service.casefiles.choices import Choices
from service.casefiles.sheets import MOST_BYTES
from service.casefiles.sources import SOURCES, download
from service.errors import InputError, as_reply
from service.runs.from_case_file import counts_keys
from service.serving.capacity import within_capacity

upload_routes = Blueprint("upload", __name__, url_prefix="/_epifan")


def upload_box() -> Component:
    sources = [
        action_button([source.label, html.Small(source.credit)], "source", data_source=name)
        for name, source in SOURCES.items()
    ]
    paste = html.Textarea(
        rows=4, placeholder="Paste cells from a spreadsheet here", **attributes(aria_label="Pasted cells")
    )
    return html.Div(
        [
            html.Div([action_button("Choose a file", "upload"), html.Span("or drop one here")], className="drop"),
            html.Details([html.Summary("Paste cells"), paste]),
            html.Details([html.Summary("Download public data"), html.Div(sources, className="sources")]),
            html.Div(className="understood", **attributes(aria_live="polite")),
        ],
        className="upload",
    )


def upload_config() -> dict[str, Any]:
    return {
        "mostBytes": MOST_BYTES,
        "choices": {name: {"label": key.label, "options": key.options[1:]} for name, key in Choices.declared().items()},
        "sources": {name: vars(source) for name, source in SOURCES.items()},
    }


@upload_routes.post("/cases")
def understand() -> Response:
    try:
        reading, _ = read_upload()
    except InputError as error:
        if not error.options:
            raise
        # A question is part of the conversation, and no failure for the browser to log.
        return jsonify(question=as_reply(error))
    return jsonify(
        values=counts_keys(reading),
        choices=reading.choices.model_dump(),
        where=reading.where,
        offered=reading.offered,
        population=reading.population,
        notes=reading.notes,
    )


@upload_routes.post("/source")
def fetch_source() -> Response:
    """It takes JSON, which another site's page cannot send here unasked."""
    body = request.get_json()
    name = str(body.get("name")) if isinstance(body, dict) else ""
    return Response(within_capacity(lambda: download(name), seconds=15), mimetype="application/octet-stream")
