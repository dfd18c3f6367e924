"""Everyday scenarios, and Figures 1 to 4 of Valencia, Morán-Vásquez and Cataño (2026)."""

from service.views.base import Preset

_PAPER = {"speed": 2, "mean": 0.4, "volatility": 0.3, "start": 0.5, "infected": 0.01, "horizon": 15, "decay": 0.2}
_JACOBI = _PAPER | {"driver": "jacobi", "cap": 1}

PRESETS = (
    Preset("A slow response", notice="The same response ends in very different sizes, by luck alone."),
    Preset(
        "No action",
        {"phi": "none", "horizon": 20},
        notice="Nothing stops it, so luck changes only how soon everyone is infected.",
    ),
    Preset("Early and firm", {"decay": 0.25}, notice="Even the bad case stays small."),
    Preset(
        "Late",
        {"decay": 0.25, "onset": 12},
        notice="The same strength, twelve days later, comes after most of the growth.",
    ),
    Preset(
        "Lifted too soon",
        {"phi": "measures", "measures": "Stay at home:3:30:90", "horizon": 45},
        notice="It pauses during the measure, and then carries on.",
    ),
    Preset(
        "Valencia Fig. 1: capped, no action",
        _JACOBI | {"phi": "none"},
        notice="Transmission stays under its ceiling, and everyone is infected.",
        from_a_paper=True,
    ),
    Preset(
        "Valencia Fig. 2: capped, gradual",
        _JACOBI,
        notice="The epidemic stops short, at a size that is left to chance.",
        from_a_paper=True,
    ),
    Preset(
        "Valencia Fig. 3: open-ended, no action",
        _PAPER | {"phi": "none"},
        notice="Transmission has no ceiling, and everyone is infected.",
        from_a_paper=True,
    ),
    Preset(
        "Valencia Fig. 4: open-ended, gradual", _PAPER, notice="Pin it, and set it against Fig. 2.", from_a_paper=True
    ),
)
