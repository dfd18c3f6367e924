"""The time axis of an epidemic's charts, with its calendar and the measures drawn beneath."""

import math
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from components.charts import figures
from components.charts.figures import Json
from service.scenarios.epidemic import CHANGES, EpidemicKeys
from service.scenarios.options import CAMPAIGNS

_MOST_LANES = 5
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
    axis = figures.axis(first, last, tickangle=0, meta=figures.axis_words(day_zero=start_date))
    return axis | {"tickvals": [day for day, _ in ticks], "ticktext": [text for _, text in ticks]}


class Bar(NamedTuple):
    start: float
    end: float
    text: str
    colour: str
    row: tuple[str, int] | None = None  # the key and the row that dragging it changes
    spells: Sequence[tuple[float, float]] = ()  # the parts that are drawn, if not all of it


def option_bars(scenario: EpidemicKeys) -> list[Bar]:
    end = scenario.horizon
    bars = [
        Bar(day, math.inf, f"{name or 'Change'} {percent:g}%", "@transmission", ("changes", row))
        for row, (name, day, percent, *_) in enumerate(CHANGES.read("changes", scenario.changes))
    ]
    bars += [
        Bar(start, start + days, f"{name or 'Campaign'} {percent:.3g}%", "@second", ("campaigns", row))
        for row, (name, start, days, percent, _) in enumerate(CAMPAIGNS.read("campaigns", scenario.campaigns))
    ]
    if scenario.phi == "measures":
        bars += [
            Bar(
                each.start,
                each.end,
                (each.name or "Measure") + (f" −{100 * each.reduction:g}%" if each.reduction else ": no cut"),
                "@intervention",
                ("measures", row),
            )
            for row, each in enumerate(scenario.read_measures())
        ]
    elif scenario.phi != "none":
        bars.append(
            Bar(scenario.onset if scenario.phi == "exponential" else 0, math.inf, "Intervention", "@intervention")
        )
    return [bar for bar in bars if bar.start < end]


def with_timeline(traces: list[Json], scenario: EpidemicKeys, bars: list[Bar], y_axis: Json, first: float = 0) -> Json:
    """A figure over days, with the bars under it. Its `handles` tell pages/outbreak/timeline.js what can be dragged."""
    end, x_axis = scenario.horizon, day_axis(scenario.start_date, first, scenario.horizon)
    margin = figures.margin(r=30) if scenario.start_date else figures.margin()
    if not bars:
        return figures.figure(traces, x_axis, y_axis, margin=margin)
    drawn, handles, free_from = [], [], [0.0] * _MOST_LANES
    for bar in bars:
        start, stop = bar.start, min(bar.end, end)
        lane = next(
            (lane for lane, day in enumerate(free_from) if day <= (0 if bar.spells else start)),
            int(np.argmin(free_from)),
        )
        text = bar.text if len(bar.text) <= 28 else f"{bar.text[:20]}… {bar.text.rpartition(' ')[2]}"
        width = (end - first) * (len(text) + 1) / _CHARACTERS
        free_from[lane], leftwards = max(stop, start + width), start + width > end
        spells = np.array(bar.spells or [(start, stop)], float)
        outline = np.repeat(spells, 2, axis=1).ravel()
        drawn.append(
            figures.band(
                outline, -lane - 0.92, np.tile([-0.92, -0.08, -0.08, -0.92], len(spells)) - lane, f"{bar.colour}/0.3"
            )
        )
        beside = spells[0, 1] if spells[0, 1] - start < width and spells[0, 1] + width < end else start
        if bar.spells:  # in a gap, since they would run through it
            edges = np.concatenate([[first], spells.ravel(), [end]]).reshape(-1, 2)
            gap = next((gap for gap in edges[1:] if gap[1] - gap[0] >= width), edges[np.diff(edges).argmax()])
            leftwards, beside = gap[0] + width > end, gap[0]
            free_from[lane] = end
        free_from[lane] = max(free_from[lane], beside + width)
        label = (
            end if leftwards else beside,
            -lane - 0.5,
            f" {text} ",
            "@text",
        )
        drawn.append(figures.labels([label], f"middle {'left' if leftwards else 'right'}"))
        drawn[-1]["textfont"]["size"] = 11
        if bar.row:
            handles.append(
                {"key": bar.row[0], "row": bar.row[1], "start": start, "end": stop, "lane": lane, "label": text}
            )
    lanes = sum(day > 0 for day in free_from)
    height = 0.075 * lanes
    return {"handles": handles} | figures.figure(
        [*traces, *(trace | {"yaxis": "y2"} for trace in drawn)],
        x_axis | {"anchor": "y2"},
        y_axis | {"domain": [height + 0.03, 1]},
        yaxis2=figures.axis(-lanes, 0, visible=False, domain=[0, height]),
        margin=margin,
    )
