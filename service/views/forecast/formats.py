"""A forecast as tidy CSV: a row a week. Several places' tables can be stacked."""

from datetime import date, timedelta
from typing import Any

from service.views.forecast.keys import ForecastScenario
from service.views.result import Result

Rows = list[dict[str, Any]]
_RANGES = {"median": 50, "low_50": 25, "high_50": 75, "low_90": 5, "high_90": 95}


def as_cell(scenario: ForecastScenario, value: float) -> float:
    return float(f"{value:.4g}") if scenario.is_rate else int(value)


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
        | {name: as_cell(scenario, series[f"weekly_q{level:02}"][week]) for name, level in _RANGES.items()}
        | (
            {}
            if scenario.level is None
            else {"chance_above_level": round(float(series["weekly_above_level"][week]), 3)}
        )
        for week in range(scenario.days_ahead // 7)
    ]
