"""The chance that an SI epidemic reaches a threshold by a given day."""

import math
from dataclasses import replace
from typing import Annotated, Any

import numpy as np

from engine.analytic.moments import moments
from engine.analytic.pressure_law.curves import chernoff_curves, published_bound
from engine.analytic.pressure_law.law import PressureLaw, Tail, has_exact_law, published_edge
from engine.arrays import Array
from engine.si import infected_share, pressure_to_reach
from engine.simulation.estimates import share_interval
from engine.simulation.pressure import count_passing
from engine.simulation.schedule import schedule
from engine.threshold import Threshold, cantelli
from service.presets.risk import PRESETS
from service.result import Result
from service.scenarios.base import Key, When
from service.scenarios.intervention import DECAY
from service.scenarios.rows import Column, RowsKey
from service.scenarios.simulation import HORIZON, RISK_ACCEPTED
from service.views.base import View
from service.views.fields import difference_in
from service.views.spread import SpreadScenario

_EXACT_TIMES = 32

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


def compute(scenario: RiskScenario) -> Result:
    driver, phi, level, paths = scenario.build_driver(), scenario.build_intervention(), scenario.level, scenario.paths
    plan, solvable = schedule(driver, phi, scenario.horizon), has_exact_law(driver)
    passing = count_passing(driver, phi, plan, paths, scenario.seed, level)
    stride = math.ceil(len(plan.times) / _EXACT_TIMES) if solvable and driver.is_random else 1
    kept = np.append(np.arange(0, len(plan.times) - 1, stride), len(plan.times) - 1)
    times, simulated = plan.times[kept], passing[kept] / paths
    tails = PressureLaw(driver, phi, 1.0).tails(times, level) if solvable else [Tail()] * len(times)
    spread = moments(driver, phi, times)

    series = {"time": times} | _curves(tails, simulated, level, published_edge(driver))
    series["cantelli"] = cantelli(spread.pressure_mean, spread.pressure_variance, level)
    series["simulated_low"], series["simulated_high"] = share_interval(passing[kept], paths)
    summary: dict[str, Any] = {name: values[-1] for name, values in series.items() if name not in ("time", "exact")}
    exact = not math.isnan(tails[-1].probability)
    summary |= {
        "method": "exact" if exact else "simulated",
        "probability_se": 0.0 if exact else _share_error(summary["simulated"], paths),
        "pressure": level,
        "threshold": float(infected_share(np.array(level), scenario.infected)),
        "pressure_mean": spread.pressure_mean[-1],
        "pressure_sd": math.sqrt(spread.pressure_variance[-1]),
        "lambda_star": tails[-1].tilt,
        "lambda_published": published_edge(driver),
        "lambda_edge": math.nan,
        "reaches_zero": driver.reaches_zero,
        "reaches_cap": driver.reaches_cap,
    }
    summary |= _questions(scenario, times, series["probability"], passing[-1] / paths)

    law = PressureLaw(driver, phi, 0.6)
    if solvable and (curves := chernoff_curves(law, scenario.horizon, _levels(scenario, summary))):
        summary["lambda_edge"] = curves.edge
        series |= {
            "curve_pressure": curves.levels,
            "curve_lambda_star": curves.least_tilts,
            "curve_chernoff": curves.bounds,
            "lambda": curves.tilts,
            "f": curves.curves,
            "optimum_pressure": curves.path_levels,
            "optimum_lambda": curves.path_tilts,
        }
    return Result(summary, series, _notes(scenario, series["exact"]))


def _curves(tails: list[Tail], simulated: Array, level: float, edge: float) -> dict[str, Array]:
    exact, chernoff = (np.array([getattr(tail, name) for tail in tails]) for name in ("probability", "chernoff"))
    published = np.array([published_bound(tail, level, edge) for tail in tails])
    # The chance can only grow, so the exact values on either side confine a simulated one, and rounding noise too.
    ceiling = np.fmin.accumulate(np.fmin(exact, chernoff)[::-1])[::-1]
    best = np.fmin(np.where(np.isnan(exact), np.fmax(simulated, np.fmax.accumulate(exact)), exact), ceiling)
    return {
        "probability": best,
        "exact": np.where(np.isnan(exact), np.nan, best),
        "chernoff": chernoff,
        "chernoff_published": published,
        "simulated": simulated,
    }


def _share_error(share: float, paths: int) -> float:
    return math.sqrt(max(share * (1 - share), 1 / paths) / paths)


def _questions(scenario: RiskScenario, times: Array, curve: Array, simulated_ever: float) -> dict[str, Any]:
    """When it happens, whether it ever does, and what would keep it unlikely."""
    phi = scenario.build_intervention()
    threshold = Threshold(scenario.build_driver(), phi, scenario.level, scenario.paths, scenario.seed)
    exact_ever = threshold.ever()
    ever = max(simulated_ever if math.isnan(exact_ever) else exact_ever, curve[-1])
    found = {f"time_q{level:02}": threshold.time_when(level / 100, ever, times, curve) for level in (5, 50, 95)}
    shape = (scenario.onset, scenario.floor) if scenario.phi == "exponential" else (0.0, 0.0)
    decay = threshold.weakest_decay(scenario.horizon, scenario.risk, *shape)
    verdict = "unknown" if math.isnan(decay.value) else {0: "none_needed", math.inf: "impossible"}.get(decay.value)
    return {name: time.value for name, time in found.items()} | {
        "time_method": "exact" if all(time.exact for time in found.values()) and exact_ever >= 0 else "simulated",
        "never": 1 - ever,
        "never_se": 0.0 if exact_ever >= 0 else _share_error(ever, scenario.paths),
        "weakest_decay": decay.value,
        "weakest_decay_verdict": verdict or "found",
        "weakest_decay_method": "exact" if decay.exact else "simulated",
    }


def _levels(scenario: RiskScenario, summary: dict[str, Any]) -> Array:
    """The scenario's own threshold, among the user's others or a few that lie one to four deviations out."""
    mean, sd, own = summary["pressure_mean"], summary["pressure_sd"], summary["pressure"]
    levels = scenario.read_pressures()
    if not levels and sd > 1e-9 * mean:
        decimals = 1 - math.floor(math.log10(3 * sd))
        levels = [round(mean + out * sd, decimals) for out in (1, 2, 3, 4) if abs(mean + out * sd - own) > 0.4 * sd]
    return np.unique([*levels, max(own, 1e-9)])


def _notes(scenario: RiskScenario, exact: Array) -> list[str]:
    driver = scenario.build_driver()
    if not has_exact_law(driver):
        falling = driver.jumps.active and driver.jumps.sd == 0 and driver.jumps.mean < 0
        reason = (
            "With jumps, the transform of H has no equation that can be solved as CIR's can"
            if falling and (scenario.driver == "cir" or not driver.volatility)
            else "With spiky noise, or jumps that can go up, E[e^(λH)] is infinite and no Chernoff bound exists"
        )
        return [f"{reason}. The chance is simulated, and the bound is Cantelli's, from the exact mean and variance."]
    notes = []
    if gaps := int(np.isnan(exact).sum()):
        notes.append(f"The exact method fell short of its accuracy at {gaps} of the times, so those are simulated.")
    if scenario.driver != "cir":
        notes.append("The published bound covers only CIR.")
    elif scenario.phi != "none":
        notes.append("The paper has no intervention here; the published bound keeps its limit on λ under this one.")
    return notes


RISK = View(
    "risk",
    "What is the chance that x% are infected by day t?",
    RiskScenario,
    compute,
    difference_in("probability"),
    PRESETS,
    ({"paths": 100}, {"paths": 100, "driver": "jacobi"}),
)
