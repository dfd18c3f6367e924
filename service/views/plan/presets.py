"""Limits to keep, and Outbreak's illustrative diseases."""

from service.views.base import Preset
from service.views.outbreak.presets import COVID, INFLUENZA, MEASLES

PRESETS = (
    Preset("Protect the hospitals"),
    Preset("Limit deaths", {"limit": "deaths"}),
    Preset("Lifted after 60 days", {"duration": 60, "horizon": 365}),
    Preset("COVID-like (illustrative)", COVID | {"weeks": 7}),
    Preset("Influenza-like (illustrative)", INFLUENZA),
    Preset("Measles-like (illustrative)", MEASLES | {"weeks": 20, "horizon": 365, "duration": 365}),
)
