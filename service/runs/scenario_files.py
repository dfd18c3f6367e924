"""Scenario files: a run as JSON, in the same format version as its link."""

import json
from typing import Any

from service.errors import InputError, quoted
from service.runs.links import FORMAT_VERSION, version_error
from service.runs.run import PINNED, PINS, Run
from service.scenarios.base import Values
from service.views import find_view
from service.views.base import View

LARGEST_FILE = 1_000_000
_FILE_FORMAT = "epifan-scenario"


def to_file(run: Run[Any]) -> str:
    content = {
        "format": _FILE_FORMAT,
        "version": FORMAT_VERSION,
        "view": run.view.name,
        "scenario": run.scenario.model_dump(),
    }
    content |= dict(zip(PINNED, run.pinned_values(), strict=False))
    return json.dumps(content, indent=2, ensure_ascii=False) + "\n"


def read_file(data: bytes) -> tuple[View[Any], Values]:
    way_out = "Choose a file made with Save scenario."
    if len(data) > LARGEST_FILE:
        raise InputError("file", f"The file is over {LARGEST_FILE // 10**6} MB, too large for a scenario. {way_out}")
    content = read_json(data, way_out)
    if not isinstance(content, dict) or content.get("format") != _FILE_FORMAT:
        raise InputError("format", f"The file lacks “format”: “{_FILE_FORMAT}”. {way_out}")
    if too_new := version_error("version", content.get("version")):
        raise too_new
    if unknown := sorted(content.keys() - {"format", "version", "view", "scenario", *PINNED}):
        raise InputError(unknown[0], f"{quoted(unknown[0])} is not a field of a scenario file. Remove it.")
    values: Values = {}
    for name, prefix in zip(("scenario", *PINNED), ("", *PINS), strict=True):
        if not isinstance(part := content.get(name, {} if prefix else None), dict):
            raise InputError(name, f"The file's “{name}” must be an object of keys and values. {way_out}")
        values |= {prefix + key: value for key, value in part.items()}
    return find_view(content.get("view")), values


def read_json(data: bytes, way_out: str) -> Any:
    try:
        return json.loads(data, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        message = f"The file is not valid JSON at line {error.lineno}, column {error.colno}. {way_out}"
        raise InputError("file", message) from None
    except (ValueError, RecursionError):
        raise InputError("file", f"The file is not JSON in UTF-8 or UTF-16. {way_out}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> Values:
    values: Values = {}
    for name, value in pairs:
        if name in values:
            raise InputError(name, f"{quoted(name)} is in the file twice. Remove one.")
        values[name] = value
    return values
