"""The curves of one typical run among a few hundred people. In a lesson, pages/learn/crowd.js draws them beside it."""

import numpy as np

from components.charts import figures
from components.charts.figures import Json
from components.charts.timeline import option_bars, with_timeline
from components.page import Chart
from pages.outbreak.names import OutbreakOutcome, names
from service.scenarios.calendar import day_name
from service.views.outbreak.crowd import Crowd, has_a_crowd, typical_crowd
from service.views.outbreak.keys import OutbreakScenario

_UNSEEN_LATENCY = 0.25  # days. A shorter one is lost between one day's count and the next.


def crowd_chart(outcome: OutbreakOutcome) -> Chart:
    scenario = outcome.scenario
    crowd = typical_crowd(scenario)
    days = np.arange(scenario.horizon + 1)
    infected = _name_of_the_infected(scenario)
    removed = _name_of_the_removed(scenario)
    traces = [
        figures.line(days, crowd.susceptible, "@simulated", "Susceptible", 1.5, hover="%{y} susceptible"),
        figures.line(days, crowd.removed, "@second", removed, 1.5, hover=f"%{{y}} {removed.lower()}"),
        figures.tabled(figures.band(days, 0, crowd.infected, "@infected/0.2")),
        figures.line(days, crowd.infected, "@infected", infected, 3, hover=f"%{{y}} {infected.lower()}")
        | _people(scenario, names(outcome)[-1] if outcome.pins else ""),
    ]
    summary = _in_words(scenario, crowd)
    if outcome.pins and has_a_crowd(kept := outcome.run.pins[0]):
        label = names(outcome)[0]
        earlier = typical_crowd(kept)
        line = figures.line(days, earlier.infected, "@pinned", f"{label}: {infected.lower()}", 2, "dash")
        traces.insert(0, line | _people(kept, label))
        summary += f" {label}: {earlier.caught[-1]} in all, and {earlier.peak} at once."
    y_axis = figures.axis(0, 1.02 * scenario.population, nticks=5)
    figure = with_timeline(traces, scenario, option_bars(scenario), y_axis)
    return Chart(f"{scenario.population:,.0f} simulated people", summary, figure)


def _name_of_the_infected(scenario: OutbreakScenario) -> str:
    return "Infectious" if 1 / scenario.incubation <= _UNSEEN_LATENCY else "Infected"


def _name_of_the_removed(scenario: OutbreakScenario) -> str:
    can_die = scenario.fatality > 0 or bool(scenario.ages == "yes" and scenario.age_groups)
    return "Recovered or dead" if can_die else "Recovered"


def _people(scenario: OutbreakScenario, label: str) -> Json:
    """What a trace carries for the crowd: a row of counts for each day, and the names of its columns."""
    crowd = typical_crowd(scenario)
    counts = np.column_stack([crowd.susceptible, crowd.infected, crowd.removed, crowd.immune_at_first])
    states = ["Susceptible", _name_of_the_infected(scenario), _name_of_the_removed(scenario), "Already immune"]
    column = f"{label}: {states[1].lower()}" if label else states[1]
    meta = {"columns": [column], "values": "y", "crowd": label, "states": states}
    return {"customdata": figures.packed(counts), "meta": meta}


def _in_words(scenario: OutbreakScenario, crowd: Crowd) -> str:
    peak_day = day_name(scenario.start_date, crowd.peak_day)
    return f"Those who catch it: {crowd.caught[-1]} in all, and at most {crowd.peak} at once, on {peak_day}."
