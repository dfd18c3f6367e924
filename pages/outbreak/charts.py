"""The Outbreak page's charts."""

import numpy as np

from components.charts import distributions, figures
from components.charts.figures import Json
from components.charts.timeline import with_timeline
from components.page import Chart
from components.wording import count_range
from pages.outbreak.names import OutbreakOutcome, names
from service.scenarios.calendar import day_name

_KEPT_STYLES = (("@pinned", "dash"), ("@second", "dashdot"), ("@third", "dot"))


def charts(outcome: OutbreakOutcome) -> dict[str, Chart]:
    summary, people = outcome.result.summary, outcome.scenario.population
    infections = f"The same futures. In all, 9 in 10 have {count_range(summary, 'cases', people, 'infection')}."
    deaths = f"By the last day, 9 futures in 10 have {count_range(summary, 'deaths', people, 'death')}."
    drawn = {
        "beds": _beds(outcome),
        "cases": _chart(outcome, "New infections a day", infections, _whole_futures(outcome, "daily_cases")),
        "deaths": _chart(outcome, "Deaths so far", deaths, _fan(outcome, "deaths", "@infected", people)),
        "effective": _effective(outcome),
    }
    return drawn | ({"compartments": _compartments(outcome)} if outcome.scenario.compartments == "yes" else {})


def _chart(outcome: OutbreakOutcome, title: str, summary: str, traces: list[Json], **layout: str) -> Chart:
    y_axis = figures.axis(0, figures.round_up(1.03 * figures.highest(traces)), nticks=6)
    return Chart(title, summary, with_timeline(traces, outcome.scenario, y_axis, **layout))


def _whole_futures(outcome: OutbreakOutcome, name: str) -> list[Json]:
    """A typical future and a bad one, of each scenario."""
    scenario, series = outcome.scenario, outcome.result.series
    days, people = series["day"], scenario.population
    dates = {"text": [day_name(scenario.start_date, day) for day in days]} if scenario.start_date else {}
    hover = f"{'%{text}' if dates else 'Day %{x}'}: %{{y:,.2~r}}"
    traces = []
    for pinned, label, (colour, dash) in zip(outcome.pins, names(outcome), _KEPT_STYLES, strict=False):
        traces.append(figures.line(days, people * pinned.series[f"bad_{name}"], f"{colour}/0.55", "", 1, dash))
        traces.append(figures.line(days, people * pinned.series[f"typical_{name}"], colour, label, 2, dash))
    return [
        *traces,
        figures.line(days, people * series[f"bad_{name}"], "@infected/0.7", "Bad (1 in 20)", 1, hover=hover) | dates,
        figures.line(days, people * series[f"typical_{name}"], "@infected", "Typical", 3, hover=hover) | dates,
    ]


def _beds(outcome: OutbreakOutcome) -> Chart:
    scenario, series = outcome.scenario, outcome.result.series
    peaks = scenario.population * series["peaks_beds"]
    colours = np.where(peaks > scenario.beds, "@infected/0.75", "@simulated/0.55").tolist()
    cloud = figures.dots(series["peaks_day"], peaks, colours, size=5) | {"cliponaxis": False}
    traces = [cloud, *_whole_futures(outcome, "beds")]
    top = figures.highest(traces)
    # Beds far beyond any need would flatten every curve.
    for beds in sorted({each.beds for each in (*outcome.run.pins, scenario) if each.beds < 10 * top}):
        own = beds == scenario.beds
        label = "Beds available" if own else f"Beds assumed in a kept one: {beds:,.0f}"
        traces.append(figures.line([0, scenario.horizon], [beds] * 2, "@text", label, 1.5, "solid" if own else "dot"))
    over = int((peaks > scenario.beds).sum())
    text = f"Dots are the peaks of 100 futures; {over or 'none'} {'passes' if over == 1 else 'pass'} the beds."
    text += " Thin lines are bad futures." if outcome.pins else " Lines are two whole futures."
    return _chart(outcome, "Hospital beds in use", text, traces)


def _fan(outcome: OutbreakOutcome, name: str, colour: str, scale: float) -> list[Json]:
    series, start_date = outcome.result.series, outcome.scenario.start_date
    traces = distributions.fan(series["time"], series, name, colour, scale=scale, start_date=start_date)
    for pinned, label, (shade, dash) in zip(outcome.pins, names(outcome), _KEPT_STYLES, strict=False):
        traces.append(figures.line(series["time"], scale * pinned.series[f"{name}_q50"], shade, label, 2, dash))
    return traces


def _effective(outcome: OutbreakOutcome) -> Chart:
    series = outcome.result.series
    traces = [
        *_fan(outcome, "effective_r", "@transmission", 1),
        figures.line(series["time"], series["r_without_immunity_q50"], "@text", "If nobody were immune", 1.2, "dot"),
        figures.line([0, outcome.scenario.horizon], [1, 1], "@text", width=1),
    ]
    text = "How many others each case infects. The epidemic grows while it is above 1."
    return _chart(outcome, "Effective R", text, traces)


def _compartments(outcome: OutbreakOutcome) -> Chart:
    series = outcome.result.series
    styles = {
        "susceptible": ("Susceptible", "@simulated", "solid"),
        "exposed": ("Latent", "@infected", "dot"),
        "infectious": ("Infectious", "@infected", "solid"),
        "recovered": ("Immune", "@linear", "solid"),
    }
    traces = []
    for name, (label, colour, dash) in styles.items():
        low, middle, high = (100 * series[f"{name}_q{level:02}"] for level in (5, 50, 95))
        traces.append(figures.band(series["time"], low, high, f"{colour}/0.15"))
        traces.append(figures.line(series["time"], middle, colour, label, 2, dash, f"{label} %{{y:.2~r}}%"))
    figure = with_timeline(traces, outcome.scenario, figures.axis(0, 101, ticksuffix="%"))
    return Chart("Who is in which state", "Typical shares, with the range of 9 futures in 10.", figure)
