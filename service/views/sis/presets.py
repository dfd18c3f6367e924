"""Everyday scenarios, and the influenza cases in Figures 1 to 14 of Otunuga (2019)."""

import math
from typing import Any

from service.views.base import Preset


def _figure(name: str, transmission: float, noise: float, **keys: Any) -> Preset:
    values = {"transmission": transmission, "noise": noise, "overlay": "published"} | keys
    notice = "Compare the density with the series as published."
    if "statistic" in keys:
        notice = f"The {keys['statistic']} over time is under For specialists."
    elif keys.get("overlay") == "stationary":
        notice = "The long-run density, at the edge between two shapes."
    return Preset(f"Otunuga {name}: β = {transmission:.3g}, σ = {noise:.3g}", values, notice=notice, from_a_paper=True)


def _panels(number: int, *cases: tuple[float, float], **keys: Any) -> list[Preset]:
    return [_figure(f"Fig. {number}{panel}", *case, **keys) for panel, case in zip("abcd", cases, strict=False)]


PRESETS = (
    Preset("Seasonal influenza", notice="It settles into a steady range, and not onto one level."),
    Preset(
        "It dies out",
        {"transmission": 0.8, "noise": 0.4, "infected": 0.2},
        notice="Each case infects fewer than one other.",
    ),
    Preset(
        "Long quiet spells",
        {"transmission": 1.5, "noise": 1.5},
        notice="It persists, but the likeliest share ill is near zero.",
    ),
    Preset(
        "Schools close for a month",
        {"phi": "measures", "time": 8},
        notice="It falls during the measure, and then returns to where it was heading.",
    ),
    # Figure 1 has R̄0 = 1 and C̄ = 0.3, 1 and 2.
    *(
        _figure(f"Fig. 1, C = {c}", 1.0002 * (1 + 1 / c), math.sqrt(2.0004 / c), overlay="stationary")
        for c in (0.3, 1, 2)
    ),
    *_panels(2, (1.1252, 0.5), (1.5002, 1), (2.1252, 1.5), (4.1252, 2.5)),
    *_panels(3, (1.1127, 0.3), (1.5392, 0.7), (2.7747, 1.3), (6.5547, 2.3)),
    *_panels(4, (2, 1), (2, 2), (2, 4), (2, 20)),
    *_panels(5, (1.7, 0.5), (1.7, 0.8), quantity="x"),
    _figure("Fig. 6", 1.7, 0.5, quantity="x", statistic="variance"),
    _figure("Fig. 7", 1.7, 0.5, quantity="x", statistic="skewness"),
    *_panels(8, (2, 0.4), (2.7, 0.6), quantity="x", statistic="mode"),
    *_panels(9, (1.7, 0.5), (2, 0.5), quantity="x", statistic="median"),
    *_panels(10, (1.7, 0.5), (1.7, 0.8)),
    _figure("Fig. 11", 1.7, 0.5, statistic="variance"),
    _figure("Fig. 12", 1.7, 0.5, statistic="skewness"),
    *_panels(13, (2, 0.5), (2.7, 0.7), statistic="mode"),
    *_panels(14, (1.7, 0.5), (2, 0.5), statistic="median"),
)
