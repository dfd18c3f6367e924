"""The public HTTP routes."""

from flask import Blueprint, Response, jsonify, request

from service import export, stored
from service.capacity import within_capacity
from service.errors import BusyError, InputError
from service.views import find_view

api = Blueprint("api", __name__)


@api.app_errorhandler(InputError)
@api.app_errorhandler(BusyError)
def refuse(error: InputError | BusyError) -> tuple[Response, int]:
    response = jsonify(error=error.message, key=error.key)
    if isinstance(error, BusyError):
        response.headers["Retry-After"] = "2"
    return response, error.status


@api.get("/healthz")
def health() -> Response:
    """The app is built, and so answers, only once the kernels are ready."""
    return jsonify(status="ok")


@api.get("/api/v1/<name>")
def run_view(name: str) -> Response | tuple[Response, int]:
    try:
        view = find_view(name)
    except InputError as error:
        return refuse(error)[0], 404
    form = export.read_format(request.args.get("format", "json"))
    case = stored.from_pairs(view, (pair for pair in request.args.items(multi=True) if pair[0] != "format"))
    outcome = within_capacity(case.run, case.seconds())
    if form == "json":
        return Response(export.to_json(outcome), mimetype="application/json")
    headers = {"Content-Disposition": f"attachment; filename=epifan-{view.name}.csv"}
    return Response(export.to_csv(outcome), mimetype="text/csv", headers=headers)
