"""The keys that carry a user's case counts, and the simulated outbreak that stands in until there are any."""

import math
import re
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Annotated

import numpy as np

from engine.arrays import Array
from service.errors import InputError, quoted
from service.scenarios.base import Key, Scenario, When
from service.scenarios.units import COUNT, UNIT

MOST_PERIODS = 12_000
EXAMPLE_POPULATION = 2_000_000.0
CARRIED = "c"
_MOST_QUIET_DAYS = 366

COUNTS = Key(
    "Counts",
    f"New counts, joined by commas. Empty is missing, and {CARRIED} is included in the next. "
    "With none, a simulated outbreak.",
    private=True,
)
FIRST_DATE = Key("First date", "Of the first count; for weekly counts, the last day of that week.", text="date")
PERIOD = Key("Period", "What each count covers.", options=(("daily", "Days"), ("weekly", "Weeks")))
SOURCE = Key("Source", "What the counts are called.", text="line", cosmetic=True, private=True)
PLACE = Key("Place", "Its name, for the headline, the charts and the files.", text="line", cosmetic=True, private=True)
CAUTION = Key(
    "Caution",
    "Warnings from reading the file, which travel with its counts.",
    text="paragraph",
    cosmetic=True,
    private=True,
)
COUNTS_ARE = Key(
    "What is counted",
    "It sets the usual share of infections that are counted, and the wording.",
    options=(("cases", "Cases"), ("admissions", "Admissions"), ("deaths", "Deaths")),
)
COMPLETE = Key(
    "Last weeks, % in",
    "How complete the last weeks' counts usually are, the latest first, such as 90, 97. They are scaled up to match. "
    "Left empty, admissions and deaths are taken to be 93, 99, or with the seasonal method 95, 99.",
    text="line",
)
ARRIVED = Key(
    "Last counts, % in",
    "How much of each of the last counts has been reported so far, the latest first, such as 5, 30, 70. "
    "A list with dates of onset and of report shows this. The rest is filled in, with its uncertainty.",
    text="paragraph",
    private=True,
)
ARRIVED_DOUBT = Key(
    "Doubt about those shares", "The standard deviation of their log odds.", limits=(0, 10), when=(When("arrived"),)
)
LATER = Key(
    "After the last count",
    "In a list of cases, days with no row had none, so the cut-off may lie after the last.",
    options=(("unknown", "Unknown"), ("zero", "None")),
)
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
    place: Annotated[str, PLACE] = ""
    caution: Annotated[str, CAUTION] = ""
    counts_are: Annotated[str, COUNTS_ARE] = "cases"
    complete: Annotated[str, COMPLETE] = ""
    unit: Annotated[str, UNIT] = COUNT
    arrived: Annotated[str, ARRIVED] = ""
    arrived_doubt: Annotated[float, ARRIVED_DOUBT] = 0.25
    later: Annotated[str, LATER] = "unknown"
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
        period = 7 if self.period == "weekly" else 1
        if self.later == "zero" and self.cutoff and self.first_date:
            wanted = (date.fromisoformat(self.cutoff) - date.fromisoformat(self.first_date)).days // period + 1
            quiet = min(max(wanted - len(cells), 0), _MOST_QUIET_DAYS // period)
            values, cells = np.pad(values, (0, quiet)), cells + ["0"] * quiet
        return Counts(values, np.array(cells) == CARRIED, period, self.first_date)

    def read_complete(self) -> list[float]:
        """As shares, the latest week first."""
        try:
            shares = [float(cell) / 100 for cell in re.split(r"[\s,;%]+", self.complete) if cell]
        except ValueError:
            shares = [math.nan]
        if not all(0.05 <= share <= 1.5 for share in shares):
            message = "complete must be percentages from 5 to 150, the latest week first, such as 90, 97"
            raise InputError("complete", f"{message}, not {quoted(self.complete)}.")
        return shares

    def read_arrived(self) -> list[float]:
        """As shares, of the last count first."""
        try:
            shares = [float(cell) / 100 for cell in re.split(r"[\s,;%]+", self.arrived) if cell]
        except ValueError:
            shares = [math.nan]
        if not all(0 <= share <= 1 for share in shares):
            message = "arrived must be percentages from 0 to 100, the latest count first, such as 5, 30, 70"
            raise InputError("arrived", f"{message}, not {quoted(self.arrived)}.")
        return shares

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
        beyond = (date.fromisoformat(self.cutoff) - date.fromisoformat(last)).days
        if self.cutoff < first or beyond >= (series.period if self.later == "zero" else 1):
            raise InputError("cutoff", f"cutoff must be from {first} to {last}, the dates of the counts.")
        return (date.fromisoformat(self.cutoff) - date.fromisoformat(first)).days // series.period + 1
