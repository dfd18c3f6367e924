"""The Outbreak page's charts of ages, whole people and triggers."""

from typing import Any

import numpy as np

from components.charts import figures
from components.charts.timeline import day_axis
from components.page import Chart, DataTable
from components.wording import count, in_words, simulated_chance, so_many
from pages.outbreak.cells import WANT_OF_A_BED, count_if_any, has_overflow, in_full, whole_days
from pages.outbreak.names import OutbreakOutcome, names
from service.views.result import Result

_BY_AGE = {"cases": "Infections", "peak_beds": "Peak beds", "deaths": "Deaths"}
_ALL = "All"


def by_age(outcome: OutbreakOutcome) -> Chart:
    """Three panels of bars side by side, each on a scale of its own."""
    scenario, series = outcome.scenario, outcome.result.series
    reference = outcome.pinned if outcome.pinned and "age_share" in outcome.pinned.series else None
    traces = []
    rows = np.arange(len(scenario.group_names) + 1)  # The top one is for the whole population.
    marks: list[tuple[float, Any, str, str]] = []
    for panel, (name, title) in enumerate(_BY_AGE.items()):
        own, left = _by_age_and_in_all(outcome.result, name), 1.15 * panel
        top = max(own.max(), _by_age_and_in_all(reference, name).max() if reference else 0, 1e-300)
        x, y = left + np.outer(own / top, [0, 1, 1, 0]).ravel(), np.add.outer(rows, [-0.4, -0.4, 0, 0]).ravel()
        bars = figures.line(x, y, "@infected", names(outcome)[-1] * (panel == 0), width=0)
        traces.append(bars | {"fill": "toself", "fillcolor": "@infected/0.7"})
        if reference:
            x = left + np.outer(_by_age_and_in_all(reference, name) / top, [1, 1, np.nan]).ravel()
            traces.append(
                figures.line(
                    x, np.add.outer(rows, [-0.46, 0.06, 0]).ravel(), "@pinned", names(outcome)[0] * (panel == 0)
                )
            )
        marks += [(left, row + 0.26, count(scenario.population * own[row]), "@text") for row in rows]
        marks.append((left, rows[-1] + 0.8, title, "@muted"))
    groups = [figures.plain(name[:8]) for name in scenario.group_names]
    ticks = (rows - 0.2).tolist()
    y_axis = figures.axis(-0.6, rows[-1] + 0.9, tickvals=ticks, ticktext=[*groups, _ALL], showgrid=False)
    figure = figures.figure(
        [*traces, figures.labels(marks)],
        figures.axis(-0.02, 3.35, visible=False),
        y_axis,
        margin=figures.margin(l=56, b=8),
    )
    most = (scenario.group_names[int(series[f"age_{name}_mean"].argmax())] for name in ("cases", "deaths"))
    text = "Averages over the futures. Ages {} have the most infections, and ages {} the most deaths.".format(*most)
    if unserved := count_if_any(outcome.result.summary, "overflow_deaths_mean", scenario.population):
        text += f" Another {unserved} die {WANT_OF_A_BED}; they are not split by age, and are left out here."
    if reference:
        totals = (
            so_many(count(scenario.population * reference.series[f"age_{name}_mean"].sum()), noun)
            for name, noun in (("cases", "infection"), ("deaths", "death"))
        )
        unserved = count_if_any(outcome.pins[0].summary, "overflow_deaths_mean", scenario.population)
        ending = f", and another {unserved} {WANT_OF_A_BED}" if unserved else " in all"
        text += " {}, on average: {} and {}{}.".format(names(outcome)[0], *totals, ending)
    return Chart("By age", text, figure, table=_numbers_by_age(outcome))


def _by_age_and_in_all(result: Result, name: str) -> Any:
    """The groups' peaks come on different days, so they do not add up to the whole's."""
    summary = result.summary
    left_out = summary["overflow_deaths_mean"] if name == "deaths" and has_overflow(summary) else 0
    return np.append(result.series[f"age_{name}_mean"], summary[f"{name}_mean"] - left_out)


def _numbers_by_age(outcome: OutbreakOutcome) -> DataTable:
    """The average numbers of people that the bars and their marks stand for."""
    people = outcome.scenario.population
    columns = {title: people * _by_age_and_in_all(outcome.result, name) for name, title in _BY_AGE.items()}
    if outcome.pinned and "age_share" in outcome.pinned.series:
        whose = names(outcome)[0]
        for name, title in _BY_AGE.items():
            columns[f"{whose}: {title}"] = people * _by_age_and_in_all(outcome.pinned, name)
    rows: list[list[str | float]] = [
        [group, *(float(column[place]) for column in columns.values())]
        for place, group in enumerate([*outcome.scenario.group_names, _ALL])
    ]
    return DataTable(["Ages", *columns], rows)


def _middles(edges: Any) -> Any:
    return (edges[1:] + edges[:-1]) / 2


def sizes(outcome: OutbreakOutcome) -> Chart:
    series, summary, people = outcome.result.series, outcome.result.summary, outcome.scenario.population
    edges, shares = people * series["size_edges"], 100 * series["size_share"]
    traces = [figures.band(np.repeat(edges, 2), 0, np.pad(np.repeat(shares, 2), 1), "@infected/0.6")]
    hovered = figures.line(_middles(edges), shares, "@infected", width=0, hover="%{y:.2~r}% near %{x:,.2~r}")
    traces.append(figures.tabled(hovered, "Share of futures"))
    reach = edges[-1]
    if outcome.pinned and "size_share" in outcome.pinned.series:
        others, heights = people * outcome.pinned.series["size_edges"], 100 * outcome.pinned.series["size_share"]
        outline = np.repeat(others, 2), np.pad(np.repeat(heights, 2), 1)
        traces.append(figures.tabled(figures.line(*outline, "@pinned", names(outcome)[0], 1.5, "dash")))
        traces.append(figures.tabled(figures.line(_middles(others), heights, "@pinned", width=0), names(outcome)[0]))
        reach = max(reach, others[-1])
    top = figures.round_up(1.03 * figures.highest(traces))
    y_axis = figures.axis(0, top, ticksuffix="%")
    if (typical := people * summary["outbreak_cases_q50"]) > 0:
        label = (typical, 0.85 * top, f" Typical outbreak: {count(typical)} ", "@text")
        traces.append(figures.line([typical] * 2, [0, 0.9 * top], "@text", width=1))
        traces.append(figures.labels([label], "middle left" if typical > reach / 2 else "middle right"))
    fizzled = in_words(simulated_chance(summary["fizzled"], outcome.scenario.paths_worth))
    text = (
        f"The share of futures with each size. In {fizzled} it ends with fewer than {count(summary['fizzle_size'], 9)}."
    )
    return Chart(
        "How many are infected in all", text, figures.figure(traces, figures.axis(0, reach, "Infections"), y_axis)
    )


def restricted(outcome: OutbreakOutcome) -> Chart:
    series, summary, scenario = outcome.result.series, outcome.result.summary, outcome.scenario
    chance = 100 * series["restricted"]
    traces = [
        figures.band(series["time"], 0, chance, "@intervention/0.2"),
        figures.line(series["time"], chance, "@intervention", hover="%{y:.0f}%"),
    ]
    text = f"A trigger comes on in {in_words(simulated_chance(summary['triggered'], scenario.paths_worth))} of futures"
    if summary["times_triggered_q50"] >= 1:
        text += (
            f": typically {so_many(count(summary['times_triggered_q50']), 'spell')}, "
            f"for {so_many(in_full(whole_days(summary, 'days_restricted').typical), 'day')} in all"
        )
    x_axis = day_axis(scenario.start_date, 0, scenario.horizon)
    figure = figures.figure(traces, x_axis, figures.axis(0, 101, ticksuffix="%"), margin=figures.margin(r=30))
    return Chart("Chance that a trigger is on", f"{text}.", figure)
