"""Will it keep circulating?"""

from components.control_groups import INTERVENTION, RATES, SHOCKS, TRANSMISSION
from components.page import Card, Group, Page
from pages.endemic.display import show
from service.views.endemic import VIEW

METHOD = """
People pass from susceptible to latent to infectious, and then recover or die (SEIRD). **R** is how many others one
case infects when nobody is immune. It follows the transmission rate, so it never settles on one value, but it does
settle into a law. The page gives the chance that R is 1 or more under that law, counting only the part of the
intervention that lasts for ever.

Without shocks the law is known in closed form. With them it is solved on a grid. Where shocks or spiky noise outweigh
the pull to the average, the variance is infinite: the law still exists, but rare spikes carry much of its mean.

R ≥ 1 lets the disease stay only if births or waning immunity renew the susceptible. The model is that of Albani and
Zubelli (2023), whose equation numbers are cited, with their Remark 2 and eq. 30 corrected.
"""

PAGE = Page(
    view=VIEW,
    name="Endemic",
    menu="Explore",
    groups=(
        TRANSMISSION,
        Group("Shocks", SHOCKS),
        Group("Map", ("across", "up")),
        Group(INTERVENTION.title, INTERVENTION.keys),
        Group("Disease", ("infectious_days", "immune_months")),
        Group("Advanced", (*RATES, "start", "horizon", "cells"), folded=True),
    ),
    cards=(Card("map"), Card("law"), Card("moments", table=True), Card("equilibrium", table=True)),
    show=show,
    method=METHOD,
)
