"""Jacobi against unbounded drivers with the same stationary mean and variance."""

from service.views.base import View
from service.views.drivers.keys import DriversScenario
from service.views.drivers.presets import PRESETS
from service.views.drivers.results import FIELDS, compare, compute

VIEW = View(
    "drivers",
    "Does a ceiling on transmission matter?",
    DriversScenario,
    FIELDS,
    compute,
    compare,
    PRESETS,
    warm_up=(),
    place=3,
)
