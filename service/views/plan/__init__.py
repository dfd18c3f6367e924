"""The lightest measure that keeps beds or deaths within a limit, for each day on which it might start."""

from service.views.base import View
from service.views.plan.fields import FIELDS
from service.views.plan.keys import PlanScenario
from service.views.plan.presets import PRESETS
from service.views.plan.results import compare, compute

VIEW = View(
    "plan",
    "How early and how firm must we be?",
    PlanScenario,
    FIELDS,
    compute,
    compare,
    PRESETS,
    warm_up=({"paths": 100, "horizon": 20}, {"paths": 100, "horizon": 14, "counts": "3,5,4", "period": "weekly"}),
    place=8,
)
