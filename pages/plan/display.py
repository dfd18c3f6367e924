"""The Plan page's answer, tiles and charts."""

import math
from typing import Any

import numpy as np

from components.charts import figures, heatmaps
from components.charts.timeline import day_name
from components.page import Chart, Display, Table, Tile
from components.wording import count, number, percent, simulated_chance
from service.runs import links
from service.runs.run import Outcome, Run
from service.scenarios.epidemic import EpidemicKeys
from service.views.outbreak import VIEW as OUTBREAK
from service.views.plan.keys import PlanScenario

PlanOutcome = Outcome[PlanScenario]


def show(outcome: PlanOutcome) -> Display:
    summary, scenario = outcome.result.summary, outcome.scenario
    comparison = None
    if outcome.pinned:
        change = summary["difference_reduction"]
        text = "No change" if change == 0 else "Not comparable" if math.isnan(change) else f"{100 * change:+.0f} points"
        comparison = Tile("Cut needed against pinned", text.replace("-", "−"), "simulated")
    checked = "no cut is enough"
    if summary["reduction"] >= 0:
        checked = (
            f"risk {percent(summary['confirmed_low'], 0.002)} to {percent(summary['confirmed_high'], 0.002)}, simulated"
        )
    calm = (
        f"its true risk is {simulated_chance(summary['chance_no_noise'], scenario.paths)}"
        if summary["chance_no_noise"] >= 0
        else "no cut is enough"
    )
    latest = summary["latest_start"]
    return Display(
        answer=_answer(summary, scenario),
        tiles=[
            Tile("Cut needed now", _cut(summary["reduction"]), checked),
            Tile("Ignoring chance", _cut(summary["reduction_no_noise"]), calm),
            Tile(
                "Latest start",
                day_name(scenario.start_date, latest).capitalize() if latest >= 0 else "Too late",
                "or later" if latest == scenario.starts[-1] else "simulated, to the week",
            ),
        ],
        comparison=comparison,
        charts={"map": _map(outcome), "now": _if_begun_now(outcome)},
        tables={"delay": _delay(outcome)},
    )


def _cut(reduction: float) -> str:
    return f"{reduction:.0%}" if reduction >= 0 else "No cut works"


def _answer(summary: dict[str, Any], scenario: PlanScenario) -> str:
    limit = f"passing {count(scenario.most_deaths, 6)} deaths" if scenario.limit == "deaths" else "running out of beds"
    risk, lowest = (
        f"{number(100 * scenario.risk)}%",
        simulated_chance(summary["lowest_chance"], scenario.paths).replace(">", "over "),
    )
    if summary["verdict"] == "none_needed":
        return f"No new measure is needed: the risk of {limit} stays under {risk} for {scenario.horizon} days."
    if summary["verdict"] == "returns":
        return (
            f"Begun now, no measure of {scenario.duration} days will do: the wave only comes back when it is lifted. "
            + ("Begun later, one can be: see the map." if summary["any_start"] else "Make it last longer.")
        )
    if summary["verdict"] == "impossible":
        return f"No measure is enough, even if begun now: at best, the risk of {limit} is {lowest}."
    answer = f"Begun now, cutting transmission by {summary['reduction']:.0%} keeps the risk of {limit} under {risk}. "
    cost = 100 * summary["cost_of_a_week"]
    if math.isnan(cost):
        answer += "A week later is too late."
    elif cost < 0.5:
        answer += "The first weeks of delay cost little."
    else:
        answer += f"Each week of delay adds about {cost:.0f} point{'s' if cost >= 1.5 else ''} at first."
    if (short := round(100 * (summary["reduction"] - summary["reduction_no_noise"]), 0)) > 0:
        answer += f" Ignoring chance would fall {short:.0f} point{'s' if short > 1 else ''} short."
    return answer


def _lifting(summary: dict[str, Any], scenario: PlanScenario) -> str:
    if summary["verdict"] != "found" or summary["r_when_lifted"] <= 1:
        return ""
    return f" With no measure after {day_name(scenario.start_date, scenario.horizon)}, the wave would come back."


def _map(outcome: PlanOutcome) -> Chart:
    series, scenario = outcome.result.series, outcome.scenario
    starts, cuts = series["start"], 100 * series["reduction"]
    traces = [
        heatmaps.chance_map(starts, cuts, series["chance"], "From day %{x}, cut %{y:.0f}%: risk %{z:.0f}%"),
        figures.line(starts, 100 * series["frontier_no_noise"], "@text", "Ignoring chance", 1.5, "dot"),
        figures.line(starts, 100 * series["frontier"], "@text", "Lightest that is enough", 2.5)
        | {"mode": "lines+markers"},
    ]
    if outcome.pinned:
        traces.append(figures.line(starts, 100 * outcome.pinned.series["frontier"], "@pinned", "Pinned", 2.5, "dash"))
    ticks = starts[:: 1 + len(starts) // (5 if scenario.start_date else 8)].tolist()
    texts = [day_name(scenario.start_date, day).rpartition(" ")[0 if scenario.start_date else 2] for day in ticks]
    x_axis = heatmaps.cell_axis(starts, "Day on which the measure starts", tickvals=ticks, ticktext=texts)
    y_axis = heatmaps.cell_axis(cuts, "Cut in transmission", ticksuffix="%")
    figure = figures.figure(traces, x_axis, y_axis, hold=(), margin=heatmaps.MARGIN, hovermode="closest")
    # The link ends in the new measure, which the clicked column and row complete.
    shared: dict[str, Any] = {name: getattr(scenario, name) for name in EpidemicKeys.declared()}
    earlier = f"{scenario.measures}," if scenario.phi == "measures" and scenario.measures.strip() else ""
    shared |= {"phi": "measures", "measures": f"{earlier}Planned measure"}
    opened = OUTBREAK.scenario.model_construct(**shared)
    ends = [day + scenario.duration if day + scenario.duration < scenario.horizon else "" for day in starts]
    click = (
        [{"period": f"{day}:{end}"} for day, end in zip(starts, ends, strict=True)],
        [{"cut": round(cut)} for cut in cuts],
    )
    link = f"outbreak?{links.to_query(Run(OUTBREAK, opened), last='measures')}:{{period}}:{{cut}}"
    text = f"Click a cell to open it in Outbreak.{_lifting(outcome.result.summary, scenario)}"
    return Chart("Risk of passing the limit", text, figure, click, link=link)


def _if_begun_now(outcome: PlanOutcome) -> Chart:
    series, summary, risk = outcome.result.series, outcome.result.summary, 100 * outcome.scenario.risk
    cuts = 100 * series["reduction"]
    traces = [
        figures.line([0, 100], [risk] * 2, "@text", "Risk you accept", 1.5, "dash"),
        figures.line(cuts, 100 * series["chance"][:, 0], "@infected", "", 2.5, hover="Cut %{x:.0f}%: risk %{y:.0f}%"),
    ]
    if outcome.pinned:
        traces.append(figures.line(cuts, 100 * outcome.pinned.series["chance"][:, 0], "@pinned", "Pinned", 2, "dash"))
    marks = [
        (100 * summary[cut], 100 * summary[chance], f"  {label}", "@text")
        for cut, chance, label in (
            ("reduction", "confirmed_chance", "Enough"),
            ("reduction_no_noise", "chance_no_noise", "Ignoring chance"),
        )
        if summary[cut] >= 0
    ]
    if marks:
        marks = marks[:1] if summary["reduction"] == summary["reduction_no_noise"] else marks
        traces += [
            figures.dots([m[0] for m in marks], [m[1] for m in marks], "@text", size=9),
            figures.labels([(x, y + 2.5, text, colour) for x, y, text, colour in marks], "top right"),
        ]
    figure = figures.figure(
        traces,
        figures.axis(0, 100.5, "Cut in transmission", ticksuffix="%"),
        figures.axis(0, 106, ticksuffix="%"),
        margin=figures.margin(r=24),
    )
    text = f"With no new measure the risk is {simulated_chance(summary['chance_unchecked'], outcome.scenario.paths)}."
    if summary["reduction"] > 0:
        text += " The answer was confirmed on fresh random numbers."
    return Chart("Risk if the measure starts now", text, figure)


def _delay(outcome: PlanOutcome) -> Table:
    series, start_date = outcome.result.series, outcome.scenario.start_date
    frontier = series["frontier"]
    shown = min(np.flatnonzero(np.isfinite(frontier)).max(initial=-1) + 2, len(frontier))
    rows = [
        [
            day_name(start_date, day).capitalize(),
            _cut(cut),
            f"{100 * (cut - frontier[0]):+.0f}".replace("-", "−") if day and cut >= 0 and frontier[0] >= 0 else "–",
            _cut(calm),
        ]
        for day, cut, calm in zip(series["start"][:shown], frontier, series["frontier_no_noise"], strict=False)
    ]
    note = "From the map's futures; the confirmed answer can be a little firmer."
    return Table(
        "What delay costs",
        ["Start", "Cut needed", "Points more", "Ignoring chance"],
        rows[:: 1 + len(rows) // 15],
        note,
    )
