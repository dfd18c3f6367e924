"""A rate as the counts that it might have come from, so that every method can forecast it.

Nobody says how many visits or tests lie behind a rate, but its noise does: the scale is that at which its quiet
weeks scatter as counts would. The rate's odds are scaled, and not the rate, so that no forecast can pass 100%.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Array

_HIGHEST_SHARE = 0.999  # everyone has no odds
_RECENT = 260  # periods, over which the noise is measured
_FEWEST_BENDS = 6  # that tell the noise
# The count that a high week stands for: at least, at most, and where there is too little to tell.
_FEWEST_AT_THE_TOP = 200
_MOST_AT_THE_TOP = 5000
_USUAL_AT_THE_TOP = 1000


class Scale(NamedTuple):
    """Between a series and its counts. For a series that is already counts, it changes nothing."""

    whole: float = 0.0  # the rate that stands for everyone, such as 100 for a percentage
    per_odds: float = 0.0  # counts in a period, at odds of 1
    period: int = 7  # days

    def to_counts(self, values: Array) -> Array:
        """Of one period each. A negative rate stays negative, and is repaired as a count would be."""
        if not self.whole:
            return values
        shares = np.minimum(values / self.whole, _HIGHEST_SHARE)
        return self.per_odds * shares / (1 - np.maximum(shares, 0))

    def from_counts(self, counts: Array, days: Array | float = 7) -> Array:
        """From totals over so many `days`, to the mean rate over them."""
        if not self.whole:
            return counts
        odds = counts * self.period / days / self.per_odds
        return self.whole * odds / (1 + np.abs(odds))

    def as_published(self, counts: Array, days: Array | float = 7) -> Array:
        """The same, with counts made whole."""
        return self.from_counts(counts, days) if self.whole else np.round(counts)


def scale_of(rates: Array, whole: float, period: int) -> Scale:
    """`rates` has an entry for each period of 1 or 7 days, NaN where it is missing."""
    odds = Scale(whole, 1.0).to_counts(rates[np.isfinite(rates)][-_RECENT:]).clip(0)
    if not odds.any():
        return Scale(whole, _USUAL_AT_THE_TOP * whole, period)
    top = max(np.quantile(odds, 0.98), odds[-8:].max()) or odds.max()
    around = odds[:-2] + odds[1:-1] + odds[2:]
    if np.count_nonzero(around) < _FEWEST_BENDS:
        return Scale(whole, _USUAL_AT_THE_TOP / top, period)
    quiet = (around > 0) & (around <= np.median(around[around > 0]))
    # The square root of a count has the variance 1/4, and a second difference has six times one value's.
    noise = np.mean(np.diff(np.sqrt(odds), 2)[quiet] ** 2) / top
    at_the_top = np.clip(1.5 / max(noise, 1e-12), _FEWEST_AT_THE_TOP, _MOST_AT_THE_TOP)
    return Scale(whole, float(at_the_top / top), period)
