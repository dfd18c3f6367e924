"""The chance that the reproduction number is at least 1 in the long run (Albani and Zubelli 2023, Section 3)."""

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
    difference_in("probability"),
    PRESETS,
    warm_up=({"jump_scale": 1, "cells": 4},),
    place=4,
)
