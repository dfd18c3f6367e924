"""The Endemic page's answer, tiles and charts."""

import math
from typing import Any

import numpy as np

from components.charts import figures, heatmaps
from components.control_groups import boundary_hints
from components.page import Chart, Display, Table, Tile
from components.wording import in_words, number, percent, points, so_many
from pages.endemic.map_labels import MapLabels, Marker
from service.runs.run import Outcome
from service.scenarios.base import Values
from service.scenarios.disease import OTHER_ROUTE
from service.views.endemic.keys import AXES, GUESSED_LIFE_YEARS, EndemicScenario

EndemicOutcome = Outcome[EndemicScenario]
_SHRINKING = "No births replace those who die, so in the very long run the population shrinks. The answer ignores that."
_OTHER_ROUTE = (
    "This model is of spread from person to person. It does not fit a disease carried by mosquitoes or water."
)
_LEVEL = 5e-5  # per day: growth this slow takes decades to show


def show(outcome: EndemicOutcome) -> Display:
    summary, scenario = outcome.result.summary, outcome.scenario
    error = summary["probability_error"]
    how = (
        "exact"
        if summary["method"] == "closed_form"
        else f"solved on a grid, ± {so_many(number(max(100 * error, 0.01), 1), 'point')}"
    )
    comparison = None
    if outcome.pinned:
        change = _growth_points(summary["difference_growth_rate"])
        comparison = Tile("Daily growth against pinned", change, "solved on a grid")
    hints = boundary_hints(summary)
    if not scenario.jump_scale and any(
        axis.startswith("jump_") and axis != "jump_scale" for axis in (scenario.across, scenario.up)
    ):
        hints["Map"] = "Shocks are off, so this changes nothing until you raise Sudden shocks."
    return Display(
        answer=_answer(summary) + _proviso(scenario, summary),
        tiles=[
            Tile("Long-run growth a day", _growth(summary), _growth_basis(summary)),
            Tile("Time with R ≥ 1", _time_above(summary), how),
            Tile("Average R", number(summary["reproduction_mean"]), f"exact; {_deviation(summary)}"),
        ],
        comparison=comparison,
        charts={"map": _map(outcome), "law": _law(outcome)},
        tables={"moments": _moments(summary, number(scenario.horizon, 6)), "equilibrium": _equilibrium(summary)},
        hints=hints | {"Disease": _about_the_disease(scenario, summary)},
        warnings=[_OTHER_ROUTE] if scenario.disease == OTHER_ROUTE else [],
    )


def _about_the_disease(scenario: EndemicScenario, summary: dict[str, Any]) -> str:
    sentences = []
    if disease := scenario.named_disease:
        brought = scenario.keys_of_disease(disease, scenario.model_dump())
        if all(math.isclose(getattr(scenario, name), value) for name, value in brought.items()):
            origin = f"from {disease.r0.source.citation}" if disease.r0.source else "which is a guess"
            sentences.append(f"{disease.label} sets the timings, and an R₀ of {number(disease.r0.value)}, {origin}.")
        else:
            sentences.append("Some of its figures are now your own.")
        if scenario.mortality and math.isclose(scenario.mortality, brought["mortality"]):
            sentences.append(f"Births follow from a life expectancy of {GUESSED_LIFE_YEARS} years, which is a guess.")
        sentences.append("The volatility is no figure of the disease's.")
    if summary["persists"] and scenario.fatality and not scenario.mortality:
        sentences.append(_SHRINKING)
    return " ".join(sentences)


def _proviso(scenario: EndemicScenario, summary: dict[str, Any]) -> str:
    """A real disease's name makes a yes sound like a prediction, though vaccines and isolation end many."""
    is_unopposed = summary["persists"] and not summary["reduction"]
    if scenario.named_disease and is_unopposed:
        return " That is in a very large population, with no vaccine and nothing done."
    return ""


def _growth(summary: dict[str, Any]) -> str:
    rate = summary["growth_rate"]
    if abs(rate) <= max(summary["growth_rate_error"], _LEVEL):
        return "About 0%"
    return f"{'+' if rate > 0 else ''}{number(100 * math.expm1(rate), 2)}%"


def _growth_points(change: float) -> str:
    return points(change if abs(change) > 1e-12 else 0)


def _growth_basis(summary: dict[str, Any]) -> str:
    error = summary["growth_rate_error"]
    return f"solved on a grid, ± {so_many(number(max(100 * error, 0.01), 1), 'point')}" if error else "exact"


def _deviation(summary: dict[str, Any]) -> str:
    deviation = summary["reproduction_sd"]
    return (
        f"R itself swings by about {number(deviation, 2)}" if math.isfinite(deviation) else "its variance is infinite"
    )


def _time_above(summary: dict[str, Any]) -> str:
    probability = summary["probability"]
    if summary["method"] == "grid" and not 1e-3 <= probability <= 0.999:
        return "<0.1%" if probability < 0.5 else ">99.9%"
    return percent(probability, summary["probability_error"])


def _answer(summary: dict[str, Any]) -> str:
    if summary["reduction"] == 1:
        return "No. The intervention removes all transmission in the end, so it cannot keep circulating."
    pace, time = _growth(summary).lstrip("+−"), f"R is 1 or more for {in_words(_time_above(summary))} of the time."
    if not summary["renewed"] and summary["growth_rate"] > 0:
        return (
            "No. It can take off, but with immunity for life and no births it uses up the susceptible and ends. "
            "Shorten the months of immunity to see whether it would stay."
        )
    if pace.startswith("About"):
        return f"It is too close to call: over the long run, infections neither grow nor shrink. {time}"
    if summary["persists"]:
        return (
            f"Yes, in every future: whenever it is rare, infections grow back, by {pace} a day in the long run. {time}"
        )
    return f"No, it dies out in every future: in the long run, infections shrink by {pace} a day. {time}"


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
    hover = (
        f"{titles[0]} %{{x:.3~r}}{units[0]}<br>{titles[1]} %{{y:.3~r}}{units[1]}<br>R ≥ 1 for %{{z:.0f}}% of the time"
    )
    sides = {"above": "Persists" if outcome.result.summary["renewed"] else "Takes off once", "below": "Dies out"}
    traces = [
        heatmaps.chance_map(x, y, series["probability"], "Time with R ≥ 1", hover),
        *heatmaps.region_below(x, y, series["variance_damping"], 0, "@simulated", "Infinite variance"),
        *(line | {"meta": sides} for line in heatmaps.contour(x, y, series["growth_rate"], 0, "@text", "Growth is 0")),
        *_labels(outcome, x, y, scales, sides),
    ]
    x_axis, y_axis = (heatmaps.cell_axis((x, y)[side], titles[side], ticksuffix=units[side]) for side in (0, 1))
    figure = figures.figure(traces, x_axis, y_axis, margin=heatmaps.MARGIN, hovermode="closest")
    columns, rows = (
        [_setting(scenario, name, v) for v in series[side]] for name, side in zip(names, ("across", "up"), strict=True)
    )
    crosses = series["growth_rate"].min() < 0 < series["growth_rate"].max()
    decides = (
        "The line, and not the colour, says whether it stays."
        if crosses
        else "The whole map lies on one side of the line."
    )
    instruction = "Click a cell to move there."
    return Chart("Share of the time that R ≥ 1", decides, figure, (columns, rows), instruction=instruction)


def _labels(outcome: EndemicOutcome, x: Any, y: Any, scales: list[int], sides: dict[str, str]) -> list[figures.Json]:
    axes = outcome.scenario.across, outcome.scenario.up

    def marker(scenario: EndemicScenario, name: str, colour: str) -> Marker | None:
        across, up = (scale * scenario.place(axis) for scale, axis in zip(scales, axes, strict=True))
        return Marker(across, up, name, colour) if _is_along(x, across) and _is_along(y, up) else None

    own = marker(outcome.scenario, "You", "@text")
    pinned = outcome.run.pinned
    pin = None
    if pinned and any(pinned.place(axis) != outcome.scenario.place(axis) for axis in axes):
        pin = marker(pinned, outcome.pin_name, "@pinned")
    rates = outcome.result.series["growth_rate"]
    return MapLabels(x, y).traces({sides["above"]: rates > 0, sides["below"]: rates < 0}, own, pin)


def _is_along(centres: Any, value: float) -> bool:
    """The last cell reaches a little past its centre."""
    return bool(centres[0] - 1e-9 <= value <= centres[-1] * 1.02)


def _law(outcome: EndemicOutcome) -> Chart:
    series, summary = outcome.result.series, outcome.result.summary
    places, density = series["reproduction"], series["density"]
    reach, top = places[-1] + places[0], max(density.max(), 1e-9)
    x = np.union1d(places, [1])
    heights = np.interp(x, places, density)
    traces = [
        figures.tabled(figures.band(x[x <= 1], 0, heights[x <= 1], "@simulated/0.2", "R below 1")),
        figures.tabled(figures.band(x[x >= 1], 0, heights[x >= 1], "@infected/0.4", "R above 1")),
        figures.tabled(figures.line(places, density, "@infected"), "Probability density"),
    ]
    if outcome.pinned:
        pinned = outcome.pinned.series
        traces.append(figures.line(pinned["reproduction"], pinned["density"], "@pinned", outcome.pin_name, 2, "dash"))
        top = max(top, pinned["density"].max())
    traces.append(figures.line([1, 1], [0, 1.14 * top], "@text", width=1))
    traces.append(figures.labels([(1, 1.1 * top, f" {_time_above(summary)} of the time", "@text")]))
    figure = figures.figure(
        traces,
        figures.axis(0, reach, "People infected by each case, R"),
        figures.axis(0, 1.16 * top, visible=False),
        margin=figures.margin(l=18, r=22),
    )
    return Chart("How often R takes each value", "The higher the curve, the more often R is near that value.", figure)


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
    rows = [[label, percent(summary[f"equilibrium_{name}"])] for name, label in labels.items()]
    return Table(
        title,
        ["", "Share of people"],
        rows,
        "Exact, and with no noise. What is missing from 100% has died of the disease.",
    )
