"""Charts that several pages share."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from components import figures
from components.figures import Json
from components.page import Chart
from components.wording import number, percent
from service.case import Case
from service.scenarios.intervention import InterventionKeys

Series = Mapping[str, Any]


def fan(series: Series, name: str, colour: str, scale: float = 1, unit: str = "", examples: int = 8) -> list[Json]:
    """Bands, sample paths, the no-noise curve and the median of the series `name_…`."""
    time = series["time"]
    low, lower, median, upper, high = (scale * series[f"{name}_q{level:02}"] for level in (5, 25, 50, 75, 95))
    hover = f"Day %{{x:.3~r}}: %{{y:,.2~r}}{unit} (%{{customdata[0]:,.2~r}} to %{{customdata[1]:,.2~r}})"
    no_noise = [series[f"{name}_no_noise"]] if f"{name}_no_noise" in series else []
    samples = [series[f"{name}_paths"][:examples]] if examples else []
    return [
        figures.band(time, low, high, f"{colour}/0.16", "90% of futures"),
        figures.band(time, lower, upper, f"{colour}/0.28", "50%"),
        *(figures.many_lines(time, scale * rows, f"{colour}/0.45", "Examples") for rows in samples),
        *(figures.line(time, scale * calm, "@text", "No noise", 1.5, "dot") for calm in no_noise),
        figures.line(time, median, colour, "Typical", 2.5, hover=hover)
        | {"customdata": figures.packed(np.column_stack([low, high]))},
    ]


def pinned_fan(series: Series, name: str, scale: float = 1) -> list[Json]:
    """The pinned scenario's median and the edges of its 90% band."""
    edges = [scale * series[f"{name}_q05"], scale * series[f"{name}_q95"]]
    return [
        figures.many_lines(series["time"], edges, "@pinned"),
        figures.line(series["time"], scale * series[f"{name}_q50"], "@pinned", "Pinned", 2, "dash"),
    ]


def histogram(edges: Any, shares: Any, colour: str, name: str = "", filled: bool = True, unit: str = "") -> list[Json]:
    """Steps whose tallest has height 1; the hover text gives each bin's share."""
    density = shares / np.diff(edges)
    heights = density / density.max()
    outline = figures.line(np.repeat(edges, 2), np.pad(np.repeat(heights, 2), 1), colour, name, 1 if filled else 1.5)
    if not filled:
        return [outline]
    texts = [
        f"{number(low, 4)} to {number(high, 4)}{unit}: {percent(share)} of futures"
        for low, high, share in zip(edges, edges[1:], shares, strict=False)
    ]
    hovered = figures.line((edges[:-1] + edges[1:]) / 2, heights, colour, width=0, hover="%{text}") | {"text": texts}
    return [outline | {"fill": "tozeroy", "fillcolor": f"{colour}/0.35"}, hovered]


def histograms(steps: Sequence[tuple[Any, Any, str, str, str]], unit: str = "") -> list[Json]:
    """Overlaid (edges, shares, colour, name, dash) on one scale, the tallest of height 1. Solid ones are filled."""
    tallest = max((shares / np.diff(edges)).max() for edges, shares, *_ in steps)
    traces = []
    for edges, shares, colour, name, dash in steps:
        heights = shares / np.diff(edges) / tallest
        outline = figures.line(np.repeat(edges, 2), np.pad(np.repeat(heights, 2), 1), colour, name, 1.5, dash)
        hover = f"{name}: %{{customdata:.2~r}}% of futures are near %{{x:.3~r}}{unit}"
        hovered = figures.line((edges[:-1] + edges[1:]) / 2, heights, colour, width=0, hover=hover)
        traces += [outline | ({"fill": "tozeroy", "fillcolor": f"{colour}/0.28"} if dash == "solid" else {})]
        traces += [hovered | {"customdata": figures.packed(100 * shares)}]
    return traces


def markers(marks: Sequence[tuple[float, str]], low: float, high: float) -> list[Json]:
    """Labelled uprights over a histogram. Each label runs over the shorter uprights, so that nothing crosses."""
    leftwards = max(place for place, _ in marks) > low + 0.6 * (high - low)
    ordered = sorted(marks, reverse=not leftwards)
    tops = [(place, 1.08 + 0.11 * rank, f" {text} ", "@text") for rank, (place, text) in enumerate(ordered)]
    sides = ["middle left" if leftwards and place > low + 0.3 * (high - low) else "middle right" for place, *_ in tops]
    x = [value for place, *_ in tops for value in (place, place, np.nan)]
    y = [value for _, top, *_ in tops for value in (0, top + 0.04, np.nan)]
    return [figures.line(x, y, "@text", width=1), figures.labels(tops, sides)]


def intervention_sketch(case: Case[Any], horizon: float, unit: str = "day") -> Chart:
    """φ(t), small, for the side of its controls."""
    scenario: InterventionKeys = case.scenario
    time, left = scenario.build_intervention().outline(horizon)
    traces = [
        figures.band(time, 0, 100 * left, "@intervention/0.15"),
        figures.line(time, 100 * left, "@intervention", hover=f"{unit.title()} %{{x:.3~r}}: %{{y:.0f}}% left"),
    ]
    top = max(1, left.max())
    if case.pinned:
        pinned_time, pinned_left = case.pinned.build_intervention().outline(horizon)
        traces.insert(1, figures.line(pinned_time, 100 * pinned_left, "@pinned", width=1.5, dash="dash"))
        top = max(top, pinned_left.max())
    top = figures.round_up(100 * top)
    figure = figures.figure(
        traces,
        figures.axis(0, horizon, tickprefix=f"{unit} ", showtickprefix="last", nticks=5),
        figures.axis(0, 1.04 * top, tickvals=[0, top], ticktext=["0%", f"{top:g}%"]),
        margin=figures.margin(l=46, r=24, t=6, b=22),
    )
    summary = f"{number(100 * left[0])}% is left at first, and {number(100 * left[-1], 2)}% at the end."
    return Chart("Transmission left φ(t)", summary, figure)
