"""The API as OpenAPI 3.1, from the same declarations that validate its requests."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from service.api.reference import field_meaning, meaning
from service.casefiles import reading
from service.casefiles.choices import Choices
from service.runs import from_case_file
from service.runs.continuation import FOLLOW_THE_COUNTS
from service.runs.run import PINNED
from service.runs.weekly_round import LEAVE_OUT
from service.scenarios.base import Scenario
from service.views import VIEWS
from service.views.base import View
from service.views.fields import Field, Fields
from service.views.forecast.keys import POOLED

Json = dict[str, Any]
_SCHEMAS = {
    "Error": {
        "type": "object",
        "required": ["error", "key"],
        "properties": {
            "error": {"type": "string"},
            "key": {"type": ["string", "null"]},
            "options": {"type": "array", "items": {"type": "string"}},
        },
    },
}


def describe(root: str) -> Json:
    paths = {
        f"/api/v1/{name}": {"get": _operation(name, view.question, [*_parameters(view.scenario), _format(view)])}
        for name, view in VIEWS.items()
    }
    where = _parameter(
        "where", "Column=Value keeps only those rows; * adds all up.", {"type": "array", "items": {"type": "string"}}
    )
    of_file = [*_parameters(Choices), where]
    upload = {
        "requestBody": {"required": True, "description": "A case file", "content": {"application/octet-stream": {}}}
    }
    paths["/api/v1/cases"] = {"post": _operation("cases", "Read a case file", of_file) | upload}
    for name in from_case_file.TAKE_A_FILE:
        parameters = [*of_file, *_parameters_beside_a_file(VIEWS[name]), _format(VIEWS[name])]
        summary = "Forecast from a case file" if name == "forecast" else "Continue from a case file"
        paths[f"/api/v1/{name}"]["post"] = _operation(f"{name}_file", summary, parameters) | upload
    for name, path in (("cases", "/api/v1/cases"), ("forecast_file", "/api/v1/forecast")):
        reply = paths[path]["post"]["responses"]["200"]["content"]["application/json"]
        reply["schema"] = {"anyOf": [reply["schema"], _places(name)]}
    paths["/healthz"] = {
        "get": {"operationId": "health", "responses": {"200": {"description": "The kernels are ready"}}}
    }
    about = "Any key of a view may also be given as pin.KEY, to compare with a scenario that differs in it."
    return {
        "openapi": "3.1.0",
        "info": {"title": "Epifan", "version": "1", "description": about},
        "servers": [{"url": root.rstrip("/") or "/"}],
        "paths": paths,
        "components": {"schemas": _SCHEMAS | {name: _result(*each) for name, each in replies().items()}},
    }


def _parameters_beside_a_file(view: View[Any]) -> list[Json]:
    own = [each for each in _parameters(view.scenario) if each["name"] not in ("counts", *Choices.model_fields)]
    for each in own:
        if each["name"] == "model":
            each["schema"]["default"] = POOLED
        elif view.name != "forecast" and each["name"] in FOLLOW_THE_COUNTS:
            each["schema"].pop("default", None)
    if view.name == "forecast":
        about = f"{meaning(LEAVE_OUT)} Takes {LEAVE_OUT.expectation()}."
        own.append(_parameter("leave_out", about, {"type": "string", "default": ""}))
    return own


def _places(schema: str) -> Json:
    name = {"type": "object", "required": ["name", "summary", "series"], "properties": {"name": {"type": "string"}}}
    either = {"anyOf": [{"$ref": f"#/components/schemas/{each}"} for each in (schema, "Error")]}
    places = {"type": "array", "items": {"allOf": [name, either]}}
    return {"type": "object", "description": "With by", "required": ["places"], "properties": {"places": places}}


def replies() -> dict[str, tuple[Fields, int]]:
    """Each operation's fields, and how many pins it takes."""
    of_views = {name: (view.fields, view.scenario.most_pins) for name, view in VIEWS.items()}
    of_files = {
        f"{name}_file": (from_case_file.fields_from_a_file(VIEWS[name]), VIEWS[name].scenario.most_pins)
        for name in from_case_file.TAKE_A_FILE
    }
    return of_views | {"cases": (reading.FIELDS, 0)} | of_files


def _result(fields: Fields, pins: int) -> Json:
    """It leaves room for fields that it does not name, since later releases may add some."""

    def part(own: dict[str, Field], differences: dict[str, Field], schema: Callable[[Field], Json]) -> Json:
        pinned = {"description": "The field of the same name, for that pinned scenario."}
        return {
            "type": "object",
            "required": [name for name, field in own.items() if not field.when],
            "properties": {name: schema(field) for name, field in (own | differences).items()},
            "patternProperties": {f"^{prefix}_": pinned for prefix in PINNED[:pins]},
        }

    differences = {name: replace(field, when="there is a pin") for name, field in fields.named("differences").items()}
    parts = {
        "view": {"type": "string"},
        "scenario": {"type": "object", "description": "Every key, resolved"},
        "summary": part(fields.named("summary"), differences, lambda field: _entry(field) | _about(field)),
        "series": part(fields.named("series"), {}, _series),
        "notes": {"type": "array", "items": {"type": "string"}},
    }
    return {"type": "object", "description": fields.about, "required": list(parts), "properties": parts}


def _entry(field: Field) -> Json:
    return {"type": [field.kind, "null"]} | ({"enum": [*field.options, None]} if field.options else {})


def _series(field: Field) -> Json:
    row = {"type": "array", "items": _entry(field)}
    return ({"type": "array", "items": row} if field.rows else row) | _about(field)


def _about(field: Field) -> Json:
    return {"description": field_meaning(field), "x-basis": field.basis} | (
        {"x-unit": field.unit} if field.unit else {}
    )


def _parameter(name: str, about: str, schema: Json) -> Json:
    return {"name": name, "in": "query", "description": about, "schema": schema}


def _parameters(keys: type[Scenario]) -> list[Json]:
    found = []
    for name, key in keys.declared().items():
        default = keys.model_fields[name].default
        schema: Json = {"type": "integer" if keys.is_whole(name) else "number" if key.limits else "string"}
        schema |= {"minimum": key.limits[0], "maximum": key.limits[1]} if key.limits else {}
        schema |= {"enum": [value for value, _ in key.options]} if key.options else {}
        schema |= {} if default is None else {"default": default}
        found.append(_parameter(name, f"{meaning(key)} Takes {keys.expectation(name)}.", schema))
    return found


def _format(view: View[Any]) -> Json:
    return _parameter(
        "format", "All but json are CSV.", {"type": "string", "enum": ["json", "csv", *view.formats], "default": "json"}
    )


def _operation(name: str, summary: str, parameters: list[Json]) -> Json:
    def reply(about: str, schema: str) -> Json:
        return {
            "description": about,
            "content": {"application/json": {"schema": {"$ref": f"#/components/schemas/{schema}"}}},
        }

    result = reply("The result", name)
    if parameters[-1]["name"] == "format":
        result["content"]["text/csv"] = {"schema": {"type": "string"}}
    busy = reply("The server is busy", "Error") | {"headers": {"Retry-After": {"schema": {"type": "integer"}}}}
    responses = {"200": result, "400": reply("A bad key, or too much work", "Error"), "503": busy}
    return {"operationId": name, "summary": summary, "parameters": parameters, "responses": responses}
