"""The Plan page's answer, tiles and table. Every cut that they name was confirmed on fresh futures."""

import math
from typing import Any

import numpy as np

from components.page import Display, Table, Tile
from components.wording import count, in_words, number, percent, points, sentence_case, simulated_chance, so_many, span
from pages.plan.charts import PlanOutcome, if_begun_now, risk_map
from service.scenarios.calendar import day_name, day_span
from service.views.plan.keys import PlanScenario

Summary = dict[str, Any]
_MOST_ROWS = 14


def show(outcome: PlanOutcome) -> Display:
    comparison = None
    if outcome.pinned:
        change = outcome.result.summary["difference_reduction"]
        text = "Not comparable" if math.isnan(change) else points(change, 0.01)
        comparison = Tile("Cut needed now, against pinned", text, "simulated")
    return Display(
        answer=_answer(outcome),
        tiles=[_cut_tile(outcome), _start_tile(outcome), _steady_tile(outcome)],
        comparison=comparison,
        charts={"map": risk_map(outcome), "now": if_begun_now(outcome)},
        tables={"delay": _delay(outcome)},
    )


def _cut(reduction: float) -> str:
    return f"{reduction:.0%}" if reduction >= 0 else "None works"


def _first_that_works(outcome: PlanOutcome) -> tuple[str, str]:
    cuts = outcome.result.series["confirmed"]
    return day_name(outcome.scenario.start_date, outcome.result.summary["first_start"]), _cut(cuts[cuts >= 0][0])


def _cut_tile(outcome: PlanOutcome) -> Tile:
    summary = outcome.result.summary
    if summary["reduction"] >= 0:
        risk = span(percent(summary["confirmed_low"], 0.002), percent(summary["confirmed_high"], 0.002))
        return Tile("Cut needed now", _cut(summary["reduction"]), f"simulated; risk {risk}")
    if summary["any_start"]:
        day, cut = _first_that_works(outcome)
        return Tile(f"Cut needed on {day}", cut, "simulated; none works if begun now")
    return Tile("Cut needed", _cut(math.nan), "simulated; from any start tried")


def _start_tile(outcome: PlanOutcome) -> Tile:
    summary, scenario = outcome.result.summary, outcome.scenario
    if summary["verdict"] == "none_needed":
        return Tile("Latest start", "No need", "simulated")
    if not summary["any_start"]:
        return Tile(
            "Latest start", "None works", f"simulated; tried to {day_name(scenario.start_date, scenario.starts[-1])}"
        )
    last = summary["latest_start"] if summary["reduction"] >= 0 else summary["last_start"]
    detail = "simulated; later ones not tried" if last == scenario.starts[-1] else "simulated, to the week"
    if summary["reduction"] >= 0:
        return Tile("Latest start", sentence_case(day_name(scenario.start_date, last)), detail)
    return Tile("Starts that work", sentence_case(day_span(scenario.start_date, summary["first_start"], last)), detail)


def _steady_tile(outcome: PlanOutcome) -> Tile:
    summary, label = outcome.result.summary, "Planned without chance"
    if not summary["reduction_no_noise"] >= 0:
        return Tile(label, _cut(math.nan), "exact; if begun now")
    fails = simulated_chance(summary["chance_no_noise"], outcome.scenario.paths)
    return Tile(label, _cut(summary["reduction_no_noise"]), f"begun now, fails in {fails} of futures")


def _answer(outcome: PlanOutcome) -> str:
    summary, scenario = outcome.result.summary, outcome.scenario
    deaths = f"passing {so_many(count(scenario.most_deaths, 6), 'death')}"
    risk_of = f"the risk of {deaths if scenario.limit == 'deaths' else 'running out of beds'}"
    within = f"{risk_of} within {number(100 * scenario.risk)}% until {day_name(scenario.start_date, scenario.horizon)}"
    days = so_many(f"{scenario.duration:,}", "day")
    if summary["verdict"] == "none_needed":
        return f"No new measure is needed to keep {within}.{_afterwards(summary, scenario)}"
    if summary["verdict"] == "found":
        kept_up = f"Begun now and kept up for {'all ' * (scenario.duration == scenario.horizon)}{days}"
        cut = _cut(summary["reduction"])
        return f"{kept_up}, cutting transmission by {cut} keeps {within}.{_afterwards(summary, scenario)}"
    if summary["any_start"]:
        day, cut = _first_that_works(outcome)
        return (
            f"Begun now, no measure of {days} will do: the wave comes back when it is lifted. "
            f"Begun on {day}, cutting transmission by {cut} keeps {within}."
        )
    if summary["verdict"] == "returns":
        return f"No measure of {days} will do: begun now, the wave comes back when it is lifted. Make it last longer."
    lowest = in_words(simulated_chance(summary["lowest_chance"], scenario.paths))
    return f"No measure is enough, even if begun now: at best, {risk_of} is {lowest}."


def _afterwards(summary: Summary, scenario: PlanScenario) -> str:
    later = summary["chance_later"]
    # Within twice the risk accepted, the difference may be the simulation's own.
    if later <= min(2 * scenario.risk, (1 + scenario.risk) / 2):
        return ""
    chance = in_words(simulated_chance(later, scenario.paths))
    by = f"by {day_name(scenario.start_date, summary['later_day'])} the risk is {chance}"
    return f" That only puts the wave off: {by}." if summary["reduction"] else f" But the wave comes later: {by}."


def _delay(outcome: PlanOutcome) -> Table:
    series, summary, start_date = outcome.result.series, outcome.result.summary, outcome.scenario.start_date
    cuts, works = series["confirmed"], np.isfinite(series["confirmed"])
    places = np.arange(min(np.flatnonzero(works).max(initial=-1) + 2, len(cuts)))
    # A long table is thinned, but keeps the starts at which measures begin and cease to work.
    turns = np.flatnonzero(np.diff(works, prepend=works[0], append=False))
    places = np.intersect1d(places, [*places[:: 1 + len(places) // _MOST_ROWS], *turns, *(turns - 1)])
    rows = [
        [
            sentence_case(day_name(start_date, series["start"][place])),
            _cut(cuts[place]),
            points(cuts[place] - cuts[0], 0.01) if place and works[place] and works[0] else "–",
            _cut(series["frontier_no_noise"][place]),
        ]
        for place in places
    ]
    note = "A plan without chance takes transmission to be steady, and so leaves no margin for bad luck."
    if (cost := round(summary["cost_of_a_week"], 2)) > 0:
        note = f"At first, each week of delay needs about {so_many(f'{100 * cost:.0f}', 'point')} more. {note}"
    return Table("What delay costs", ["Start", "Cut needed", "Against now", "Without chance"], rows, note)
