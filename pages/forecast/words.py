"""The Forecast page's sentences."""

import math
from datetime import date
from typing import Any

from components.wording import count, count_range, in_words, simulated_chance
from service.runs.run import Outcome
from service.scenarios.calendar import day_name
from service.views.forecast.keys import ForecastScenario

ForecastOutcome = Outcome[ForecastScenario]
Summary = dict[str, Any]
EFFECTIVE_FUTURES = 300  # thousands are run, but they descend from far fewer particles
_PROBABLY = 0.7
_OLD_DAYS = 21  # weekly figures often come out two weeks late


def trend(summary: Summary) -> str:
    """That of the very numbers quoted: the last week ahead against the last one seen."""
    above, seen = summary["above_last_seen"], summary["last_seen"]
    if abs(summary["last_week_q50"] - seen) <= max(abs(seen) ** 0.5, 1):
        return ""  # within counting noise
    return "rise" if above > _PROBABLY else "fall" if above < 1 - _PROBABLY else ""


def source(scenario: ForecastScenario) -> str:
    return (scenario.source or "Your counts") if scenario.counts else "A simulated outbreak"


def titled(scenario: ForecastScenario, title: str) -> str:
    return f"{scenario.place}: {title}" if scenario.place else title


def _days_old(scenario: ForecastScenario) -> int:
    counts = scenario.all_counts
    if not (scenario.counts and counts.first_date):
        return 0
    last = max(place for place, each in enumerate(counts.counts) if math.isfinite(each))
    return (date.today() - date.fromisoformat(counts.day_of(last))).days


def warnings(outcome: ForecastOutcome) -> list[str]:
    scenario, found = outcome.scenario, []
    if (days := _days_old(scenario)) > _OLD_DAYS:
        ago = (
            f"{days // 7} weeks"
            if days < 70
            else f"{round(days / 30.4)} months"
            if days < 730
            else f"{days // 365} years"
        )
        last = day_name(date.today().isoformat(), -days)
        found.append(f"Past data: the last count is of {last}, {ago} ago. This says nothing about today.")
    return found + [scenario.caution] * bool(scenario.caution)


def answer(outcome: ForecastOutcome) -> str:
    summary, scenario = outcome.result.summary, outcome.scenario
    weeks, past = scenario.days_ahead // 7, _days_old(scenario) > _OLD_DAYS
    subject = f"{scenario.counts_are}{f' in {scenario.place}' if scenario.place else ''}"
    if summary["simulated_data"]:
        subject = f"In this simulated outbreak, {subject}"
    elif past:
        subject = f"As of {day_name(summary['cutoff'], 0)}, {subject}"
    course = f"{'would' if past else 'will'} probably {trend(summary)}" if trend(summary) else "could go either way"
    lead = f"{subject[0].upper()}{subject[1:]} {course}, from {count(summary['last_seen'], 9)} in the last week seen."
    week = f"the week to {day_name(summary['cutoff'], 7 * weeks)}" if summary["cutoff"] else f"week {weeks} from now"
    how = "With the measure, expect" if scenario.reduction else "Expect"
    how = "As a scenario, not a forecast:" if summary["is_scenario"] else how
    typical, spread = count(summary["last_week_q50"]), count_range(summary, "last_week")
    text = (
        f"{lead * math.isfinite(summary['last_seen'])} {how} about {typical} in {week}; 9 futures in 10 have {spread}."
    )
    if scenario.level is not None:
        chance = in_words(simulated_chance(summary["above_level"], EFFECTIVE_FUTURES))
        text += f" The chance of passing {count(scenario.level, 9)} a week by then is {chance}."
    return text.strip()


def peak_sentence(summary: Summary, weeks: int) -> str:
    if not math.isfinite(summary["recent_peak"]):
        return ""
    day = summary["recent_peak_day"]
    when = f"to {day_name(summary['cutoff'], day)}" if summary["cutoff"] else f"{-day // 7} before the last"
    ahead = in_words(simulated_chance(summary["peak_ahead"], EFFECTIVE_FUTURES))
    behind = in_words(simulated_chance(1 - summary["peak_ahead"], EFFECTIVE_FUTURES))
    return (
        f"The highest week of the last three months had {count(summary['recent_peak'], 9)} "
        f"({when if day else 'the last'}). "
        f"The chance of a higher one within {weeks} week{'s' * (weeks > 1)} is {ahead}, "
        f"and that the peak is behind {behind}."
    )


def backtest_sentence(summary: Summary) -> str:
    if not summary.get("backtest_forecasts"):
        return ""
    score = summary["backtest_relative_score"]
    better = (
        f"{abs(score - 1):.0%} {'better' if score < 1 else 'worse'} than" if abs(score - 1) >= 0.005 else "as well as"
    )
    held = f"their 90% band held {summary['backtest_coverage_90']:.0%} of what followed"
    return f"{summary['backtest_forecasts']} past forecasts scored {better} assuming no change, and {held}."
