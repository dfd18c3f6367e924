"""What would these measures change?"""

from components.control_groups import EPIDEMIC, INTERVENTION, RATES_BEHIND
from components.page import Brief, Card, Group, Page
from pages.outbreak.display import show
from pages.outbreak.names import doing_nothing
from service.views.outbreak import VIEW

METHOD = """
People pass from susceptible to latent to infectious, and then recover or die (SEIRD). A share of them then takes up a
bed. Everyone mixes evenly, nobody reacts to the news, and a lack of beds does not raise deaths. The presets are
illustrative, not estimates.

Transmission wanders at random around its average, and the measures scale it. Each *future* is one simulated path.
The *typical* future is one whose peak in beds is the median, and the *bad* one has the peak that 1 in 20 passes.
*Infections* count everyone who catches it, reported or not. Kept scenarios meet the same random numbers; with none
kept, the comparison is with doing nothing.

The model is that of Albani and Zubelli (2023). Their eq. 11 is the dotted line, R if nobody were immune.
"""
CAVEATS = (
    "Everyone mixes evenly: there are no ages, households or regions, and nobody reacts to the epidemic.",
    "The ranges cover chance in transmission only. The inputs are taken as known, and presets are illustrative.",
    "A lack of beds does not raise deaths, and what happens after the last day is not counted.",
)

PAGE = Page(
    view=VIEW,
    name="Outbreak",
    menu="Decide",
    groups=(
        Group("Measures", INTERVENTION.keys),
        *EPIDEMIC,
        Group("Advanced", (*RATES_BEHIND, "compartments", "paths", "seed"), folded=True),
    ),
    cards=(
        *map(Card, ("beds", "cases")),
        Card("comparison", table=True, wide=True),
        *map(Card, ("deaths", "effective", "compartments")),
    ),
    show=show,
    implied_pins=doing_nothing,
    method=METHOD,
    brief=Brief(("beds", "cases", "comparison"), CAVEATS),
)
