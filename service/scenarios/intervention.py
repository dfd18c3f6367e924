"""The keys of the intervention φ(t)."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Annotated

from engine import interventions
from service.errors import InputError, quoted
from service.scenarios.base import Key, Scenario, When
from service.scenarios.calendar import day_name
from service.scenarios.rows import Column, RowsKey

LAST_DAY = 3650
_FADING = (When("phi", ("exponential",)),)

PHI = Key(
    "Kind of intervention",
    "The form of φ(t), the share of transmission that is left at each time.",
    options=(("none", "None"), ("exponential", "Gradual"), ("measures", "Measures"), ("points", "Points")),
)
DECAY = Key(
    "Strength",
    "How fast transmission is cut: what can be removed halves every 0.69/α days.",
    "α",
    "per day",
    limits=(0, 100),
    slider=(0.01, 0.5, 0.005),
    when=_FADING,
)
ONSET = Key(
    "Starts on", "When the intervention begins.", unit="day", limits=(0, LAST_DAY), slider=(0, 30, 0.5), when=_FADING
)
FLOOR = Key(
    "Left in the end",
    "The share of transmission that is never removed.",
    limits=(0, 1),
    slider=(0, 1, 0.01),
    percent=True,
    when=_FADING,
)
POINTS = RowsKey(
    "Points",
    "Straight lines join the points, and the last value holds for ever.",
    when=(When("phi", ("points",)),),
    noun="point",
    columns=(Column("Time", (0, LAST_DAY), unit="day"), Column("Left", (0, 10), unit="%", slider=True, percent=True)),
    fewest=1,
    most=50,
)
MEASURES = RowsKey(
    "Measures",
    "Overlapping measures multiply: two cuts of 50% leave 25%.",
    when=(When("phi", ("measures",)),),
    noun="measure",
    columns=(
        Column("Name"),
        Column("Start", (0, LAST_DAY), unit="day"),
        Column("End", (0, LAST_DAY), blank="never", unit="day"),
        Column("Reduction", (0, 100), unit="%", slider=True),
    ),
    fewest=0,
    most=20,
)


def in_weeks(key: Key) -> Key:
    """The same key for a model whose unit of time is the week."""
    if isinstance(key, RowsKey):
        return replace(key, columns=tuple(replace(c, unit=c.unit.replace("day", "week")) for c in key.columns))
    return replace(key, unit=key.unit.replace("day", "week"), help=key.help.replace("day", "week"))


@dataclass(frozen=True)
class Measure:
    name: str
    start: float
    end: float  # infinite if it is never lifted
    reduction: float  # a share
    setting: str = ""  # where it acts, if not everywhere


class InterventionKeys(Scenario):
    phi: Annotated[str, PHI] = "none"
    decay: Annotated[float, DECAY] = 0.08
    onset: Annotated[float, ONSET] = 0.0
    floor: Annotated[float, FLOOR] = 0.0
    points: Annotated[str, POINTS] = "0:1,5:1,12:0.2,40:0"
    measures: Annotated[str, MEASURES] = "Distancing:3::60,Stay at home:8:45:80"

    def read_points(self) -> list[tuple[float, float]]:
        points = [(time, value) for time, value in POINTS.read("points", self.points, self.day_zero)]
        for number, ((before, _), (time, _)) in enumerate(pairwise(points), 2):
            if time < before or before < time < before + 1e-9:
                message = f"In points, point {number} (time {time:g}) must come after time {before:g}. Reorder them."
                raise InputError("points", message)
        return points

    def read_measures(self) -> list[Measure]:
        measures = []
        key = self.declared()["measures"]
        assert isinstance(key, RowsKey)
        for number, (name, start, end, percent, *where) in enumerate(
            key.read("measures", self.measures, self.day_zero), 1
        ):
            if end is not None and end <= start:
                message = f"In measures, measure {number} ({quoted(name)}) must end after its start,"
                way_out = "Give a later end, or leave it empty for no end."
                raise InputError("measures", f"{message} {day_name(self.day_zero, start)}. {way_out}")
            measures.append(Measure(name, start, math.inf if end is None else end, percent / 100, *where))
        return measures

    def measures_in(self, setting: str) -> interventions.Intervention:
        measures = self.read_measures() if self.phi == "measures" else []
        return interventions.from_measures((m.start, m.end, m.reduction) for m in measures if m.setting == setting)

    def build_intervention(self) -> interventions.Intervention:
        if self.phi == "exponential":
            return interventions.exponential(self.decay, self.onset, self.floor)
        if self.phi == "points":
            return interventions.through_points(self.read_points())
        if self.phi == "measures":
            return self.measures_in("")
        return interventions.Intervention()

    def check(self) -> None:
        self.read_points()
        self.read_measures()
        if 0 < self.decay < 1e-6:
            raise InputError("decay", f"decay must be 0 or at least 0.000001, not {self.decay:g}.")
        super().check()
