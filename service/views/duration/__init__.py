"""How long an SIR epidemic lasts: until nobody is left who is susceptible or infected."""

from service.views.base import View
from service.views.duration.keys import DurationScenario
from service.views.duration.presets import PRESETS
from service.views.duration.results import FIELDS, compute
from service.views.estimates import difference_in

VIEW = View(
    "duration",
    "When will it be over?",
    DurationScenario,
    FIELDS,
    compute,
    difference_in("mean", "median", "over_by_time"),
    PRESETS,
    warm_up=({"paths": 10},),
    place=6,
)
