"""Each row's day: which column gives it, how that is read, and which days the row covers."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import permutations
from typing import NamedTuple

import numpy as np

from engine.arrays import Array
from service.casefiles import time_columns, weeks, words
from service.casefiles.choices import Choices
from service.casefiles.dates import as_range, day_of_month, hold_ranges, read_dates
from service.casefiles.findings import Findings
from service.casefiles.table import Column, Table
from service.casefiles.weeks import UNREAD
from service.errors import InputError, quoted

_MONDAY = 0
_SUNDAY = 6
_NEARLY_ALL = 0.99  # of the rows; the others may be mistyped
_MOST_DATE_COLUMNS = 6  # every pair of them is tried as a first and a last day
_ORDERS_IN_WORDS = {"dmy": "the day", "mdy": "the month", "ymd": "the year"}
_SYSTEMS_IN_WORDS = {"iso": "Monday to Sunday", "mmwr": "Sunday to Saturday"}


class Spans(NamedTuple):
    """The first and last day that each row covers."""

    first: Array
    last: Array

    @property
    def lengths(self) -> Array:
        """In days, and 0 where an end is unknown."""
        return np.where((self.first > 0) & (self.last > 0), self.last - self.first + 1, 0)


@dataclass(frozen=True, eq=False)
class Timing:
    days: Array  # each row's: a calendar day number if `dated`, and otherwise counted from 1
    column: Column | None = None
    dated: bool = False
    order: str = ""  # of day, month and year, where that matters
    week_system: str = ""  # where weeks are numbered
    is_certain: bool = True  # of that order or system
    week_dated: str = ""  # "start" or "end", where weeks are given by a date
    spans: Spans | None = None
    versions: Column | None = None  # the date on which each row was published
    candidates: list[Column] = field(default_factory=list)  # every column that could have been chosen

    def tells_time(self, column: Column) -> bool:
        if self.column is None:
            return False
        used = (self.column, *self.candidates)
        return column.kind == "date" or any(column is each or column in each.sources for each in used)


def are_weekly(days: Array) -> bool:
    """Most are whole weeks apart. A report may come up to three days late."""
    gaps = np.diff(np.unique(days))
    return bool(len(gaps) and np.mean(gaps % 7 == 0) > 0.75 and gaps.min() >= 4)


def read_timing(table: Table, choices: Choices, findings: Findings) -> Timing:
    candidates = time_columns.time_columns(table)
    is_given = bool(choices.date_column) and not table.wide
    possible = [_given_column(table, candidates, choices)] if is_given else candidates
    if not possible:
        time_columns.refuse_unread_times(table)
        return Timing(np.arange(1, len(table.rows) + 1))
    versions = next((each for each in table.columns if each.kind == "date" and each.is_named(words.VERSION)), None)
    whole = [column for column in possible if not column.sources] or possible
    if whole == [versions]:
        whole = [column for column in possible if column is not versions] or possible
        versions = None
    timings = [_timing(table, column, choices) for column in whole if column is not versions]
    timing = _finest(timings)
    assert timing.column
    is_the_only_one = timing.column.kind == "date" and all(each is timing or each.week_system for each in timings)
    if not (is_given or is_the_only_one or table.wide):
        findings.guess("date_column", timing.column.name, f"The time is taken from {quoted(timing.column.name)}.")
    timing = replace(timing, versions=versions, candidates=candidates)
    timing = replace(timing, spans=timing.spans or _spans_beside(timing, table, choices))
    _list_guesses(timing, findings)
    _ask_for_a_missing_year(timing, table, choices)
    return _at_week_ends(timing, table, choices, findings)


def _given_column(table: Table, candidates: list[Column], choices: Choices) -> Column:
    wanted = words.folded(choices.date_column)
    named = [column for column in candidates if column.meaning == wanted]
    named += [column for column in candidates if any(source.meaning == wanted for source in column.sources)]
    if named:
        return named[0]
    # Numbers up to 53 that the user points to, beside a year, are weeks unless they are called days.
    column = table.column("date_column", choices.date_column)
    year = next((other for other in table.columns if other is not column and time_columns.holds_years(other)), None)
    is_daily = choices.period == "daily" or column.is_named(words.DATE)
    if year is None or column.ordinals is None or is_daily or (column.ordinals.max() <= 12 and not choices.period):
        return column
    return time_columns.joined_weeks(year, column) or column


def _timing(table: Table, column: Column, choices: Choices) -> Timing:
    is_a_counter = column.kind == "number" or time_columns.holds_week_labels(column)
    if is_a_counter and column.ordinals is not None:
        return _counted_on(column, column.ordinals, choices)
    said_weekly = choices.period == "weekly" or bool(choices.week_system)
    bare_weeks = column.kind != "date" and (said_weekly or time_columns.holds_bare_weeks(column))
    # The word lets a column that the user points to hold a spreadsheet's serial numbers.
    name = column.name if column.kind == "date" else f"{column.name} date"
    dates = read_dates(column.texts, name, choices.date_order, choices.week_system, bare_weeks)
    if (dates.days == UNREAD).all():
        time_columns.refuse_months_and_years([column])
        raise time_columns.no_dates(table, column)
    timing = Timing(dates.days[column.codes], column, True, dates.order, dates.week_system, dates.is_certain)
    if not hold_ranges(column.texts):
        return timing
    firsts = [ends.first if (ends := as_range(text)) else text for text in column.texts]
    first_days = read_dates(firsts, name, dates.order or "dmy").days
    return replace(timing, spans=Spans(first_days[column.codes], timing.days))


def _counted_on(column: Column, numbers: Array, choices: Choices) -> Timing:
    turns = time_columns.passes_week_52(column)
    is_weekly = turns or choices.period == "weekly" or column.is_named(words.WEEK)
    is_weekly = is_weekly or time_columns.holds_week_labels(column)
    if not is_weekly:
        time_columns.refuse_months_and_years([column])
    if turns:
        ascending = np.mean(time_columns.steps_of(column) > 0) > 0.5
        first = numbers[numbers > 0][0 if ascending else -1]
        in_the_next_year = (numbers > 0) & (numbers < first)
        numbers = np.where(in_the_next_year, numbers + numbers.max(), numbers)
    step = 7 if is_weekly else 1
    return Timing(np.where(numbers < 0, UNREAD, 1 + step * numbers), column)


def _finest(timings: list[Timing]) -> Timing:
    """A week's label, or a period's other end, adds nothing to a date. A second date of its own is a real choice."""
    varying = [timing for timing in timings if np.ptp(timing.days) > 0] or timings
    if len(varying) == 1:
        return varying[0]
    sizes = {timing: len(np.unique(timing.days)) for timing in varying}
    first, *others = varying
    for other in others:
        both = (first.days > 0) & (other.days > 0)
        pairs = len(np.unique(first.days[both] * 10**6 + other.days[both]))
        are_ends = any(
            _are_ends(start, end) and (are_weekly(end.days) or _fit_the_calendar(Spans(start.days, end.days)))
            for start, end in permutations([first, other])
        )
        if pairs > max(sizes[first], sizes[other]) and not are_ends:
            names = [timing.column.name for timing in timings if timing.column]
            raise InputError("date_column", "The file has several columns of dates. Choose one.", options=names)

    def fineness(timing: Timing) -> tuple[int, bool, bool]:
        return sizes[timing], not timing.week_system, bool(timing.column and timing.column.is_named(words.END))

    return max(varying, key=fineness)


def _fit_the_calendar(spans: Spans) -> bool:
    """Whether each is a week, or runs from the first of a month, as months and years so far do."""
    lengths = spans.lengths
    known = lengths != 0
    fitting = (lengths == 7) | ((lengths > 0) & (day_of_month(spans.first) == 1))
    return bool(known.any() and fitting[known].mean() >= _NEARLY_ALL)


def _spans_beside(timing: Timing, table: Table, choices: Choices) -> Spans | None:
    """From another column that holds each period's other end, as the names or the calendar show."""
    if not timing.dated or timing.week_system:
        return None
    others = [each for each in table.columns if each.kind == "date" and each not in (timing.column, timing.versions)]
    for column in others[:_MOST_DATE_COLUMNS]:
        with suppress(InputError):
            other = _timing(table, column, choices.model_copy(update={"date_order": timing.order}))
            for start, end in permutations([timing, other]):
                if not other.week_system and _are_ends(start, end):
                    return Spans(start.days, end.days)
    return None


def _are_ends(start: Timing, end: Timing) -> bool:
    assert start.column and end.column
    spans = Spans(start.days, end.days)
    # Many periods may start on one day, as running totals do. Many that end on one day only name their season.
    if 2 * len(end.column.texts) < len(start.column.texts) or np.mean(spans.lengths >= 0) < _NEARLY_ALL:
        return False
    if start.column.is_named(words.START) and end.column.is_named(words.END):
        return True
    # A week that ends on a Saturday may be published on the Friday after.
    is_named_otherwise = start.column.is_named(words.END) or end.column.is_named(words.PUBLISHED, words.REPORTED)
    return not is_named_otherwise and _fit_the_calendar(spans)


def _list_guesses(timing: Timing, findings: Findings) -> None:
    if timing.order and not timing.is_certain:
        findings.guess("date_order", timing.order, f"In each date, {_ORDERS_IN_WORDS[timing.order]} comes first.")
    if timing.week_system and not timing.is_certain:
        findings.guess("week_system", timing.week_system, f"Weeks run from {_SYSTEMS_IN_WORDS[timing.week_system]}.")


def _ask_for_a_missing_year(timing: Timing, table: Table, choices: Choices) -> None:
    """Labels such as Week 7 belong to the calendar, but countries start the year's weeks on different days."""
    assert timing.column
    is_settled = timing.dated or choices.first_date or choices.period == "weekly"
    if is_settled or not time_columns.holds_week_labels(timing.column):
        return
    number = int(timing.days[timing.days > 0].min()) // 7
    in_the_titles = sorted({int(year) for year in re.findall(r"\b(?:19|20)\d\d\b", " ".join(table.above))})
    firsts: list[weeks.Week | None] = [
        weeks.Week(year, number) for year in in_the_titles or [date.today().year - 1, date.today().year]
    ]
    days = np.sort(np.concatenate([weeks.last_days(firsts, system) for system in weeks.LAST_WEEKDAY]))
    message = f"The weeks in {quoted(timing.column.name)} have no year. Give the date on which week {number} ends."
    raise InputError("first_date", message, options=[date.fromordinal(day).isoformat() for day in days[days > 0]])


def _at_week_ends(timing: Timing, table: Table, choices: Choices, findings: Findings) -> Timing:
    """A week that is dated by its first day moves to its last."""
    telling = timing.days > 0
    if timing.spans and (timing.spans.lengths == 7).any():
        telling &= timing.spans.lengths <= 7
    if not timing.dated or timing.week_system or choices.period == "daily" or not are_weekly(timing.days[telling]):
        return timing
    dated = choices.week_dated or _end_shown(timing, table, choices)
    if not dated:
        dated = _likely_end(timing, choices)
        which = "first" if dated == "start" else "last"
        findings.guess("week_dated", dated, f"Each date is the {which} day of its week.")
    shift = 6 if dated == "start" else 0
    return replace(timing, days=np.where(timing.days > 0, timing.days + shift, timing.days), week_dated=dated)


def _weekday(timing: Timing) -> int:
    return int(np.median((timing.days[timing.days > 0] - 1) % 7))


def _end_shown(timing: Timing, table: Table, choices: Choices) -> str:
    assert timing.column
    if timing.spans:
        return "end" if timing.spans.last is timing.days else "start"
    if timing.column.is_named(words.END, words.START):
        return "end" if timing.column.is_named(words.END) else "start"
    # A Sunday ends an ISO week and begins one of the CDC's, which a column of week numbers tells apart.
    for column in timing.candidates if _weekday(timing) == _SUNDAY else []:
        with suppress(InputError):
            other = _timing(table, column, choices)
            if other.week_system and np.mean(other.days - timing.days >= 6) > 0.5:
                return "start"
    return ""


def _likely_end(timing: Timing, choices: Choices) -> str:
    assert timing.column
    if _weekday(timing) == _SUNDAY:
        starts = choices.week_system == "mmwr" or bool(re.search("mmwr|epi ?week", timing.column.meaning))
    else:
        is_a_day_of_report = timing.column.is_named(words.PUBLISHED) or choices.cumulative == "true"
        starts = _weekday(timing) == _MONDAY and not is_a_day_of_report
    return "start" if starts else "end"


def in_own_calendar(timing: Timing, counted: Array, findings: Findings) -> Timing:
    """Makes room for a week 53 that the system lacks, if one of the `counted` rows is in it."""
    if not timing.week_system or not (timing.days[counted] == UNREAD).any():
        return timing
    assert timing.column
    held = set(timing.column.present(counted))
    numbered = [weeks.parse(text, bare=True) for text in timing.column.texts]
    # A table may have an empty week 53 in every year.
    numbered = [
        None if week and week.number == 53 and text not in held else week
        for week, text in zip(numbered, timing.column.texts, strict=True)
    ]
    long_years = {week.year for week in numbered if week and week.number == 53}
    days = weeks.last_days_in_own_calendar(numbered, timing.week_system)[timing.column.codes]
    if not ((days > 0) & (timing.days == UNREAD)).any():
        return timing
    if any(year + 1 in long_years for year in long_years):
        findings.warn("Years in a row have a week 53, so it may be only a few days long, and earlier dates too early.")
    findings.remark("The file has a week 53 of its own, so earlier years' dates are counted back from the last year's.")
    return replace(timing, days=days)
