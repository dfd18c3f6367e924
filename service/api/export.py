"""An outcome as strict JSON and as CSV."""

import csv
import io
import json
import math
from itertools import zip_longest
from typing import Any

import numpy as np

from engine.arrays import Array
from service.casefiles.reading import Reading
from service.errors import InputError, quoted
from service.runs.links import value_text
from service.runs.run import PINNED, Outcome
from service.views.base import View


def read_format(view: View[Any], name: str) -> str:
    if name not in (formats := ("json", "csv", *view.formats)):
        raise InputError("format", f"format must be {' or '.join(formats)}, not {quoted(name)}.")
    return name


def to_format(outcome: Outcome[Any], name: str) -> str:
    if name in outcome.run.view.formats:
        return outcome.run.view.formats[name](outcome.scenario, outcome.result)
    return to_csv(outcome) if name == "csv" else to_json(outcome) + "\n"


def cases_reply(reading: Reading) -> dict[str, Any]:
    return {
        "view": "cases",
        "scenario": reading.choices.model_dump() | {"where": reading.where},
        "summary": reading.summary | {"population": reading.population},
        "series": {"date": reading.dates, "cases": _listed(reading.counts)},
        "notes": reading.notes,
    }


def to_json(outcome: Outcome[Any]) -> str:
    summary = {name: np.asarray(value).item() for name, value in _with_pinned(outcome, "summary").items()}
    series = _with_pinned(outcome, "series")
    undefined = [name for name, value in summary.items() if isinstance(value, float) and not math.isfinite(value)]
    gaps = [f"parts of the series {name}" for name, values in series.items() if not np.isfinite(values).all()]
    notes = list(outcome.result.notes)
    if undefined or gaps:
        notes.append(f"Infinite or undefined, and so null: {', '.join(undefined + gaps)}.")
    reply = {
        "view": outcome.run.view.name,
        "scenario": outcome.run.values(),
        "summary": summary | dict.fromkeys(undefined),
        "series": {name: _listed(values) for name, values in series.items()},
        "notes": notes,
    }
    return json.dumps(reply, allow_nan=False)


def to_csv(outcome: Outcome[Any]) -> str:
    """One header row. The series stand side by side, each as long as it is; the last two columns list the inputs."""
    columns: dict[str, list[Any]] = {}
    for name, values in _with_pinned(outcome, "series").items():
        if values.ndim == 1:
            columns[name] = _listed(values)
        else:
            columns |= {f"{name}_{number}": _listed(row) for number, row in enumerate(values, 1)}
    inputs = {"view": outcome.run.view.name} | outcome.run.values()
    columns |= {"input": list(inputs), "input_value": [_as_cell(value) for value in inputs.values()]}
    text = io.StringIO()
    csv.writer(text).writerows([list(columns), *zip_longest(*columns.values())])
    return text.getvalue()


def _with_pinned(outcome: Outcome[Any], part: str) -> dict[str, Any]:
    pins = zip(PINNED, outcome.pins, strict=False)
    pinned = {f"{prefix}_{name}": value for prefix, pin in pins for name, value in getattr(pin, part).items()}
    return getattr(outcome.result, part) | pinned


def _listed(values: Array) -> list[Any]:
    finite = np.isfinite(values)
    return (values if finite.all() else np.where(finite, values, np.array(None))).tolist()


def _as_cell(value: object) -> str:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    text = value_text(value)
    return f"'{text}" if isinstance(value, str) and text.lstrip().startswith(("=", "+", "-", "@")) else text
