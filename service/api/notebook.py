"""The API's two requests as Python functions."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from service.api import export
from service.api.uploads import work_on_file
from service.errors import InputError
from service.runs import links
from service.views import find_view


def run(view: str, **keys: Any) -> Any:
    """A view's reply, as from GET /api/v1/<view>, with each series a NumPy array. Bad input raises ValueError."""
    with _refusals():
        found = find_view(view)
        form = export.read_format(found, keys.pop("format", "json"))
        return _read(export.to_format(links.from_pairs(found, _pairs(keys)).compute(), form), form)


def forecast(path: str | os.PathLike[str], **keys: Any) -> Any:
    """A forecast from a file of counts, as from POST /api/v1/forecast. `where` is a dict of column to value."""
    with _refusals():
        work = work_on_file(os.fspath(path), _pairs(keys))
        return _read(work.do(), keys.get("format", "json"))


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


def _read(text: str, form: str) -> Any:
    if form != "json":
        return text
    reply = json.loads(text)
    for part in (reply, *reply.get("places", ())):
        part["series"] = {name: np.array(values, float) for name, values in part["series"].items()}
    return reply
