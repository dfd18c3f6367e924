"""A forecast of reported cases, and the transmission rate behind them."""

from service.views.base import View
from service.views.estimates import difference_in
from service.views.forecast.keys import ForecastScenario
from service.views.forecast.presets import PRESETS
from service.views.forecast.results import FIELDS, compute, to_hubverse

VIEW = View(
    "forecast",
    "What do the next weeks hold?",
    ForecastScenario,
    FIELDS,
    compute,
    difference_in("total_q50"),
    PRESETS,
    warm_up=({"sets": 16, "published": "yes"},),
    formats={"hubverse": to_hubverse},
    place=9,
)
