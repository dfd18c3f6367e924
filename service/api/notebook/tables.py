"""A reply as tidy tables: a row for each place, scenario and point, and a column for each series that has those points.

The tables are plain columns until `as_frame`, so that they can be listed without pandas.
"""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from engine.arrays import Array
from service.api.notebook.dimensions import Axes, Columns, dimensions_of
from service.runs.run import PINNED, Run
from service.views import VIEWS
from service.views.base import View
from service.views.fields import Field
from service.views.forecast.keys import ForecastScenario

if TYPE_CHECKING:
    from pandas import DataFrame

SUMMARY = "summary"
_CURRENT = "current"  # the scenario that is not a pin
_MAIN = {"forecast": "week_end"}  # Any other view's main table is its first.

Reply = Mapping[str, Any]
Blocks = list[Columns]  # A table has a block of rows for each place and scenario.


class _Part(NamedTuple):
    """One scenario of one place."""

    heading: dict[str, str]  # the columns that tell its rows from those of the others
    summary: dict[str, Any]
    axes: Axes | None  # A place with no forecast has none.


def tidy(reply: Reply) -> dict[str, Blocks]:
    """By name, with the main table first and the summary last."""
    view = VIEWS[reply["view"]]
    tables: dict[str, Blocks] = {}
    summaries = []
    for part in _parts(view, reply):
        summaries.append(_headed(part, {name: np.array([value], object) for name, value in part.summary.items()}))
        for name, columns in _tables_of(view, part.axes).items() if part.axes else ():
            tables.setdefault(name, []).append(_headed(part, columns))
    main = {name: blocks for name, blocks in tables.items() if name == _MAIN.get(view.name)}
    return main | tables | {SUMMARY: summaries}


def column_names(blocks: Blocks) -> list[str]:
    return list(dict.fromkeys(name for block in blocks for name in block))


def as_frame(view_name: str, table: str, blocks: Blocks) -> "DataFrame":
    """Its `attrs["units"]` has the unit of each column that has one."""
    try:
        import pandas as pd
    except ImportError as error:
        message = "Tables need pandas, which comes with the optional extra epifan[pandas]. Run: pip install pandas"
        raise ImportError(message, name="pandas") from error
    # Without the copy, pandas warns of a fragmented frame as soon as a column is added to the summary.
    frame = pd.concat(map(pd.DataFrame, blocks), ignore_index=True).infer_objects().copy()
    fields = _fields(view_name, "summary", "differences") if table == SUMMARY else _fields(view_name, "series")
    frame.attrs["units"] = {
        name: fields[name].unit.replace("`", "") for name in frame.columns if name in fields and fields[name].unit
    }
    return frame


@cache
def _fields(view_name: str, *parts: str) -> dict[str, Field]:
    return {name: field for part in parts for name, field in VIEWS[view_name].fields.named(part).items()}


def _parts(view: View[Any], reply: Reply) -> Iterator[_Part]:
    if "places" not in reply:
        yield from _scenarios(view, reply, {})
    for place in reply.get("places", ()):
        if "error" in place:
            yield _Part({"place": place["name"]}, {"error": place["error"]}, None)
        else:
            yield from _scenarios(view, place, {"place": place["name"]})


def _scenarios(view: View[Any], reply: Reply, heading: dict[str, str]) -> Iterator[_Part]:
    run = Run.parse(view, reply["scenario"])
    scenarios = {_CURRENT: run.scenario} | dict(zip(PINNED, run.pins, strict=False))
    for name, scenario in scenarios.items():
        series = {field: np.asarray(values, float) for field, values in _fields_of(name, reply["series"]).items()}
        yield _Part(
            heading | {"scenario": name} if run.pins else heading,
            _fields_of(name, reply["summary"]),
            Axes(series, scenario, _day_zero(scenario)),
        )


def _day_zero(scenario: Any) -> str:
    """Days count from the last of the counts, in a forecast and in a run that continues one."""
    has_counts = isinstance(scenario, ForecastScenario) or getattr(scenario, "is_continued", False)
    return (has_counts and scenario.cutoff_date) or scenario.day_zero


def _fields_of(scenario: str, fields: Mapping[str, Any]) -> dict[str, Any]:
    """Those of one scenario, without its prefix."""
    if scenario == _CURRENT:
        return {name: value for name, value in fields.items() if name.partition("_")[0] not in PINNED}
    prefix = f"{scenario}_"
    return {name.removeprefix(prefix): value for name, value in fields.items() if name.startswith(prefix)}


def _tables_of(view: View[Any], axes: Axes) -> dict[str, Columns]:
    tables: dict[str, Columns] = {}
    for name, field in _fields(view.name, "series").items():
        if name not in axes.series:
            continue
        dimensions = dimensions_of(name, field, axes.series)
        is_an_axis = name in dimensions or name == f"{dimensions[0]}_edges"
        if is_an_axis:
            continue
        values = axes.series[name]
        labels = [axes.labels(*each) for each in zip(dimensions, values.shape, strict=True)]
        table = tables.setdefault("_by_".join(reversed(dimensions)), _every_pair(labels))
        table[name] = _padded(values, [_length(each) for each in labels]).ravel()
    return tables


def _every_pair(labels: list[Columns]) -> Columns:
    """The labels of each point, in the order in which an array with these dimensions is flattened."""
    places = np.indices([_length(each) for each in labels])
    return {
        name: values[place.ravel()]
        for columns, place in zip(labels, places, strict=True)
        for name, values in columns.items()
    }


def _padded(values: Array, shape: list[int]) -> Array:
    """Some series stop short of their axis, as one of whole weeks does where the last is a part."""
    missing = [(0, whole - known) for whole, known in zip(shape, values.shape, strict=True)]
    return np.pad(values, missing, constant_values=np.nan)


def _headed(part: _Part, columns: Columns) -> Columns:
    heading = {name: np.full(_length(columns), text) for name, text in part.heading.items()}
    return heading | {name: values for name, values in columns.items() if name not in heading}


def _length(columns: Columns) -> int:
    return len(next(iter(columns.values())))
