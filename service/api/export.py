"""An outcome as strict JSON and as CSV."""

import csv
import io
import math
from collections.abc import Iterable
from itertools import zip_longest
from typing import Any

import numpy as np
import pydantic_core

from engine.arrays import Array
from service.casefiles.files import Place, first_reading
from service.casefiles.reading import Reading
from service.errors import InputError, as_reply, quoted
from service.runs.links import value_text
from service.runs.run import PINNED, Outcome, Run
from service.views.base import View
from service.views.forecast.hub import HUBVERSE, label_of


def read_format(view: View[Any], name: str) -> str:
    if name not in (formats := ("json", "csv", *view.formats)):
        raise InputError("format", f"format must be {' or '.join(formats)}, not {quoted(name)}.")
    return name


def file_name(run: Run[Any], form: str) -> str:
    """Of a table in this form. What a hub would reject is refused here, before any work."""
    return label_of(run.scenario).file_name if form == HUBVERSE else f"epifan-{run.view.name}.csv"


def to_format(outcome: Outcome[Any], name: str) -> str:
    if name in outcome.run.view.formats:
        return table_csv(table_rows(outcome, name))
    return to_csv(outcome) if name == "csv" else to_json(outcome) + "\n"


def table_rows(outcome: Outcome[Any], name: str) -> list[dict[str, Any]]:
    return outcome.run.view.formats[name](outcome.scenario, outcome.result)


def table_csv(rows: list[dict[str, Any]]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)))
    writer.writeheader()
    writer.writerows({name: _as_cell(cell) for name, cell in row.items()} for row in rows)
    return text.getvalue()


def round_to_format(outcomes: Iterable[tuple[str, Outcome[Any] | InputError]], form: str) -> str:
    """In the table by week, a place with no forecast has a row that says why."""
    if form == "json":
        places: list[dict[str, Any]] = [
            {"name": name} | (_refused(each) if isinstance(each, InputError) else _reply(each))
            for name, each in outcomes
        ]
        shared: dict[str, Any] = next((place["scenario"] for place in places if "scenario" in place), {})
        shared = {
            key: value for key, value in shared.items() if all(p.get("scenario", shared)[key] == value for p in places)
        }
        return as_json(_with_places("forecast", shared, places)) + "\n"
    rows = []
    refusals = {}
    for name, outcome in outcomes:
        if isinstance(outcome, InputError):
            refusals[name] = outcome
        else:
            rows += table_rows(outcome, "weeks" if form == "csv" else form)
    if not rows:
        raise next(iter(refusals.values()))
    return table_csv(rows + [{"place": name, "error": error.message} for name, error in refusals.items()])


def _refused(error: InputError) -> dict[str, Any]:
    return {"summary": {}, "series": {}, "notes": []} | as_reply(error)


def _with_places(view: str, scenario: dict[str, Any], places: list[dict[str, Any]]) -> dict[str, Any]:
    failed = [place for place in places if "error" in place]
    return {
        "view": view,
        "scenario": scenario,
        "summary": {"places": len(places), "refused": len(failed)},
        "series": {},
        "notes": [f"{place['name']}: {place['error']}" for place in failed],
        "places": places,
    }


def cases_reply(places: list[Place]) -> dict[str, Any]:
    first = first_reading(places)
    if not first.choices.by:
        return _series_reply(first)
    each = [
        {"name": place.name}
        | (_series_reply(place.reading) if isinstance(place.reading, Reading) else _refused(place.reading))
        for place in places
    ]
    return _with_places("cases", first.choices.model_dump(), each)


def _series_reply(reading: Reading) -> dict[str, Any]:
    return {
        "view": "cases",
        "scenario": reading.choices.model_dump() | {"where": reading.where},
        "summary": reading.summary | {"population": reading.population},
        "series": {"date": reading.dates, "cases": _listed(reading.counts)},
        "notes": reading.notes,
    }


def as_json(reply: dict[str, Any]) -> str:
    """pydantic's writer takes a tenth of the time that Python's does over floats."""
    return pydantic_core.to_json(reply, ensure_ascii=True, inf_nan_mode="null").decode()


def to_json(outcome: Outcome[Any]) -> str:
    return as_json(_reply(outcome))


def _reply(outcome: Outcome[Any]) -> dict[str, Any]:
    summary = {name: _plain(value) for name, value in _with_pinned(outcome, "summary").items()}
    series = _with_pinned(outcome, "series")
    undefined = [name for name, value in summary.items() if isinstance(value, float) and not math.isfinite(value)]
    with_gaps = [name for name, values in series.items() if not np.isfinite(values).all()]
    gaps = [f"parts of the series {name}" for name in with_gaps]
    notes = list(outcome.result.notes)
    if undefined or gaps:
        notes.append(f"Infinite or undefined, and so null: {', '.join(undefined + gaps)}.")
    return {
        "view": outcome.run.view.name,
        "scenario": outcome.run.values(),
        "summary": summary | dict.fromkeys(undefined),
        "series": {name: _listed(each) if name in with_gaps else each.tolist() for name, each in series.items()},
        "notes": notes,
    }


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic | np.ndarray) else value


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
