"""The values that make up one reading, each with its day and the part of the whole that it belongs to."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Array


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
        return self.only(np.lexsort((self.days, self.series)))

    def known(self) -> "Observations":
        return self.only(np.isfinite(self.values))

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
        numbers = np.unique(numbers * (int(own.max(initial=0)) + 1) + own, return_inverse=True)[1]
    return numbers
