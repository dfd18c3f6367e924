"""A forecast of reported cases, admissions or deaths, and the transmission rate behind them."""

from service.views.base import View
from service.views.estimates import difference_in
from service.views.forecast.fields import FIELDS
from service.views.forecast.formats import by_week
from service.views.forecast.hub import HUBVERSE, for_a_hub
from service.views.forecast.keys import ForecastScenario
from service.views.forecast.presets import PRESETS
from service.views.forecast.results import compute

VIEW = View(
    "forecast",
    "What do the next weeks hold?",
    ForecastScenario,
    FIELDS,
    compute,
    difference_in("total_q50"),
    PRESETS,
    warm_up=({"sets": 16, "published": "yes", "model": "pooled"},),
    formats={HUBVERSE: for_a_hub, "weeks": by_week},
    place=9,
)
