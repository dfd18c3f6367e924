"""Which columns tell the time, and each row's day."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from engine.arrays import Array
from service.casefiles import words
from service.casefiles.choices import Choices
from service.casefiles.dates import UNREAD, coarse_period, has_week_53, read_dates, refuse_coarse
from service.casefiles.table import Column, Table
from service.errors import InputError, quoted

_MONDAY, _SUNDAY = 0, 6


@dataclass(frozen=True)
class Timing:
    """Each row's day: a calendar day number if `dated`, and otherwise counted from 1."""

    days: Array
    column: Column | None = None
    parts: list[Column] = field(default_factory=list)  # every column that only tells the time
    dated: bool = False
    how: str = ""  # the order of day and month, or the system of weeks
    week_dated: str = ""  # "start" or "end", where weeks are given by a date
    versions: Column | None = None  # the date on which each row was published


def date_columns(table: Table) -> list[Column]:
    """Those that hold whole dates, then those that do so together with a year, then plain counters."""

    def named(pattern: re.Pattern[str]) -> Column | None:
        return next(
            (
                c
                for c in table.columns
                if c.kind != "date"
                and len(c.texts) < 400
                and pattern.search(c.meaning)
                and not words.CASES.search(c.meaning)
            ),
            None,
        )

    found = [column for column in table.columns if column.kind == "date"]
    year, week, month, day = (named(pattern) for pattern in (words.YEAR, words.WEEK, words.MONTH, words.DAY))
    if year and month and day and day.kind == "number":
        found.append(_joined("{} {} {}" if month.kind == "text" else "{}-{}-{}", year, month, day))
    year = year or next((column for column in table.columns if _holds_years(column)), None)
    if not (week and week is not year and week.kind == "number" and "weekly" not in week.meaning):
        week = None if found or month else next((c for c in table.columns if _counts_weeks(c, table)), None)
    if year and week and (weeks := _weeks(year, week)):
        found.append(weeks)
    counters = [
        c
        for c in table.columns
        if c.kind == "number" and (words.DATE.search(c.meaning) or words.WEEK.search(c.meaning) or _passes_week_52(c))
    ]
    return found or [
        c
        for c in counters
        if len(c.meaning.split()) <= 2
        and not words.CASES.search(c.meaning)
        and "weekly" not in c.meaning
        and all(t.isdecimal() and len(t) < 5 for t in c.texts if t)
    ]


def _holds_years(column: Column) -> bool:
    """Calendar years, or seasons such as 2024/25."""
    texts = [text for text in column.texts[:200] if text]
    if not texts or not all(re.fullmatch(r"(19|20)\d\d([-/](20)?\d\d)?", text) for text in texts):
        return False
    seasons = all(len(text) == 4 or int(text[-2:]) == (int(text[2:4]) + 1) % 100 for text in texts)
    in_turn = bool(np.all(np.diff([int(text[:4]) for text in texts]) == 1))
    return seasons and in_turn and not (words.CASES.search(column.meaning) or words.AMOUNT.fullmatch(column.meaning))


def _steps(column: Column) -> Array:
    """From each run of equal numbers to the next, if all could be weeks."""
    numbers = column.whole_numbers
    if numbers is None or numbers.max() > 53 or (numbers == 0).any():
        return np.zeros(0)
    steps = np.diff(numbers[numbers > 0])
    return steps[steps != 0]


def _counts_on(column: Column) -> bool:
    steps = _steps(column)
    return len(steps) >= 3 and max(float(np.mean((side * steps > 0) & (side * steps <= 4))) for side in (1, -1)) >= 0.8


def _passes_week_52(column: Column) -> bool:
    return _counts_on(column) and bool((np.abs(_steps(column)) >= 48).any())


def _counts_weeks(column: Column, table: Table) -> bool:
    """Under a name that says nothing. Months stop at 12, and days at 31 beside their month."""
    named = column.name == "column 1" or any(p.search(column.meaning) for p in (words.DATE, words.OTHER, words.CASES))
    if named or not _counts_on(column):
        return False
    assert column.whole_numbers is not None
    others = [other.whole_numbers for other in table.columns if other is not column and other.whole_numbers is not None]
    months = any(each.min() > 0 and each.max() <= 12 and np.mean(np.diff(each) != 0) < 0.1 for each in others)
    return bool(column.whole_numbers.max() > (31 if months else 12))


def _weeks(year: Column, week: Column) -> Column | None:
    """The year beside a week may be its season, or the calendar year of a day in it."""
    if week.whole_numbers is None or not all(text[:4].isdecimal() for text in year.texts if text):
        return _joined("{}-W{}", year, week)
    if week.whole_numbers.max() > 53:
        return None
    years, weeks = np.array([int(text[:4] or 0) for text in year.texts])[year.codes], week.whole_numbers
    if any(re.fullmatch(r"\d{4}[-/]\d+", text) for text in year.texts):
        years = years + (years > 0) * (weeks < (weeks[0] if _passes_week_52(week) and weeks[0] > 26 else 27))
    else:
        years = _years_of_weeks(years, weeks)
    pairs, codes = np.unique(np.where((weeks > 0) & (years > 0), 100 * years + weeks, 0), return_inverse=True)
    texts = [f"{pair // 100}-W{pair % 100}" if pair else "" for pair in pairs]
    return Column(f"{year.name} + {week.name}", texts, codes)


def _years_of_weeks(years: Array, weeks: Array) -> Array:
    starts = np.flatnonzero(np.diff(100 * years + weeks, prepend=-1))
    year, week = years[starts], weeks[starts]
    ascending = np.mean(np.diff(100 * year + week) < 0) < 0.5

    def neighbours(year: Array) -> Array:
        """The weeks before and after each, counted from its own year: 101 is the next year's first."""
        around = np.pad(100 * year + week, 1, mode="edge")
        return np.array([around[:-2], around[2:]])[:: 1 if ascending else -1] - 100 * year

    before, after = neighbours(year)
    back = (week >= 52) & (after >= 1) & (after <= 10) & ~((before >= 40) & (before < week))
    back |= (week >= 52) & (before + 100 == week - 1)
    for each in np.unique(year[week == 53]):
        if each > 1501 and not has_week_53(each) and has_week_53(each - 1):
            back |= (week == 53) & (year == each)
    before, after = neighbours(year - back)
    on = (week == 1) & (((before >= 43) & (before <= 53) & ~((after > 1) & (after <= 10))) | (after == 102))
    return np.repeat(year - back + on, np.diff(starts, append=len(years)))


def _joined(form: str, *parts: Column) -> Column:
    combinations, codes = np.unique(np.column_stack([part.codes for part in parts]), axis=0, return_inverse=True)
    cells = [
        [part.texts[code].removesuffix(".0") for part, code in zip(parts, row, strict=True)] for row in combinations
    ]
    return Column(
        " + ".join(part.name for part in parts), [form.format(*row) if all(row) else "" for row in cells], codes.ravel()
    )


def read_timing(table: Table, choices: Choices) -> Timing:
    candidates = date_columns(table)
    if choices.date_column and not table.wide:
        wanted = words.folded(choices.date_column)
        named = [c for c in candidates if c.meaning == wanted] or [
            c for c in candidates if wanted in map(words.folded, c.name.split(" + "))
        ]
        candidates = named[:1] or [_with_its_year(table.column("date_column", choices.date_column), table, choices)]
    if not candidates:
        _refuse_coarse(table.columns)
        for column in table.columns:
            if column.kind == "text" and (
                words.DATE.search(column.meaning)
                or words.WEEK.search(column.meaning)
                or words.MONTH.search(column.meaning)
            ):
                raise _no_dates(table, column)
        for column in table.columns:
            if words.YEAR.search(column.meaning) and _holds_years(column):
                message = f"{quoted(column.name)} holds years, and no column was found for the week or day."
                raise InputError("date_column", f"{message} Choose one.", options=[c.name for c in table.columns])
        return Timing(np.arange(1, len(table.rows) + 1))
    whole = [column for column in candidates if column in table.columns] or candidates
    versions = next((c for c in table.columns if c.kind == "date" and words.VERSION.search(c.meaning)), None)
    if not (whole := [column for column in whole if column is not versions]):
        whole, versions = [column for column in candidates if column is not versions] or candidates, None
    timings = [_timing(table, column, choices) for column in whole]
    timings = [timing for timing in timings if np.ptp(timing.days) > 0] or timings
    first = timings[0]
    for other in timings[1:]:
        # A week's label, or its other end, adds nothing to a date. A second date of its own is a real choice.
        both = (first.days > 0) & (other.days > 0)
        pairs = len(np.unique(first.days[both] * 10**6 + other.days[both]))
        if pairs > max(len(np.unique(first.days)), len(np.unique(other.days))):
            raise InputError(
                "date_column", "The file has several columns of dates. Choose one.", options=[c.name for c in whole]
            )
    best = max(
        timings,
        key=lambda t: (
            len(np.unique(t.days)),
            t.how not in ("iso", "mmwr"),
            bool(t.column and words.END.search(t.column.meaning)),
        ),
    )
    return _at_week_ends(replace(best, versions=versions), table, choices)


def _with_its_year(column: Column, table: Table, choices: Choices) -> Column:
    """Numbers up to 53 that the user points to, beside a year, are weeks unless they are called days."""
    year = next((other for other in table.columns if other is not column and _holds_years(other)), None)
    numbers, daily = column.whole_numbers, choices.period == "daily" or words.DATE.search(column.meaning)
    if year is None or numbers is None or daily or (numbers.max() <= 12 and not choices.period):
        return column
    return _weeks(year, column) or column


def _at_week_ends(timing: Timing, table: Table, choices: Choices) -> Timing:
    """A week that is dated by its first day moves to its last."""
    days = np.unique(timing.days[timing.days > 0])
    weekly = len(days) > 1 and np.mean(np.diff(days) % 7 == 0) > 0.75 and np.diff(days).min() >= 4
    if not timing.dated or timing.how in ("iso", "mmwr") or not weekly or choices.period == "daily":
        return timing
    dated = choices.week_dated or ("start" if _dated_by_start(timing, table, choices) else "end")
    return replace(timing, days=timing.days + 6 * (dated == "start") * (timing.days > 0), week_dated=dated)


def _dated_by_start(timing: Timing, table: Table, choices: Choices) -> bool:
    assert timing.column
    name, weekday = timing.column.meaning, int(np.median((timing.days[timing.days > 0] - 1) % 7))
    if words.END.search(name) or words.START.search(name):
        return not words.END.search(name)
    if weekday == _SUNDAY:
        # It ends an ISO week and begins one of the CDC's, which a column of week numbers tells apart.
        for column in date_columns(table):
            if column is not timing.column:
                with suppress(InputError):
                    other = _timing(table, column, choices)
                    if other.how in ("iso", "mmwr") and np.mean(other.days - timing.days >= 6) > 0.5:
                        return True
        return choices.week_system == "mmwr" or bool(re.search("mmwr|epi ?week", name))
    return weekday == _MONDAY and not words.PUBLISHED.search(name) and choices.cumulative != "true"


def _refuse_coarse(columns: list[Column]) -> None:
    found = {}
    for column in columns:
        periods = {coarse_period(text) for text in column.texts[:200] if text and not words.TOTAL.match(text.lower())}
        named = words.MONTH.search(column.meaning) and not words.CASES.search(column.meaning)
        if len(column.texts) < 14 and (named or (_counts_on(column) and (np.abs(_steps(column)) == 11).any())):
            periods = {"month"}
        elif periods == {"year"} and not _holds_years(column):
            continue
        if len(periods) == 1 and len(column.texts) > 2:
            found[periods.pop()] = column.name
    for period in ("month", "quarter", "year"):
        if period in found:
            raise refuse_coarse(period, quoted(found[period]))


def _timing(table: Table, column: Column, choices: Choices) -> Timing:
    joined = {name for candidate in date_columns(table) for name in candidate.name.split(" + ")}
    parts = [
        c for c in table.columns if c is column or c.kind == "date" or c.name in (*joined, *column.name.split(" + "))
    ]
    if column.kind == "number" and (numbers := column.whole_numbers) is not None:
        weekly = words.WEEK.search(column.meaning) or choices.period == "weekly" or _passes_week_52(column)
        if not weekly:
            _refuse_coarse([column])
        elif _passes_week_52(column):  # the lower numbers are the next year's
            first = numbers[numbers > 0][0 if np.mean(_steps(column) > 0) > 0.5 else -1]
            numbers = numbers + numbers.max() * ((numbers > 0) & (numbers < first))
        return Timing(np.where(numbers < 0, UNREAD, 1 + (7 if weekly else 1) * numbers), column, parts)
    days, how = read_dates(
        column.texts, column.name + " date" * (column.kind != "date"), choices.date_order, choices.week_system
    )
    if (days == UNREAD).all():
        _refuse_coarse([column])
        raise _no_dates(table, column)
    return Timing(days[column.codes], column, parts, True, how)


def _no_dates(table: Table, column: Column) -> InputError:
    message = (
        f"Row {table.rows[0]}: {quoted(column.texts[column.codes[0]])} in {quoted(column.name)} is not a whole date."
    )
    return InputError(
        "date_column",
        f"{message} Write dates like 2026-03-31 or weeks like 2026-W14, or choose another column.",
        options=[c.name for c in table.columns],
    )
