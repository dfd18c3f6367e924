"""The Plan page's charts."""

from typing import Any

from components.charts import figures, heatmaps
from components.page import Chart
from components.wording import in_words, simulated_chance
from service.runs import links
from service.runs.run import Outcome, Run
from service.scenarios.calendar import short_day_name
from service.scenarios.situation import SituationKeys
from service.views.outbreak import VIEW as OUTBREAK
from service.views.plan.keys import PlanScenario

PlanOutcome = Outcome[PlanScenario]


def in_outbreak(scenario: PlanScenario, **option: Any) -> Run[Any]:
    shared: dict[str, Any] = {
        name: getattr(scenario, name) for name in (*SituationKeys.declared(), "reaction", "shortest", "risk")
    }
    return Run(OUTBREAK, OUTBREAK.scenario.model_construct(None, **shared | option))


def risk_map(outcome: PlanOutcome) -> Chart:
    series, scenario = outcome.result.series, outcome.scenario
    starts, cuts = series["start"], 100 * series["reduction"]
    traces = [
        heatmaps.chance_map(starts, cuts, series["chance"], "Risk", "From day %{x}, cut %{y:.0f}%: risk %{z:.0f}%"),
        figures.line(starts, 100 * series["frontier_no_noise"], "@text", "If luck is ignored", 1.5, "dot"),
        figures.line(starts, 100 * series["confirmed"], "@text", "Lightest that is enough", 2.5)
        | {"mode": "lines+markers"},
    ]
    if outcome.pinned:
        traces.append(
            figures.line(starts, 100 * outcome.pinned.series["confirmed"], "@pinned", outcome.pin_name, 2.5, "dash")
        )
    ticks = starts[:: 1 + len(starts) // (5 if scenario.start_date else 8)].tolist()
    texts = [short_day_name(scenario.start_date, day) for day in ticks]
    x_axis = heatmaps.cell_axis(starts, "Day on which the measure starts", tickvals=ticks, ticktext=texts)
    x_axis["meta"] = figures.axis_words("Start" if scenario.start_date else "Start day", day_zero=scenario.start_date)
    y_axis = heatmaps.cell_axis(cuts, "Cut in transmission", ticksuffix="%")
    figure = figures.figure(traces, x_axis, y_axis, margin=heatmaps.MARGIN, hovermode="closest")
    # The link ends in the new measure, which the clicked column and row complete.
    earlier = f"{scenario.measures}," if scenario.phi == "measures" and scenario.measures.strip() else ""
    opened = in_outbreak(scenario, phi="measures", measures=f"{earlier}Planned measure")
    ends = [day + scenario.duration if day + scenario.duration < scenario.horizon else "" for day in starts]
    click = (
        [{"period": f"{day}:{end}"} for day, end in zip(starts, ends, strict=True)],
        [{"cut": round(cut)} for cut in cuts],
    )
    query, mark, private = links.to_query(opened, last="measures").partition("#")
    link = f"outbreak?{query}:{{period}}:{{cut}}{mark}{private}"
    enough = (
        "Cuts on or above the solid line are enough." if outcome.result.summary["any_start"] else "No cell is enough."
    )
    instruction = "Click a cell to open it in Outbreak."
    return Chart("Risk of passing the limit", enough, figure, click, link=link, instruction=instruction)


def if_begun_now(outcome: PlanOutcome) -> Chart:
    series, summary, risk = outcome.result.series, outcome.result.summary, 100 * outcome.scenario.risk
    cuts = 100 * series["reduction"]
    traces = [
        figures.line([0, 100], [risk] * 2, "@text", "Risk you accept", 1.5, "dash"),
        figures.line(cuts, 100 * series["chance"][:, 0], "@infected", "", 2.5, hover="Cut %{x:.0f}%: risk %{y:.0f}%"),
    ]
    if outcome.pinned:
        traces.append(
            figures.line(cuts, 100 * outcome.pinned.series["chance"][:, 0], "@pinned", outcome.pin_name, 2, "dash")
        )
    marks = [
        (100 * summary[cut], 100 * summary[chance], f"  {label}", "@text")
        for cut, chance, label in (
            ("reduction", "confirmed_chance", "Enough"),
            ("reduction_no_noise", "chance_no_noise", "If luck is ignored"),
        )
        if summary[cut] >= 0
    ]
    if marks:
        marks = marks[:1] if summary["reduction"] == summary["reduction_no_noise"] else marks
        heights = figures.spaced([max(y, risk * (y > risk - 8)) + 2.5 for _, y, *_ in marks], 0, 106)
        traces += [
            figures.dots([m[0] for m in marks], [m[1] for m in marks], "@text", size=9),
            figures.labels(
                [(x, y, text, colour) for y, (x, _, text, colour) in zip(heights, marks, strict=True)], "top right"
            ),
        ]
    figure = figures.figure(
        traces,
        figures.axis(0, 100.5, "Cut in transmission", ticksuffix="%"),
        figures.axis(0, 106, ticksuffix="%"),
        margin=figures.margin(r=24),
    )
    unchecked = simulated_chance(summary["chance_unchecked"], outcome.scenario.paths_worth)
    text = f"With no new measure the risk is {in_words(unchecked)}."
    if summary["reduction"] > 0:
        text += " The answer was confirmed on fresh random numbers."
    return Chart("Risk if the measure starts now", text, figure)
