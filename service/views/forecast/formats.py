"""A forecast as tidy CSV: by week for people, and by quantile for a hub. Several places' tables can be stacked."""

from datetime import date, timedelta
from typing import Any

from engine.inference.forecast import HUB_LEVELS
from service.errors import InputError
from service.views.forecast.keys import ForecastScenario
from service.views.forecast.results import compute
from service.views.result import Result

Rows = list[dict[str, Any]]
_RANGES = {"median": 50, "low_50": 25, "high_50": 75, "low_90": 5, "high_90": 95}
_TARGETS = {"cases": "wk inc case", "admissions": "wk inc hosp", "deaths": "wk inc death"}
_SATURDAY, _FLUSIGHT_WEEKS = 5, 4


def _cell(scenario: ForecastScenario, value: float) -> float:
    return float(f"{value:.4g}") if scenario.is_rate else int(value)


def _usual_target(scenario: ForecastScenario) -> str:
    if scenario.is_rate:
        return f"wk inc {scenario.unit}"
    if scenario.convention == "flusight" and scenario.counts_are == "admissions":
        return "wk inc flu hosp"
    return _TARGETS[scenario.counts_are]


def by_week(scenario: ForecastScenario, result: Result) -> Rows:
    cutoff, series = result.summary["cutoff"], result.series
    return [
        {
            "place": scenario.place,
            "date": date.fromisoformat(cutoff) + timedelta(7 * week + 7) if cutoff else "",
            "weeks_ahead": week + 1,
            "counts_are": scenario.counts_are,
        }
        | ({"unit": scenario.unit} if scenario.is_rate else {})
        | {name: _cell(scenario, series[f"weekly_q{level:02}"][week]) for name, level in _RANGES.items()}
        | (
            {}
            if scenario.level is None
            else {"chance_above_level": round(float(series["weekly_above_level"][week]), 3)}
        )
        for week in range(scenario.days_ahead // 7)
    ]


def for_a_hub(scenario: ForecastScenario, result: Result) -> Rows:
    """The hubverse's quantile format."""
    if not result.summary["cutoff"]:
        raise InputError("first_date", "The hubverse format needs dates. Give first_date.")
    flusight = scenario.convention == "flusight"
    if flusight:
        result = _from_a_saturday(scenario, result)
    cutoff, weeks = date.fromisoformat(result.summary["cutoff"]), result.series["weekly_quantiles"]
    location = scenario.location or scenario.place
    return [
        {
            "reference_date": cutoff + timedelta(7 * flusight),
            "target": scenario.target or _usual_target(scenario),
            "horizon": week - flusight,
            "target_end_date": cutoff + timedelta(7 * week),
            "output_type": "quantile",
            "output_type_id": f"{level:g}",
            "value": _cell(scenario, value),
        }
        | ({"location": location} if location else {})
        for week, row in enumerate(weeks[:_FLUSIGHT_WEEKS] if flusight else weeks, 1)
        for level, value in zip(HUB_LEVELS, row, strict=True)
    ]


def _from_a_saturday(scenario: ForecastScenario, result: Result) -> Result:
    """Daily counts that run past one are forecast again from it."""
    if not scenario.location:
        raise InputError(
            "location", "FluSight needs the place's code, such as 36 or US. Give it as the hub's location."
        )
    cutoff = date.fromisoformat(result.summary["cutoff"])
    if not (past := (cutoff.weekday() - _SATURDAY) % 7):
        return result
    if scenario.period == "weekly":
        message = f"FluSight's weeks end on Saturday, and these end on {cutoff:%A}."
        raise InputError("convention", f"{message} Give counts in its weeks, or set convention to cutoff.")
    return compute(scenario.model_copy(update={"cutoff": (cutoff - timedelta(past)).isoformat(), "backtest": 0}))
