"""Quantiles over time in memory that does not grow with the number of paths.

Values are counted in bins that are even in their float32 bits, hence nearly logarithmic, between the extremes of a
small pilot run. Counts are integers, so the order in which threads add them does not matter.
"""

from dataclasses import dataclass

import numpy as np
from numba import njit

from engine.arrays import Array

_BINS = 1024
_WIDEST = 24 << 23  # in bits: 24 doublings


@dataclass(frozen=True)
class Tally:
    """The bins for one non-negative quantity, a row for each time."""

    lowest: Array
    span: Array

    @classmethod
    def around(cls, pilot: Array) -> "Tally":
        """From float32 values, a row for each time and a column for each path."""
        highest = pilot.max(axis=1).view(np.int32)
        lowest = np.maximum(np.abs(pilot.min(axis=1)).view(np.int32), highest - _WIDEST)
        return cls(lowest, highest - lowest)

    def new_counts(self) -> Array:
        return np.zeros((len(self.lowest), _BINS + 2), np.int32)

    def add(self, counts: Array, values: Array, paths: int) -> None:
        """Count the first `paths` columns of `values`."""
        _count(counts, values.view(np.int32), paths, self.lowest, self.span)

    def quantiles(self, counts: Array, levels: Array) -> Array:
        """A row for each level: `numpy.quantile` of the values counted, to within a bin."""
        totals = counts.cumsum().reshape(counts.shape)
        ranks = np.asarray(levels) * (totals[0, -1] - 1)
        below, part = np.floor(ranks), (ranks % 1)[:, None]
        return (1 - part) * self._ranked(counts, totals, below) + part * self._ranked(counts, totals, np.ceil(ranks))

    def _ranked(self, counts: Array, totals: Array, ranks: Array) -> Array:
        rows, paths = np.arange(len(counts)), counts[0].sum()
        # The totals run on from row to row, so one search serves all rows.
        bins = np.searchsorted(totals.ravel(), ranks.astype(int)[:, None] + rows * paths, "right") - rows * (_BINS + 2)
        within = 1 - (totals[rows, bins] - rows * paths - ranks[:, None] - 0.5) / counts[rows, bins]
        position = np.clip((bins - 1 + within) * (self.span + 1) / _BINS, 0, self.span)
        values = (self.lowest + position).astype(np.int32).view(np.float32).astype(float)
        return np.where((bins == 0) & (self.span == _WIDEST), 0, values)


@njit(cache=True, nogil=True, fastmath=True)
def _count(counts: Array, bits: Array, paths: int, lowest: Array, span: Array) -> None:
    bins = np.empty(paths, np.uint32)
    for row in range(len(counts)):
        values, tally, low = bits[row], counts[row], lowest[row]
        scale = np.float32(_BINS / (span[row] + 1))
        for path in range(paths):
            place = np.float32(np.int32(values[path] - low)) * scale + np.float32(1)
            bins[path] = np.int32(min(max(place, np.float32(0)), np.float32(_BINS + 1)))
        for path in range(paths):
            tally[bins[path]] += 1
