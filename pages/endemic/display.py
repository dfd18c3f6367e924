"""The Endemic page's answer, tiles and charts."""

import math
from typing import Any

import numpy as np

from components.charts import figures, heatmaps
from components.control_groups import boundary_hints
from components.page import Chart, Display, Table, Tile
from components.wording import chance, in_words, number, percent, points
from service.runs.run import Outcome
from service.scenarios.base import Values
from service.views.endemic.keys import AXES, EndemicScenario

EndemicOutcome = Outcome[EndemicScenario]


def show(outcome: EndemicOutcome) -> Display:
    summary, scenario = outcome.result.summary, outcome.scenario
    error = summary["probability_error"]
    how = (
        "exact"
        if summary["method"] == "closed_form"
        else f"solved on a grid, ± {number(max(100 * error, 0.01), 1)} points"
    )
    comparison = None
    if outcome.pinned:
        comparison = Tile("Chance against pinned", points(summary["difference_probability"], error), how)
    hints = boundary_hints(summary)
    if not scenario.jump_scale and any(
        axis.startswith("jump_") and axis != "jump_scale" for axis in (scenario.across, scenario.up)
    ):
        hints["Map"] = "Shocks are off, so this changes nothing until you raise Sudden shocks."
    return Display(
        answer=_answer(summary),
        tiles=[
            Tile("Chance of R ≥ 1", _chance(summary), how),
            Tile("Average R", number(summary["reproduction_mean"]), "exact"),
            Tile("Its standard deviation", number(summary["reproduction_sd"]).capitalize(), "exact"),
        ],
        comparison=comparison,
        charts={"map": _map(outcome), "law": _law(outcome)},
        tables={"moments": _moments(summary, number(scenario.horizon, 6)), "equilibrium": _equilibrium(summary)},
        hints=hints,
    )


def _chance(summary: dict[str, Any]) -> str:
    probability = summary["probability"]
    if summary["method"] == "grid" and not 1e-3 <= probability <= 0.999:
        return "<0.1%" if probability < 0.5 else ">99.9%"
    return chance(probability, summary["probability_error"])


def _answer(summary: dict[str, Any]) -> str:
    if summary["reduction"] == 1:
        return "No. The intervention removes all transmission in the end, so it cannot keep circulating."
    probability = summary["probability"]
    verdict = next(
        word
        for least, word in (
            (0.95, "Very likely"),
            (0.6, "Probably"),
            (0.4, "It could go either way"),
            (0.05, "Probably not"),
            (0, "Very unlikely"),
        )
        if probability >= least
    )
    text = in_words(_chance(summary))
    return (
        f"{verdict}. In the long run, the chance that each case infects at least one other (R ≥ 1) is {text}. "
        f"On average each infects {number(summary['reproduction_mean'], 2)}."
    )


def _setting(scenario: EndemicScenario, axis: str, value: float) -> Values:
    if axis != "reduction":
        return {axis: float(f"{value:.3g}")}
    if value <= 0:
        return {"phi": "none"}
    return {"phi": "exponential", "floor": round(1 - value, 3), "decay": scenario.decay or 0.08}


def _map(outcome: EndemicOutcome) -> Chart:
    series, scenario = outcome.result.series, outcome.scenario
    names = scenario.across, scenario.up
    scales, units = (
        [100 if name == "reduction" else 1 for name in names],
        ["%" if name == "reduction" else "" for name in names],
    )
    x, y = scales[0] * series["across"], scales[1] * series["up"]
    titles = [AXES[name][0] for name in names]
    hover = f"{titles[0]} %{{x:.3~r}}{units[0]}<br>{titles[1]} %{{y:.3~r}}{units[1]}<br>Chance %{{z:.0f}}%"
    traces = [
        heatmaps.chance_map(x, y, series["probability"], hover),
        *heatmaps.region_below(x, y, series["variance_damping"], 0, "@simulated", "Infinite variance"),
        *heatmaps.contour(x, y, series["probability"], 0.5, "@text", "Even chance"),
    ]
    for shown, text, colour in ((outcome.run.pinned, "Pinned", "@pinned"), (scenario, "You", "@text")):
        if shown and (shown is scenario or any(shown.place(name) != scenario.place(name) for name in names)):
            across, up = (scale * shown.place(name) for scale, name in zip(scales, names, strict=True))
            if x[0] - 1e-9 <= across <= x[-1] * 1.02 and y[0] - 1e-9 <= up <= y[-1] * 1.02:
                traces += heatmaps.here(across, up, text, colour, across < x[0] + 0.8 * (x[-1] - x[0]))
    x_axis, y_axis = (heatmaps.cell_axis((x, y)[side], titles[side], ticksuffix=units[side]) for side in (0, 1))
    figure = figures.figure(traces, x_axis, y_axis, hold=(), margin=heatmaps.MARGIN, hovermode="closest")
    columns, rows = (
        [_setting(scenario, name, v) for v in series[side]] for name, side in zip(names, ("across", "up"), strict=True)
    )
    low, high = series["probability"].min(), series["probability"].max()
    summary = f"The chance runs from {low:.0%} to {high:.0%} here. Click a cell to move there."
    return Chart("Chance that it keeps circulating", summary, figure, (columns, rows))


def _law(outcome: EndemicOutcome) -> Chart:
    series, summary = outcome.result.series, outcome.result.summary
    places, density = series["reproduction"], series["density"]
    reach, top = places[-1] + places[0], max(density.max(), 1e-9)
    x = np.union1d(places, [1])
    heights = np.interp(x, places, density)
    traces = [
        figures.band(x[x <= 1], 0, heights[x <= 1], "@simulated/0.2", "Fades out"),
        figures.band(x[x >= 1], 0, heights[x >= 1], "@infected/0.4", "Keeps circulating"),
        figures.line(places, density, "@infected"),
    ]
    if outcome.pinned:
        pinned = outcome.pinned.series
        traces.append(figures.line(pinned["reproduction"], pinned["density"], "@pinned", "Pinned", 2, "dash"))
        top = max(top, pinned["density"].max())
    traces.append(figures.line([1, 1], [0, 1.14 * top], "@text", width=1))
    traces.append(figures.labels([(1, 1.1 * top, f" {_chance(summary)} at 1 or more", "@text")]))
    figure = figures.figure(
        traces,
        figures.axis(0, reach, "People infected by each case, R"),
        figures.axis(0, 1.16 * top, visible=False),
        hold=("xaxis",),
        margin=figures.margin(l=18, r=22),
    )
    return Chart(
        "Where R settles in the long run", "The higher the curve, the more often R is near that value.", figure
    )


def _moments(summary: dict[str, Any], day: str) -> Table:
    def both(name: str, form: Any) -> list[str]:
        return [form(summary[f"{prefix}_{name}"]) for prefix in ("driver", "stationary")]

    rows = [
        ["Mean\neqs. 14, 16", *both("mean", lambda value: number(value, 4))],
        ["Variance\neqs. 15, 17, 26, 28", *both("variance", lambda value: number(value, 4))],
        ["Markov: P ≥ c at most\nmean / c, eq. 19", *both("markov", percent)],
        ["Chebyshev: as far off as c at most\nvariance / (c − mean)², eq. 20", *both("chebyshev", percent)],
    ]
    needed = summary["critical_rate"]
    note = f"R is 1 when P is c = {number(needed, 4)}." if math.isfinite(needed) else "No value of P makes R reach 1."
    return Table("Moments of the rate P, and bounds", ["", f"Day {day}", "Long run"], rows, note)


def _equilibrium(summary: dict[str, Any]) -> Table:
    labels = {"susceptible": "Susceptible", "exposed": "Latent", "infectious": "Infectious", "recovered": "Immune"}
    title = "Endemic equilibrium at the average rate"
    if math.isnan(summary["equilibrium_infectious"]):
        reason = (
            "the average R is not above 1"
            if summary["reproduction_mean"] <= 1
            else "without births, the susceptible run out"
        )
        rows = [["Susceptible", "1/R"], ["Infectious, if immunity lasts", "μ(R − 1)/β"]]
        return Table(title, ["", "In general"], rows, f"There is none here: {reason}.")
    rows = [[label, chance(summary[f"equilibrium_{name}"])] for name, label in labels.items()]
    return Table(title, ["", "Share of people"], rows, "Exact. What is missing from 100% has died of the disease.")
