"""What a column's numbers say about it, whatever its name."""

from functools import cached_property

import numpy as np

from engine.arrays import Array
from service.casefiles.notation import Notation
from service.casefiles.numbers import DASHES, is_missing
from service.casefiles.table import Column

# These are enough to tell, and quick in the largest file.
_LAST_DATES = 120
_MOST_ROWS = 30_000
_MOST_COLUMNS = 25
_FEWEST_DATES = 10
_LARGE = 20  # counts of this size are the same twice in a row less than one time in ten
_OFTEN = 0.4  # of the dates
_LONGEST_WINDOW = 31  # periods in a rolling sum


class Shapes:
    """Of the dated `rows` that the user has chosen."""

    def __init__(self, columns: list[Column], notation: Notation, days: Array, rows: Array) -> None:
        self.columns = columns[:_MOST_COLUMNS]
        self.notation = notation
        self.rows = rows
        self.days = days[rows]
        self._sources: dict[Column, Column | None] = {}

    @cached_property
    def totals(self) -> dict[Column, Array]:
        """Each column's, on each of the last dates."""
        dates = np.unique(self.days)[-_LAST_DATES:]
        recent = np.isin(self.days, dates)
        if len(dates) < _FEWEST_DATES or recent.sum() > _MOST_ROWS:
            return {}
        places = np.searchsorted(dates, self.days[recent])
        return {
            column: np.bincount(places, np.nan_to_num(self.notation.read(column, self.rows[recent])))
            for column in self.columns
        }

    def filled(self, column: Column) -> float:
        """The share of the rows in which it is not blank. A dash may be a zero."""
        uses = np.bincount(column.codes[self.rows])
        blank = [
            code
            for code, text in enumerate(column.texts[: len(uses)])
            if not text[:1].isdecimal() and text not in DASHES and is_missing(text)
        ]
        return float(1 - uses[blank].sum() / max(len(self.rows), 1))

    def stands_still(self, column: Column) -> bool:
        """Counts of any size differ from one period to the next. A maximum or a standing total does not."""
        if (totals := self.totals.get(column)) is None or np.median(totals) < _LARGE:
            return False
        changes = np.diff(totals)
        return bool((changes < 0).any() and np.mean(changes[totals[1:] > 0] == 0) >= _OFTEN)

    def summed_from(self, column: Column) -> Column | None:
        """The column of which this one is a rolling sum or mean."""
        if column not in self._sources:
            totals = self.totals.get(column, np.zeros(0))
            varies = len(set(totals)) >= _FEWEST_DATES
            found = (other for other, parts in self.totals.items() if varies and _rolls_up(parts, totals))
            self._sources[column] = next(found, None)
        return self._sources[column]


def _rolls_up(parts: Array, totals: Array) -> bool:
    sums = np.append(0, parts.cumsum())
    for width in range(2, min(_LONGEST_WINDOW, len(totals) - _FEWEST_DATES + 1) + 1):
        rolling = sums[width:] - sums[:-width]
        own = totals[width - 1 :]
        fits = any(np.mean(np.abs(rolling / scale - own) <= 0.5) >= 0.9 for scale in (1, width))
        if fits and np.mean(np.abs(parts[width - 1 :] - own) > 1) > 0.5 and np.ptp(own) > _FEWEST_DATES:
            return True
    return False
