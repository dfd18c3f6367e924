"""The keys of the outbreak view."""

from typing import Annotated

from service.scenarios.base import Key
from service.scenarios.epidemic import LONG_MEASURES, EpidemicKeys
from service.scenarios.intervention import PHI

COMPARTMENTS = Key(
    "Compartments",
    "Adds a chart of who is susceptible, latent, infectious or immune.",
    options=(("no", "Hidden"), ("yes", "Shown")),
)


class OutbreakScenario(EpidemicKeys):
    shared_with_pin = ("horizon", "paths", "seed", "population", "start_date", "compartments")
    most_pins = 3

    phi: Annotated[str, PHI] = "measures"
    measures: Annotated[str, LONG_MEASURES] = "Distancing:50:200:30"
    name: Annotated[str, Key("Name", "What this scenario is called in a comparison.", text="line", cosmetic=True)] = ""
    compartments: Annotated[str, COMPARTMENTS] = "no"

    @property
    def acts(self) -> bool:
        """Whether anything is done about the epidemic within the days shown."""
        return bool((self.build_intervention().outline(self.horizon)[1] != 1).any())
