"""Links, in which users keep a run.

Like scenario files they hold every key and the format's version, so no later default can alter them.
A key added later must default to the behaviour from before it existed; any other change raises FORMAT_VERSION and
migrates the older forms.
"""

import re
from collections.abc import Collection, Iterable
from itertools import starmap
from typing import Any
from urllib.parse import parse_qsl, quote_plus, urlsplit

from service.errors import InputError, quoted
from service.runs.run import PINS, Run
from service.scenarios.base import Values
from service.views import find_view
from service.views.base import View

FORMAT_VERSION = 1
_MOST_KEYS = 400
_NEEDS_NO_ESCAPE = re.compile(r"[\w.:,-]*", re.ASCII)

Pairs = Iterable[tuple[str, str]]


def value_text(value: object) -> str:
    """The shortest text that reads back as the same value."""
    return "" if value is None else repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def to_query(run: Run[Any], last: str = "", only: Collection[str] | None = None) -> str:
    """What follows the ? of a link. A user's data come after a #, which browsers do not send to the server."""
    values = {"v": FORMAT_VERSION} | {
        name: value for name, value in run.values().items() if only is None or name in only
    }
    if last:
        values[last] = values.pop(last)
    declared = run.scenario.declared()
    private = {name: values.pop(name) for name, key in declared.items() if key.private and values.get(name)}
    return "#".join("&".join(starmap(_pair_text, part.items())) for part in (values, private) if part)


def _pair_text(name: str, value: object) -> str:
    """As `urlencode` writes it. That takes a millisecond over a link, nearly all of whose values need no escaping."""
    text = value_text(value)
    return f"{name}={text if _NEEDS_NO_ESCAPE.fullmatch(text) else quote_plus(text, safe=':,')}"


def to_short_query(run: Run[Any]) -> str:
    """For a QR code or a printed page."""
    return to_query(run, only=short_values(run))


def short_values(run: Run[Any]) -> Values:
    """Without the keys that stand at their defaults, or that a pin shares."""
    own, usual = (
        run.scenario.model_dump(),
        {name: field.default for name, field in type(run.scenario).model_fields.items()},
    )
    kept = {
        name for name, value in own.items() if value != usual[name] and not (name == "start" and value == own["mean"])
    }
    # A table of figures may be corrected, and that must not change a link.
    if run.scenario.follows_a_choice():
        kept |= set(run.scenario.set_by_choices())
    for prefix, pin in zip(PINS, run.pinned_values(), strict=False):
        kept |= {prefix + name for name in [name for name in pin if pin[name] != own[name]] or list(pin)[:1]}
    return {name: value for name, value in run.values().items() if name in kept}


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
    if error := version_error("v", values.pop("v", FORMAT_VERSION)):
        errors.insert(0, error)
    return values, errors


def from_pairs(view: View[Any], pairs: Pairs) -> Run[Any]:
    values, errors = read_pairs(pairs)
    if errors:
        raise errors[0]
    return Run.parse(view, values)


def from_query(view: View[Any], query: str) -> Run[Any]:
    """The inverse of `to_query`."""
    return from_pairs(view, pairs_in(query))


def pairs_in(query: str) -> list[tuple[str, str]]:
    """With those after its #, where a link keeps a user's data."""
    return parse_qsl(query.replace("#", "&"), keep_blank_values=True)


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


def version_error(key: str, version: object) -> InputError | None:
    if value_text(version) == str(FORMAT_VERSION):
        return None
    message = f"{key} is {quoted(value_text(version))}, and this Epifan reads format {FORMAT_VERSION}."
    return InputError(key, f"{message} If a newer Epifan made it, upgrade this one.")
