"""Whether a disease persists, and how much of the time R is at least 1 (Albani and Zubelli 2023, Section 3)."""

from service.views.base import View
from service.views.endemic.keys import EndemicScenario
from service.views.endemic.presets import PRESETS
from service.views.endemic.results import FIELDS, compute
from service.views.estimates import difference_in

VIEW = View(
    "endemic",
    "Will it keep circulating?",
    EndemicScenario,
    FIELDS,
    compute,
    difference_in("probability", "growth_rate"),
    PRESETS,
    warm_up=({"jump_scale": 1, "cells": 4},),
    place=4,
)
