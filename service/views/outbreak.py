"""What measures change in an SEIRD epidemic: cases, beds and deaths."""

import math
from typing import Annotated, Any

import numpy as np

from engine.outbreak.futures import simulate
from engine.seird import critical_rate
from engine.simulation.estimates import mean_estimate
from service.presets.outbreak import PRESETS
from service.result import Result
from service.scenarios.base import Key
from service.scenarios.epidemic import LONG_MEASURES, EpidemicKeys
from service.scenarios.intervention import PHI
from service.views.base import View
from service.views.fields import fan_series, quantile_fields

COMPARED = ("cases", "deaths", "peak_beds")
COMPARTMENTS = Key(
    "Compartments",
    "Adds a chart of who is susceptible, latent, infectious or immune.",
    options=(("no", "Hidden"), ("yes", "Shown")),
)


class OutbreakScenario(EpidemicKeys):
    shared_with_pin = ("horizon", "paths", "seed", "population", "start_date", "compartments")
    most_pins = 3

    phi: Annotated[str, PHI] = "measures"
    measures: Annotated[str, LONG_MEASURES] = "Distancing:50:200:30"
    name: Annotated[str, Key("Name", "What this scenario is called in a comparison.", text="line", cosmetic=True)] = ""
    compartments: Annotated[str, COMPARTMENTS] = "no"


def compute(scenario: OutbreakScenario) -> Result:
    epidemic, capacity = scenario.build_epidemic(), scenario.beds / scenario.population
    futures = simulate(epidemic, capacity, scenario.paths, scenario.seed, scenario.compartments == "yes")
    critical, left = critical_rate(epidemic.rates), epidemic.phi(futures.days)
    over = float((futures.outcomes["peak_beds"] > capacity).mean())
    summary: dict[str, Any] = {
        "r0": scenario.mean / critical,
        "over_capacity": over,
        "over_capacity_se": math.sqrt(over * (1 - over) / scenario.paths),
    }
    for name, values in futures.outcomes.items():
        summary[f"{name}_mean"], summary[f"{name}_mean_se"] = mean_estimate(values)
        summary |= quantile_fields(name, np.sort(values))
    series = {"time": futures.days, "phi": left}
    renamed = {"cases": "daily_cases", "effective": "effective_r", "driver": "r_without_immunity"}
    for tracked, fan in futures.fans.items():
        name, scale = renamed.get(tracked, tracked), left / critical if tracked in ("effective", "driver") else 1
        series |= fan_series(name, scale * fan.quantiles)
        if tracked in ("cases", "beds", "deaths", "effective"):
            series[f"{name}_paths"] = scale * fan.samples
    notes = [
        "Cases, beds, deaths and compartments are shares of the population. Peaks and totals are taken path by path."
    ]
    return Result(summary, series, notes, {name: futures.outcomes[name] for name in COMPARED})


def compare(result: Result, pinned: Result) -> dict[str, Any]:
    """Differences path by path: both scenarios met the same random numbers."""
    summary = {}
    for name in COMPARED:
        differences, prefix = np.sort(result.samples[name] - pinned.samples[name]), f"difference_{name}"
        summary[f"{prefix}_mean"], summary[f"{prefix}_mean_se"] = mean_estimate(differences)
        summary |= quantile_fields(prefix, differences)
    return summary


OUTBREAK = View(
    "outbreak", "What would these measures change?", OutbreakScenario, compute, compare, PRESETS, ({"paths": 10},)
)
