"""One typical run of the whole-people model, with the count in each state on each day, to be drawn person by person."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.arrays import Array
from engine.outbreak.futures import Limits, simulate
from service.views.outbreak.keys import OutbreakScenario

MOST_PEOPLE = 1000  # With more, a person is too small to see on a phone.
_SEEDS = 12  # Each gives three runs to choose from.
_RUNS_A_SEED = 3  # The engine keeps so many whole, beside its percentiles.
_KEPT = 64  # crowds, of a few kilobytes each


@dataclass(frozen=True)
class Crowd:
    """Numbers of people, by day from 0. They add up to the population."""

    susceptible: Array
    infected: Array  # latent or infectious
    removed: Array  # recovered or dead, since day 0
    immune_at_first: Array

    @property
    def caught(self) -> Array:
        """So far, with the first cases."""
        return self.infected + self.removed

    @property
    def peak(self) -> int:
        return int(self.infected.max())

    @property
    def peak_day(self) -> int:
        return int(self.infected.argmax())


def has_a_crowd(scenario: OutbreakScenario) -> bool:
    """Counts alone can place each person only while everyone moves one way, and only by infection."""
    is_asked_for = scenario.individuals == "yes" and scenario.compartments == "yes"
    has_other_flows = any((scenario.waning, scenario.mortality, scenario.campaigns))
    return is_asked_for and scenario.population <= MOST_PEOPLE and not has_other_flows


def typical_crowd(scenario: OutbreakScenario) -> Crowd:
    """A whole class asks for the same few, so they are kept, unless the scenario holds a user's data."""
    return _nearest_to_the_medians(scenario) if scenario.is_private else _kept_crowd(scenario)


def _nearest_to_the_medians(scenario: OutbreakScenario) -> Crowd:
    """In size, peak and day of the peak, so that no freak teaches the lesson."""
    runs = [run for offset in range(_SEEDS) for run in _runs(scenario, scenario.seed + offset)]
    traits = np.array([(run.caught[-1], run.peak, run.peak_day) for run in runs])
    medians = np.median(traits, axis=0)
    gaps = (traits - medians) / np.maximum(medians, 1)
    return runs[int(np.square(gaps).sum(axis=1).argmin())]


_kept_crowd = lru_cache(_KEPT)(_nearest_to_the_medians)


def _runs(scenario: OutbreakScenario, seed: int) -> list[Crowd]:
    days = np.arange(scenario.horizon + 1)
    fans = simulate(scenario.build_epidemic(), Limits(), _RUNS_A_SEED, seed, compartments=True, days=days).fans
    people = round(scenario.population)

    def counted(name: str, run: int) -> Array:
        return np.rint(people * fans[name].samples[run]).astype(int)

    crowds = []
    for run in range(_RUNS_A_SEED):
        susceptible = counted("susceptible", run)
        infected = counted("exposed", run) + counted("infectious", run)
        immune_at_first = np.full(len(days), counted("recovered", run)[0])
        removed = people - susceptible - infected - immune_at_first
        crowds.append(Crowd(susceptible, infected, removed, immune_at_first))
    return crowds
