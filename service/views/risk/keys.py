"""The keys of the risk view."""

from dataclasses import replace
from typing import Annotated

from engine.si import pressure_to_reach
from service.scenarios.base import Key, When
from service.scenarios.intervention import DECAY
from service.scenarios.rows import Column, RowsKey
from service.scenarios.simulation import HORIZON, RISK_ACCEPTED
from service.views.spread.keys import SpreadScenario

THRESHOLD = Key(
    "Share infected",
    "The threshold whose chance you want.",
    "x",
    limits=(1e-9, 1 - 1e-9),
    slider=(0.02, 0.99, 0.01),
    percent=True,
    when=(When("pressure", (None,)),),
)
PRESSURE = Key(
    "Pressure to reach",
    "The threshold as a value of H. If given, it replaces the share.",
    "M",
    limits=(0, 1e6),
    unset="from threshold",
)
PRESSURES = RowsKey(
    "Thresholds to draw",
    "Values of M for the Chernoff curves. With none, a few are chosen for you.",
    noun="threshold",
    columns=(Column("Pressure", (1e-9, 1e6), unit="M"),),
    fewest=0,
    most=8,
)
AXIS = Key(
    "Scale",
    "The logarithmic scale shows small chances.",
    options=(("linear", "Linear"), ("log", "Logarithmic")),
    cosmetic=True,
)


class RiskScenario(SpreadScenario):
    shared_with_pin = ("horizon", "paths", "seed", "axis")

    decay: Annotated[float, DECAY] = 0.05
    horizon: Annotated[
        float, replace(HORIZON, label="By day", help="The day in question.", unit="", slider=(1, 120, 1))
    ] = 25.0
    threshold: Annotated[float, THRESHOLD] = 0.5
    pressure: Annotated[float | None, PRESSURE] = None
    risk: Annotated[float, RISK_ACCEPTED] = 0.05
    pressures: Annotated[str, PRESSURES] = ""
    axis: Annotated[str, AXIS] = "linear"

    @property
    def level(self) -> float:
        return pressure_to_reach(self.threshold, self.infected) if self.pressure is None else self.pressure

    def read_pressures(self) -> list[float]:
        return [row[0] for row in PRESSURES.read("pressures", self.pressures)]

    def check(self) -> None:
        self.read_pressures()
        super().check()
