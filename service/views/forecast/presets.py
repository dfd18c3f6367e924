"""Assumptions for a forecast. Choosing one keeps the counts."""

from service.views.base import Preset

PRESETS = (
    Preset("The usual settings"),
    Preset("What if transmission fell 30%?", {"reduction": 0.3}),
    Preset("How good have forecasts been?", {"backtest": 12}),
    Preset("A scenario for 340 days", {"days": 340}),
    Preset("Influenza-like (illustrative)", {"incubation": 1 / 1.5, "reported": 0.05, "waning": 1 / 730}),
    Preset(
        "Albani and Zubelli's values",
        {
            "incubation": 1 / 5.1,
            "recovery": 1 / 14,
            "waning": 0,
            "reported": 1,
            "window": 91,
            "days": 60,
            "model": "lmrj",
            "published": "yes",
        },
    ),
)
