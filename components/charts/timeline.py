"""The time axis of an epidemic's charts, with its calendar and the measures drawn beneath."""

from datetime import date, timedelta
from typing import Any

import numpy as np

from components.charts import figures
from components.charts.figures import Json
from service.scenarios.epidemic import CHANGES, EpidemicKeys

_MOST_LANES = 4
_CHARACTERS = 52  # that fit across a narrow chart


def day_axis(start_date: str, first: float, last: float) -> Json:
    """Days, or the first of a few months if there is a calendar."""
    if not start_date:
        return figures.axis(first, last, "Day")
    start = date.fromisoformat(start_date)
    days = [(day, start + timedelta(day)) for day in range(int(np.ceil(first)), int(last) + 1)]
    if last - first < 100:
        ticks = [(day, f"{when.day} {when:%b}") for day, when in days[:: 7 * (1 + len(days) // 36)]]
    else:
        every = next((n for n in (1, 2, 3, 6, 12, 24) if (last - first) / 30.4 / n <= 5.5), 60)
        firsts = [(day, when) for day, when in days if when.day == 1 and (12 * when.year + when.month - 1) % every == 0]
        ticks = [
            (day, f"{when:%b<br>%Y}" if day == firsts[0][0] or when.month == 1 else f"{when:%b}")
            for day, when in firsts
        ]
    return figures.axis(
        first, last, tickvals=[day for day, _ in ticks], ticktext=[text for _, text in ticks], tickangle=0
    )


def with_timeline(traces: list[Json], scenario: EpidemicKeys, y_axis: Json, **layout: Any) -> Json:
    """A figure over days, with a bar for each measure and planned change under it."""
    end, x_axis = scenario.horizon, day_axis(scenario.start_date, 0, scenario.horizon)
    periods: list[tuple[float, float, str, str]] = [
        (day, end, f"{name or 'Change'} {percent:g}%", "@transmission")
        for name, day, percent, *_ in CHANGES.read("changes", scenario.changes)
    ]
    if scenario.phi == "measures":
        periods += [
            (m.start, min(m.end, end), f"{m.name or 'Measure'} −{100 * m.reduction:g}%", "@intervention")
            for m in scenario.read_measures()
        ]
    elif scenario.phi != "none":
        periods.append((scenario.onset if scenario.phi == "exponential" else 0, end, "Intervention", "@intervention"))
    periods = sorted(period for period in periods if period[0] < end)
    layout["margin"] = figures.margin(r=30) if scenario.start_date else figures.margin()
    if not periods:
        return figures.figure(traces, x_axis, y_axis, **layout)
    bars, free_from = [], [0.0] * _MOST_LANES
    for start, stop, text, colour in periods:
        lane = next((lane for lane, day in enumerate(free_from) if day <= start), int(np.argmin(free_from)))
        text = text if len(text) <= 28 else f"{text[:20]}… {text.rpartition(' ')[2]}"
        width = end * (len(text) + 1) / _CHARACTERS
        free_from[lane], leftwards = max(stop, start + width), start + width > end
        bars.append(figures.band([start, stop], -lane - 0.92, [-lane - 0.08] * 2, f"{colour}/0.3"))
        bars.append(
            figures.labels(
                [(end if leftwards else start, -lane - 0.5, f" {text} ", "@text")],
                f"middle {'left' if leftwards else 'right'}",
            )
        )
        bars[-1]["textfont"]["size"] = 11
    lanes = sum(day > 0 for day in free_from)
    height = 0.075 * lanes
    return figures.figure(
        [*traces, *(bar | {"yaxis": "y2"} for bar in bars)],
        x_axis | {"anchor": "y2"},
        y_axis | {"domain": [height + 0.03, 1]},
        yaxis2=figures.axis(-lanes, 0, visible=False, domain=[0, height]),
        **layout,
    )
