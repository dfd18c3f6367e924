"""The keys of the duration view."""

from dataclasses import replace
from typing import Annotated

from engine.duration.model import NotYetImmune
from service.errors import InputError
from service.scenarios.base import Key, Scenario, Values, When
from service.scenarios.simulation import PATHS, SEED

CASE = Key(
    "Kind of outbreak",
    "Whether people steadily become immune, and whether chance fades as fewer are left.",
    options=(
        (1, "Chance alone"),
        (2, "Chance alone, fading with numbers"),
        (3, "Steady immunity, and chance"),
        (4, "Steady immunity, fading chance"),
    ),
)
RATE = Key(
    "Becoming immune",
    "The share of the rest who become immune each day, by recovery or a vaccine.",
    "a",
    "per day",
    (1e-6, 100),
    (0.01, 1, 0.01),
    when=(When("case", (3, 4)),),
)
VARIANCE = Key(
    "Strength of chance",
    "The variance that a day adds to the number not yet immune; for each of them, if chance fades.",
    "v₀",
    limits=(1e-6, 1e12),
    slider=(0.01, 100_000, 0.05),
    log=True,
)
POPULATION = Key(
    "People aboard", "The whole population.", "N", "", (1, 1e9), (5, 1_000_000, 0.02), log=True, headcount=True
)
SUSCEPTIBLE = Key(
    "Susceptible at first",
    "People who could still catch it.",
    limits=(0, 1e9),
    slider=(1, 1_000_000, 0.02),
    log=True,
    headcount=True,
)
INFECTED = Key(
    "Infected at first",
    "Only their sum with the susceptible counts.",
    limits=(0, 1e9),
    slider=(1, 10_000, 0.02),
    log=True,
    headcount=True,
)
TIME = Key("Over by day", "The day in question.", "t", limits=(0, 1e15), slider=(1, 1000, 0.01), log=True)
DISCOUNT = Key(
    "Discount rate",
    "At which the Laplace transform discounts the duration.",
    "α",
    "per day",
    (0, 1e6),
    (0.001, 1, 0.05),
    log=True,
)


class DurationScenario(Scenario):
    shared_with_pin = ("time", "discount", "paths", "seed")

    case: Annotated[int, CASE] = 3
    rate: Annotated[float, RATE] = 0.2
    variance: Annotated[float, VARIANCE] = 400.0
    population: Annotated[float, POPULATION] = 3000.0
    susceptible: Annotated[float, SUSCEPTIBLE] = 2000.0
    infected: Annotated[float, INFECTED] = 50.0
    time: Annotated[float, TIME] = 28.0
    discount: Annotated[float, DISCOUNT] = 0.05
    paths: Annotated[int, replace(PATHS, limits=(10, 200_000))] = 2000
    seed: Annotated[int, SEED] = 1

    @property
    def start(self) -> float:
        return min(self.susceptible + self.infected, self.population)

    def build_model(self) -> NotYetImmune:
        return NotYetImmune(self.rate if self.case > 2 else 0.0, self.variance, 1 - self.case % 2, self.population)

    def seconds(self) -> float:
        return 5e-6 * self.paths

    def check(self) -> None:
        total = self.susceptible + self.infected
        if total > self.population * (1 + 1e-12):
            message = f"susceptible + infected ({total:g}) must not pass population ({self.population:g})."
            raise InputError("susceptible", f"{message} Lower them or raise population.", ("infected", "population"))
        for name, value in (("susceptible", total), ("time", self.time)):
            if 0 < value < 1e-6:
                raise InputError(name, f"{name} must be 0 or at least 0.000001, not {value:g}.", ("infected",))

    @classmethod
    def reconcile(cls, values: Values, before: Values) -> None:
        total = values["susceptible"] + values["infected"]
        if (ratio := values["population"] / before["population"]) != 1:
            # The same shares of a new population, rounded down so that they fit.
            for name in ("susceptible", "infected"):
                if values[name] == before[name]:
                    scaled = values[name] * ratio
                    values[name] = float(int(scaled + 1e-9)) if scaled >= 10 else int(scaled * 1e6) / 1e6
            total = values["susceptible"] + values["infected"]
        values["population"] = max(values["population"], total)
        if values["case"] % 2 != before["case"] % 2 and values["variance"] == before["variance"] and total >= 1:
            # As much chance at the start as before.
            scaled = values["variance"] * (total if values["case"] % 2 else 1 / total)
            values["variance"] = min(max(float(f"{scaled:.2g}"), 1e-6), 1e12)
