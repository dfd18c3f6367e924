"""The keys of the random transmission rate."""

import math
from dataclasses import replace
from typing import Annotated, Any

from pydantic import model_validator

from engine.drivers import DRIVERS, Driver, Jumps
from service.errors import InputError
from service.scenarios.base import Key, Scenario, Values, When

CAPPED = When("driver", ("jacobi",))
CAN_JUMP = When("driver", ("cir", "linear"))
JUMPING = (CAN_JUMP, When("jump_scale"))

DRIVER = Key(
    "Kind of noise",
    "Open-ended (CIR) has no ceiling, capped (Jacobi) has one, and spiky (linear) has the heaviest tail.",
    options=(("cir", "Open-ended"), ("jacobi", "Capped"), ("linear", "Spiky")),
)
VOLATILITY = Key(
    "Volatility", "How strongly chance moves transmission; 0 removes it.", "σ", limits=(0, 20), slider=(0, 2, 0.01)
)
MEAN = Key(
    "Average rate",
    "The level that transmission returns to, before any intervention.",
    "θ",
    "per day",
    limits=(0.0001, 100),
    slider=(0.05, 1, 0.01),
)
CAP = Key(
    "Ceiling",
    "Transmission never passes this; it must lie above the average rate.",
    "a",
    "per day",
    limits=(0.0002, 1000),
    slider=(0.1, 2, 0.01),
    when=(CAPPED,),
)
SPEED = Key(
    "Pull to average",
    "How fast a high or low spell fades: it lasts about 1/κ days.",
    "κ",
    "per day",
    limits=(0.0001, 100),
    slider=(0.05, 5, 0.05),
)
START = Key(
    "Starting rate",
    "Transmission on day 0, before any intervention.",
    "P₀",
    "per day",
    limits=(0, 1000),
    slider=(0, 1, 0.01),
    unset="mean",
)
JUMP_SCALE = Key(
    "Sudden shocks",
    "The weight of jumps in transmission; 0 turns them off.",
    limits=(0, 1),
    slider=(0, 1, 0.05),
    when=(CAN_JUMP,),
)
JUMP_RATE = Key(
    "Shock frequency",
    "How many jumps come in a day, on average.",
    unit="per day",
    limits=(0, 100),
    slider=(0, 2, 0.01),
    when=JUMPING,
)
JUMP_MEAN = Key(
    "Shock direction",
    "The mean log size of a jump: above 0 they tend to raise transmission.",
    limits=(-5, 3),
    slider=(-1, 1, 0.05),
    when=JUMPING,
)
JUMP_SD = Key(
    "Shock spread", "The standard deviation of a jump's log size.", limits=(0, 3), slider=(0, 1, 0.05), when=JUMPING
)


class DiffusionKeys(Scenario):
    """A driver without jumps."""

    driver: Annotated[str, DRIVER] = "cir"
    volatility: Annotated[float, VOLATILITY] = 0.3
    mean: Annotated[float, MEAN] = 0.3
    cap: Annotated[float, CAP] = 1.0
    speed: Annotated[float, SPEED] = 0.5
    start: Annotated[float | None, START] = None

    @model_validator(mode="after")
    def _start_at_the_mean(self) -> Any:
        if self.start is None:
            self.__dict__["start"] = self.mean  # the model is frozen
        return self

    def build_driver(self) -> Driver:
        values = self.model_dump()
        cap = self.cap if CAPPED.holds(values) else math.inf
        kind = DRIVERS[self.driver]
        return kind(speed=self.speed, mean=self.mean, volatility=self.volatility, start=values["start"], cap=cap)

    def check(self) -> None:
        driver = self.build_driver()
        if driver.mean > driver.cap * (1 - 1e-6):
            message = f"mean ({self.mean:g}) must be below cap ({self.cap:g}). Lower mean or raise cap."
            raise InputError("mean" if "mean" in self.model_fields_set else "cap", message, ("cap",))
        if driver.start > driver.cap:
            message = f"start ({self.start:g}) must not be above cap ({self.cap:g}). Lower start or raise cap."
            raise InputError("start", message, ("cap",))
        super().check()

    @classmethod
    def reconcile(cls, values: Values, before: Values) -> None:
        super().reconcile(values, before)
        moved = {name for name in values if values[name] != before[name]}
        if CAPPED.holds(values) and values["mean"] >= values["cap"]:
            if "cap" in moved:
                values["mean"] = round(max(values["cap"] - 0.01, values["cap"] / 2), 9)
            else:
                values["cap"] = round(values["mean"] + 0.01 if "mean" in moved else values["mean"] * 2, 9)
        if before["start"] == before["mean"] and "start" not in moved:
            values["start"] = values["mean"]
        if CAPPED.holds(values) and values["start"] > values["cap"]:
            values["start"] = values["cap"] = values["cap" if "cap" in moved else "start"]


class DriverKeys(DiffusionKeys):
    jump_scale: Annotated[float, JUMP_SCALE] = 0.0
    jump_rate: Annotated[float, JUMP_RATE] = 0.2
    jump_mean: Annotated[float, JUMP_MEAN] = 0.0
    jump_sd: Annotated[float, JUMP_SD] = 0.5

    def build_driver(self) -> Driver:
        jumps = Jumps(self.jump_scale, self.jump_rate, self.jump_mean, self.jump_sd) if self.jump_scale else Jumps()
        return replace(super().build_driver(), jumps=jumps)

    def check(self) -> None:
        if self.jump_scale and not CAN_JUMP.holds(self.model_dump()):
            message = f"The {self.driver} driver cannot jump. Set jump_scale to 0, or choose so that {CAN_JUMP}."
            raise InputError("jump_scale", message)
        super().check()

    @classmethod
    def reconcile(cls, values: Values, before: Values) -> None:
        super().reconcile(values, before)
        if not CAN_JUMP.holds(values):
            values["jump_scale"] = 0.0
