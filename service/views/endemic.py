"""The chance that the reproduction number is at least 1 in the long run (Albani and Zubelli 2023, Section 3)."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Annotated, Any, Self

import numpy as np

from engine.analytic.moments import moments
from engine.analytic.stationary import survival, survivals
from engine.arrays import Array
from engine.drivers import Driver, Jumps
from engine.interventions import Intervention
from engine.seird import critical_rate, endemic_equilibrium
from service.errors import InputError
from service.presets.endemic import PRESETS
from service.result import Result
from service.scenarios.base import Key, Values
from service.scenarios.disease import FATALITY, RECOVERY, WANING, DiseaseKeys
from service.scenarios.driver import (
    CAN_JUMP,
    JUMP_MEAN,
    JUMP_RATE,
    JUMP_SCALE,
    JUMP_SD,
    MEAN,
    SPEED,
    VOLATILITY,
    DriverKeys,
)
from service.scenarios.intervention import InterventionKeys
from service.scenarios.simulation import HORIZON
from service.views.base import View
from service.views.fields import difference_in

_MAP_NODES, _DRAFT_CELLS = 96, 10

# What the map can vary: its name, and a range that 40 cells divide into round steps.
AXES = {
    "mean": (MEAN.label, 0.01, 0.4),
    "volatility": (VOLATILITY.label, 0.0, 1.56),
    "speed": (SPEED.label, 0.05, 2.0),
    "reduction": ("Lasting reduction", 0.0, 0.975),
    "jump_scale": (JUMP_SCALE.label, 0.025, 1.0),
    "jump_rate": (JUMP_RATE.label, 0.05, 2.0),
    "jump_mean": (JUMP_MEAN.label, -0.95, 1.0),
    "jump_sd": (JUMP_SD.label, 0.0, 1.56),
}
_OPTIONS = tuple((name, label) for name, (label, *_) in AXES.items())
_JUMP_KEYS = tuple(name for name in AXES if name.startswith("jump_"))


class EndemicScenario(DiseaseKeys, DriverKeys, InterventionKeys):
    shared_with_pin = ("horizon", "across", "up", "cells")

    volatility: Annotated[float, replace(VOLATILITY, slider=(0, 1.5, 0.01))] = 0.3
    mean: Annotated[float, replace(MEAN, slider=(0.01, 0.6, 0.005))] = 0.25
    speed: Annotated[float, replace(SPEED, slider=(0.05, 2, 0.05))] = 0.5
    jump_sd: Annotated[float, replace(JUMP_SD, slider=(0, 1.5, 0.05))] = 0.5
    recovery: Annotated[float, RECOVERY] = 0.2
    fatality: Annotated[float, FATALITY] = 0.0
    waning: Annotated[float, WANING] = 1 / 365
    horizon: Annotated[float, replace(HORIZON, label="Day of the moments", help="For the details.", unit="")] = 10.0
    across: Annotated[str, Key("Across", "What varies along the map.", options=_OPTIONS)] = "mean"
    up: Annotated[str, Key("Up", "What varies up the map.", options=_OPTIONS)] = "volatility"
    cells: Annotated[int, Key("Cells a side", "How fine the map is.", limits=(4, 60))] = 40

    def place(self, axis: str) -> float:
        """Where the scenario lies along an axis of the map."""
        return 1 - self.build_intervention().limit if axis == "reduction" else getattr(self, axis)

    def axis_values(self, axis: str) -> Array:
        _, low, high = AXES[axis]
        if axis == "mean":
            # The map should straddle the rate at which R0 = 1, whatever the disease.
            low, high = np.array([low, high]) * 2.0 ** max(
                round(math.log2(critical_rate(self.build_rates()) / 0.18)), -6
            )
        high = max(high, self.place(axis))
        if axis == "mean" and self.driver == "jacobi":
            high = min(high, self.cap * 0.99)
        return np.round(np.linspace(min(low, self.place(axis), high / 2), high, self.cells), 12)

    def bearing(self) -> Values:
        mapped = {self.across, self.up} & set(_JUMP_KEYS)
        return super().bearing() | ({name: getattr(self, name) for name in _JUMP_KEYS} if mapped else {})

    def applying(self) -> Values:
        mapped = "jump_scale" in (self.across, self.up)
        return super().applying() | ({name: getattr(self, name) for name in _JUMP_KEYS} if mapped else {})

    def seconds(self) -> float:
        return 2e-4 * self.cells**2 if self.jump_scale or "jump_scale" in (self.across, self.up) else 0.0

    def draft(self) -> Self | None:
        return self.model_copy(update={"cells": min(self.cells, _DRAFT_CELLS)})

    def check(self) -> None:
        super().check()
        if self.across == self.up:
            raise InputError("up", f"up and across are both {self.up}. Choose two different keys.", ("across",))
        for name in ("across", "up"):
            if getattr(self, name) in _JUMP_KEYS and self.driver == "jacobi":
                raise InputError(name, f"{name} cannot be a jump key, since the jacobi driver cannot jump.")

    @classmethod
    def reconcile(cls, values: Values, before: Values) -> None:
        super().reconcile(values, before)
        allowed = [axis for axis in AXES if CAN_JUMP.holds(values) or axis not in _JUMP_KEYS]
        kept, other = ("up", "across") if values["across"] == before["across"] else ("across", "up")
        if values[kept] not in allowed:
            values[kept] = next(axis for axis in allowed if axis != values[other])
        values[other] = next(a for a in (values[other], before[kept], *allowed) if a in allowed and a != values[kept])


def compute(scenario: EndemicScenario) -> Result:
    driver, left, rates = scenario.build_driver(), scenario.build_intervention().limit, scenario.build_rates()
    critical = critical_rate(rates)
    factor = left / critical  # R∞ = factor·P∞
    needed = 1 / factor if factor else math.inf
    edges = np.linspace(0, _reach(driver, factor), 121)
    levels = np.append(edges / factor if factor else np.where(edges > 0, np.inf, 0), needed)
    above = survival(driver, levels)
    error = abs(survival(driver, levels[-1:], 240)[0] - above[-1])
    summary: dict[str, Any] = {
        "probability": above[-1],
        "probability_error": error,
        "method": "grid" if driver.jumps.active else "closed_form",
        "critical_rate": needed,
        "reduction": 1 - left,
        "reproduction_mean": factor * driver.mean,
        "reproduction_sd": factor * math.sqrt(driver.stationary_variance) if factor else 0.0,
        "reaches_zero": driver.reaches_zero,
        "reaches_cap": driver.reaches_cap,
    }
    at_horizon = moments(driver, Intervention(), np.array([scenario.horizon]))
    for prefix, mean, variance in (
        ("stationary", driver.mean, driver.stationary_variance),
        ("driver", float(at_horizon.driver_mean[0]), float(at_horizon.driver_variance[0])),
    ):
        gap = (needed - mean) ** 2 if factor else math.inf
        summary |= {f"{prefix}_mean": mean, f"{prefix}_variance": variance, f"{prefix}_markov": min(mean / needed, 1)}
        summary[f"{prefix}_chebyshev"] = variance / gap if variance < gap else 1.0
    names = ("susceptible", "exposed", "infectious", "recovered")
    summary |= {
        f"equilibrium_{n}": v for n, v in zip(names, endemic_equilibrium(rates, left * driver.mean), strict=True)
    }

    across, up = scenario.axis_values(scenario.across), scenario.axis_values(scenario.up)
    fixed = {name: scenario.place(name) for name in AXES if name not in (scenario.across, scenario.up)}
    axes = (scenario.across, tuple(across)), (scenario.up, tuple(up))
    chances, damping = _map(type(driver), driver.cap, critical, tuple(fixed.items()), *axes)
    series = {
        "reproduction": (edges[:-1] + edges[1:]) / 2,
        "density": -np.diff(np.minimum.accumulate(above[:-1])) / np.diff(edges),
        "across": across,
        "up": up,
        "probability": chances,
        "variance_damping": damping,
    }
    notes = (
        ["The long-run law exists, though its variance is infinite."] if math.isinf(driver.stationary_variance) else []
    )
    if error > 0.002:
        notes.append(f"The grid resolves this law poorly: the probability may be off by {error:.1g}.")
    return Result(summary, series, notes)


def _reach(driver: Driver, factor: float) -> float:
    """How far to draw the law of R∞. 120 bins then have an edge at 1, or start past it."""
    wanted = factor * (driver.mean + min(4 * math.sqrt(driver.stationary_variance), 3 * driver.mean))
    return next((reach for reach in (2, 3, 4, 6, 8, 12, 20, 30, 60, 120) if reach >= wanted), wanted)


@lru_cache(maxsize=8)  # moving along an axis of the map leaves the map as it is
def _map(
    kind: type[Driver],
    cap: float,
    critical: float,
    fixed: tuple[tuple[str, float], ...],
    across: tuple[str, tuple[float, ...]],
    up: tuple[str, tuple[float, ...]],
) -> tuple[Array, Array]:
    """P(R∞ ≥ 1), and 2κ − c, which is not positive where the variance is infinite. A row for each value of `up`."""
    cells = [dict(fixed) | {across[0]: x, up[0]: y} for y in up[1] for x in across[1]]
    drivers = [
        kind(
            speed=cell["speed"],
            mean=cell["mean"],
            volatility=cell["volatility"],
            start=0,
            cap=cap,
            jumps=Jumps(*(cell[name] for name in _JUMP_KEYS)),
        )
        for cell in cells
    ]
    needed = np.array([[critical / (1 - cell["reduction"]) if cell["reduction"] < 1 else math.inf] for cell in cells])
    damping = np.array([2 * driver.speed - driver.variance_rates[1] for driver in drivers])
    shape = len(up[1]), len(across[1])
    return survivals(drivers, needed, _MAP_NODES).reshape(shape), damping.reshape(shape)


ENDEMIC = View(
    "endemic",
    "Will it keep circulating?",
    EndemicScenario,
    compute,
    difference_in("probability"),
    PRESETS,
    ({"jump_scale": 1, "cells": 4},),
)
