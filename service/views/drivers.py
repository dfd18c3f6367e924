"""Jacobi against unbounded drivers with the same stationary mean and variance."""

import math
from dataclasses import replace
from typing import Annotated, Any

import numpy as np

from engine.analytic.moments import moments
from engine.drivers import Cir, Driver, Linear, matched
from engine.interventions import Intervention
from engine.si import infected_share
from engine.simulation.estimates import mean_estimate, quantile_estimate, shared_histogram, worst_mean_estimate
from engine.simulation.pressure import simulate_ends
from engine.simulation.schedule import Schedule, schedule
from service.presets.drivers import PRESETS
from service.result import Result
from service.scenarios.base import Key
from service.scenarios.driver import CAP, DRIVER, VOLATILITY, DiffusionKeys
from service.scenarios.intervention import DECAY, PHI, InterventionKeys
from service.scenarios.simulation import HORIZON, PATHS, SimulationKeys, check_work
from service.views.base import View

LINEAR = Key(
    "Compare with",
    "Adds the spiky (linear) driver, matched in the same way.",
    options=(("no", "Open-ended"), ("yes", "Open-ended and spiky")),
)


class DriversScenario(SimulationKeys, DiffusionKeys, InterventionKeys):
    phi: Annotated[str, PHI] = "exponential"
    decay: Annotated[float, DECAY] = 0.2
    driver: Annotated[str, replace(DRIVER, help="The others are matched to it.", options=(("jacobi", "Capped"),))] = (
        "jacobi"
    )
    volatility: Annotated[float, VOLATILITY] = 1.5
    cap: Annotated[float, CAP] = 0.5
    horizon: Annotated[float, replace(HORIZON, label="Day looked at", help="The day of the charts.", unit="")] = 10.0
    paths: Annotated[int, PATHS] = 10_000
    linear: Annotated[str, LINEAR] = "no"

    def build_drivers(self) -> dict[str, Driver]:
        jacobi = self.build_driver()
        drivers = {"jacobi": jacobi, "cir": matched(Cir, jacobi)}
        return drivers | ({"linear": matched(Linear, jacobi)} if self.linear == "yes" else {})

    def plans(self) -> list[Schedule]:
        return [schedule(driver, self.build_intervention(), self.horizon) for driver in self.build_drivers().values()]

    def seconds(self) -> float:
        return 2e-9 * self.paths * sum(plan.work_per_path for plan in self.plans())

    def check(self) -> None:
        super().check()
        plans = self.plans()
        long_tail = plans[0].steps > 2 * plans[0].whole_steps
        check_work(self.paths, max(plan.steps for plan in plans), sum(plan.work_per_path for plan in plans), long_tail)


def compute(scenario: DriversScenario) -> Result:
    drivers, phi, horizon = scenario.build_drivers(), scenario.build_intervention(), scenario.horizon
    jacobi = drivers["jacobi"]
    summary: dict[str, Any] = {
        "stationary_variance": jacobi.stationary_variance,
        "cir_volatility": drivers["cir"].volatility,
        "linear_volatility": matched(Linear, jacobi).volatility,
        "regime": "some_escape" if phi.limit == 0 else "all_infected",
        "reaches_zero": jacobi.reaches_zero,
        "reaches_cap": jacobi.reaches_cap,
    }
    ordered: dict[str, dict[str, Any]] = {"driver": {}, "pressure": {}, "size": {}, "final": {}}
    samples = {}
    for name, driver in drivers.items():
        ends = simulate_ends(driver, phi, schedule(driver, phi, horizon), scenario.paths, scenario.seed)
        outcomes = ends[0], ends[1], *infected_share(ends[1:], scenario.infected)
        if name == "jacobi":
            samples = {"size": outcomes[2].astype(np.float32), "final": outcomes[3].astype(np.float32)}
        largest = _largest(driver, phi, scenario, outcomes)
        for quantity, values, most in zip(ordered, outcomes, largest, strict=True):
            values.sort()
            ordered[quantity][name], prefix = values, f"{name}_{quantity}"
            estimates = {"mean": mean_estimate(values), "worst": worst_mean_estimate(values, 0.05)}
            estimates |= {f"q{level}": quantile_estimate(values, level / 100) for level in (95, 99)}
            for statistic, (value, error) in estimates.items():
                summary[f"{prefix}_{statistic}"], summary[f"{prefix}_{statistic}_se"] = value, error
            summary[f"{prefix}_largest"], summary[f"{prefix}_largest_seen"] = most, values[-1]
        summary[f"{name}_pressure_sd"] = math.sqrt(moments(driver, phi, np.array([horizon])).pressure_variance[0])
    series = {}
    for quantity, named in ordered.items():
        edges, shares = shared_histogram(list(named.values()), 1 if quantity in ("size", "final") else math.inf)
        series[f"{quantity}_histogram_edges"] = edges
        series |= {f"{name}_{quantity}_histogram_share": share for name, share in zip(named, shares, strict=True)}
    notes = [
        "The drivers share their stationary mean and variance; from a fixed start, Jacobi's variance builds faster."
    ]
    return Result(summary, series, notes, samples)


def _largest(driver: Driver, phi: Intervention, scenario: DriversScenario, outcomes: tuple[Any, ...]) -> list[float]:
    """The most that P, H, the size and the final size can be."""
    if not driver.is_random:
        return [values[0] for values in outcomes]
    exposures = phi.integrate(np.array([0, scenario.horizon]))[0], phi.total
    pressures = np.array([driver.cap * exposure if exposure else 0.0 for exposure in exposures])
    return [driver.cap, pressures[0], *infected_share(pressures, scenario.infected)]


def compare(result: Result, pinned: Result) -> dict[str, Any]:
    """Of the capped model, path by path."""
    summary = {}
    for name in ("size", "final"):
        prefix = f"difference_jacobi_{name}_mean"
        summary[prefix], summary[f"{prefix}_se"] = mean_estimate(
            result.samples[name].astype(float) - pinned.samples[name]
        )
    return summary


DRIVERS = View("drivers", "Does a ceiling on transmission matter?", DriversScenario, compute, compare, PRESETS, ())
