"""The API's two requests as Python functions, and the lists of what they take beside keys."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from service.api import export
from service.api.notebook.everyday import in_keys, in_keys_beside_a_file
from service.api.notebook.memory import Memory
from service.api.notebook.terms import meaning
from service.api.uploads import work_on_file
from service.errors import InputError
from service.runs import links
from service.views import find_view
from service.views.forecast import VIEW as FORECAST


class Answer(NamedTuple):
    reply: dict[str, Any] | str  # It is text for any format but JSON.
    memory: Memory


def run(view_name: str, keys: Mapping[str, Any]) -> Answer:
    """As GET /api/v1/<view>."""
    memory = Memory()
    with _refusals():
        view = find_view(view_name)
        form = export.read_format(view, keys.get("format", "json"))
        pairs = _pairs({name: value for name, value in keys.items() if name != "format"})
        outcome = links.from_pairs(memory.using(view), in_keys(view, pairs)).compute()
        return Answer(_read(export.to_format(outcome, form), form), memory)


def forecast(path: str | os.PathLike[str], keys: Mapping[str, Any]) -> Answer:
    """As POST /api/v1/forecast."""
    memory = Memory()
    with _refusals():
        work = work_on_file(os.fspath(path), in_keys_beside_a_file(FORECAST, _pairs(keys)), memory.keep)
        return Answer(_read(work.do(), keys.get("format", "json")), memory)


def presets(view_name: str) -> dict[str, str]:
    with _refusals():
        return {preset.label: preset.notice for preset in find_view(view_name).presets}


def terms(view_name: str) -> dict[str, str]:
    with _refusals():
        return {name: meaning(name, key) for name, key in find_view(view_name).scenario.terms.items()}


@contextmanager
def _refusals() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise ValueError(error.with_options()) from None


def _pairs(keys: Mapping[str, Any]) -> list[tuple[str, str]]:
    where = keys.get("where") or ()
    conditions = [f"{column}={value}" for column, value in where.items()] if isinstance(where, Mapping) else where
    pairs = [(name, _text(value)) for name, value in keys.items() if name != "where"]
    return pairs + [("where", each) for each in ([conditions] if isinstance(conditions, str) else conditions)]


def _text(value: Any) -> str:
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, list | tuple | np.ndarray):
        return ",".join(map(_text, value))
    return str(value).lower() if isinstance(value, bool) else links.value_text(value)


def _read(text: str, form: str) -> dict[str, Any] | str:
    if form != "json":
        return text
    reply = json.loads(text)
    for part in (reply, *reply.get("places", ())):
        part["series"] = {name: np.array(values, float) for name, values in part["series"].items()}
    return reply
