"""The API as OpenAPI 3.1, from the same declarations that validate its requests."""

from typing import Any

from service.casefiles.choices import Choices
from service.reference import meaning
from service.scenarios.base import Scenario
from service.views import VIEWS
from service.views.base import View

Json = dict[str, Any]
_SCALAR = {"type": ["number", "string", "boolean", "null"]}
_SCHEMAS = {
    "Result": {
        "type": "object",
        "required": ["view", "scenario", "summary", "series", "notes"],
        "properties": {
            "view": {"type": "string"},
            "scenario": {"type": "object", "description": "Every key, resolved"},
            "summary": {"type": "object", "additionalProperties": _SCALAR},
            "series": {"type": "object", "additionalProperties": {"type": "array"}},
            "notes": {"type": "array", "items": {"type": "string"}},
        },
    },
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
    reading, forecast = [*_parameters(Choices), where], VIEWS["forecast"]
    own = [each for each in _parameters(forecast.scenario) if each["name"] not in ("counts", *Choices.model_fields)]
    upload = {
        "requestBody": {"required": True, "description": "A case file", "content": {"application/octet-stream": {}}}
    }
    paths["/api/v1/cases"] = {"post": _operation("cases", "Read a case file", reading) | upload}
    paths["/api/v1/forecast"]["post"] = (
        _operation("forecast_file", "Forecast from a case file", [*reading, *own, _format(forecast)]) | upload
    )
    paths["/healthz"] = {
        "get": {"operationId": "health", "responses": {"200": {"description": "The kernels are ready"}}}
    }
    about = "Any key of a view may also be given as pin.KEY, to compare with a scenario that differs in it."
    return {
        "openapi": "3.1.0",
        "info": {"title": "Epifan", "version": "1", "description": about},
        "servers": [{"url": root.rstrip("/") or "/"}],
        "paths": paths,
        "components": {"schemas": _SCHEMAS},
    }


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

    result = reply("The result", "Result")
    if parameters[-1]["name"] == "format":
        result["content"]["text/csv"] = {"schema": {"type": "string"}}
    busy = reply("The server is busy", "Error") | {"headers": {"Retry-After": {"schema": {"type": "integer"}}}}
    responses = {"200": result, "400": reply("A bad key, or too much work", "Error"), "503": busy}
    return {"operationId": name, "summary": summary, "parameters": parameters, "responses": responses}
