"""The pooled method's futures, week by week and day by day.

The networks take turns, so their futures form a mixture that keeps the tails of each. A future depends only on the
counts, the population, the seed and its own number: Forecast, Outbreak and Plan all meet the same ones.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.interpolate import CubicSpline
from scipy.stats import qmc

from engine.arrays import Array
from engine.inference import tuning
from engine.inference.forecast import HUB_LEVELS, quantiles, with_counting_noise
from engine.inference.pooled import network, opinions
from engine.inference.pooled.features import WEEKS_AHEAD, Description, describe
from engine.inference.pooled.network import Fitted, Shares
from engine.inference.reports import Reports
from engine.inference.season_ahead import earlier_record

FUTURES = 2048  # in a batch. A forecast is the first batch
DAYS_AHEAD = 7 * WEEKS_AHEAD
_WEEKS_BEHIND = 2  # that each future has a course for, so that it joins the counts smoothly
_LEAST_MEAN = 0.01  # a week, so that an epidemic model has something from which to follow a rise
_ROOM = 0.9  # of the population: the most that can be counted within a year, with those who are still immune
_LEAST_ROOM = 0.05  # of the population, however many were counted before
_IMMUNE_DAYS = 182.5
_CARRIED_BACK = 0.4  # of how far a future lies from the median next week, the part that was already so last week
# A wave that grows past its record has shown that earlier years may be no guide to it, so some futures forget them.
# Of the shares tried on seasons that were left out, a half gave the best scores and the truest ranges in surges.
_MOST_FORGETTING = 0.5
_FAR_PAST_THE_RECORD = 2  # times, at which that share is reached
_CLEAR_GROWTH = 0.1  # of the logarithm in a week. With less, the share is smaller in proportion
_WEEKS_REMEMBERED = 26  # by those futures
_GOLDEN_SECTION = (5**0.5 - 1) / 2  # whose multiples spread evenly between 0 and 1, with no period


class Series(NamedTuple):
    """What the method is given."""

    versions: Sequence[Reports]  # one, or several that are as likely where the last counts are still coming in
    last_day: date | None
    provisional: bool  # whether the last counts are usually revised
    population: float
    usual_share: float  # of the infections, that counts of this kind usually hold

    def descriptions(self, last_weeks: int | None = None) -> list[Description]:
        """One for each version, of all its weeks or of so many."""
        kept = slice(-last_weeks if last_weeks else None, None)
        return [describe(each.weekly[kept], self.last_day, self.provisional, each) for each in self.versions]


class Luck(NamedTuple):
    """A column a future."""

    curve: Array  # standard normal, a row for each of the networks' lucks
    share_counted: Array  # from 0 to 1
    scatter: Array  # Student's t, a row a week
    counting: Array  # standard normal, a row a week


@dataclass(frozen=True)
class Batch:
    """Each array has a column a future."""

    expected: Array  # counts without their noise: a row for the last two weeks, and for each week ahead
    scatter: Array
    luck: Luck
    catching_up: float  # the first week's reports over its counts, where the source is behind

    @property
    def ahead(self) -> Array:
        """`expected`, of the weeks ahead alone."""
        return self.expected[_WEEKS_BEHIND:]

    def reported(self, weeks: int = WEEKS_AHEAD, futures: int = FUTURES, left: Array | float = 1.0) -> Array:
        """The first futures' first weeks as they will be reported, not yet rounded.

        `left` is the share of each of those counts that options leave.
        """
        own = slice(weeks), slice(futures)
        means = self.ahead[own] * np.exp(self.scatter[:futures] * self.luck.scatter[own]) * left
        means[:1] *= self.catching_up
        return with_counting_noise(means, self.luck.counting[own])

    def pace(self, days: Array, futures: slice = slice(None)) -> Array:
        """Expected counts a day, at these times in days from the end of the last week: a row a time."""
        logs = np.log(self.expected[:, futures])
        # A week's total is a little over seven times the pace at its middle, by how fast that changes and bends.
        slopes = np.gradient(logs, axis=0)
        bends = np.pad(np.diff(logs, 2, axis=0), ((1, 1), (0, 0)), mode="edge")
        middles = logs - np.clip((slopes**2 + bends) / 24, -0.5, 0.5)
        return np.exp(_through_the_weeks()(days) @ middles) / 7


@cache
def _through_the_weeks() -> CubicSpline:
    """The weights that a spline through the middles of a batch's weeks gives to each of them."""
    return CubicSpline(
        7 * np.arange(-_WEEKS_BEHIND, WEEKS_AHEAD) + 3.5, np.eye(_WEEKS_BEHIND + WEEKS_AHEAD), bc_type="natural"
    )


@lru_cache(maxsize=8)
def _luck(seed: int, batch: int, turns: int) -> Luck:
    """Each of so many `turns` gets a stretch of a Sobol sequence, which covers its space more evenly than chance."""
    generator = np.random.default_rng([seed, batch])
    points = qmc.Sobol(network.LUCKS + 1, rng=generator).random(FUTURES).clip(1e-6, 1 - 1e-6)
    in_turn = points[np.argsort(np.arange(FUTURES) % turns, kind="stable").argsort()].T
    scatter = generator.standard_t(network.SCATTER_FREEDOM, (WEEKS_AHEAD, FUTURES))
    return Luck(
        curve=special.ndtri(in_turn[:-1]),
        share_counted=in_turn[-1],
        scatter=scatter.clip(-network.WILDEST_SCATTER, network.WILDEST_SCATTER),
        counting=generator.standard_normal((WEEKS_AHEAD, FUTURES)),
    )


def catching_up(reports: Reports) -> float:
    """A source that reports in batches is behind at the cut-off, and will be as far behind as usual in a week."""
    days = 7 + min(reports.owed, tuning.MOST_DAYS_OWED) - reports.usually_owed
    return max(days, 1) / 7


class Drawn(NamedTuple):
    """The networks' own futures, a column each."""

    logs: Array  # ln(count + 1), a row a week ahead
    scatter: Array
    levels: Array  # of the last week
    growths: Array


def draw(fitted: Fitted, descriptions: Sequence[Description], luck: Luck) -> Drawn:
    """The networks take turns, and after each round of them the next version of the series has its turn."""
    futures = np.arange(FUTURES)
    turns = len(fitted.networks)
    versions = futures // turns % len(descriptions)
    levels = np.array([each.level for each in descriptions])[versions]
    growths = np.array([each.growth for each in descriptions])[versions]
    logs = np.empty((WEEKS_AHEAD, FUTURES))
    scatter = np.empty(FUTURES)
    for version, described in enumerate(descriptions):
        numbers = (described.numbers - fitted.centres) / fitted.scales
        for turn, each in enumerate(fitted.networks):
            own = (versions == version) & (futures % turns == turn)
            curves = network.draw_curves(each, numbers[None], described.guides[None], luck.curve[:, own].T[None])
            logs[:, own] = described.level + curves.changes[0].T
            scatter[own] = curves.scatter[0]
    return Drawn(logs, scatter, levels, growths)


class Outlook:
    """The futures of one series, in as many batches as are asked for."""

    def __init__(self, series: Series, seed: int, fitted: Fitted | None = None, opinion_weeks: int = 0) -> None:
        """`opinion_weeks` asks for each part's own forecast of more weeks than are needed, to show it."""
        self.opinion_weeks = max(opinion_weeks, opinions.WEEKS)
        self.series = series
        self.seed = seed
        self.fitted = fitted or network.load_fitted()
        self.descriptions = series.descriptions()
        # The versions come in no order, so the middle one is found by its level.
        middle = np.argsort([each.level for each in self.descriptions])[len(self.descriptions) // 2]
        self.reports = series.versions[middle]
        self.description = self.descriptions[middle]
        self.kind = opinions.kind_of(self.reports.period, self.description.years)

    @cached_property
    def opinions(self) -> opinions.Opinions:
        series = self.series
        return opinions.second_opinions(
            self.reports, series.population, series.usual_share, self.seed, self.opinion_weeks
        )

    @property
    def shares(self) -> Shares:
        return opinions.shares_at(self.fitted.shares[self.kind], self.description.level)

    @cached_property
    def share_forgetting(self) -> float:
        """Of the futures, those that rest on the present wave alone, with no earlier year and no second opinion."""
        record = earlier_record(self.reports.weekly)
        if np.isnan(record):
            return 0.0
        past_the_record = (self.description.level - np.log1p(record)) / np.log(_FAR_PAST_THE_RECORD)
        growing = self.description.growth / _CLEAR_GROWTH
        return float(_MOST_FORGETTING * np.clip(past_the_record, 0, 1) * np.clip(growing, 0, 1))

    @cached_property
    def own_quantiles(self) -> Array:
        """The networks' alone, in the shape of an opinion. Like the opinions, they are of the middle version."""
        luck = _luck(self.seed, 0, len(self.fitted.networks))
        drawn = draw(self.fitted, [self.description], luck)
        reported = self._finished(drawn, luck).reported(self.opinion_weeks)
        return np.log1p(quantiles(reported, HUB_LEVELS).T)

    def batch(self, seed: int, number: int = 0) -> Batch:
        """With another seed or number, other futures of the same forecast."""
        luck = _luck(seed, number, len(self.fitted.networks))
        drawn = draw(self.fitted, self.descriptions, luck)
        moves = opinions.pull(self.own_quantiles, self.opinions, self.shares)
        drawn = drawn._replace(logs=opinions.pulled(drawn.logs, moves))
        if self.share_forgetting:
            afresh = draw(self.fitted, self.series.descriptions(_WEEKS_REMEMBERED), luck)
            forgets = np.arange(FUTURES) * _GOLDEN_SECTION % 1 < self.share_forgetting
            drawn = Drawn(*(np.where(forgets, new, old) for new, old in zip(afresh, drawn, strict=True)))
        return self._finished(drawn, luck)

    def _finished(self, drawn: Drawn, luck: Luck) -> Batch:
        logs = drawn.logs
        departures = logs[0] - np.median(logs[0])
        last_week = drawn.levels + _CARRIED_BACK * departures
        behind = network.mean_counts(np.array([last_week - drawn.growths, last_week]))
        expected = np.vstack([behind, self._within_the_population(network.mean_counts(logs))])
        return Batch(np.maximum(expected, _LEAST_MEAN), drawn.scatter, luck, catching_up(self.reports))

    def _within_the_population(self, means: Array) -> Array:
        """Totals bend off as they near the number of people left, and are all but unchanged below half of it."""
        daily = self.reports.daily
        immune = daily @ np.exp(-np.arange(len(daily))[::-1] / _IMMUNE_DAYS)
        room = max(_ROOM * self.series.population - immune, _LEAST_ROOM * self.series.population)
        totals = means.cumsum(axis=0)
        return np.diff(totals / np.sqrt(np.sqrt(1 + np.square(np.square(totals / room)))), axis=0, prepend=0)
