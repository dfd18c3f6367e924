"""The chance that an SI epidemic reaches a threshold by a given day."""

from service.views.base import View
from service.views.estimates import difference_in
from service.views.risk.keys import RiskScenario
from service.views.risk.presets import PRESETS
from service.views.risk.results import FIELDS, compute

VIEW = View(
    "risk",
    "What is the chance that x% are infected by day t?",
    RiskScenario,
    FIELDS,
    compute,
    difference_in("probability"),
    PRESETS,
    warm_up=({"paths": 100}, {"paths": 100, "driver": "jacobi"}),
    place=2,
)
