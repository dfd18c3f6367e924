"""How far an SI epidemic spreads under a random transmission rate and an intervention."""

from service.views.base import View
from service.views.spread.keys import SpreadScenario
from service.views.spread.presets import PRESETS
from service.views.spread.results import FIELDS, compare, compute

VIEW = View(
    "spread",
    "How far does it spread?",
    SpreadScenario,
    FIELDS,
    compute,
    compare,
    PRESETS,
    warm_up=({"paths": 100},),
    place=1,
)
