"""The values that make up one reading, each with its day and the part of the whole that it belongs to."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Array

_DENSE = 4  # possible keys a row; with fewer, marking them is quicker than sorting


class Observations(NamedTuple):
    series: Array  # a number for each district, age group or other part
    days: Array
    values: Array
    rows: Array  # their numbers in the file
    places: Array  # and their places in the table's columns

    def only(self, kept: Array) -> "Observations":
        return Observations(*(part[kept] for part in self))

    def in_order(self) -> "Observations":
        """By series and then by day. Rows with the same date stay in the file's order."""
        keys = self.series * np.int64(self.days.max(initial=0) + 1) + self.days
        return self if (keys[1:] >= keys[:-1]).all() else self.only(np.argsort(keys, kind="stable"))

    def known(self) -> "Observations":
        known = np.isfinite(self.values)
        return self if known.all() else self.only(known)

    @property
    def starts(self) -> Array:
        """Once they are in order, the first of each series."""
        return np.diff(self.series, prepend=-1) != 0

    @property
    def ends(self) -> Array:
        return np.diff(self.series, append=-1) != 0

    @property
    def repeated(self) -> Array:
        """Once they are in order, those that the next one repeats in series and day."""
        return ~self.ends & (np.diff(self.days, append=0) == 0)


def numbered(labels: list[Array]) -> Array:
    """A number from 0 for each row, the same where all its labels are."""
    numbers = np.zeros(len(labels[0]), np.int64)
    for codes in labels:
        own = codes - codes.min(initial=0)
        keys = numbers * (int(own.max(initial=0)) + 1) + own
        if keys.max(initial=0) < _DENSE * len(keys):
            used = np.zeros(keys.max() + 1, bool)
            used[keys] = True
            numbers = (used.cumsum(dtype=np.int32) - 1)[keys].astype(np.int64)
        else:
            numbers = np.unique(keys, return_inverse=True)[1]
    return numbers
