"""A forecast in the hubverse's quantile format, and what makes a hub's file whole and valid."""

import re
from collections import Counter
from collections.abc import Mapping
from datetime import date, timedelta
from typing import NamedTuple

from engine.inference.forecast import HUB_LEVELS
from service.errors import InputError, quoted
from service.scenarios.calendar import day_name
from service.views.forecast.formats import Rows, as_cell
from service.views.forecast.keys import ForecastScenario
from service.views.forecast.results import compute
from service.views.result import Result

HUBVERSE = "hubverse"
_TARGETS = {"cases": "wk inc case", "admissions": "wk inc hosp", "deaths": "wk inc death"}
_ADMISSIONS = "wk inc flu hosp"  # FluSight's target in whole people
_VISITS = "wk inc flu prop ed visits"  # FluSight's target as a share from 0 to 1
_SATURDAY = 5
_FLUSIGHT_WEEKS = 4
_MODEL_ID = re.compile(r"\w{1,14}-\w{1,14}", re.ASCII)


class Label(NamedTuple):
    """What a place's rows will say, which is known before it is forecast."""

    last_day: str  # of the counts that the rows rest on
    reference_date: str
    location: str
    target: str
    file_name: str


def label_of(scenario: ForecastScenario) -> Label:
    """Refuses what the hub would reject."""
    if not scenario.cutoff_date:
        raise InputError("first_date", "The hubverse format needs dates. Give first_date.")
    last_day = date.fromisoformat(scenario.cutoff_date)
    reference_date = last_day
    target = scenario.target or _usual_target(scenario)
    location = scenario.location or scenario.place
    if scenario.convention == "flusight":
        _check_the_unit(scenario, target)
        location = _flusight_location(scenario, target)
        last_day = _last_saturday(scenario, last_day)
        reference_date = last_day + timedelta(7)
    file_name = f"{reference_date}-{_model_id(scenario)}.csv"
    return Label(last_day.isoformat(), reference_date.isoformat(), location, target, file_name)


def _model_id(scenario: ForecastScenario) -> str:
    model_id = scenario.hub_model or f"Epifan-{scenario.model}"
    if not _MODEL_ID.fullmatch(model_id):
        rule = "a team and a model, each of 1 to 14 letters, digits or _, joined by one hyphen"
        raise InputError("hub_model", f"hub_model must be {rule}, not {quoted(model_id)}.")
    return model_id


def _usual_target(scenario: ForecastScenario) -> str:
    if scenario.convention != "flusight":
        return f"wk inc {scenario.unit}" if scenario.is_rate else _TARGETS[scenario.counts_are]
    if scenario.is_rate:
        message = f"The only rate that FluSight takes is influenza's share of emergency visits, {quoted(_VISITS)}."
        raise InputError("target", f"{message} Give that as the hub's target, or another hub's.", options=[_VISITS])
    if scenario.counts_are != "admissions":
        message = f"FluSight takes hospital admissions, and these counts are taken as {scenario.counts_are}."
        way_out = "If they are admissions, say so. For another hub, give its target."
        raise InputError("counts_are", f"{message} {way_out}", ("target",), options=["admissions"])
    return _ADMISSIONS


def _check_the_unit(scenario: ForecastScenario, target: str) -> None:
    units = {_ADMISSIONS: ("count",), _VISITS: ("proportion", "percent")}.get(target, (scenario.unit,))
    if scenario.unit not in units:
        message = f"FluSight's {quoted(target)} needs the unit {' or '.join(units)}, and this is {scenario.unit}."
        raise InputError("target", f"{message} Choose another column or target.", ("unit",))


def _flusight_location(scenario: ForecastScenario, target: str) -> str:
    """Other hubs use FluSight's dates with codes of their own, so only its own targets need its codes."""
    way_out = "Give it as the hub's location."
    if not scenario.location:
        raise InputError("location", f"FluSight needs the place's code, such as 36 or US. {way_out}")
    if target not in (_ADMISSIONS, _VISITS):
        return scenario.location
    if not re.fullmatch(r"[0-9]{1,2}|US", scenario.location):
        message = f"FluSight's code for a place is two digits or US, and not {quoted(scenario.location)}."
        raise InputError("location", f"{message} {way_out}")
    # Spreadsheets drop the first digit of 06.
    return scenario.location.zfill(2)


def _last_saturday(scenario: ForecastScenario, cutoff: date) -> date:
    days_past = (cutoff.weekday() - _SATURDAY) % 7
    if days_past and scenario.period == "weekly":
        message = f"FluSight's weeks end on Saturday, and these end on {cutoff:%A}."
        raise InputError("convention", f"{message} Give counts in its weeks, or set convention to cutoff.")
    return cutoff - timedelta(days_past)


def for_a_hub(scenario: ForecastScenario, result: Result) -> Rows:
    """For FluSight, daily counts that run past a Saturday are forecast again from it."""
    label = label_of(scenario)
    if label.last_day != scenario.cutoff_date:
        result = compute(ForecastScenario.parse(scenario.model_dump() | {"cutoff": label.last_day, "backtest": 0}))
    weeks = result.series["weekly_quantiles"]
    first_horizon = 1
    if scenario.convention == "flusight":
        weeks = weeks[:_FLUSIGHT_WEEKS]
        first_horizon = 0
    if label.target == _VISITS and scenario.unit == "percent":
        weeks = weeks / 100
    return [
        {
            "reference_date": label.reference_date,
            "target": label.target,
            "horizon": horizon,
            "target_end_date": date.fromisoformat(label.reference_date) + timedelta(7 * horizon),
            "output_type": "quantile",
            "output_type_id": f"{level:g}",
            "value": as_cell(scenario, value),
        }
        | ({"location": label.location} if label.location else {})
        for horizon, quantiles in enumerate(weeks, first_horizon)
        for level, value in zip(HUB_LEVELS, quantiles, strict=True)
    ]


def misfits(labels: Mapping[str, Label]) -> dict[str, str]:
    """By name, the places whose rows cannot stand in one file with the others', each with the reason."""
    last_days = Counter(label.last_day for label in labels.values())
    usual_day = max(last_days, key=lambda day: (last_days[day], day), default="")
    owners: dict[str, str] = {}
    reasons = {}
    for name, label in labels.items():
        if label.last_day != usual_day:
            ends = f"Its counts end on {day_name(label.last_day, 0)}, and others' on {day_name(usual_day, 0)}."
            reasons[name] = f"{ends} Give every place the same dates; a count may be left empty."
        elif owners.setdefault(label.location, name) != name:
            reasons[name] = f"Its code, {quoted(label.location)}, is also that of {quoted(owners[label.location])}."
    return reasons
