"""One place of the overview: a few numbers, a small chart, and its rows of the tables for all places."""

from typing import Any

import numpy as np

from components.wording import count, count_range, in_words, simulated_chance
from pages.forecast.words import EFFECTIVE_FUTURES, ForecastOutcome, trend, warnings
from service.api import export
from service.errors import InputError
from service.scenarios.calendar import day_name

_WEEKS_BACK = 12


def at_a_glance(outcome: ForecastOutcome) -> dict[str, Any]:
    summary, series, scenario = outcome.result.summary, outcome.result.series, outcome.scenario
    weeks, seen = scenario.days_ahead // 7, np.nan_to_num(summary["last_seen"])
    when = day_name(summary["cutoff"], 7 * weeks) if summary["cutoff"] else f"week +{weeks}"
    lines = [
        f"{count(seen, 9)} last week",
        f"{count(summary['last_week_q50'])} by {when} ({count_range(summary, 'last_week')})",
    ]
    if scenario.level is not None:
        chance = in_words(simulated_chance(summary["above_level"], EFFECTIVE_FUTURES))
        lines.append(f"Chance of passing {count(scenario.level, 9)}: {chance}")
    past = series["data_weekly"][series["data_week_end"] <= 0][-_WEEKS_BACK:]
    return {
        "trend": trend(summary),
        "rising": np.nan_to_num(summary["above_last_seen"], nan=0.5).item(),
        "seen": float(seen),
        "lines": lines,
        "warnings": warnings(outcome),
        "past": [None if np.isnan(each) else float(each) for each in past],
        "ahead": [series[f"weekly_q{level:02}"][:weeks].tolist() for level in (5, 50, 95)],
        "tables": {form: _table(outcome, form) for form in ("weeks", "hubverse")},
    }


def _table(outcome: ForecastOutcome, form: str) -> dict[str, str]:
    try:
        return {"csv": export.to_format(outcome, form)}
    except InputError as error:
        return {"error": error.message}
