"""Everyday scenarios, and Figures 1 to 4 of Valencia, Morán-Vásquez and Cataño (2026)."""

from service.views.base import Preset

_PAPER = {"speed": 2, "mean": 0.4, "volatility": 0.3, "start": 0.5, "infected": 0.01, "horizon": 15, "decay": 0.2}
_JACOBI = _PAPER | {"driver": "jacobi", "cap": 1}

PRESETS = (
    Preset("A slow response"),
    Preset("No action", {"phi": "none", "horizon": 20}),
    Preset("Early and firm", {"decay": 0.25}),
    Preset("Late", {"decay": 0.25, "onset": 12}),
    Preset("Lifted too soon", {"phi": "measures", "measures": "Stay at home:3:30:90", "horizon": 45}),
    Preset("Valencia Fig. 1: capped, no action", _JACOBI | {"phi": "none"}),
    Preset("Valencia Fig. 2: capped, gradual", _JACOBI),
    Preset("Valencia Fig. 3: open-ended, no action", _PAPER | {"phi": "none"}),
    Preset("Valencia Fig. 4: open-ended, gradual", _PAPER),
)
