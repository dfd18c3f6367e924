"""How early and how firm must we be?"""

from components.control_groups import EPIDEMIC, RATES_BEHIND
from components.page import Brief, Card, Group, Page
from pages.plan.display import show
from service.views.plan import VIEW

METHOD = """
The epidemic is that of the Outbreak page. Each cell of the map adds one measure, with its own start day and cut in
transmission, to the same simulated futures, and counts those that pass the limit.

The lightest measure that is enough is found to the nearest point. It is then tried on four times as many fresh
futures, and made firmer if it fails there. *Planned without chance* is the cut that would be just enough if
transmission never varied. It leaves no margin, so it fails whenever luck is bad.

The limit is watched only for the days looked ahead. A firm measure leaves most people susceptible, so it buys time
rather than ending the epidemic; the answer says so if the risk has doubled a year after it is lifted.
The model does not say which real measure gives which cut, or what it costs.
"""
CAVEATS = (
    "The limit is watched only for the days looked ahead. A firm measure buys time, and the wave can return after it.",
    "The model does not say which real measure gives which cut, or what it costs.",
    "Everyone mixes evenly. The risk covers chance in transmission only, with the inputs taken as known.",
)

PAGE = Page(
    view=VIEW,
    name="Plan",
    menu="Decide",
    groups=(
        Group("Limit", ("limit", "beds", "most_deaths", "risk", "duration", "horizon")),
        *(group.without("beds", "horizon") for group in EPIDEMIC),
        Group("Measures in force", ("phi", "measures")),
        Group("Advanced", ("weeks", *RATES_BEHIND, "paths", "seed"), folded=True),
    ),
    cards=(Card("map"), Card("now"), Card("delay", table=True)),
    show=show,
    method=METHOD,
    brief=Brief(("map", "now", "delay"), CAVEATS),
)
