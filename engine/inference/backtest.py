"""How past forecasts would have fared, by the weighted interval score (Bracher et al. 2021) and by coverage."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine import progress
from engine.arrays import Array
from engine.inference import tuning
from engine.inference.blending import blend, with_earlier_waves
from engine.inference.fit import MODELS, Filtering, Setting, fit
from engine.inference.forecast import HUB_LEVELS, Posterior, quantiles
from engine.inference.reports import FEWEST_REPORTS, read_reports

SCORED = ("blend", *MODELS, "baseline", "seasonal", "pooled")
HORIZONS = 4


@dataclass(frozen=True)
class Backtest:
    cutoffs: Array  # days before the end of the data
    forecasts: Array  # by cut-off, SCORED, horizon and HUB_LEVELS
    observed: Array  # by cut-off and horizon; NaN where there is no whole week

    def mean(self, values: Array) -> Array:
        """Over the cut-offs that can be scored, by SCORED and horizon."""
        known = np.isfinite(self.observed)[:, None]
        with np.errstate(invalid="ignore"):
            return np.where(known, values, 0).sum(axis=0) / known.sum(axis=0)

    @property
    def scores(self) -> Array:
        return self.mean(interval_score(self.forecasts, self.observed[:, None]))

    def coverage(self, width: float) -> Array:
        low, high = (self.forecasts[..., np.abs(HUB_LEVELS - (1 + side * width) / 2).argmin()] for side in (-1, 1))
        return self.mean((low <= self.observed[:, None]) & (self.observed[:, None] <= high))


def interval_score(forecasts: Array, observed: Array) -> Array:
    misses = forecasts - observed[..., None]
    return (2 * ((misses > 0) - HUB_LEVELS) * misses).mean(axis=-1)


def weekly_totals(counts: Array, period: int, carried: Array) -> Array:
    """Of whole weeks that end with the data. A week with an unusual gap is NaN.

    A count that covers several periods is shared evenly among them.
    """
    per_week = 7 // period
    ends = np.flatnonzero(~carried)
    spans = np.diff(ends, prepend=-1)
    shared = np.append(np.repeat(counts[ends] / spans, spans), np.zeros(len(counts) - spans.sum()))
    weeks = shared[len(counts) % per_week :].reshape(-1, per_week)
    usually_missing = (np.isnan(weeks).mean(axis=0) > tuning.USUALLY_MISSING if len(weeks) else False) & (per_week > 1)
    return np.where(usually_missing & np.isnan(weeks), 0, weeks).sum(axis=1).round(0 if carried.any() else 9)


def no_change(totals: Array) -> Array:
    """The last week again, as unsure as the past's changes over as many weeks, either way."""
    known = totals[np.isfinite(totals)][-tuning.BASELINE_WEEKS :] if np.isfinite(totals).any() else np.zeros(1)
    changes = [
        known[ahead:] - known[:-ahead] if len(known) > ahead else np.ptp(known, keepdims=True)
        for ahead in range(1, HORIZONS + 1)
    ]
    return np.maximum([known[-1] + np.quantile(np.append(each, -each), HUB_LEVELS) for each in changes], 0)


def backtest(
    counts: Array,
    period: int,
    carried: Array,
    setting: Setting,
    seed: int,
    most: int,
    seasonal: bool = False,
    pooled: Callable[[int], Array | None] | None = None,
) -> Backtest | None:
    """From each of the last `most` weeks' ends. Each forecast is handed only the counts up to its cut-off.

    That method is scored only if `seasonal`, and the filters are then its own. So is the last of SCORED only with
    `pooled`, which gives its weekly futures from so many weeks back, or None if there is too little data.
    """
    totals = weekly_totals(counts, period, carried)
    weeks_back, cutoffs, forecasts, observed = (
        range(min(most, len(totals) - tuning.BACKTEST_FIRST_WEEKS), 0, -1),
        [],
        [],
        [],
    )
    for done, back in enumerate(weeks_back):
        known = slice(len(counts) - back * 7 // period)
        later = np.append(totals[len(totals) - back :], np.full(HORIZONS, np.nan))[:HORIZONS]
        reports = read_reports(counts[known], period, carried[known], seasonal)
        if len(reports.totals) < FEWEST_REPORTS or np.isnan(later).all():
            continue
        progress.report(done / len(weeks_back))
        with progress.reporting_to(lambda share: None):
            pooled_weeks = pooled(back) if pooled else None
            if pooled and pooled_weeks is None:
                continue
            filtering = Filtering(reports, with_earlier_waves(setting, reports) if seasonal else setting, seed)
            fits = [fit(filtering, model, tuning.BACKTEST_SETS) for model in MODELS]
            futures = [
                Posterior(filtering, some, tuning.BACKTEST_BLOCKS).ahead(np.ones(7 * HORIZONS))
                for some in (fits, *([each] for each in fits))
            ]
        made = [quantiles(each.weekly, HUB_LEVELS).T for each in futures]
        made.append(no_change(weekly_totals(counts[known], period, carried[known])))
        if seasonal:
            blended = blend(futures[0], reports, setting.population).apply(futures[0])
            made.append(quantiles(blended.weekly, HUB_LEVELS).T)
        if pooled_weeks is not None:
            made.append(quantiles(pooled_weeks, HUB_LEVELS).T)
        forecasts.append(made)
        cutoffs.append(7 * back)
        observed.append(later)
    if len(cutoffs) < tuning.BACKTEST_FEWEST:
        return None
    return Backtest(np.array(cutoffs), np.array(forecasts), np.array(observed))
