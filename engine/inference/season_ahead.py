"""How high, when, and how many in all: what whole futures say that weekly ranges cannot."""

import math
from typing import NamedTuple

import numpy as np

from engine.arrays import Array
from engine.inference.forecast import HUB_LEVELS, quantiles

_WAVE_WEEKS = 26  # the present wave began at the lowest point of so many last weeks
_FEWEST_EARLIER_WEEKS = 8  # that can hold an earlier wave


class SeasonAhead(NamedTuple):
    highest_week_quantiles: Array  # at HUB_LEVELS
    total_quantiles: Array
    highest_week_chance: Array  # that each week is the highest


def season_ahead(weeks: Array) -> SeasonAhead:
    """`weeks` has a row a week and a column a future. Weeks that tie for the highest share the chance."""
    highest = weeks.max(axis=0)
    ties = weeks == highest
    chances = (ties / ties.sum(axis=0)).mean(axis=1)
    return SeasonAhead(quantiles(highest, HUB_LEVELS), quantiles(weeks.sum(axis=0), HUB_LEVELS), chances)


def earlier_record(weekly: Array) -> float:
    """The highest of these past weeks before the present wave began, or NaN if too few came before it."""
    known = weekly[np.isfinite(weekly)]
    if len(known) <= _FEWEST_EARLIER_WEEKS:
        return math.nan
    # Three weeks are averaged, so that one holiday's dip is not taken for the start of a wave.
    smoothed = np.convolve(np.pad(known, 1, mode="edge"), np.ones(3), "valid")
    recent = smoothed[-_WAVE_WEEKS:]
    began = len(known) - len(recent) + int(recent.argmin())
    return float(known[: began + 1].max()) if began >= _FEWEST_EARLIER_WEEKS else math.nan
