"""A seasonal trend model of weekly counts, on the scale ln(count + 1). It knows no calendar but the length of a year.

The change over the weeks ahead is a weighted sum of five things that a reader could check on a chart: the recent
growth; the change at this time of earlier years; the gap to those years' level; what followed earlier weeks that
looked like this one; and a brake as counts near the earlier peaks. The weights are in tuning.py.
"""

from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from engine.arrays import Array
from engine.inference import tuning

YEAR = 365.25 / 7  # weeks
_NEAR = 4  # weeks ahead, for which the weights were fitted


class Trend(NamedTuple):
    """Of ln(count + 1), for each week ahead."""

    centre: Array
    spread: Array
    seasons: int  # earlier years that reach back to this time of year

    def quantiles(self, levels: Array) -> Array:
        """A row a week."""
        return self.centre[:, None] + self.spread[:, None] * special.stdtrit(tuning.TREND_FREEDOM, levels)


class Smoothed(NamedTuple):
    """As known in each week."""

    level: Array
    slope: Array
    variance: Array  # of the level


def smooth(counts: Array) -> Smoothed:
    """A damped local linear trend. Kalman filters for a grid of noises run together, weighted by their recent fit."""
    (turning, scatter), log_prior = _noises()
    damping, logs = tuning.SLOPE_DAMPING, np.log1p(counts)
    level, slope = np.full_like(turning, logs[np.isfinite(logs)][0]), np.zeros_like(turning)
    of_level, between, of_slope = np.ones_like(turning), np.zeros_like(turning), tuning.FIRST_SLOPE_SPREAD**2
    fit, found = np.zeros_like(turning), np.empty((3, len(counts)))
    for week, (count, seen) in enumerate(zip(counts, logs, strict=True)):
        slope, of_slope = damping * slope, damping**2 * of_slope + turning**2
        level, of_level, between = (
            level + slope,
            of_level + 2 * damping * between + of_slope,
            damping * between + of_slope,
        )
        if np.isfinite(count):
            total, miss = of_level + scatter**2 + _counting((np.expm1(level) + count) / 2), seen - level
            fit = tuning.FIT_MEMORY * fit - np.log(total) / 2 - 2.5 * np.log1p(miss**2 / total / 3)  # a heavy tail
            level, slope = level + of_level / total * miss, slope + between / total * miss
            of_slope = of_slope - between**2 / total
            of_level, between = of_level * (1 - of_level / total), between * (1 - of_level / total)
        weights = np.exp(fit + log_prior - (fit + log_prior).max())
        found[:, week] = np.array([level, slope, of_level]) @ weights / weights.sum()
    return Smoothed(*found)


def _counting(mean: Array) -> Array:
    """The variance of ln(count + 1) for Poisson counts, to first order, and a little even where none is expected."""
    mean = np.maximum(mean, 0)
    return (mean + tuning.LEAST_MEAN) / (mean + 1) ** 2


def _noises() -> tuple[Array, Array]:
    """Every pair of a noise in the slope and a scatter of the counts, and its log prior."""
    scores = np.array(np.meshgrid(*[np.linspace(-2, 2, 5)] * 2)).reshape(2, -1)
    priors = np.array([tuning.TURNING, tuning.WEEKLY_SCATTER])
    return priors[:, :1] * np.exp(priors[:, 1:] * scores), -(scores**2).sum(axis=0) / 2


def forecast_trend(counts: Array, weeks: int) -> Trend:
    """`counts` are weekly totals, NaN where unknown, with at least one number."""
    counts = counts[-int(tuning.MOST_SEASONS * YEAR) - _NEAR :]
    counts = counts[np.isfinite(counts).argmax() :]
    known, now = np.isfinite(counts), len(counts) - 1
    logs = np.interp(np.arange(len(counts)), np.flatnonzero(known), np.log1p(counts[known]))
    past, ahead = smooth(counts), np.arange(1, _NEAR + 1)
    level, month_ago = past.level[-1], past.level[max(now - 4, 0)]
    season, seasons = _season(logs, known, now + np.arange(max(weeks, _NEAR) + 1))

    weekly = tuning.OF_SLOPE * past.slope[-1] + tuning.OF_MONTH * (level - month_ago) / 4
    weekly -= tuning.OF_BRAKE * _nearness_to_peaks(logs, level)
    change = ahead * weekly + tuning.OF_ANALOGUES * _after_weeks_like_this(logs, known, past)
    if seasons:
        change += tuning.OF_SEASON * (season[ahead] - season[0]) + tuning.OF_GAP * ahead * (season[0] - level)
    centre = level + change
    if weeks > _NEAR:
        # Further out it returns to the earlier years' course, or stays level if there are none.
        fading = tuning.DEPARTURE_KEPT ** np.arange(1, weeks - _NEAR + 1)
        later = season[_NEAR + 1 :] + fading * (centre[-1] - season[_NEAR]) if seasons else centre[-1] + 0 * fading
        centre = np.append(centre, later)

    swings = past.level[-104:][4:] - past.level[-104:][:-4]
    usual = tuning.USUAL_SWING**2
    swing = (swings @ swings + tuning.SWING_WEEKS * usual) / (len(swings) + tuning.SWING_WEEKS) / usual
    lead = np.minimum(np.arange(1, len(centre) + 1), tuning.SPREAD_STOPS)
    variance = (tuning.SPREAD_AT_ONCE + tuning.SPREAD_A_WEEK * lead) ** 2 * swing**tuning.SWING_POWER
    variance += (tuning.SPREAD_OF_CHANGE * (centre - level)) ** 2 + past.variance[-1] + _counting(np.expm1(centre))
    return Trend(centre[:weeks], np.sqrt(variance[:weeks]), seasons)


def _season(logs: Array, known: Array, weeks: Array) -> tuple[Array, int]:
    """The earlier years' mean at these weeks, the later years counting for more; and how many there are."""
    earlier = weeks[:, None] - YEAR * np.arange(1, tuning.MOST_SEASONS + 1)
    # A year that was not watched at this time, as outside a surveillance season, says nothing.
    watched = np.interp(earlier[: _NEAR + 1], np.arange(len(logs)), known, left=0).mean(axis=0) > 0.5
    weights = (watched & (earlier[0] >= 3)) * tuning.YEAR_WEIGHT ** np.arange(tuning.MOST_SEASONS)
    if not weights.any():
        return np.zeros(len(weeks)), 0
    smoothed = gaussian_filter1d(logs, tuning.SEASON_BLUR, mode="nearest")
    return np.interp(earlier, np.arange(len(logs)), smoothed) @ weights / weights.sum(), int(np.count_nonzero(weights))


def _nearness_to_peaks(logs: Array, level: float) -> float:
    """About 0 below half of the last three years' usual peak, and then the logarithm of the excess."""
    earlier = uniform_filter1d(np.expm1(logs), 3)[: -tuning.PRESENT_WAVE][::-1]
    years = [year for year in np.split(earlier[:156], [52, 104]) if len(year) > 25]
    if not years:
        return 0.0
    peak = np.mean([np.log1p(max(year.max(), 0)) for year in years])
    return float(np.logaddexp(0, 2 * (level - peak + np.log(2))) / 2)


def _after_weeks_like_this(logs: Array, known: Array, past: Smoothed) -> Array:
    """The mean change after earlier weeks, weighted by their likeness in level, slope and time of year."""
    now, then = len(logs) - 1, np.arange(3, len(logs) - 2 * _NEAR)
    off_season = (now - then + YEAR / 2) % YEAR - YEAR / 2
    weights = tuning.ANY_TIME + np.exp(-((off_season / tuning.LIKE_TIME) ** 2) / 2) * (now - then > YEAR / 2)
    weights *= known[then] * tuning.YEAR_WEIGHT ** ((now - then) / YEAR)
    weights /= (1 + ((past.level[then] - past.level[-1]) / tuning.LIKE_LEVEL) ** 2) ** 2
    weights /= 1 + ((past.slope[then] - past.slope[-1]) / tuning.LIKE_SLOPE) ** 2
    after = np.convolve(logs, [0.25, 0.5, 0.25])[1:][then[:, None] + np.arange(1, _NEAR + 1)]
    return weights @ (after - past.level[then, None]) / (weights.sum() + tuning.NO_CHANGE_WEIGHT)
