"""Figures 6 to 9 and Table 1 of Valencia, Morán-Vásquez and Cataño (2026), at their 100,000 paths."""

from service.views.base import Preset

_PAPER = {"paths": 100_000}

PRESETS = (
    Preset("A low ceiling and much noise"),
    Preset("A ceiling far away", {"cap": 2, "volatility": 0.25}),
    Preset("All three kinds of noise", {"linear": "yes", "decay": 0.12}),
    Preset("Valencia Fig. 6: little noise", _PAPER | {"phi": "none", "volatility": 0.2, "horizon": 15}),
    Preset("Valencia Fig. 7: day 100", _PAPER | {"phi": "none", "horizon": 100}),
    Preset("Valencia Fig. 8: day 10", _PAPER | {"phi": "none"}),
    Preset("Valencia Fig. 9 and Table 1", _PAPER),
)
