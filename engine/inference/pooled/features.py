"""What the networks are told about a series: a few dozen numbers, and a dozen curves over the weeks ahead.

All of it is on the scale ln(count + 1) and relative to today's level, so that a small place and a large one, and one
disease and another, can learn from each other. The numbers are the networks' input. The curves are *guides*: ways in
which the series might go on, such as "as in earlier years", to which the networks give weights.
"""

import math
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from engine.arrays import Array
from engine.inference.pooled.tracking import GROWTH_KEPT, track
from engine.inference.reports import Reports

WEEKS_AHEAD = 52
YEAR = 365.25 / 7  # weeks
_AHEAD = np.arange(1, WEEKS_AHEAD + 1)
_MOST_YEARS = 5  # that are looked back on
_YEAR_WEIGHT = 0.7  # each earlier year counts for this share of the one after it
_HALF_YEAR = 26
_PRESENT_WAVE = 14  # the last weeks, which do not count as an earlier wave
_USUAL_SWING = 0.7  # of the level over four weeks, which a short series is taken to have
_SEASON_BLUR = 1.2  # weeks
_DAYS_TRACKED = 120  # of daily counts, which is enough to learn their noise
# The middles of Christmas week, of New Year's week and of the first full week at work, in days after 1 January.
_HOLIDAYS = np.array([-5, 2, 12])
_HOLIDAY_WIDTH = 4.5  # days


class LastDays(NamedTuple):
    """What daily counts show that their weekly totals do not. Each is a difference of logarithms."""

    level: float = 0.0  # on the last day, less what the weekly totals suggest
    growth: float = 0.0  # the same for the growth in a week
    speeding: float = 0.0  # the last three days' growth on the week before, less the last seven days'


class Description(NamedTuple):
    numbers: Array
    guides: Array  # a row a guide, and a column a week ahead
    level: float  # ln(count + 1) in the last week, without its noise
    growth: float  # of the level, in a week
    years: int  # earlier ones that reach back to this time of year


class _Season(NamedTuple):
    """The earlier years' mean, less today's level."""

    years: int
    behind: Array  # from half a year ago to this week
    ahead: Array  # in each week ahead
    disagreement: float  # between those years, over the next three months


@dataclass(frozen=True)
class _Past:
    """Weekly, the last week last, with gaps bridged."""

    known: Array
    logs: Array
    levels: Array  # as tracked in each week
    growths: Array
    turning: float
    scatter: float

    @property
    def level(self) -> float:
        return float(self.levels[-1])

    @property
    def growth(self) -> float:
        return float(self.growths[-1])

    @cached_property
    def smoothed(self) -> Array:
        return uniform_filter1d(self.logs, 3, mode="nearest")

    @cached_property
    def blurred(self) -> Array:
        return gaussian_filter1d(self.logs, _SEASON_BLUR, mode="nearest")


def describe(weekly: Array, last_day: date | None, provisional: bool, reports: Reports | None = None) -> Description:
    """`weekly` are totals up to the week that ends on `last_day`, NaN where unknown, with at least one number.

    They are `provisional` if the last ones are usually revised. Daily `reports` add what the last few days show.
    """
    past = _read_past(weekly)
    season = _earlier_years(past)
    analogues, likeness = _after_weeks_like_this(past)
    is_daily = reports is not None and reports.period == 1
    last_days = _last_days(reports, past) if reports and is_daily else LastDays()
    holidays = _holidays(last_day)
    numbers = [
        *_of_the_last_weeks(past),
        *_of_the_noise(past),
        *_of_earlier_waves(past),
        *_of_the_seasons(past, season),
        likeness,
        _squash(analogues[1], 0.3),
        _squash(analogues[4], 0.5),
        *(_squash(each, 0.08) for each in last_days),
        is_daily,
        provisional,
        *holidays[:, 0],
    ]
    guides = _guides(past, season, analogues, last_days) + list(0.2 * holidays[:, 1:])
    return Description(
        np.array(numbers, np.float32), np.array(guides, np.float32), past.level, past.growth, season.years
    )


def _squash(value: float, usual: float) -> float:
    """In proportion up to its usual size and logarithmic beyond, so that no record throws the networks far off."""
    return math.asinh(value / usual)


def _bounded(value: float, bound: float) -> float:
    return bound * math.tanh(value / bound)


def _ago(values: Array, weeks: int) -> float:
    return float(values[max(len(values) - 1 - weeks, 0)])


def _read_past(weekly: Array) -> _Past:
    weekly = weekly[np.isfinite(weekly).argmax() :]
    if np.isfinite(recent := weekly[-int(_MOST_YEARS * YEAR) - 4 :]).any():
        weekly = recent[np.isfinite(recent).argmax() :]
    known = np.isfinite(weekly)
    weeks = np.arange(len(weekly))
    counted = np.flatnonzero(known)
    tracked = track(counted, weekly[known], weekly[known])
    logs = np.interp(weeks, counted, np.log1p(weekly[known]))
    levels = np.interp(weeks, counted, tracked.level)
    growths = np.interp(weeks, counted, tracked.growth)

    # Past the last count, the level goes on as the tracker expects.
    unknown = weeks > counted[-1]
    growths[unknown] *= GROWTH_KEPT ** (weeks[unknown] - counted[-1])
    levels[unknown] += growths[unknown].cumsum()
    levels = np.maximum(levels, 0)
    logs[unknown] = levels[unknown]
    return _Past(known, logs, levels, growths, tracked.turning[-1], tracked.scatter[-1])


def _of_the_last_weeks(past: _Past) -> list[float]:
    """The growth over several spans, and where the present wave stands."""
    recent = past.smoothed[-16:]
    half_year = past.smoothed[-_HALF_YEAR:]
    return [
        _squash(past.growth, 0.2),
        _squash(past.growth - _ago(past.growths, 2), 0.15),
        _squash(past.logs[-1] - past.level, 0.08),
        *(_squash(_ago(past.logs, weeks - 1) - _ago(past.logs, weeks), 0.25) for weeks in (1, 2, 3)),
        *(_squash(past.level - _ago(past.levels, weeks), 0.7) for weeks in (4, 6, 9, 14)),
        _squash(recent.max() - recent[-1], 0.4),
        math.log(len(recent) - recent.argmax()),
        _squash(past.level - half_year.min(), 1),
        math.log(len(half_year) - half_year.argmin()),
    ]


def _of_the_noise(past: _Past) -> list[float]:
    """How noisy the counts are, how far the level tends to move, and how much there is to go on."""
    two_years = past.smoothed[-104:]
    swings = (two_years[4:] - two_years[:-4]) / _USUAL_SWING
    recent = swings[-16:]
    return [
        past.turning,
        past.scatter,
        1 / math.sqrt(math.exp(past.level) + 1),
        math.log((swings @ swings + 2) / (len(swings) + 2)),
        math.log((recent @ recent + 1) / (len(recent) + 1)),
        math.log(min(len(past.logs), 156)),
    ]


def _of_earlier_waves(past: _Past) -> list[float]:
    """The level and the size of the present wave, against those of the last three years."""
    two_years = past.smoothed[-104:]
    earlier = past.smoothed[:-_PRESENT_WAVE][::-1][:156]
    fading = np.exp(-np.arange(min(len(past.logs), 80)) / _PRESENT_WAVE)
    wave_sizes = np.log1p(np.convolve(np.expm1(past.logs), fading)[: len(past.logs)])
    always = [
        _squash(past.level - np.median(two_years), 1),
        _squash(past.level - np.sort(two_years)[len(two_years) // 10], 1.5),
        _squash(wave_sizes[-1] - past.level - 1, 1),
    ]
    if len(earlier) <= 12:
        return [*always, 0, 0, 0, 0]
    peaks = [year.max() for year in np.split(earlier, [52, 104]) if len(year) >= _HALF_YEAR] or [earlier.max()]
    return [
        *always,
        1,
        _squash(past.level - earlier.max(), 0.7),
        _squash(past.level - sum(peaks) / len(peaks), 0.7),
        _squash(wave_sizes[-1] - wave_sizes[:-_PRESENT_WAVE][-156:].max(), 0.7),
    ]


def _earlier_years(past: _Past) -> _Season:
    weeks = np.arange(len(past.logs))
    around = weeks[-1] + np.arange(-_HALF_YEAR, WEEKS_AHEAD + 1)
    earlier = around[:, None] - YEAR * np.arange(1, _MOST_YEARS + 1)
    # A year that was not watched at this time, as outside a surveillance season, says nothing.
    watched = np.interp(earlier[_HALF_YEAR : _HALF_YEAR + 5], weeks, past.known, left=0).mean(axis=0) > 0.5
    weights = (watched & (earlier[_HALF_YEAR] >= 3)) * _YEAR_WEIGHT ** np.arange(_MOST_YEARS)
    if not weights.any():
        return _Season(0, np.zeros(_HALF_YEAR + 1), np.zeros(WEEKS_AHEAD), 0.0)
    weights /= weights.sum()
    by_year = np.interp(earlier, weeks, past.blurred) - past.level
    # Square roots are averaged, so that one empty year does not drag the others down.
    mean = 2 * np.log(np.exp(by_year / 2) @ weights)
    departures = (by_year - mean[:, None])[_HALF_YEAR : _HALF_YEAR + 14]
    disagreement = math.sqrt((departures**2 @ weights).mean())
    return _Season(int(np.count_nonzero(weights)), mean[: _HALF_YEAR + 1], mean[_HALF_YEAR + 1 :], disagreement)


def _likeness(one: Array, other: Array, prior: float) -> float:
    """From −1 to 1: whether two curves rise and fall together, and by as much. `prior` pulls flat ones to 0."""
    if len(one) < 4:
        return 0.0
    one = one - one.mean()
    other = other - other.mean()
    return float(2 * (one @ other) / (one @ one + other @ other + prior))


def _of_the_seasons(past: _Past, season: _Season) -> list[float]:
    """Whether this series keeps to seasons, and what they did next."""
    now = season.behind[-1]
    weeks_repeated = max(len(past.logs) - 52, 0)
    recent = min(weeks_repeated, len(season.behind))
    return [
        season.years > 0,
        math.log1p(season.years),
        _likeness(past.blurred[::-1][:recent], season.behind[::-1][:recent], 0.5),
        _likeness(past.blurred[52:][-156:], past.blurred[:weeks_repeated][-156:], 2),
        _squash(season.disagreement, 0.7),
        _squash(now, 0.8),
        _squash(season.behind[-5] - now, 0.45),
        *(_squash(season.ahead[weeks - 1] - now, 0.15 * weeks**0.8) for weeks in (2, 4, 8, 13, 20)),
        _squash(max(now, season.ahead[:19].max()), 0.8),
    ]


def _after_weeks_like_this(past: _Past) -> tuple[Array, float]:
    """The mean change after earlier weeks of a like level, growth and time of year; and from 0 to 1, how alike."""
    now = len(past.logs) - 1
    then = np.arange(3, now - 7)
    off_season = (now - then + YEAR / 2) % YEAR - YEAR / 2
    # Likeness halves over about a month of the year, a factor of 1.4 in the level, or 12 points of weekly growth.
    weights = 0.02 + np.exp(-((off_season / 4) ** 2) / 2) * (now - then > _HALF_YEAR)
    weights *= past.known[then] * _YEAR_WEIGHT ** ((now - then) / YEAR)
    weights /= (1 + ((past.levels[then] - past.level) / 0.5) ** 2) ** 2
    weights /= 1 + ((past.growths[then] - past.growth) / 0.12) ** 2
    changes = past.blurred[np.minimum(then[:, None] + _AHEAD, now)] - past.levels[then, None]
    # Where no week is alike, this much weight on no change decides.
    total = weights.sum() + 0.15
    return weights @ changes / total, weights.sum() / total


def _last_days(reports: Reports, past: _Past) -> LastDays:
    recent = reports.lasts > reports.lasts[-1] - _DAYS_TRACKED
    weeks = ((reports.firsts + reports.lasts)[recent] / 2 - (reports.days - 1)) / 7
    pace = 7 * reports.rates[recent] * (reports.weekdays > 0).mean()
    tracked = track(weeks, pace, reports.totals[recent])
    level = tracked.level[-1] - tracked.growth[-1] * weeks[-1]
    logs = np.log(reports.daily[: reports.lasts[-1] + 1] + 0.5)
    on_the_week = logs[-7:] - logs[-14:-7] if len(logs) >= 14 else np.zeros(7)
    return LastDays(
        level=level - past.level - past.growth * 3 / 7,
        growth=tracked.growth[-1] - past.growth,
        speeding=on_the_week[-3:].mean() - on_the_week.mean(),
    )


def _holidays(last_day: date | None) -> Array:
    """How near each week is to each of _HOLIDAYS: a row a holiday, and a column for the last week and each ahead."""
    if last_day is None:
        return np.zeros((len(_HOLIDAYS), WEEKS_AHEAD + 1))
    middles = (last_day - date(last_day.year, 1, 1)).days - 3 + 7 * np.arange(WEEKS_AHEAD + 1)
    from_new_year = (middles + 182.6) % 365.25 - 182.6
    return np.exp(-(((from_new_year - _HOLIDAYS[:, None]) / _HOLIDAY_WIDTH) ** 2) / 2)


def _guides(past: _Past, season: _Season, analogues: Array, last_days: LastDays) -> list[Array]:
    def fading(kept: float) -> Array:
        """The sum of a weekly change that keeps this share of itself each week."""
        return (1 - kept**_AHEAD) / (1 - kept)

    growth = _bounded(past.growth, 1.5)
    lasting = np.ones(WEEKS_AHEAD)
    in_time = 1 - 0.9**_AHEAD
    return [
        growth * fading(0.6),
        growth * fading(0.85) * (1 - 0.7**_AHEAD) / 2,
        _bounded(past.logs[-1] - past.level, 0.5) * lasting,
        (season.ahead - season.behind[-1]) * 0.85 ** (_AHEAD - 1),
        season.ahead * in_time,
        analogues * 0.9**_AHEAD,
        (np.median(past.smoothed[-104:]) - past.level) * in_time,
        _bounded(last_days.level, 0.4) * lasting,
        _bounded(last_days.growth, 0.4) * fading(0.6),
        _bounded(last_days.speeding, 0.4) * fading(0.5),
    ]
