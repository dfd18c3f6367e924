"""What a column's numbers say about it, whatever its name."""

from functools import cached_property

import numpy as np

from engine.arrays import Array
from service.casefiles.numbers import read_numbers
from service.casefiles.table import Column
from service.errors import InputError

_LAST_DATES, _MOST_ROWS, _MOST_COLUMNS = 120, 30_000, 25  # enough to tell, and quick in the largest file
_FEWEST = 10


class Shapes:
    """Of each column's totals by date, over the last dates of the rows kept."""

    def __init__(self, columns: list[Column], days: Array, kept: Array) -> None:
        self.columns, self.days, self.kept = columns[:_MOST_COLUMNS], days, kept & (days > 0)

    @cached_property
    def totals(self) -> dict[Column, Array]:
        dates = np.unique(self.days[self.kept])[-_LAST_DATES:]
        rows = np.flatnonzero(self.kept & np.isin(self.days, dates))
        if len(dates) < _FEWEST or len(rows) > _MOST_ROWS:
            return {}
        found = {}
        for column in self.columns:
            codes, places = np.unique(column.codes[rows], return_inverse=True)
            try:
                values = read_numbers([column.texts[code] for code in codes], "", column.name)[places]
            except InputError:
                continue
            found[column] = np.bincount(
                np.searchsorted(dates, self.days[rows]), np.where(np.isfinite(values), values, 0)
            )
        return found

    def stands_still(self, column: Column) -> bool:
        """Counts of any size differ from one period to the next. A maximum or a standing total does not."""
        if (totals := self.totals.get(column)) is None or np.median(totals) < 20:
            return False
        changes = np.diff(totals)
        return bool((changes < 0).any() and np.mean(changes[totals[1:] > 0] == 0) >= 0.4)

    def summed_from(self, column: Column) -> Column | None:
        """The column of which this one is a rolling sum or mean."""
        if (totals := self.totals.get(column)) is None or len(set(totals)) < _FEWEST:
            return None
        for other, parts in self.totals.items():
            sums = np.append(0, parts.cumsum())
            for width in range(2, min(32, len(totals) - _FEWEST + 2)):
                rolling, own = sums[width:] - sums[:-width], totals[width - 1 :]
                for scale in (1, width):
                    fits = np.mean(np.abs(rolling / scale - own) <= 0.5) >= 0.9
                    if fits and np.mean(np.abs(parts[width - 1 :] - own) > 1) > 0.5 and np.ptp(own) > _FEWEST:
                        return other
        return None
