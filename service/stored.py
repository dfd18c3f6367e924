"""Links and scenario files: the two forms in which users keep a case.

Both hold every key and the format's version, so that no later default can alter them. A key added later must default
to the behaviour from before it existed; any other change raises FORMAT_VERSION and migrates the older forms here.
"""

import json
from collections.abc import Iterable
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from service.case import PINNED, PINS, Case
from service.errors import InputError, quoted
from service.scenarios.base import Values
from service.views import find_view
from service.views.base import View

FORMAT_VERSION = 1
LARGEST_FILE = 1_000_000
_FILE_FORMAT = "epifan-scenario"
_MOST_KEYS = 400

Pairs = Iterable[tuple[str, str]]


def value_text(value: object) -> str:
    """The shortest text that reads back as the same value."""
    return "" if value is None else repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def to_query(case: Case[Any], last: str = "") -> str:
    """What follows the ? of a link. A user's data come after a #, which browsers do not send to the server."""
    values = {"v": FORMAT_VERSION} | case.values()
    if last:
        values[last] = values.pop(last)
    declared = case.scenario.declared()
    private = {name: values.pop(name) for name, key in declared.items() if key.private and values[name]}
    parts = ({name: value_text(value) for name, value in part.items()} for part in (values, private) if part)
    return "#".join(urlencode(part, safe=":,") for part in parts)


def read_pairs(pairs: Pairs) -> tuple[Values, list[InputError]]:
    """The scenario's keys from a query, and what is wrong with the query's own form."""
    values: Values = {}
    errors: list[InputError] = []
    for name, value in pairs:
        if len(values) + len(errors) == _MOST_KEYS:
            errors.append(InputError(name, f"There are more than {_MOST_KEYS} keys. Remove the unknown ones."))
            break
        if values.setdefault(name, value) != value:
            errors.append(InputError(name, f"{quoted(name)} is given twice. Give it once, without {quoted(value)}."))
    if error := _version_error("v", values.pop("v", FORMAT_VERSION)):
        errors.insert(0, error)
    return values, errors


def from_pairs(view: View[Any], pairs: Pairs) -> Case[Any]:
    values, errors = read_pairs(pairs)
    if errors:
        raise errors[0]
    return Case.parse(view, values)


def read_link(link: str) -> tuple[View[Any], Values]:
    """From a page's or the API's address. Nothing is fetched."""
    try:
        parts = urlsplit(link)
    except ValueError:
        raise InputError("link", f"{quoted(link)} is not a link. Copy it again from the page.") from None
    view = find_view(parts.path.rstrip("/").rpartition("/")[2] or "spread")
    values, errors = read_pairs(
        parse_qsl(f"{parts.query}&{parts.fragment if '=' in parts.fragment else ''}", keep_blank_values=True)
    )
    if errors:
        raise errors[0]
    return view, values


def to_file(case: Case[Any]) -> str:
    content = {
        "format": _FILE_FORMAT,
        "version": FORMAT_VERSION,
        "view": case.view.name,
        "scenario": case.scenario.model_dump(),
    }
    content |= dict(zip(PINNED, case.pinned_values(), strict=False))
    return json.dumps(content, indent=2, ensure_ascii=False) + "\n"


def read_file(data: bytes) -> tuple[View[Any], Values]:
    way_out = "Choose a file made with Save scenario."
    if len(data) > LARGEST_FILE:
        raise InputError("file", f"The file is over {LARGEST_FILE // 10**6} MB, too large for a scenario. {way_out}")
    try:
        content = json.loads(data, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        message = f"The file is not valid JSON at line {error.lineno}, column {error.colno}. {way_out}"
        raise InputError("file", message) from None
    except (ValueError, RecursionError):
        raise InputError("file", f"The file is not JSON in UTF-8 or UTF-16. {way_out}") from None
    if not isinstance(content, dict) or content.get("format") != _FILE_FORMAT:
        raise InputError("format", f"The file lacks “format”: “{_FILE_FORMAT}”. {way_out}")
    if version_error := _version_error("version", content.get("version")):
        raise version_error
    if unknown := sorted(content.keys() - {"format", "version", "view", "scenario", *PINNED}):
        raise InputError(unknown[0], f"{quoted(unknown[0])} is not a field of a scenario file. Remove it.")
    values: Values = {}
    for name, prefix in zip(("scenario", *PINNED), ("", *PINS), strict=True):
        if not isinstance(part := content.get(name, {} if prefix else None), dict):
            raise InputError(name, f"The file's “{name}” must be an object of keys and values. {way_out}")
        values |= {prefix + key: value for key, value in part.items()}
    return find_view(content.get("view")), values


def _without_repeats(pairs: list[tuple[str, Any]]) -> Values:
    values: Values = {}
    for name, value in pairs:
        if name in values:
            raise InputError(name, f"{quoted(name)} is in the file twice. Remove one.")
        values[name] = value
    return values


def _version_error(key: str, version: object) -> InputError | None:
    if value_text(version) == str(FORMAT_VERSION):
        return None
    message = f"{key} is {quoted(value_text(version))}, and this Epifan reads format {FORMAT_VERSION}."
    return InputError(key, f"{message} If a newer Epifan made it, upgrade this one.")
