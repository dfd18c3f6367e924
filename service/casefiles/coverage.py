"""Whether each of the parts that are added up reports all along. One that stops makes the whole seem to fall."""

from datetime import date
from typing import NamedTuple

import numpy as np

from engine.arrays import Array
from service.casefiles.account import Account
from service.casefiles.observations import Observations
from service.errors import quoted

_USUAL_ROWS = 5  # on one side of a gap, which give the part's usual count
_NO_CHANCE = 15  # expected cases; a part that only has a row when it has a case would not go without so many
_NO_CHANCE_A_DATE = 3  # and neither would it go on for long below this many, if its outbreak were ending
_MATTERS = 0.03  # of the whole
_LARGE_NEWCOMER = 0.1  # of the whole; small parts join a file when they get their first cases
_RECENT = 8  # dates, on which a forecast leans
_MANY_DATES = 3


class Gaps(NamedTuple):
    """Each is a run of dates on which a part has no count. The dates are numbered from 0."""

    first: Array
    after: Array  # the first date past it
    usual: Array  # the part's count on a date
    places: Array  # of a row of the part, in the table's columns

    def only(self, kept: Array) -> "Gaps":
        return Gaps(*(part[kept] for part in self))


def check_parts(account: Account, new: Observations, running: bool) -> None:
    """`new` are each part's new counts. A running total makes up for a gap, unless that lasts to the end."""
    new = new.known().in_order()
    dates = np.unique(new.days)
    steps = np.searchsorted(dates, new.days)
    counts_held = np.count_nonzero(~new.repeated)
    if counts_held in (len(dates), len(dates) * np.count_nonzero(new.starts)):
        return  # there is one part at a time, or all are always there
    gaps = _gaps(new, steps, running, inner=not running and account.profile.choices.absent != "carried")
    if not running and not account.profile.has_zeros:
        gaps = gaps.only(gaps.usual >= _NO_CHANCE_A_DATE)
    gaps = gaps.only(gaps.usual * (gaps.after - gaps.first) >= _NO_CHANCE)

    edges = np.bincount(gaps.first, gaps.usual, len(dates) + 1) - np.bincount(gaps.after, gaps.usual, len(dates) + 1)
    lacking = edges.cumsum()[:-1]
    short = np.flatnonzero(lacking > np.maximum(_MATTERS * (np.bincount(steps, new.values) + lacking), 0.01))
    if not len(short):
        return
    gaps = gaps.only((gaps.first <= short[-1]) & (gaps.after > short[-1]))
    sentence = _about(account, gaps, dates, len(short))
    if len(short) >= _MANY_DATES or short[-1] >= len(dates) - _RECENT:
        account.findings.warn(f"{sentence} Leave it out, or use only dates that all parts have.")
    else:
        account.findings.remark(sentence)


def _gaps(new: Observations, steps: Array, running: bool, inner: bool) -> Gaps:
    length = steps.max() + 1
    firsts = np.flatnonzero(new.starts)
    lasts = np.flatnonzero(new.ends)
    # The first of a running total holds all that came before it.
    sums = np.append(0, np.where(running & new.starts, 0, np.maximum(new.values, 0)).cumsum())

    def usual(rows: Array, side: int) -> Array:
        """The mean for a date, over each row and the few of its part that come before it (−1) or after it (1)."""
        part = np.searchsorted(lasts, rows)
        others = np.clip(rows + side * (_USUAL_ROWS - 1), firsts[part], lasts[part])
        first, last = np.sort([rows, others], axis=0)
        return (sums[last + 1] - sums[first]) / (steps[last] - steps[first] + 1)

    stops = Gaps(steps[lasts] + 1, np.full(len(lasts), length), usual(lasts, -1), new.places[lasts])
    starts = Gaps(np.zeros_like(firsts), steps[firsts], usual(firsts, 1), new.places[firsts])

    # A part that is renamed, split or merged stops just as others start.
    stopping = np.bincount(stops.first, stops.usual, length + 1)
    starting = np.bincount(starts.after, starts.usual, length + 1)
    found = [stops.only(2 * starting[stops.first] < stopping[stops.first])]
    if not running:
        is_large = starts.usual >= _LARGE_NEWCOMER * np.bincount(steps, new.values)[starts.after]
        found.append(starts.only(is_large & (2 * stopping[starts.after] < starting[starts.after])))
    if inner:
        rows = np.flatnonzero((np.diff(steps) > 1) & ~new.ends[:-1])
        smaller = np.minimum(usual(rows, -1), usual(rows + 1, 1))
        found.append(Gaps(steps[rows] + 1, steps[rows + 1], smaller, new.places[rows]))
    return Gaps(*map(np.concatenate, zip(*found, strict=True)))


def _about(account: Account, gaps: Gaps, dates: Array, short: int) -> str:
    largest = gaps.usual.argmax()
    names = [column.text(gaps.places[largest]) for column in account.labels if len(column.present(account.rows)) > 1]
    when = ""
    if account.profile.timing.dated:
        missed = dates[gaps.first[largest] : gaps.after[largest]]
        when = f" from {date.fromordinal(missed[0])} to {date.fromordinal(missed[-1])}"
    return (
        f"{quoted(', '.join(names[:2]), 60)} has no count{when}, while the other parts have. "
        f"The sum is too low on {short:,} of the dates."
    )
