"""The law of the number ill over time, in an SIS epidemic with a noisy transmission rate."""

from service.views.base import View
from service.views.estimates import difference_in
from service.views.sis.keys import SisScenario
from service.views.sis.presets import PRESETS
from service.views.sis.results import FIELDS, compute

VIEW = View(
    "sis",
    "How many are ill at once, week by week?",
    SisScenario,
    FIELDS,
    compute,
    difference_in("mean", "stationary_mean"),
    PRESETS,
    warm_up=({"overlay": "all", "paths": 10},),
    place=5,
)
