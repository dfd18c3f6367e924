"""The fields of the drivers view, and how they are computed."""

import math
from typing import Any

import numpy as np

from engine.analytic.moments import moments
from engine.drivers import Driver, Linear, matched
from engine.interventions import Intervention
from engine.si import infected_share
from engine.simulation.estimates import mean_estimate, quantile_estimate, shared_histogram, worst_mean_estimate
from engine.simulation.pressure import simulate_ends
from engine.simulation.schedule import schedule
from service.views.drivers.keys import DriversScenario
from service.views.fields import BOUNDARIES, REGIME, Field, Fields, exact, simulated
from service.views.result import Result

_QUANTITIES, _SPIKY = "{driver,pressure,size,final}", "`linear` is yes"


def _of_drivers(names: str, when: str = "") -> tuple[Field, ...]:
    prefix = f"{names}_{_QUANTITIES}"
    return (
        simulated(f"{prefix}_{{mean,q95,q99,worst}}", "`worst` is the mean of the top 5%.", errors=True, when=when),
        exact(f"{prefix}_largest", "The most that it can be.", when=when),
        simulated(f"{prefix}_largest_seen", "The most in any path.", when=when),
        exact(f"{names}_pressure_sd", "Of the pressure H at `horizon`.", when=when),
    )


FIELDS = Fields(
    about=(
        "The keys are Jacobi's. `driver` (per day), `pressure` and `size` (a share) are at `horizon`; "
        "`final` is the size in the end."
    ),
    summary=(
        exact("stationary_variance", "Of P, which the drivers share.", "per day²"),
        exact("{cir,linear}_volatility", "The matched volatility."),
        REGIME,
        BOUNDARIES,
        *_of_drivers("{jacobi,cir}"),
        *_of_drivers("linear", _SPIKY),
    ),
    series=(
        simulated(f"{_QUANTITIES}_histogram_edges", "The edges of the bins, which the drivers share."),
        simulated(f"{{jacobi,cir}}_{_QUANTITIES}_histogram_share", "The paths in each bin.", "share"),
        simulated(f"linear_{_QUANTITIES}_histogram_share", "The paths in each bin.", "share", when=_SPIKY),
    ),
    differences=(
        simulated("difference_jacobi_{size,final}_mean", "Of the differences, path by path.", "share", errors=True),
    ),
)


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
