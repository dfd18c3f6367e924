"""The fields of the plan view, and how they are computed."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from engine import progress
from engine.outbreak.planning import REDUCTIONS, Confirmed, Planner, Tried
from engine.seird import critical_rate
from engine.simulation.estimates import share_interval
from service.scenarios.epidemic import MOST_DRIVER_STEPS
from service.views.fields import Fields, exact, simulated
from service.views.plan.keys import PlanScenario
from service.views.result import Result

FIELDS = Fields(
    about="A chance is that of breaking the limit by `horizon`.",
    summary=(
        simulated(
            "verdict",
            "For a measure begun now. With `returns`, it holds only until it is lifted.",
            kind="string",
            options=("found", "none_needed", "returns", "impossible"),
        ),
        simulated("reduction", "The lightest that held on fresh futures.", "share"),
        simulated("confirmed_{chance,low,high}", "Its chance there, with a 95% interval.", "share"),
        exact("reduction_no_noise", "What a model with no noise advises.", "share"),
        simulated("chance_no_noise", "The true chance under that advice.", "share"),
        simulated("{chance_unchecked,lowest_chance}", "With no new measure, and with the best begun now.", "share"),
        simulated("r_when_lifted", "Effective R at `horizon`, were the measure lifted then."),
        exact("later_day", "A year after the measure is lifted or `horizon` ends, whichever is later.", "day"),
        simulated("chance_later", "The chance by then, under `reduction`.", "share"),
        simulated("{first,last}_start", "The first and the last of the starts from which a measure is enough.", "day"),
        simulated("any_start", "Whether a measure is enough from any of the starts.", kind="boolean"),
        simulated("latest_start", "The last start before the first at which none is enough.", "day"),
        simulated("cost_of_a_week", "The extra reduction for a week's delay, over the first four.", "share"),
    ),
    series=(
        exact("start", "The days on which the measure might start.", "day"),
        exact("reduction", "The reductions tried.", "share"),
        simulated("chance", "The map.", "share", over="start", rows="`reduction`"),
        simulated("frontier", "The lightest reduction that is enough.", "share", over="start"),
        simulated("confirmed", "The same, made firmer where it failed on fresh futures.", "share", over="start"),
        exact("frontier_no_noise", "The same with no noise.", "share", over="start"),
    ),
    differences=(simulated("difference_reduction", "Of `reduction`.", "share"),),
)


def compute(scenario: PlanScenario) -> Result:
    on_deaths, starts, risk = scenario.limit == "deaths", scenario.starts, scenario.risk
    limit = (scenario.most_deaths if on_deaths else scenario.beds) / scenario.population
    planner = Planner(scenario.build_epidemic(), on_deaths, limit, scenario.duration, scenario.paths, scenario.seed)
    with progress.stage(0, 0.55):
        tried = planner.try_measures(starts, REDUCTIONS[:, None])
    with progress.stage(0.55, 0.7):
        frontier = planner.frontier(starts, tried.broken, risk)
    with progress.stage(0.7, 1):
        confirmed = planner.confirm(starts, frontier, risk)
    calm, cuts = planner.frontier_without_noise(starts), confirmed.percents
    summary = _recommend(planner, tried, confirmed, calm[0], risk) | _afterwards(scenario, planner, cuts[0])
    possible = np.isfinite(cuts)
    latest = int(np.append(possible, False).argmin()) - 1
    weeks = min(latest, 4)
    summary |= {
        "any_start": bool(possible.any()),
        "first_start": float(min(starts[possible], default=math.nan)),
        "last_start": float(max(starts[possible], default=math.nan)),
        "latest_start": float(starts[latest]) if latest >= 0 else math.nan,
        "cost_of_a_week": (cuts[weeks] - cuts[0]) / 100 / weeks if weeks > 0 else math.nan,
    }
    series = {
        "start": starts,
        "frontier": frontier / 100,
        "confirmed": cuts / 100,
        "frontier_no_noise": calm / 100,
        "reduction": REDUCTIONS / 100,
        "chance": tried.broken,
    }
    return Result(summary, series, ["The limit is watched up to horizon only."])


def _afterwards(scenario: PlanScenario, planner: Planner, percent: float) -> dict[str, float]:
    """Whether a measure that is enough has only put the wave off."""
    day = max(scenario.horizon, scenario.duration if percent > 0 else 0) + 365
    day = min(day, int(2 * MOST_DRIVER_STEPS * planner.epidemic.driver_step))  # so that memory stays bounded
    if math.isnan(percent):
        return {"later_day": day, "chance_later": math.nan}
    longer = replace(planner, epidemic=scenario.model_copy(update={"horizon": day}).build_epidemic())
    return {"later_day": day, "chance_later": float(longer.try_measures(np.array([0]), np.array([percent])).broken[0])}


def _recommend(planner: Planner, tried: Tried, fresh: Confirmed, calm: float, risk: float) -> dict[str, Any]:
    confirmed, chance, paths = fresh.percents[0], fresh.chances[0], fresh.paths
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
