"""The seasonal method: the filter and the seasonal trend, averaged quantile by quantile on the log scale.

Each of the filter's futures keeps its rank in every week, so totals, peaks and the effect of a measure still come from
whole paths.
"""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Array
from engine.inference import tuning
from engine.inference.fit import Setting
from engine.inference.forecast import Ahead
from engine.inference.reports import Reports
from engine.inference.seasonal import Trend, forecast_trend


def with_earlier_waves(setting: Setting, reports: Reports) -> Setting:
    """Earlier waves say how many can be counted before immunity turns one, which the share reported only guesses."""
    weeks = np.nan_to_num(reports.weekly[-156:])
    if len(weeks) < 52:
        return setting
    largest = np.convolve(weeks, np.exp(-np.arange(len(weeks)) / tuning.WAVE_WEEKS))[
        : len(weeks) - tuning.PRESENT_WAVE
    ].max()
    guessed, learnt = setting.population * setting.reported, tuning.ROOM_OVER_WAVES * max(largest, tuning.TELLING_COUNT)
    # A guess that is far too large, as with no population, is not allowed to pull far.
    seen = learnt * np.clip(guessed / learnt, 0.1, 10) ** tuning.GUESS_WEIGHT
    return replace(setting, seen_by_waves=float(min(seen, setting.population)))


@dataclass(frozen=True)
class Blend:
    trend: Trend
    filter_part: float
    unchanged: Ahead  # the filter's, with no measure
    weekly: Array  # the blend's whole weeks, with no measure

    def apply(self, ahead: Ahead) -> Ahead:
        """To the filter's futures under any measure, which changes the blend by the same factor."""
        whole, half = len(self.weekly), tuning.HALF_A_CASE
        factors = (self.weekly + half) / (self.unchanged.weekly[:whole] + half)
        weekly = self.weekly * (ahead.weekly[:whole] + half) / (self.unchanged.weekly[:whole] + half)
        weekly = np.vstack([weekly, ahead.weekly[whole:] * factors[-1]])
        place = np.clip((np.arange(len(ahead.daily)) - 3) / 7, 0, whole - 1)
        before, part = place.astype(int), (place % 1)[:, None]
        daily = ahead.daily * ((1 - part) * factors[before] + part * factors[np.minimum(before + 1, whole - 1)])
        return replace(ahead, weekly=np.round(weekly), daily=np.round(daily))


def blend(unchanged: Ahead, reports: Reports, population: float) -> Blend:
    whole, paths = len(unchanged.daily) // 7, unchanged.weekly.shape[1]
    trend, levels = forecast_trend(reports.weekly, whole), (np.arange(paths) + 0.5) / paths
    part = tuning.FILTER_PART[reports.period][bool(trend.seasons)]
    if np.nan_to_num(reports.weekly[-2:], nan=np.inf).mean() < tuning.FEW_A_WEEK:
        part = min(part, tuning.FILTER_PART_OF_FEW)
    logs = np.log1p(unchanged.weekly[:whole])
    # Small counts tie, and a future that is high over all its weeks then ranks higher.
    order = np.argsort(logs + 1e-6 * logs.mean(axis=0), axis=1, kind="stable")
    ranked = np.take_along_axis(logs, order, axis=1)
    middle = ranked[:, paths // 2, None]
    lower, upper = tuning.TAILS_KEPT[reports.period]
    tamed = middle + (ranked - middle) * np.where(levels > 0.5, upper, lower)
    mixed = np.expm1(np.minimum(part * tamed + (1 - part) * trend.quantiles(levels), np.log1p(population)))
    weekly = np.empty_like(mixed)
    np.put_along_axis(weekly, order, np.maximum(mixed, 0), axis=1)
    return Blend(trend, part, unchanged, weekly)
