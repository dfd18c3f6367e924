"""The keys of the sis view."""

import math
from dataclasses import replace
from typing import Annotated

from engine.sis import paths
from engine.sis.laws import STATISTICS
from engine.sis.model import Sis
from service.errors import InputError
from service.scenarios.base import Key, Values, When
from service.scenarios.intervention import DECAY, MEASURES, ONSET, POINTS, InterventionKeys, in_weeks
from service.scenarios.simulation import PATHS, SEED

_MOST_SECONDS = 10
_SIMULATING = (When("overlay", ("simulated", "all")),)

TRANSMISSION = Key(
    "Transmission",
    "New cases a week from one case, while nobody else is ill.",
    "β",
    "per week",
    (0, 1000),
    (0.2, 7, 0.05),
)
NOISE = Key("Noise", "How strongly chance moves transmission.", "σ", limits=(0, 200), slider=(0, 3, 0.05))
RECOVERY = Key("Recovery", "1 / the weeks that an illness lasts.", "γ", "per week", (0.001, 100), (0.1, 3, 0.05))
MORTALITY = Key("Birth and death rate", "The ill are replaced by the well.", "μ", "per week", (0, 100))
SIZE = Key("Population", "1 makes every number a share. The rates are per unit of it.", "κ", limits=(1e-6, 1e10))
INFECTED = Key(
    "Ill at first", "In the units of the population: 0.05 of 1 is 5%.", "I₀", "", (1e-12, 1e10), (0.005, 0.95, 0.005)
)
TIME = Key("Week looked at", "The time of the cross-section.", "t", limits=(0, 1000), slider=(0, 12, 0.05))
HORIZON = Key("Weeks shown", "The charts run at least this far.", limits=(0.01, 1000), slider=(1, 52, 1))
ARGUMENT = Key("Argument of the MGF", "At which the moment-generating function is taken.", "τ", limits=(-100, 100))
OVERLAY = Key(
    "Compare with",
    "What to draw over the cross-section.",
    options=(
        ("none", "Nothing"),
        ("stationary", "The long run"),
        ("simulated", "Simulated futures"),
        ("published", "The series as published"),
        ("all", "All three"),
    ),
)
STATISTIC = Key(
    "Statistic",
    "What the third chart follows.",
    options=tuple((name, name.title()) for name in STATISTICS),
    cosmetic=True,
)
QUANTITY = Key(
    "Of",
    "The paper's x is the odds of being ill, scaled to tend to a Gamma law.",
    options=(("infected", "The ill"), ("susceptible", "The well"), ("x", "The paper's x")),
    cosmetic=True,
)


class SisScenario(InterventionKeys):
    shared_with_pin = ("time", "horizon", "overlay", "statistic", "quantity", "argument", "paths", "seed")

    decay: Annotated[float, in_weeks(DECAY)] = 0.08
    onset: Annotated[float, in_weeks(ONSET)] = 0.0
    points: Annotated[str, in_weeks(POINTS)] = "0:1,4:1,6:0.4"
    measures: Annotated[str, in_weeks(MEASURES)] = "Schools closed:4:8:50"
    transmission: Annotated[float, TRANSMISSION] = 1.7
    noise: Annotated[float, NOISE] = 0.5
    recovery: Annotated[float, RECOVERY] = 1.0
    mortality: Annotated[float, MORTALITY] = 0.0002
    size: Annotated[float, SIZE] = 1.0
    infected: Annotated[float, INFECTED] = 0.05
    time: Annotated[float, TIME] = 3.0
    horizon: Annotated[float, HORIZON] = 12.0
    argument: Annotated[float, ARGUMENT] = 0.5
    overlay: Annotated[str, OVERLAY] = "stationary"
    statistic: Annotated[str, STATISTIC] = "mean"
    quantity: Annotated[str, QUANTITY] = "infected"
    paths: Annotated[int, replace(PATHS, limits=(10, 1_000_000), when=_SIMULATING)] = 4000
    seed: Annotated[int, replace(SEED, when=_SIMULATING)] = 1

    @property
    def end(self) -> float:
        return max(self.horizon, self.time)

    def build_model(self) -> Sis:
        start = math.log(self.infected / (self.size - self.infected))
        return Sis(self.transmission * self.size, self.noise * self.size, self.recovery + self.mortality, start)

    def check(self) -> None:
        super().check()
        if self.infected > self.size * (1 - 1e-9):
            message = f"infected ({self.infected:g}) must be below size ({self.size:g}). Lower infected or raise size."
            raise InputError("infected", message, ("size",))
        for name, most in (("transmission", 1000), ("noise", 200)):
            if getattr(self, name) * self.size > most:
                raise InputError(name, f"{name} × size must be at most {most}. Divide {name} by size.", ("size",))
        if self.seconds() > _MOST_SECONDS:
            message = f"Simulating {self.paths:,} paths at this noise is too much work. Lower paths, noise or horizon."
            raise InputError("paths", message, ("overlay",))

    def seconds(self) -> float:
        if not _SIMULATING[0].holds(self.model_dump()):
            return 0.0
        step = paths.longest_step(self.build_model(), self.build_intervention(), self.end)
        return 2e-8 * max(self.paths, 1000) * self.end / step

    @classmethod
    def reconcile(cls, values: Values, before: Values) -> None:
        if values["horizon"] < min(before["horizon"], values["time"]):
            values["time"] = values["horizon"]
        if (ratio := values["size"] / before["size"]) != 1:
            # The same epidemic, in other units.
            scaled = {"infected": ratio, "transmission": 1 / ratio, "noise": 1 / ratio}
            values |= {name: float(f"{values[name] * factor:.12g}") for name, factor in scaled.items()}
