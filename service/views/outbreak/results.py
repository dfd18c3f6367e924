"""The fields of the outbreak view, and how they are computed."""

import math
from typing import Any

import numpy as np

from engine.arrays import Array
from engine.outbreak.epidemic import Epidemic
from engine.outbreak.futures import Futures, replay, representative, simulate
from engine.seird import critical_rate
from service.views.estimates import fan_series, spread_fields
from service.views.fields import FAN, Fields, exact, simulated
from service.views.outbreak.keys import OutbreakScenario
from service.views.result import Result

_COMPARED = ("cases", "deaths", "peak_beds")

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
        simulated(f"peak_day_{_STATISTICS}", "The whole day with the most beds in use.", "day", errors=True),
        simulated(
            f"first_over_day_{_STATISTICS}", "The day on which `beds` is first passed, where it is.", "day", errors=True
        ),
        simulated("still_rising", "The chance that the most beds are in use on the last day.", "share"),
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
        exact("day", "Every day.", "day"),
        simulated(
            "{typical,bad}_{daily_cases,beds}",
            "Two whole futures, whose bed peaks are the 50th and the 95th percentile.",
            _PEOPLE,
            over="day",
        ),
        simulated("peaks_beds", "The bed peaks of 100 futures, one from each percentile.", _PEOPLE),
        simulated("peaks_day", "Their days.", "day", over="peaks_beds"),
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
        summary |= spread_fields(name, values[np.isfinite(values)])
    summary["still_rising"] = float((futures.outcomes["peak_day"] == scenario.horizon).mean())
    series = {"time": futures.days, "phi": left} | _whole_futures(epidemic, scenario.seed, futures)
    renamed = {"cases": "daily_cases", "effective": "effective_r", "driver": "r_without_immunity"}
    for tracked, fan in futures.fans.items():
        name, scale = renamed.get(tracked, tracked), left / critical if tracked in ("effective", "driver") else 1
        series |= fan_series(name, scale * fan.quantiles)
        if tracked in ("cases", "beds", "deaths", "effective"):
            series[f"{name}_paths"] = scale * fan.samples
    notes = [
        "Cases, beds, deaths and compartments are shares of the population. Peaks and totals are taken path by path."
    ]
    return Result(summary, series, notes, {name: futures.outcomes[name] for name in _COMPARED})


def _whole_futures(epidemic: Epidemic, seed: int, futures: Futures) -> dict[str, Array]:
    """Percentiles taken day by day hide peaks that come on different days (Juul et al. 2021)."""
    peaks, days = futures.outcomes["peak_beds"], futures.outcomes["peak_day"]
    hundred = np.argsort(peaks, kind="stable")[((np.arange(100) + 0.5) * len(peaks) / 100).astype(int)]
    series = {"day": np.arange(epidemic.days + 1), "peaks_beds": peaks[hundred], "peaks_day": days[hundred]}
    for name, level in (("typical", 0.5), ("bad", 0.95)):
        course = replay(epidemic, seed, representative(peaks, days, level))
        series |= {f"{name}_daily_cases": course["cases"], f"{name}_beds": course["beds"]}
    return series


def compare(result: Result, pinned: Result) -> dict[str, Any]:
    """Differences path by path: both scenarios met the same random numbers."""
    summary: dict[str, Any] = {}
    for name in _COMPARED:
        summary |= spread_fields(f"difference_{name}", result.samples[name] - pinned.samples[name])
    return summary
