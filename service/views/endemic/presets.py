"""Everyday scenarios, and Examples 1 and 2 (Figures 1 and 2) of Albani and Zubelli (2023)."""

from service.views.base import Preset

_PAPER = {
    "driver": "linear",
    "recovery": 1 / 12,
    "fatality": 1 / 14,
    "waning": 0,
    "speed": 1,
    "mean": 0.2,
    "across": "speed",
}
_JUMPS = _PAPER | {"volatility": 0.4, "jump_scale": 0.5, "jump_rate": 1, "jump_sd": 1, "up": "jump_scale"}

PRESETS = (
    Preset("Close to the line", notice="A small cut in transmission would take it across the line."),
    Preset(
        "It persists, though R is mostly below 1",
        {"mean": 0.3, "volatility": 1},
        notice="Short bursts outweigh long lulls.",
    ),
    Preset(
        "It dies out, though R averages above 1",
        {"mean": 0.21, "volatility": 0.1, "speed": 0.02},
        notice="It loses more in its long lulls than it gains between them.",
    ),
    Preset(
        "A lasting measure",
        {"phi": "measures", "measures": "Clean air:0::40", "up": "reduction"},
        notice="The map shows how deep a cut that lasts must be.",
    ),
    Preset(
        "Renewed by births alone",
        {"waning": 0, "mortality": 0.000034, "mean": 0.35},
        notice="Immunity is for life, and newborns keep it going.",
    ),
    *(
        Preset(
            f"Albani Fig. 1: σ = {each}",
            _PAPER | {"volatility": each, "up": "mean"},
            notice="The colour is the paper's map; the line is where the disease persists.",
            from_a_paper=True,
        )
        for each in (0.2, 0.6, 1)
    ),
    Preset(
        "Albani Fig. 2: shocks down",
        _JUMPS | {"jump_mean": -1},
        notice="See how the size of the shocks changes the time with R ≥ 1.",
        from_a_paper=True,
    ),
    Preset(
        "Albani Fig. 2: shocks both ways",
        _JUMPS,
        notice="See how the size of the shocks changes the time with R ≥ 1.",
        from_a_paper=True,
    ),
    Preset(
        "Albani Fig. 2: shocks up",
        _JUMPS | {"jump_mean": 1},
        notice="See how the size of the shocks changes the time with R ≥ 1.",
        from_a_paper=True,
    ),
)
