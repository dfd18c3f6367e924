"""Two simpler forecasts of the first weeks, toward whose quantiles the networks' futures are pulled.

The particle filter makes the most of daily counts, and the seasonal trend of earlier years. Their settings are fixed
here, so that a forecast rests on the counts and the population, and on no guess about the disease.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Array
from engine.inference.blending import with_earlier_waves
from engine.inference.fit import Filtering, Setting, fit
from engine.inference.forecast import HUB_LEVELS, Posterior, quantiles
from engine.inference.pooled.network import Shares
from engine.inference.reports import Reports
from engine.inference.seasonal import forecast_trend
from engine.seird import Rates

WEEKS = 4  # that are pulled in full
KINDS = ("daily", "weekly", "weekly with seasons")
_PULL_KEPT = 0.75  # from one week to the next, after those
_RATES = Rates(incubation=0.5, recovery=0.5, waning=1 / 182.5)  # those that the filter's priors were tuned with
_DAYS_FITTED = 84
_SETS = 32  # enough for a part of a forecast, and quick enough to follow a slider
_BLOCKS = 4
_FEW = 10  # a week. With so few, the two methods' whole numbers say little, and they count for half


class Opinions(NamedTuple):
    """Of ln(count + 1): a row a week, and a column for each of HUB_LEVELS."""

    filter: Array
    trend: Array


def kind_of(period: int, years: int) -> str:
    """`period` is the days that a count covers, and `years` the earlier ones that reach back to this time of year."""
    if period == 1:
        return "daily"
    return "weekly with seasons" if years else "weekly"


def second_opinions(reports: Reports, population: float, usual_share: float, seed: int, weeks: int = WEEKS) -> Opinions:
    """`usual_share` is that of the infections which counts of this kind usually hold.

    The first weeks are the same however many are asked for.
    """
    setting = with_earlier_waves(Setting(_RATES, population, usual_share, _DAYS_FITTED), reports)
    filtering = Filtering(reports, setting, seed)
    ahead = Posterior(filtering, [fit(filtering, "lmrj", _SETS)], _BLOCKS).ahead(np.ones(7 * weeks))
    trend = forecast_trend(reports.weekly, weeks).quantiles(HUB_LEVELS)
    return Opinions(np.log1p(quantiles(ahead.weekly, HUB_LEVELS).T), np.maximum(trend, 0))


def shares_at(shares: Shares, level: float) -> Shares:
    """Less at a low `level`, which is ln(count + 1)."""
    count = float(np.expm1(level))
    return Shares(*(share * count / (count + _FEW) for share in shares))


def pull(own: Array, opinions: Opinions, shares: Shares) -> Array:
    """How far each of the networks' `own` quantiles moves. All have the shape of an opinion."""
    return shares.filter * (opinions.filter - own) + shares.trend * (opinions.trend - own)


def pulled(logs: Array, moves: Array) -> Array:
    """Each future moves as the quantile at its rank does. `logs` has a row a week, and a column a future."""
    moves = moves[:WEEKS]
    ranks = (logs[:WEEKS].argsort(axis=1).argsort(axis=1) + 0.5) / logs.shape[1]
    first = np.array([np.interp(rank, HUB_LEVELS, move) for rank, move in zip(ranks, moves, strict=True)])
    later = first[-1] * _PULL_KEPT ** np.arange(1, len(logs) - WEEKS + 1)[:, None]
    return logs + np.vstack([first, later])
