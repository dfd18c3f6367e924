"""What `vary` adds to a result: a few figures at each end of each range, from runs that record nothing else."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine import progress
from engine.outbreak.futures import simulate
from service.views.estimates import spread_fields
from service.views.outbreak import results
from service.views.outbreak.keys import OutbreakScenario
from service.views.result import Result


class Gist(NamedTuple):
    """Of one scenario. Each figure is the very one that its whole result has."""

    chances: dict[str, float]  # of running out, by each capacity's field
    deaths: float  # the median, as a share of the population
    peak_beds: float  # the same


def gist(scenario: OutbreakScenario) -> Gist:
    capacities = scenario.capacities()
    limits = results.limits_of(scenario)
    futures = simulate(scenario.build_epidemic(), limits, scenario.paths, scenario.seed, days=np.zeros(0, int))

    def median(name: str) -> float:
        return spread_fields(name, futures.outcomes[name])[f"{name}_q50"]

    first_days = {each.chance_field: futures.loads[each.name].first_over_day for each in capacities}
    chances = {field: float(np.isfinite(days).mean()) for field, days in first_days.items()}
    return Gist(chances, median("deaths"), median("peak_beds"))


def compute(scenario: OutbreakScenario) -> Result:
    """The view's whole result."""
    ends = [end for both in scenario.ends for end in both]
    if not ends:
        return results.compute(scenario)
    step = 1 / (1 + len(ends))
    with progress.stage(0, step):
        result = results.compute(scenario)
    chance_fields = [each.chance_field for each in scenario.capacities()]
    summary = result.summary
    unchanged = Gist({name: summary[name] for name in chance_fields}, summary["deaths_q50"], summary["peak_beds_q50"])
    gists = []
    for place, end in enumerate(ends, 1):
        with progress.stage(place * step, (place + 1) * step):
            gists.append(unchanged if end.runs_as(scenario) else gist(end))
    columns = {name: [each.chances.get(name, 0.0) for each in gists] for name in chance_fields}
    columns |= {"deaths": [each.deaths for each in gists], "peak_beds": [each.peak_beds for each in gists]}
    series = {f"varied_{name}": np.reshape(values, (-1, 2)) for name, values in columns.items()}
    return replace(result, series=result.series | series, notes=[*result.notes, *_notes(scenario)])


def _notes(scenario: OutbreakScenario) -> list[str]:
    rows = zip(scenario.read_vary(), scenario.ends, strict=True)
    idle = [row.name for row, ends in rows if all(end.runs_as(scenario) for end in ends)]
    return [f"In vary, {', '.join(idle)} changes nothing in this scenario."] if idle else []
