"""From counts as published to what a filter can trust: totals over spans of days, and their weekly rhythm."""

from dataclasses import dataclass, field

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Array
from engine.inference import tuning

FEWEST_REPORTS = 3


@dataclass(frozen=True)
class Reports:
    """Days count from 0 to the cut-off, `days` − 1."""

    days: int
    firsts: Array  # of each span
    lasts: Array
    totals: Array
    weekdays: Array  # the share of a day's cases that is reported, by day mod 7
    owed: int  # days at the end whose cases the next report will bring
    usually_owed: int  # the same in a usual week
    scatter: float  # of one report's logarithm, beyond counting noise
    daily_scatter: float = 0.0  # the same before any days were joined
    repairs: dict[str, Array] = field(default_factory=dict)  # the days that each kind of repair touched
    period: int = 1  # days that a count covers

    @property
    def rates(self) -> Array:
        """Cases a day in each span, with the weekly rhythm taken out."""
        weights = np.append(0, np.cumsum(np.resize(self.weekdays, self.days)))
        return self.totals / (weights[self.lasts + 1] - weights[self.firsts])

    @property
    def daily(self) -> Array:
        """`rates` on every day, with gaps bridged."""
        return np.interp(np.arange(self.days), (self.firsts + self.lasts) / 2, self.rates)

    @property
    def weekly(self) -> Array:
        """Totals over weeks that end with the cut-off, from their reported days; NaN where there are none."""
        days = np.arange(self.days + -self.days % 7) - -self.days % 7
        span = np.minimum(np.searchsorted(self.lasts, days), len(self.lasts) - 1)
        covered = ((self.firsts[span] <= days) & (days <= self.lasts[span])).reshape(-1, 7)
        totals = 7 * (self.rates[span].reshape(-1, 7) * covered).sum(axis=1) * (self.weekdays > 0).mean()
        return np.where(covered.any(axis=1), totals / np.maximum(covered.sum(axis=1), 1), np.nan)


def read_reports(counts: Array, period: int, carried: Array | None = None, trust_the_last: bool = False) -> Reports:
    """`counts` has an entry for each period of 1 or 7 days, NaN where it is missing, and at least one number.

    `carried` marks the missing ones that the next count includes, as in a running total. With `trust_the_last`, a
    sharp rise or fall in the last week of weekly counts is taken as true, as it mostly is.
    """
    level = _mean_around(np.maximum(counts, 0), tuning.LEVEL_DAYS_BEFORE // period, tuning.LEVEL_DAYS_AFTER // period)
    corrected = counts < -tuning.CORRECTION * level
    silent = ~corrected & ((counts < 0) | ((counts <= tuning.SILENT * level) & (level >= tuning.LARGE * period)))
    silent |= False if carried is None else carried
    missing = np.isnan(counts) & ~silent
    # A report also covers the silent periods just before it.
    lasts = np.flatnonzero(~silent)
    firsts = np.append(0, lasts[:-1] + 1)
    sums = np.append(0, np.cumsum(np.nan_to_num(np.maximum(counts, 0))))
    usable = ~(missing | corrected)[lasts]
    firsts, lasts = firsts[usable], lasts[usable]
    totals = sums[lasts + 1] - sums[firsts]
    repairs = {"missing": missing, "negative": counts < 0, "batch": silent & ~(counts < 0)}
    repaired = {kind: np.flatnonzero(days) * period + period - 1 for kind, days in repairs.items()}
    # The days since the last report of any kind, now and in each of the last few weeks.
    since = np.arange(len(counts)) - np.maximum.accumulate(np.where(silent, -1, np.arange(len(counts))))
    usual = since[np.flatnonzero(~missing[::-1][::7]) * -7 - 1][: tuning.USUAL_WEEKS] if period == 1 else np.zeros(0)
    usually_owed = int(np.median(usual)) if len(usual) else 0
    owed = usually_owed if missing[-1] else int(since[-1])
    days, firsts, lasts = len(counts) * period, firsts * period, lasts * period + period - 1
    if not len(totals):
        return Reports(days, firsts, lasts, totals, np.ones(7), 0, 0, 0.0, 0.0, repaired)

    weekdays = _rhythm(firsts, lasts, totals, missing) if period == 1 else np.ones(7)
    reporting_days = np.append(0, np.cumsum(weekdays[np.arange(days) % 7] > 0))
    heard = reporting_days[lasts + 1] > reporting_days[firsts]
    firsts, lasts, totals = firsts[heard], lasts[heard], totals[heard]
    rates = Reports(days, firsts, lasts, totals, weekdays, 0, 0, 0.0).rates
    daily_scatter = _scatter(rates, totals, lasts)
    if period == 1:
        starts = _joined(firsts, lasts, rates, daily_scatter)
        firsts, lasts, totals = firsts[starts], np.maximum.reduceat(lasts, starts), np.add.reduceat(totals, starts)
        rates = Reports(days, firsts, lasts, totals, weekdays, 0, 0, 0.0).rates
    backlog, incomplete = _outliers(rates, totals, lasts - firsts + 1)
    if trust_the_last and period == 7:
        repaired["turn"] = lasts[-1:][backlog[-1:] | incomplete[-1:]]
        backlog[-1] = incomplete[-1] = False
    kept = ~(backlog | incomplete)
    repaired |= {"backlog": lasts[backlog], "incomplete": lasts[incomplete]}
    scatter = _scatter(rates[kept], totals[kept], lasts[kept])
    return Reports(
        days,
        firsts[kept],
        lasts[kept],
        totals[kept],
        weekdays,
        owed * period,
        usually_owed,
        scatter,
        daily_scatter,
        repaired,
        period,
    )


def _mean_around(values: Array, before: int, after: int) -> Array:
    windows = sliding_window_view(np.pad(values, (before, after), constant_values=np.nan), before + after + 1)
    return np.nansum(windows, axis=1) / np.maximum(np.isfinite(windows).sum(axis=1), 1)


def _rhythm(firsts: Array, lasts: Array, totals: Array, missing: Array) -> Array:
    """Each weekday's typical ratio to the week around it. A weekday that is never reported gets 0."""
    spread = np.full(len(missing), np.nan)
    for first, last, total in zip(firsts, lasts, totals, strict=True):
        spread[first : last + 1] = total / (last + 1 - first)
    around, weekdays = _mean_around(spread, 3, 3), np.ones(7)
    recent = np.arange(max(lasts[-1] - 2 - tuning.RHYTHM_DAYS, 3), lasts[-1] - 2)
    for weekday in range(7):
        days = recent[recent % 7 == weekday]
        known = days[np.isfinite(spread[days]) & (around[days] > 0)]
        if (
            len(days) >= 3
            and missing[days].all()
            and len(known) == 0
            and missing[recent].mean() < tuning.MOSTLY_MISSING
        ):
            weekdays[weekday] = 0
        elif len(known) >= 2:
            ratios = spread[known] / around[known]
            typical = (np.median(ratios) + np.median(ratios[-3:])) / 2
            trust = around[known].sum() / (around[known].sum() + tuning.TELLING_COUNT)
            weekdays[weekday] = max(1 + trust * (typical - 1), tuning.LEAST_WEEKDAY)
    return weekdays / weekdays[weekdays > 0].mean()


def _joined(firsts: Array, lasts: Array, rates: Array, scatter: float) -> Array:
    """Where each longer span starts. What an erratic source omits one day it adds the next, so sums are steadier."""
    shortest = min(int(scatter / tuning.STEADY), 7, len(rates) // tuning.FEWEST_SPANS)
    around = np.median(sliding_window_view(np.pad(rates, 3, mode="edge"), 7), axis=1)
    dips = (rates < tuning.INCOMPLETE * around) & (around > tuning.TELLING_COUNT)
    starts, end = [], lasts[-1]
    for span in range(len(firsts) - 1, 0, -1):
        if firsts[span] > lasts[span - 1] + 1 or (end + 1 - firsts[span] >= shortest and not dips[span - 1]):
            starts.append(span)
            end = lasts[span - 1]
    return np.array([0, *starts[::-1]])


def _outliers(rates: Array, totals: Array, lengths: Array) -> tuple[Array, Array]:
    """Reports far above those on both sides, and last reports far below those before."""
    reach = 3 if np.median(lengths[-10:]) < 3 else 1
    windows = sliding_window_view(np.pad(rates, reach, mode="reflect" if len(rates) > reach else "edge"), 2 * reach + 1)
    around = np.maximum(np.median(windows[:, :reach], axis=1), np.median(windows[:, reach + 1 :], axis=1))
    backlog = (
        (rates > tuning.BACKLOG * around)
        & (totals > tuning.TELLING_COUNT)
        & (around * lengths >= tuning.LEAST_AROUND_BACKLOG)
    )
    incomplete = np.zeros(len(rates), bool)
    if len(rates) > 5 * reach:
        earlier, before = np.median(rates[-3 * reach : -2 * reach]), np.median(rates[-2 * reach : -reach])
        expected = before * min(before / max(earlier, 1e-9), 1)
        low = (rates[-reach:] < tuning.INCOMPLETE * expected) & (expected * lengths[-reach:] > tuning.TELLING_COUNT)
        incomplete[-reach:] = np.logical_and.accumulate(low[::-1])[::-1]
    return backlog, incomplete


def _scatter(rates: Array, totals: Array, lasts: Array) -> float:
    """From how far each recent report lies from the line between its neighbours."""
    recent = (lasts > lasts[-1] - 2 * tuning.RHYTHM_DAYS) & (totals > 0)
    bends = np.diff(np.log(rates[recent]), 2)
    if len(bends) < 3:
        return tuning.UNKNOWN_SCATTER
    # 68% of a normal lie within one deviation, and a second difference has six times one value's variance.
    variance = (np.quantile(np.abs(bends), 0.68) ** 2) / 6 - np.median(1 / totals[recent])
    return float(np.sqrt(max(variance, 0)))
