"""How the fields of the outbreak view are computed."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from engine.arrays import Array
from engine.inference.forecast import quantiles
from engine.outbreak.epidemic import Epidemic
from engine.outbreak.futures import Futures, Limits, Load, simulate, weekly_infections
from engine.seird import critical_rate
from engine.simulation.estimates import histogram
from engine.simulation.pressure import FAN_LEVELS
from service.scenarios.capacities import Capacity
from service.views.continued import continued_notes, continued_summary, past_series, weeks_ahead
from service.views.counts_fields import season_series
from service.views.estimates import fan_series, shortened, spread_fields
from service.views.immunity_fields import immunity_summary
from service.views.outbreak.costs import Takings, cost_notes
from service.views.outbreak.fields import COMPARED
from service.views.outbreak.keys import OutbreakScenario
from service.views.result import Result

_SPLIT = 0.05, 0.98  # the shares that fizzle, between which both kinds of future matter
_UNDER_WAY, _CAN_RETURN = 0.05, 1.1  # of its own peak; and the R with no measures
_COUNTED_PATHS = 1024
_DOTS = 100  # futures whose peaks are drawn


def compute(scenario: OutbreakScenario) -> Result:
    epidemic = scenario.build_epidemic()
    takings = Takings(scenario)
    limits = replace(limits_of(scenario), spells=takings.spells)
    futures = simulate(epidemic, limits, scenario.paths, scenario.seed, scenario.compartments == "yes")
    outcomes = _outcomes(scenario, futures)
    taken = takings.outcomes(futures.spells, outcomes)
    outcomes |= taken
    summary: dict[str, Any] = {"r0": epidemic.first_mean / critical_rate(epidemic.rates)}
    summary |= immunity_summary(scenario)
    for capacity in scenario.capacities():
        summary |= _chance(capacity.chance_field, np.isfinite(futures.loads[capacity.name].first_over_day))
        summary |= _lasting(capacity, futures.loads[capacity.name].first_over_day)
    for name in (*_described(scenario), *taken):
        summary |= _spread(name, outcomes[name])
    summary["still_rising"] = float((outcomes["peak_day"] == scenario.horizon).mean())
    summary["unfinished"] = _unfinished(epidemic, outcomes)
    series = _fans(epidemic, futures) | _peaks(scenario, outcomes)
    samples = {name: outcomes[name] for name in COMPARED}
    if epidemic.community.people:
        fields, fizzled = _whole_people(scenario, outcomes)
        summary |= fields
        if splits(summary):
            samples["is_outbreak"] = ~fizzled
        series["size_edges"], series["size_share"] = histogram(np.sort(outcomes["cases"]))
    else:
        summary["revived"] = float(outcomes["revived"].mean()) * (not scenario.imports and not scenario.is_continued)
    if scenario.triggers.strip():
        summary |= _spread("first_trigger_day", outcomes["first_trigger_day"]) | _spread(
            "times_triggered", outcomes["times_triggered"]
        )
        summary["triggered"], series["restricted"] = float((outcomes["times_triggered"] > 0).mean()), futures.restricted
    if epidemic.community.campaigns:
        summary |= _vaccines(scenario, outcomes)
    if epidemic.community.ages:
        series |= _by_age(epidemic.community.shares, futures.by_age)
    if scenario.is_continued:
        weeks = weeks_ahead(scenario, futures.counted)
        summary |= continued_summary(scenario, weeks)
        series |= _weekly_series(weeks, quantiles(weeks, FAN_LEVELS)) | past_series(scenario)
    elif scenario.counted:
        series |= _weekly_counts(scenario)
    notes = [
        "Cases, beds, deaths and compartments are shares of the population. Peaks and totals are taken path by path."
    ]
    return Result(summary, series, notes + continued_notes(scenario) + cost_notes(scenario), samples)


def limits_of(scenario: OutbreakScenario) -> Limits:
    capacities = {each.name: scenario.available(each) / scenario.population for each in scenario.capacities()}
    return Limits(capacities, one_person=1 / scenario.population)


def _outcomes(scenario: OutbreakScenario, futures: Futures) -> dict[str, Array]:
    """A value a path, by the names of the fields."""
    outcomes = dict(futures.outcomes)
    for capacity in scenario.capacities():
        load = futures.loads[capacity.name]
        outcomes |= {capacity.field(measure): values for measure, values in load._asdict().items()}
        outcomes[capacity.field("bed_days")] = scenario.population * load.bed_days
    return outcomes


def _described(scenario: OutbreakScenario) -> list[str]:
    """The outcomes whose spread every summary gives."""
    loads = [capacity.field(measure) for capacity in scenario.capacities() for measure in Load._fields]
    return [*_toll(scenario.build_epidemic()), "peak", "susceptible", *loads, "days_restricted", "burden"]


def _toll(epidemic: Epidemic) -> list[str]:
    """The outcomes that say how bad a future is."""
    tallies = [each.tally.outcome for each in epidemic.used]
    overflows = [each.outcome for each in epidemic.overflowing]
    return ["cases", "deaths", *tallies, *overflows]


def splits(summary: dict[str, Any]) -> bool:
    """Whether the futures part into fizzles and outbreaks, so that one median would mislead."""
    return bool(_SPLIT[0] <= summary.get("fizzled", 0) <= _SPLIT[1])


def _chance(name: str, happened: Array) -> dict[str, float]:
    share = float(happened.mean())
    return {name: share, f"{name}_se": math.sqrt(share * (1 - share) / len(happened))}


def _lasting(capacity: Capacity, first_over_days: Array) -> dict[str, float]:
    """Futures in which it never runs out count too, or acting would seem to bring the day forward."""
    ordered = np.sort(first_over_days)
    field = capacity.field("lasts_until")
    return {f"{field}_q{level:02}": float(ordered[level * len(ordered) // 100]) for level in (5, 50)}


def _spread(name: str, values: Array) -> dict[str, float]:
    return spread_fields(name, values[np.isfinite(values)])


def _unfinished(epidemic: Epidemic, outcomes: dict[str, Array]) -> float:
    r0 = epidemic.last_mean / critical_rate(epidemic.rates)
    going = (outcomes["infectious"] > _UNDER_WAY * outcomes["peak"]) | (r0 * outcomes["susceptible"] > _CAN_RETURN)
    return float((going & np.isinf(outcomes["last_case_day"])).mean())


def _fans(epidemic: Epidemic, futures: Futures) -> dict[str, Array]:
    left = epidemic.phi(futures.days)
    to_r = left * epidemic.community.seasonal(futures.days) / critical_rate(epidemic.rates)
    series = {"time": futures.days, "phi": left}
    renamed = {"cases": "daily_cases", "effective": "effective_r", "driver": "r_without_immunity"}
    for tracked, fan in futures.fans.items():
        name, scale = renamed.get(tracked, tracked), to_r if tracked in ("effective", "driver") else 1
        series |= fan_series(name, shortened(scale * fan.quantiles))
        if tracked in ("cases", "beds", "deaths", "effective"):
            series[f"{name}_paths"] = shortened(scale * fan.samples)
    return series


def _peaks(scenario: OutbreakScenario, outcomes: dict[str, Array]) -> dict[str, Array]:
    series = {"day": np.arange(scenario.horizon + 1)}
    for capacity in scenario.capacities():
        peaks = outcomes[capacity.tally.outcome]
        ranks = ((np.arange(_DOTS) + 0.5) * len(peaks) / _DOTS).astype(int)
        # Where the chance ends in half a percent, as many dots pass the capacity as it is rounded to.
        passing = np.isfinite(outcomes[capacity.field("first_over_day")])
        if np.count_nonzero(ranks >= np.count_nonzero(~passing)) > round(_DOTS * passing.mean()):
            ranks = np.maximum(ranks - 1, 0)
        hundred = np.argsort(peaks, kind="stable")[ranks]
        series[capacity.peaks_series] = peaks[hundred]
        series[capacity.field("peaks_day")] = outcomes[capacity.field("peak_day")][hundred]
    return series


def _whole_people(scenario: OutbreakScenario, outcomes: dict[str, Array]) -> tuple[dict[str, Any], Array]:
    ended, size = (
        np.isfinite(outcomes["last_case_day"]),
        max(5, round(math.sqrt(scenario.population * (1 - scenario.immune_overall())))),
    )
    fizzled = ended & (outcomes["cases"] * scenario.population < size - 0.5)
    fields = _chance("died_out", ended) | _chance("fizzled", fizzled) | {"fizzle_size": size}
    fields |= _spread("last_case_day", outcomes["last_case_day"])
    cost = ["cost"] if scenario.has_prices else []
    for name in (*_toll(scenario.build_epidemic()), "peak_day", "last_case_day", *cost):
        fields |= _spread(f"outbreak_{name}", outcomes[name][~fizzled])
    return fields, fizzled


def _vaccines(scenario: OutbreakScenario, outcomes: dict[str, Array]) -> dict[str, Any]:
    epidemic = scenario.build_epidemic()
    without = replace(epidemic, community=replace(epidemic.community, campaigns=()))
    others = simulate(without, Limits(), scenario.paths, scenario.seed, days=np.zeros(0, int)).outcomes
    fields = {"doses": scenario.doses}
    for name in COMPARED:
        fields |= spread_fields(f"vaccine_averted_{name}", others[name] - outcomes[name])
        fields |= spread_fields(f"unvaccinated_{name}", others[name])
    return fields


def _by_age(shares: Array, by_age: dict[str, Array]) -> dict[str, Array]:
    series = {"age_share": shares}
    for name in COMPARED:
        values = by_age[name]
        series[f"age_{name}_mean"] = values.mean(axis=1, dtype=float)
        ends = np.quantile(values, [0.05, 0.5, 0.95], axis=1).astype(float)
        series |= {f"age_{name}_q{level:02}": row for level, row in zip((5, 50, 95), ends, strict=True)}
    return series


def _weekly_counts(scenario: OutbreakScenario) -> dict[str, Array]:
    weekly = weekly_infections(scenario.build_epidemic(), min(scenario.paths, _COUNTED_PATHS), scenario.seed)
    seen = scenario.counted * scenario.population
    return _weekly_series(seen * weekly, seen * np.quantile(weekly, FAN_LEVELS, axis=1))


def _weekly_series(weeks: Array, fan: Array) -> dict[str, Array]:
    series = {"week_end": 7 * np.arange(1, len(weeks) + 1)} | fan_series("weekly_counts", fan)
    return series | season_series(weeks) if len(weeks) else series


def compare(result: Result, pinned: Result) -> dict[str, Any]:
    """Differences path by path: both scenarios met the same random numbers."""
    summary: dict[str, Any] = {}
    for name in COMPARED:
        summary |= spread_fields(f"difference_{name}", result.samples[name] - pinned.samples[name])
    return summary
