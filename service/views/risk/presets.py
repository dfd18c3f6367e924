"""Everyday scenarios, and Figure 5 of Valencia, Morán-Vásquez and Cataño (2026), which does not state σ."""

from service.views.base import Preset

_PAPER = {"phi": "none", "speed": 2, "mean": 0.4, "start": 0.5, "horizon": 1, "pressure": 0.7, "axis": "log"}
_FIGURE = _PAPER | {"pressures": "0.3,0.5,0.55,0.6,0.65,0.7"}

PRESETS = (
    Preset("A slow response"),
    Preset("No action", {"phi": "none", "horizon": 20}),
    Preset("A rare disaster", {"decay": 0.2, "axis": "log"}),
    Preset("Capped transmission", {"driver": "jacobi", "cap": 0.6, "volatility": 0.8}),
    Preset("Sudden shocks", {"driver": "linear", "volatility": 0.2, "jump_scale": 1}),
    Preset("Valencia Fig. 5, σ = 0.3", _FIGURE | {"volatility": 0.3}),
    Preset("Valencia Fig. 5, σ = 0.5", _FIGURE | {"volatility": 0.5}),
    Preset("Valencia Fig. 5, σ = 0.7", _FIGURE | {"volatility": 0.7}),
)
