"""Everyday scenarios, and Figure 5 of Valencia, Morán-Vásquez and Cataño (2026), which does not state σ."""

from service.views.base import Preset

_PAPER = {"phi": "none", "speed": 2, "mean": 0.4, "start": 0.5, "horizon": 1, "pressure": 0.7, "axis": "log"}
_FIGURE = _PAPER | {"pressures": "0.3,0.5,0.55,0.6,0.65,0.7"}

PRESETS = (
    Preset("A slow response", notice="The dotted bound is safe, and far above the exact chance."),
    Preset("No action", {"phi": "none", "horizon": 20}, notice="The question is only when."),
    Preset(
        "A rare disaster",
        {"decay": 0.2, "axis": "log"},
        notice="No simulated future gets there, yet the exact chance is not zero.",
    ),
    Preset(
        "Capped transmission",
        {"driver": "jacobi", "cap": 0.6, "volatility": 0.8},
        notice="A ceiling cuts off the worst futures.",
    ),
    Preset(
        "Sudden shocks",
        {"driver": "linear", "volatility": 0.2, "jump_scale": 1},
        notice="With shocks there is no exact chance, so it is simulated.",
    ),
    Preset(
        "Valencia Fig. 5, σ = 0.3",
        _FIGURE | {"volatility": 0.3},
        notice="For high thresholds the best λ lies past the paper's limit.",
        from_a_paper=True,
    ),
    Preset(
        "Valencia Fig. 5, σ = 0.5",
        _FIGURE | {"volatility": 0.5},
        notice="For high thresholds the best λ lies past the paper's limit.",
        from_a_paper=True,
    ),
    Preset(
        "Valencia Fig. 5, σ = 0.7",
        _FIGURE | {"volatility": 0.7},
        notice="For high thresholds the best λ lies past the paper's limit.",
        from_a_paper=True,
    ),
)
