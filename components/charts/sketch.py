"""The small chart of an intervention that stands among its controls."""

from typing import Any

from components.charts import figures
from components.page import Chart
from components.wording import number
from service.runs.run import Run
from service.scenarios.intervention import InterventionKeys


def intervention_sketch(run: Run[Any], horizon: float, unit: str = "day") -> Chart:
    """φ(t), small, for the side of its controls."""
    scenario: InterventionKeys = run.scenario
    time, left = scenario.build_intervention().outline(horizon)
    traces = [
        figures.band(time, 0, 100 * left, "@intervention/0.15"),
        figures.line(time, 100 * left, "@intervention", hover=f"{unit.title()} %{{x:.3~r}}: %{{y:.0f}}% left"),
    ]
    top = max(1, left.max())
    if run.pinned:
        pinned_time, pinned_left = run.pinned.build_intervention().outline(horizon)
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
