"""The fields of the outbreak view, and how they are computed."""

import math
from typing import Any

import numpy as np

from engine.outbreak.futures import simulate
from engine.seird import critical_rate
from engine.simulation.estimates import mean_estimate
from service.views.estimates import fan_series, quantile_fields
from service.views.fields import FAN, Fields, exact, simulated
from service.views.outbreak.keys import OutbreakScenario
from service.views.result import Result

COMPARED = ("cases", "deaths", "peak_beds")

_PEOPLE, _STATISTICS = "share of `population`", "{mean,q05,q50,q95}"
FIELDS = Fields(
    about="The summary is taken path by path. The series' percentiles are day by day, of the first 4,096 paths.",
    summary=(
        exact("r0", "R0 at the mean rate."),
        simulated("over_capacity", "The chance of needing more than `beds`.", "share", errors=True),
        simulated(
            f"{{peak,peak_beds}}_{_STATISTICS}", "The most infectious, and in hospital, at once.", _PEOPLE, errors=True
        ),
        simulated(
            f"{{cases,deaths,susceptible}}_{_STATISTICS}",
            "At `horizon`. Cases are all infections.",
            _PEOPLE,
            errors=True,
        ),
        simulated(f"days_over_{_STATISTICS}", "The days with more than `beds` in use.", "days", errors=True),
    ),
    series=(
        exact("time", "Daily, or every few days for a `horizon` past 190.", "days"),
        exact("phi", "The share of transmission left.", "share", over="time"),
        simulated(
            f"{{daily_cases,beds,deaths}}_{FAN}",
            "Infections that day, beds in use, and deaths so far.",
            _PEOPLE,
            over="time",
        ),
        simulated("{daily_cases,beds,deaths}_paths", "The same.", _PEOPLE, over="time", rows="sample path"),
        simulated(f"{{effective_r,r_without_immunity}}_{FAN}", "R, and R if nobody were immune.", over="time"),
        simulated("effective_r_paths", "Effective R.", over="time", rows="sample path"),
        simulated(
            f"{{susceptible,exposed,infectious,recovered}}_{FAN}",
            "The compartments.",
            _PEOPLE,
            over="time",
            when="`compartments` is yes",
        ),
    ),
    differences=(
        simulated(
            f"difference_{{cases,deaths,peak_beds}}_{_STATISTICS}",
            "Of the differences, path by path.",
            _PEOPLE,
            errors=True,
        ),
    ),
)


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
