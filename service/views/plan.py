"""The lightest measure that keeps beds or deaths within a limit, for each day on which it might start."""

import math
from dataclasses import replace
from typing import Annotated, Any, Self

import numpy as np

from engine import progress
from engine.arrays import Array
from engine.outbreak.planning import REDUCTIONS, Planner, Tried
from engine.seird import critical_rate
from engine.simulation.estimates import share_interval
from service.errors import InputError
from service.presets.outbreak import PLAN_PRESETS
from service.result import Result
from service.scenarios.base import Key, Values, When
from service.scenarios.epidemic import LONG_MEASURES, EpidemicKeys
from service.scenarios.intervention import LAST_DAY, PHI
from service.scenarios.simulation import HORIZON, PATHS, RISK_ACCEPTED
from service.views.base import View

_DRAFT_PATHS = 256

LIMIT = Key("Keep within", "What must not pass its limit.", options=(("beds", "Beds in use"), ("deaths", "Deaths")))
MOST_DEATHS = Key(
    "Most deaths",
    "By the last day shown.",
    limits=(0, 1e10),
    slider=(10, 100_000, 0.02),
    log=True,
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
        return super().seconds() * max(_DRAFT_PATHS / self.paths, 1) * (6 + 6 * len(self.starts))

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


def compute(scenario: PlanScenario) -> Result:
    on_deaths, starts, risk = scenario.limit == "deaths", scenario.starts, scenario.risk
    limit = (scenario.most_deaths if on_deaths else scenario.beds) / scenario.population
    planner = Planner(scenario.build_epidemic(), on_deaths, limit, scenario.duration, scenario.paths, scenario.seed)
    with progress.stage(0, 0.7):
        tried = planner.try_measures(starts, REDUCTIONS[:, None])
    with progress.stage(0.7, 0.9):
        frontier = planner.frontier(starts, tried.broken, risk)
    with progress.stage(0.9, 1):
        calm = planner.frontier_without_noise(starts)
        summary = _recommend(planner, tried, frontier[0], calm[0], risk)
    possible = np.isfinite(frontier)
    latest = int(np.append(possible, False).argmin()) - 1
    weeks = min(latest, 4)
    summary |= {
        "any_start": bool(possible.any()),
        "latest_start": float(starts[latest]) if latest >= 0 else math.nan,
        "cost_of_a_week": (frontier[weeks] - frontier[0]) / 100 / weeks if weeks > 0 else math.nan,
    }
    series = {
        "start": starts,
        "frontier": frontier / 100,
        "frontier_no_noise": calm / 100,
        "reduction": REDUCTIONS / 100,
        "chance": tried.broken,
    }
    return Result(summary, series, ["The limit is watched up to horizon only."])


def _recommend(planner: Planner, tried: Tried, lightest: float, calm: float, risk: float) -> dict[str, Any]:
    confirmed, chance, paths = (math.nan, math.nan, 1) if math.isnan(lightest) else planner.confirm(lightest, risk)
    checked = planner.try_measures(np.array(0), np.nan_to_num([confirmed, calm]))
    epidemic = planner.epidemic
    unchecked_r = epidemic.phi(np.array(epidemic.days)) * epidemic.drivers[-1][1].mean / critical_rate(epidemic.rates)
    verdict = "none_needed" if confirmed == 0 else "found"
    if math.isnan(confirmed):
        lifted_in_time = planner.duration < epidemic.days
        verdict = "returns" if lifted_in_time and tried.broken_in_force[:, 0].min() <= risk else "impossible"
    low, high = share_interval(np.array(chance * paths), paths) if chance >= 0 else (math.nan, math.nan)
    return {
        "verdict": verdict,
        "reduction": confirmed / 100,
        "confirmed_chance": chance,
        "confirmed_low": float(low),
        "confirmed_high": float(high),
        "chance_unchecked": tried.broken[0, 0],
        "lowest_chance": tried.broken[:, 0].min(),
        "reduction_no_noise": calm / 100,
        "chance_no_noise": checked.broken[1] if calm >= 0 else math.nan,
        "r_when_lifted": float(unchecked_r * checked.susceptible[0]) if confirmed >= 0 else math.nan,
    }


def compare(result: Result, pinned: Result) -> dict[str, Any]:
    now, then = result.summary["reduction"], pinned.summary["reduction"]
    return {"difference_reduction": 0.0 if math.isnan(now) and math.isnan(then) else now - then}


PLAN = View(
    "plan",
    "How early and how firm must we be?",
    PlanScenario,
    compute,
    compare,
    PLAN_PRESETS,
    ({"paths": 100, "horizon": 20},),
)
