"""The keys of the SEIRD model, and the everyday terms that stand in front of them."""

import math
from typing import Annotated, ClassVar

from engine.seird import Rates
from service.scenarios.base import Key, Scenario, Values

MONTH = 365 / 12

INCUBATION = Key(
    "Incubation rate", "1 / the days from infection to being infectious.", unit="per day", limits=(0.001, 10)
)
RECOVERY = Key("Recovery rate", "How fast the infectious recover.", "γ", "per day", limits=(0.00001, 10))
FATALITY = Key("Fatality rate", "How fast the infectious die of the disease.", "δ", "per day", limits=(0, 10))
MORTALITY = Key(
    "Birth and death rate", "Of all other causes; a life of 80 years is 0.000034.", "μ", "per day", limits=(0, 1)
)
WANING = Key("Waning rate", "How fast the recovered lose their immunity.", unit="per day", limits=(0, 10))

LATENT_DAYS = Key("Days latent", "From infection to being infectious.", limits=(0.1, 1000), slider=(1, 14, 0.5))
INFECTIOUS_DAYS = Key("Days infectious", "How long a case can infect others.", limits=(0.1, 1000), slider=(1, 21, 0.5))
DEATH_SHARE = Key("Share who die", "Of all who are infected.", limits=(0, 0.99), slider=(0, 0.05, 0.0005), percent=True)
IMMUNE_MONTHS = Key(
    "Months of immunity",
    "How long recovery protects, on average. The slider's far end is for life.",
    limits=(0.01, 12000),
    slider=(1, 37, 1),
    endless="for life",
)


class DiseaseKeys(Scenario):
    terms: ClassVar[dict[str, Key]] = {
        "latent_days": LATENT_DAYS,
        "infectious_days": INFECTIOUS_DAYS,
        "death_share": DEATH_SHARE,
        "immune_months": IMMUNE_MONTHS,
    }

    incubation: Annotated[float, INCUBATION] = 0.2
    recovery: Annotated[float, RECOVERY] = 0.199
    fatality: Annotated[float, FATALITY] = 0.001
    mortality: Annotated[float, MORTALITY] = 0.0
    waning: Annotated[float, WANING] = 0.0

    def build_rates(self) -> Rates:
        return Rates(self.incubation, self.recovery, self.fatality, self.mortality, self.waning)

    @classmethod
    def to_terms(cls, values: Values) -> dict[str, float]:
        leaving = values["recovery"] + values["fatality"]
        return {
            "latent_days": 1 / values["incubation"],
            "infectious_days": 1 / leaving,
            "death_share": values["fatality"] / leaving,
            "immune_months": min(1 / (MONTH * values["waning"]), 1e12) if values["waning"] else math.inf,
        }

    @classmethod
    def from_terms(cls, terms: dict[str, float], values: Values) -> Values:
        return {
            "incubation": 1 / terms["latent_days"],
            "recovery": (1 - terms["death_share"]) / terms["infectious_days"],
            "fatality": terms["death_share"] / terms["infectious_days"],
            "waning": 1 / (MONTH * terms["immune_months"]),
        }
