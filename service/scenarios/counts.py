"""The keys that carry a user's case counts, and the simulated outbreak that stands in until there are any."""

import math
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Annotated

import numpy as np

from engine.arrays import Array
from service.errors import InputError, quoted
from service.scenarios.base import Key, Scenario, When

MOST_PERIODS = 12_000
EXAMPLE_POPULATION = 2_000_000.0
CARRIED = "c"

COUNTS = Key(
    "Counts",
    f"New cases, joined by commas. Empty is missing, and {CARRIED} is included in the next. "
    "With none, a simulated outbreak.",
    private=True,
)
FIRST_DATE = Key("First date", "Of the first count; for weekly counts, the last day of that week.", text="date")
PERIOD = Key("Period", "What each count covers.", options=(("daily", "Days"), ("weekly", "Weeks")))
SOURCE = Key("Source", "What the counts are called.", text="line", cosmetic=True, private=True)
CUTOFF = Key("Forecast from", "Counts after this date are only drawn, for comparison.", text="date")
HELD_BACK = Key(
    "Days held back",
    "Forecast from this long ago, and compare.",
    limits=(0, 7 * MOST_PERIODS),
    slider=(0, 140, 1),
    when=(When("cutoff", ("",)),),
)


@dataclass(frozen=True)
class Counts:
    counts: Array
    carried: Array
    period: int  # days
    first_date: str

    def day_of(self, place: int) -> str:
        """The date on which a period ends, if there are dates."""
        return (
            (date.fromisoformat(self.first_date) + timedelta(place * self.period)).isoformat()
            if self.first_date
            else ""
        )

    def first(self, count: int) -> "Counts":
        return replace(self, counts=self.counts[:count], carried=self.carried[:count])


def _example() -> Counts:
    """Two waves with a weekend dip. Links that show it rely on these numbers staying as they are."""
    days, rng = np.arange(154), np.random.RandomState(3)  # the one generator that NumPy promises not to change
    growth = 0.012 + 0.04 * np.cos(days / 19.5) + np.convolve(rng.normal(0, 0.035, 160), np.ones(7) / 7, "valid")
    rhythm = np.resize([0.9, 1.15, 1.15, 1.1, 1.1, 0.9, 0.7], 154)
    counts = rng.poisson(120 * np.exp(growth.cumsum() + rng.normal(0, 0.06, 154)) * rhythm)
    return Counts(counts.astype(float), np.zeros(154, bool), 1, "2025-09-01")


class CountsKeys(Scenario):
    counts: Annotated[str, COUNTS] = ""
    first_date: Annotated[str, FIRST_DATE] = ""
    period: Annotated[str, PERIOD] = "daily"
    source: Annotated[str, SOURCE] = ""
    cutoff: Annotated[str, CUTOFF] = ""
    held_back: Annotated[int, HELD_BACK] = 0

    @cached_property
    def all_counts(self) -> Counts:
        if not self.counts:
            return _example()
        cells = self.counts.split(",", MOST_PERIODS)
        if len(cells) > MOST_PERIODS:
            raise InputError("counts", f"counts has over {MOST_PERIODS:,} entries. Keep the latest.")
        values = np.full(len(cells), np.nan)
        for place, cell in enumerate(cells):
            try:
                if cell not in ("", CARRIED):
                    values[place] = float(cell)
                    if not abs(values[place]) <= 1e10:
                        raise ValueError(cell)
            except ValueError:
                raise InputError(
                    "counts",
                    f"In counts, entry {place + 1} is {quoted(cell)}. Give a number of cases, or leave it empty.",
                ) from None
        return Counts(values, np.array(cells) == CARRIED, 7 if self.period == "weekly" else 1, self.first_date)

    @cached_property
    def known_counts(self) -> Counts:
        """Those up to the cut-off."""
        return self.all_counts.first(self._known_periods(self.all_counts))

    def _known_periods(self, series: Counts) -> int:
        if not self.cutoff:
            return max(len(series.counts) - math.ceil(self.held_back / series.period), 0)
        if not series.first_date:
            raise InputError(
                "cutoff", "These counts have no dates. Leave cutoff empty and use held_back, or give first_date."
            )
        first, last = series.day_of(0), series.day_of(len(series.counts) - 1)
        if not first <= self.cutoff <= last:
            raise InputError("cutoff", f"cutoff must be from {first} to {last}, the dates of the counts.")
        return (date.fromisoformat(self.cutoff) - date.fromisoformat(first)).days // series.period + 1
