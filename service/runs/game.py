"""One future of Plan's epidemic, steered week by week, beside doing nothing and Plan's rule on the same luck."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from engine.arrays import Array
from engine.interventions import from_measures
from engine.outbreak.epidemic import Epidemic
from engine.outbreak.futures import replay
from service.runs.run import Run
from service.scenarios.epidemic import EpidemicKeys
from service.views.outbreak.keys import OutbreakScenario
from service.views.plan import VIEW as PLAN

WEEKS = 40
PLANNED: Run[Any] = Run.parse(PLAN, {"strategy": "triggered", "horizon": 7 * WEEKS})
BEDS = PLANNED.scenario.beds
OTHER_EPIDEMICS = 1000  # A share of these is good to about 3 in 100.
_EPIDEMICS_AT_ONCE = 250  # They fit in one block of the engine.
_SITUATION = {name: getattr(PLANNED.scenario, name) for name in EpidemicKeys.situation_keys()}


@dataclass(frozen=True)
class Course:
    """An entry a day, in people. `cut` is the share of transmission taken away over the day before."""

    beds: Array
    cases: Array
    deaths: Array
    cut: Array


def steered(seed: int, cuts: list[float]) -> Course:
    """As far as there are cuts, one a week."""
    course = _course(seed, _epidemic(cuts, ""))
    days = 7 * len(cuts) + 1
    return Course(course.beds[:days], course.cases[:days], course.deaths[:days], np.append(0, np.repeat(cuts, 7)))


def by_rule(seed: int, triggers: str) -> Course:
    """With no triggers, nothing is done."""
    return _course(seed, _epidemic([], triggers))


@lru_cache(maxsize=8)  # Those of the rule and of doing nothing are the same for every player.
def other_peaks(cuts: tuple[float, ...] = (), triggers: str = "") -> Array:
    """The most beds in use in each of the other epidemics, which are always the same ones."""
    epidemic = _epidemic(cuts, triggers)
    paths = range(1, _EPIDEMICS_AT_ONCE + 1)  # A game is the path 0 of its seed, so none of these is one.
    seeds = range(OTHER_EPIDEMICS // _EPIDEMICS_AT_ONCE)
    peaks = [replay(epidemic, seed, paths)["beds"].max(axis=1) for seed in seeds]
    return PLANNED.scenario.population * np.concatenate(peaks)


def _epidemic(cuts: Sequence[float], triggers: str) -> Epidemic:
    periods = [(7.0 * week, 7.0 * week + 7, cut) for week, cut in enumerate(cuts)]
    scenario = OutbreakScenario.parse(_SITUATION | {"phi": "none", "triggers": triggers})
    # One future has no standard error that could excuse a longer step.
    return replace(scenario.build_epidemic(), phi=from_measures(periods), futures=None)


def _course(seed: int, epidemic: Epidemic) -> Course:
    path = replay(epidemic, seed, [0])
    beds, cases, deaths = (PLANNED.scenario.population * path[name][0] for name in ("beds", "cases", "deaths"))
    return Course(beds, cases, deaths, path["cut"][0])
