"""The keys of the plan view."""

import math
from dataclasses import replace
from typing import Annotated, Self

import numpy as np

from engine.arrays import Array
from service.errors import InputError
from service.scenarios.base import Key, Values, When
from service.scenarios.epidemic import LONG_MEASURES, EpidemicKeys
from service.scenarios.intervention import LAST_DAY, PHI
from service.scenarios.simulation import HORIZON, PATHS, RISK_ACCEPTED

_DRAFT_PATHS = 256

LIMIT = Key("Keep within", "What must not pass its limit.", options=(("beds", "Beds in use"), ("deaths", "Deaths")))
MOST_DEATHS = Key(
    "Most deaths",
    "By the last day shown.",
    limits=(0, 1e10),
    slider=(10, 100_000, 0.02),
    log=True,
    headcount=True,
    when=(When("limit", ("deaths",)),),
)
DURATION = Key("Measure lasts", "Then it is lifted.", unit="days", limits=(1, LAST_DAY), slider=(10, 365, 5))
WEEKS = Key("Latest start", "How many weeks of delay the map covers.", unit="weeks", limits=(1, 52), slider=(2, 26, 1))


class PlanScenario(EpidemicKeys):
    shared_with_pin = ("horizon", "paths", "seed", "weeks", "start_date")

    phi: Annotated[
        str, replace(PHI, help="Any that are in force already.", options=(("none", "None"), ("measures", "Some")))
    ] = "none"
    measures: Annotated[str, replace(LONG_MEASURES, most=19)] = "Masks:0::10"
    infected: Annotated[float, EpidemicKeys.declared()["infected"]] = 0.0005
    horizon: Annotated[
        int, replace(HORIZON, label="Days looked ahead", unit="", limits=(14, LAST_DAY), slider=(30, 730, 5))
    ] = 240
    paths: Annotated[int, replace(PATHS, limits=(100, 50_000))] = 2048
    limit: Annotated[str, LIMIT] = "beds"
    most_deaths: Annotated[float, MOST_DEATHS] = 1000.0
    risk: Annotated[float, replace(RISK_ACCEPTED, limits=(0.001, 0.9))] = 0.05
    duration: Annotated[int, DURATION] = 240
    weeks: Annotated[int, WEEKS] = 10

    @property
    def starts(self) -> Array:
        return np.arange(0, min(7 * self.weeks + 1, self.horizon), 7)

    def seconds(self) -> float:
        return super().seconds() * max(_DRAFT_PATHS / self.paths, 1) * (6 + 7 * len(self.starts))

    def draft(self) -> Self | None:
        return self.model_copy(update={"paths": _DRAFT_PATHS}) if self.paths > _DRAFT_PATHS else None

    def check(self) -> None:
        super().check()
        if self.risk * self.paths < 2:
            message = f"{self.paths:,} paths cannot measure a risk of {self.risk:g}."
            raise InputError(
                "paths", f"{message} Raise paths to {math.ceil(2 / self.risk):,}, or raise risk.", ("risk",)
            )

    @classmethod
    def reconcile(cls, values: Values, before: Values) -> None:
        super().reconcile(values, before)
        if values["duration"] == before["duration"] >= before["horizon"]:
            values["duration"] = max(values["duration"], values["horizon"])  # it was never lifted, and still is not
