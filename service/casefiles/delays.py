"""Files that are counted by the day of onset, whose last days are low because their cases are still coming in.

A list of cases that also has the day of each report shows how incomplete those days are. Any other gets a warning.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array
from engine.inference.nowcast import LONGEST_DELAY, Delay, estimate_delay, fill_in
from service.casefiles import words
from service.casefiles.dates import read_dates
from service.casefiles.strays import strays
from service.casefiles.table import Column, Table
from service.casefiles.timing import Timing
from service.errors import InputError, quoted

_COMPLETE = 0.99  # a period with this share of its cases in needs no filling in
_DECIMALS = 3  # of a share; a link carries them, and they are not known better
_LEAST_SHARE = 10.0**-_DECIMALS  # so that none is rounded to 0
_MOSTLY = 0.8  # of the rows with both dates: so many have their report on or after the onset
_FEWEST_REPORT_DAYS = 3  # a column with fewer dates tells when the file was made
_OWN_DELAY_CASES = 100  # a place with fewer takes the delay of all the file's rows
_BUSY_WEEK = 20  # reports; so many a week do not pause for days and then go on with one or two
_LONGEST_PAUSE = 4  # days from one report to the next, over a long weekend
_FEW_ROWS = 2  # so many may be mistyped
_LATEST_ONSET = 7  # days after the last report; a later onset is mistyped, and the last days then mean nothing
_RECENT_DAYS = 14  # of reports, whose missing onsets matter to a forecast
_MANY_UNDATED = 0.1  # of those reports
_WEIGHING_DRAWS = 64  # enough to weigh the days of a week against each other


@dataclass(frozen=True)
class Arrival:
    """How complete the last periods of a series are."""

    shares: Sequence[float] = ()  # of each period's cases that are in, the latest period first
    doubt: float = 0.0  # the standard deviation of an error that the shares have in common, in log odds
    warnings: Sequence[str] = ()
    remarks: Sequence[str] = ()


@dataclass(frozen=True)
class Span:
    """The periods of a series."""

    last_day: int  # the day number on which the last one ends
    step: int  # days
    length: int


def warning_of_late_cases(timing: Timing) -> Arrival:
    """For a file that does not show its delay."""
    if timing.column is None or not _event(timing.column):
        return Arrival()
    warning = (
        f"The counts are by {quoted(timing.column.name, 60)}, so the last days are probably incomplete, and a "
        "forecast from them too low. Set the cut-off before those days, or give one row a case with its report date."
    )
    return Arrival(warnings=[warning])


def _event(column: Column) -> str:
    """What the column dates, if its name says that this comes before the report."""
    if words.ONSET.search(column.meaning):
        return "onset"
    return "the specimen" if words.SPECIMEN.search(column.meaning) else ""


def _until_complete(shares: Array) -> Array:
    """The shares, the latest first, without those at the end that need no filling in."""
    last_incomplete = np.flatnonzero(shares < _COMPLETE).max(initial=-1)
    return shares[: last_incomplete + 1]


class CaseList:
    """The two dates of each case, in a file with one row a case."""

    def __init__(self, table: Table, timing: Timing, date_order: str) -> None:
        self.table = table
        self.timing = timing
        self.onsets = timing.days
        self.date_order = date_order or timing.order

    @cached_property
    def reports(self) -> Array | None:
        """Each row's day of report, from the column that is best named for it and does follow the counted one."""
        counted = self.timing.column
        by_week = bool(self.timing.week_dated or self.timing.week_system)
        if counted is None or not self.timing.dated or by_week:
            return None
        event = _event(counted)
        if not event and words.REPORTED.search(counted.meaning):
            return None
        # Without a date of report, that of the test is the nearest thing to it.
        names = [words.REPORTED, words.CONFIRMED, words.SPECIMEN] if event else [words.REPORTED]
        dated = [column for column in self.table.columns if column.kind == "date" and column is not counted]
        named = [column for name in names for column in dated if name.search(column.meaning)]
        candidates = (self._days(column) for column in named if not words.OUTCOME.search(column.meaning))
        return next((days for days in candidates if self._follow_the_onsets(days)), None)

    def _days(self, column: Column) -> Array:
        """Dates that cannot be read tell nothing, and do not stop the file from being counted."""
        try:
            dates = read_dates(column.texts, column.name, self.date_order)
        except InputError:
            return np.zeros(len(column.codes), int)
        return np.zeros(len(column.codes), int) if dates.week_system else dates.days[column.codes]

    def _follow_the_onsets(self, days: Array) -> bool:
        both = (days > 0) & (self.onsets > 0)
        if len(np.unique(days[both])) < _FEWEST_REPORT_DAYS:
            return False
        return bool(np.mean(days[both] >= self.onsets[both]) >= _MOSTLY)

    @cached_property
    def today(self) -> int:
        """The day of the file's last report. A mistyped later one would make the last days look complete."""
        assert self.reports is not None
        days = np.sort(self.reports[self.reports > 0])
        days = days[~strays(days)]
        for last in range(max(len(days) - 1 - _FEW_ROWS, 0), len(days) - 1):
            was_busy = (days[: last + 1] > days[last] - 7).sum() >= _BUSY_WEEK
            if was_busy and days[last + 1] - days[last] > _LONGEST_PAUSE:
                return int(days[last])
        return int(days[-1])

    @cached_property
    def _delay_of_all(self) -> Delay | None:
        return self._estimate(np.ones(len(self.onsets), bool))

    def _estimate(self, rows: Array) -> Delay | None:
        assert self.reports is not None
        both = rows & (self.onsets > 0) & (self.reports > 0)
        return estimate_delay(self.onsets[both], self.reports[both], self.today)

    def arrival(self, rows: Array, span: Span) -> Arrival:
        """`rows` marks the cases of one series, with or without an onset."""
        if self.reports is None:
            return warning_of_late_cases(self.timing)
        own_delay = self._estimate(rows) if rows.sum() >= _OWN_DELAY_CASES else None
        delay = own_delay or self._delay_of_all
        ends_in_the_future = span.last_day - span.step >= self.today + _LATEST_ONSET
        if delay is None or ends_in_the_future:
            return warning_of_late_cases(self.timing)
        shares = self._shares(rows, span, delay)
        if not shares:
            return Arrival()
        remark = self._about_the_delay(delay, len(shares), span)
        return Arrival(shares, round(delay.doubt, 2), self._about_missing_onsets(rows), [remark])

    def _shares(self, rows: Array, span: Span, delay: Delay) -> list[float]:
        days = span.last_day - np.arange(span.step * span.length)
        # A day after the last report is at most as complete as the day of that report.
        shares = delay.arrived[np.clip(self.today - days, 0, LONGEST_DELAY)]
        if span.step == 7:
            shares = self._of_weeks(rows, days, shares, delay.doubt)
        return np.maximum(_until_complete(shares), _LEAST_SHARE).round(_DECIMALS).tolist()

    def _of_weeks(self, rows: Array, days: Array, shares: Array, doubt: float) -> Array:
        """Each day weighs as many cases as it will have. All arrays run from the latest day back.

        Days of the last week that lie after the file's end weigh nothing, since `Reading.complete` allows for them.
        """
        inside = (self.onsets >= days[-1]) & (self.onsets <= days[0])
        counts = np.bincount(days[0] - self.onsets[rows & inside], minlength=len(days))
        covered = days <= self.onsets[inside].max()
        oldest_first = np.where(covered, counts, np.nan)[::-1]
        filled = fill_in(oldest_first, _until_complete(shares), doubt, _WEIGHING_DRAWS, seed=0)
        # One more case a day gives equal weights to the days of a week with none.
        weights = np.where(covered, filled.mean(axis=0)[::-1] + 1, 0).reshape(-1, 7)
        return (weights * shares.reshape(-1, 7)).sum(axis=1) / np.maximum(weights.sum(axis=1), 1)

    def _about_the_delay(self, delay: Delay, periods: int, span: Span) -> str:
        assert self.timing.column
        event = _event(self.timing.column) or quoted(self.timing.column.name, 60)
        soon = {0: "on the day", 1: "within a day"}.get(delay.median, f"within {delay.median} days")
        period = "week" if span.step == 7 else "day"
        last = period if periods == 1 else f"{periods} {period}s"
        return f"Half of the cases are reported {soon} of {event}, so a forecast fills in the last {last}."

    def _about_missing_onsets(self, rows: Array) -> list[str]:
        assert self.reports is not None and self.timing.column
        recent = rows & (self.reports > self.today - _RECENT_DAYS)
        undated = int((self.onsets[recent] <= 0).sum())
        if undated <= max(_MANY_UNDATED * recent.sum(), _FEW_ROWS):
            return []
        return [
            f"{undated:,} of the {recent.sum():,} cases reported in the last {_RECENT_DAYS} days have no date "
            f"in {quoted(self.timing.column.name, 60)}, so the counts and a forecast leave such cases out. "
            "To include them, count by the date of report."
        ]
