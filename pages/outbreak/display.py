"""The Outbreak page's answer and tiles."""

from components.page import Display, Tile
from components.wording import (
    count,
    count_range,
    in_words,
    more_or_fewer,
    sentence_case,
    simulated,
    simulated_chance,
    so_many,
)
from pages.outbreak.charts import charts
from pages.outbreak.names import NOTHING, OutbreakOutcome, names
from pages.outbreak.table import comparison_table, runs_out, when
from service.scenarios.calendar import day_name

_OFTEN_RISING = 0.1  # of futures: from here on, the days shown cut the epidemic short


def show(outcome: OutbreakOutcome) -> Display:
    summary, scenario = outcome.result.summary, outcome.scenario
    people, over = scenario.population, simulated_chance(summary["over_capacity"], scenario.paths)
    peak_day, peak_days = when(summary, "peak_day", scenario.start_date)
    peaks = count_range(summary, "peak_beds", people)
    return Display(
        answer=f"{_capacity(outcome, over)} {_toll(outcome)}",
        tiles=[
            Tile("Beds run out", over, simulated(summary["over_capacity_se"] or 1 / scenario.paths)),
            Tile("Typical peak, in beds", count(people * summary["peak_beds_q50"]), f"simulated; {peaks}"),
            Tile("The peak comes", sentence_case(peak_day), f"simulated; {peak_days}"),
        ],
        comparison=Tile(f"Deaths against {_reference(outcome)}", _change(outcome), "typical; simulated")
        if outcome.pins
        else None,
        charts=charts(outcome),
        tables={"comparison": comparison_table(outcome)},
    )


def _capacity(outcome: OutbreakOutcome, over: str) -> str:
    summary, scenario = outcome.result.summary, outcome.scenario
    text = f"The chance of needing more than {so_many(count(scenario.beds, 6), 'bed')} is {in_words(over)}"
    if not runs_out(summary, scenario.paths):
        return f"{text}."
    typical, days = when(summary, "first_over_day", scenario.start_date)
    return (
        f"{text}; if so, first on {typical}." if typical == days else f"{text}; if so, first around {typical} ({days})."
    )


def _toll(outcome: OutbreakOutcome) -> str:
    summary, scenario = outcome.result.summary, outcome.scenario
    infections, deaths = (count(scenario.population * summary[f"{name}_q50"]) for name in ("cases", "deaths"))
    end = day_name(scenario.start_date, scenario.horizon)
    text = f"By {end}, typically {so_many(infections, 'infection')} and {so_many(deaths, 'death')}"
    if outcome.pins and (change := _change(outcome))[0].isdigit():
        text += f": {change} than {_reference(outcome)}"
    if summary["still_rising"] >= _OFTEN_RISING:
        rising = in_words(simulated_chance(summary["still_rising"], scenario.paths))
        return f"{text}. In {rising} of futures it is still growing then."
    return f"{text}."


def _reference(outcome: OutbreakOutcome) -> str:
    first = names(outcome)[0]
    return first.lower() if first == NOTHING else f"“{first}”"


def _change(outcome: OutbreakOutcome) -> str:
    summary, people = outcome.result.summary, outcome.scenario.population
    change = people * summary["difference_deaths_q50"]
    if summary["difference_deaths_mean"] == 0:
        return "No change"
    if abs(change) <= max(2 * people * summary["difference_deaths_q50_se"], 0.5):
        return "Much the same"
    return more_or_fewer(change)
