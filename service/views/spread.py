"""How far an SI epidemic spreads under a random transmission rate and an intervention."""

import math
from typing import Annotated, Any

import numpy as np

from engine.analytic.moments import final_pressure_moments, moments
from engine.arrays import Array
from engine.drivers import Driver
from engine.si import infected_share
from engine.simulation.estimates import histogram, mean_estimate, quantile_estimate
from engine.simulation.pressure import simulate
from engine.simulation.schedule import schedule
from service.presets.spread import PRESETS
from service.result import Result
from service.scenarios.driver import DriverKeys
from service.scenarios.intervention import PHI, InterventionKeys
from service.scenarios.simulation import SimulationKeys, check_work
from service.views.base import View
from service.views.fields import fan_series, quantile_fields


class SpreadScenario(SimulationKeys, DriverKeys, InterventionKeys):
    phi: Annotated[str, PHI] = "exponential"

    def seconds(self) -> float:
        return 3e-9 * self.paths * schedule(self.build_driver(), self.build_intervention(), self.horizon).work_per_path

    def check(self) -> None:
        super().check()
        plan = schedule(self.build_driver(), self.build_intervention(), self.horizon)
        check_work(self.paths, plan.steps, plan.work_per_path, long_tail=plan.steps > 2 * plan.whole_steps)


def compute(scenario: SpreadScenario) -> Result:
    driver, phi = scenario.build_driver(), scenario.build_intervention()
    futures = simulate(driver, phi, schedule(driver, phi, scenario.horizon), scenario.paths, scenario.seed)
    exact, left = moments(driver, phi, futures.times), phi(futures.times)
    final_mean, final_variance = final_pressure_moments(driver, phi)

    def share(pressure: Any) -> Array:
        return infected_share(pressure, scenario.infected)

    summary: dict[str, Any] = {
        "regime": "some_escape" if phi.limit == 0 else "all_infected",
        "phi_integral": phi.total,
        "driver_mean": exact.driver_mean[-1],
        "driver_sd": math.sqrt(exact.driver_variance[-1]),
        "pressure_mean": exact.pressure_mean[-1],
        "pressure_sd": math.sqrt(exact.pressure_variance[-1]),
        "final_pressure_mean": final_mean,
        "final_pressure_sd": math.sqrt(final_variance),
        "size_no_noise": float(share(exact.pressure_mean[-1])),
        "final_no_noise": float(share(final_mean)),
        "reaches_zero": driver.reaches_zero,
        "reaches_cap": driver.reaches_cap,
    }
    series = {"time": futures.times, "phi": left}
    for name, fan, mean, convert in (
        ("size", futures.pressure_fan, exact.pressure_mean, share),
        ("beta", futures.driver_fan, exact.driver_mean, left.__mul__),
    ):
        series |= fan_series(name, convert(fan.quantiles))
        series |= {f"{name}_no_noise": convert(mean), f"{name}_paths": convert(fan.samples)}
    series |= {
        "driver_mean": exact.driver_mean,
        "driver_sd": np.sqrt(exact.driver_variance),
        "pressure_mean": exact.pressure_mean,
        "pressure_sd": np.sqrt(exact.pressure_variance),
    }
    samples = {}
    for name, pressure in (("size", futures.pressure), ("final", futures.final_pressure)):
        sizes = share(pressure)
        samples[name] = sizes.astype(np.float32)
        sizes.sort()
        summary[f"{name}_mean"], summary[f"{name}_mean_se"] = mean_estimate(sizes)
        summary |= quantile_fields(name, sizes)
        series[f"{name}_histogram_edges"], series[f"{name}_histogram_share"] = histogram(sizes, ceiling=1)
    return Result(summary, series, _notes(driver, phi.limit), samples)


def _notes(driver: Driver, phi_limit: float) -> list[str]:
    notes = [
        "The integral of φ is finite, so some people escape infection."
        if phi_limit == 0
        else "The integral of φ is infinite, so everyone is infected in the end."
    ]
    for name, reached in (("0", driver.reaches_zero), ("the cap", driver.reaches_cap)):
        if reached:
            notes.append(f"The driver can touch {name}: Feller's condition fails there, which the simulation allows.")
    return notes


def compare(result: Result, pinned: Result) -> dict[str, Any]:
    """Differences path by path: both scenarios met the same random numbers."""
    summary = {}
    for name in ("size", "final"):
        differences = result.samples[name].astype(float) - pinned.samples[name]
        differences.sort()
        prefix = f"difference_{name}"
        summary[f"{prefix}_mean"], summary[f"{prefix}_mean_se"] = mean_estimate(differences)
        summary |= {f"{prefix}_q{level:02}": quantile_estimate(differences, level / 100)[0] for level in (5, 95)}
    return summary


SPREAD = View("spread", "How far does it spread?", SpreadScenario, compute, compare, PRESETS, ({"paths": 100},))
