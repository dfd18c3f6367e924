"""The columns that could tell the time: whole dates, dates and weeks in parts, and plain counters."""

import re
from itertools import permutations

import numpy as np

from engine.arrays import Array
from service.casefiles import weeks, words
from service.casefiles.dates import coarse_period, hold_ranges, in_full, read_dates, refuse_coarse
from service.casefiles.table import Column, Table, looks_like_a_time
from service.errors import InputError, quoted

_MOST_VALUES = 400  # in a column of years, months, weeks or days
_MOST_PARTS = 6  # columns of small numbers, every pair of which is tried as month and day
_MOSTLY = 0.9  # of the dates, as a few may be mistyped; and of the steps, as a few go on to the next place
_FEWEST_LABELS = 8  # under a name that says nothing, since W1 to W5 may be wards
_NEW_YEAR = 48  # a fall by so many weeks is the turn of a year


def time_columns(table: Table) -> list[Column]:
    """The surest kind that the table has."""
    dates = [column for column in table.columns if column.kind == "date"]
    ranges = [column for column in dates if hold_ranges(column.texts)]
    # One date on every row tells when the file was made.
    varying = [column for column in dates if len(column.texts) > 1 and column not in ranges]
    return (
        [*varying, *_named_days(table), *_numbered_weeks(table, must_be_named=True)]
        or ranges
        or _unnamed_days(table)
        or _numbered_weeks(table, must_be_named=False)
        or [column for column in table.columns if holds_bare_weeks(column)]
        or [column for column in table.columns if _is_a_counter(column)]
        or [column for column in table.columns if holds_week_labels(column)]
        or dates
    )


def _named(table: Table, pattern: re.Pattern[str]) -> Column | None:
    possible = (column for column in table.columns if column.kind != "date" and len(column.texts) < _MOST_VALUES)
    return next((column for column in possible if column.is_named(pattern) and not column.is_named(words.CASES)), None)


def _year(table: Table) -> Column | None:
    return _named(table, words.YEAR) or next(filter(holds_years, table.columns), None)


def holds_years(column: Column) -> bool:
    """Calendar years, or seasons such as 2024/25."""
    texts = [text for text in column.texts[:200] if text]
    if not texts or not all(re.fullmatch(r"(19|20)\d\d([-/](20)?\d\d)?", text) for text in texts):
        return False
    seasons = all(len(text) == 4 or int(text[-2:]) == (int(text[2:4]) + 1) % 100 for text in texts)
    in_turn = bool(np.all(np.diff([int(text[:4]) for text in texts]) == 1))
    return seasons and in_turn and not (column.is_named(words.CASES) or words.AMOUNT.fullmatch(column.meaning))


def holds_bare_weeks(column: Column) -> bool:
    return not column.is_named(words.CASES) and weeks.are_bare_weeks(column.texts[:_MOST_VALUES])


def holds_week_labels(column: Column) -> bool:
    labels = sum(weeks.number_in(text) > 0 for text in column.texts[:_MOST_VALUES])
    fewest = 1 if column.is_named(words.WEEK, words.DATE) else _FEWEST_LABELS
    return labels >= fewest and column.ordinals is not None


def could_hold_months(column: Column) -> bool:
    if column.kind == "text":
        return len(column.texts) <= 14 and sum(coarse_period(text) == "month" for text in column.texts) > 1
    return _runs_to(column, 12)


def _runs_to(column: Column, highest: int) -> bool:
    numbers = column.ordinals if column.kind == "number" else None
    return numbers is not None and numbers.max() <= highest and not (numbers == 0).any()


def _is_a_counter(column: Column) -> bool:
    if column.kind != "number" or column.is_named(words.CASES) or "weekly" in column.meaning:
        return False
    tells_time = column.is_named(words.DATE, words.WEEK) or passes_week_52(column)
    return tells_time and len(column.meaning.split()) <= 2 and column.ordinals is not None


def _named_days(table: Table) -> list[Column]:
    year = _named(table, words.YEAR)
    month = _named(table, words.MONTH)
    day = _named(table, words.DAY)
    return [_joined_days(year, month, day)] if year and month and day and day.kind == "number" else []


def _unnamed_days(table: Table) -> list[Column]:
    """Beside a year, two columns are its month and day if together they go through the calendar."""
    year = _year(table)
    if year is None:
        return []
    others = [column for column in table.columns if column is not year and not column.is_named(words.CASES)]
    small = [column for column in others if could_hold_months(column) or _runs_to(column, 31)]
    for month, day in permutations(small[:_MOST_PARTS], 2):
        if could_hold_months(month) and _runs_to(day, 31):
            joined = _joined_days(year, month, day)
            if _goes_through_the_calendar(joined, month, day):
                return [joined]
    return []


def _goes_through_the_calendar(joined: Column, month: Column, day: Column) -> bool:
    days = read_dates(joined.texts, joined.name, "ymd").days
    is_read = days > 0
    if is_read.sum() < max(_MOSTLY * len(days), 2):
        return False
    if day.is_named(words.DAY) and not month.is_named(words.PARTS, words.OTHER):
        # Some days may have no row and the rows may be in any order, but a count beside them would scatter the dates.
        gaps = np.diff(np.sort(days[is_read]))
        return bool(np.median(gaps) <= 7)
    steps = np.abs(np.diff(days[joined.codes]))
    return len(month.texts) > 1 and bool(np.mean(np.isin(steps[steps > 0], (1, 7))) >= _MOSTLY)


def _joined_days(year: Column, month: Column, day: Column) -> Column:
    parts = (year, month, day)
    codes = (year.codes * np.int64(len(month.texts)) + month.codes) * len(day.texts) + day.codes
    _, rows, places = np.unique(codes, return_index=True, return_inverse=True)
    cells = [[part.text(row).removesuffix(".0") for part in parts] for row in rows]
    separator = " " if month.kind == "text" else "-"
    texts = [separator.join([_year_in_full(first), *rest]) if first and all(rest) else "" for first, *rest in cells]
    return Column(" + ".join(part.name for part in parts), texts, places, sources=parts)


def _year_in_full(text: str) -> str:
    return str(in_full(int(text))) if re.fullmatch(r"[0-9]{2}", text) else text


def _numbered_weeks(table: Table, must_be_named: bool) -> list[Column]:
    year = _year(table)
    if year is None:
        return []
    week = _named(table, words.WEEK)
    if week is year or not (week and _could_number_weeks(week)):
        may_guess = not must_be_named and not _named(table, words.MONTH)
        week = next((column for column in table.columns if may_guess and _counts_weeks(column, table)), None)
    joined = joined_weeks(year, week) if week else None
    return [joined] if joined else []


def _could_number_weeks(column: Column) -> bool:
    return (column.kind == "number" and "weekly" not in column.meaning) or holds_week_labels(column)


def steps_of(column: Column) -> Array:
    """From each run of equal numbers to the next, if all could be weeks."""
    numbers = column.ordinals
    if numbers is None or numbers.max() > 53 or (numbers == 0).any():
        return np.zeros(0)
    steps = np.diff(numbers[numbers > 0])
    return steps[steps != 0]


def _counts_on(column: Column) -> bool:
    """Up or down, with a few left out here and there."""
    steps = steps_of(column)
    return len(steps) >= 3 and any(np.mean(np.isin(side * steps, (1, 2, 3, 4))) >= 0.8 for side in (1, -1))


def passes_week_52(column: Column) -> bool:
    return _counts_on(column) and bool((np.abs(steps_of(column)) >= _NEW_YEAR).any())


def _counts_weeks(column: Column, table: Table) -> bool:
    """Under a name that says nothing. Months stop at 12, and days at 31 beside their month."""
    if holds_week_labels(column):
        return True
    is_something_else = column.name == "column 1" or column.is_named(words.DATE, words.OTHER, words.CASES)
    if is_something_else or column.ordinals is None or not _counts_on(column):
        return False
    months = [other.codes for other in table.columns if other is not column and _runs_to(other, 12)]
    is_beside_months = any(np.mean(np.diff(codes) != 0) < 0.1 for codes in months)
    return bool(column.ordinals.max() > (31 if is_beside_months else 12))


def joined_weeks(year: Column, week: Column) -> Column | None:
    """The year beside a week may be its season, or the calendar year of a day in it."""
    name = f"{year.name} + {week.name}"
    numbers = week.ordinals
    if numbers is None or any(looks_like_a_time(text) and not text[:4].isdecimal() for text in year.texts):
        # The cells are passed on as they are, so that the one at fault is named.
        _, rows, codes = np.unique(year.codes * np.int64(len(week.texts)) + week.codes, True, True)
        texts = [f"{year.text(row)}-W{week.text(row)}" if year.text(row) and week.text(row) else "" for row in rows]
        return Column(name, texts, codes, sources=(year, week))
    if numbers.max() > 53:
        return None
    years = np.array([int(text[:4]) if text[:4].isdecimal() else 0 for text in year.texts])[year.codes]
    if any(re.fullmatch(r"\d{4}[-/]\d+", text) for text in year.texts):
        first_of_a_season = numbers[0] if passes_week_52(week) and numbers[0] > 26 else 27
        years = years + (years > 0) * (numbers < first_of_a_season)
    else:
        years = _years_of_weeks(years, numbers)
    pairs, codes = np.unique(np.where((numbers > 0) & (years > 0), 100 * years + numbers, 0), return_inverse=True)
    texts = [f"{pair // 100}-W{pair % 100}" if pair else "" for pair in pairs]
    return Column(name, texts, codes, sources=(year, week))


def _years_of_weeks(years: Array, numbers: Array) -> Array:
    """A week at the turn of the year may have the calendar year of one of its days, which its neighbours show."""
    starts = np.flatnonzero(np.diff(100 * years + numbers, prepend=-1))
    year = years[starts]
    week = numbers[starts]
    ascending = len(starts) == 1 or np.mean(np.diff(100 * year + week) < 0) < 0.5

    def neighbours(year: Array) -> Array:
        """The weeks before and after each, counted from its own year: 101 is the next year's first."""
        around = np.pad(100 * year + week, 1, mode="edge")
        return np.array([around[:-2], around[2:]])[:: 1 if ascending else -1] - 100 * year

    before, after = neighbours(year)
    back = (week >= 52) & (after >= 1) & (after <= 10) & ~((before >= 40) & (before < week))
    back |= (week >= 52) & (before + 100 == week - 1)
    for each in np.unique(year[week == 53]):
        # In a sorted file, January's week 53 stands last. After a week 52 it is that of a national calendar.
        is_its_own = ((year == each) & (week == 52)).any() and not ((year == each - 1) & (week == 53)).any()
        if not is_its_own and not weeks.has_week_53(each) and weeks.has_week_53(each - 1):
            back |= (week == 53) & (year == each)
    before, after = neighbours(year - back)
    on = (week == 1) & (((before >= 43) & (before <= 53) & ~((after > 1) & (after <= 10))) | (after == 102))
    return np.repeat(year - back + on, np.diff(starts, append=len(years)))


def refuse_months_and_years(columns: list[Column]) -> None:
    found = {}
    for column in columns:
        periods = {coarse_period(text) for text in column.texts[:200] if text and not words.TOTAL.match(text.lower())}
        is_named_so = column.is_named(words.MONTH) and not column.is_named(words.CASES)
        turns_at_12 = _counts_on(column) and (np.abs(steps_of(column)) == 11).any()
        if len(column.texts) < 14 and (is_named_so or turns_at_12):
            periods = {"month"}
        elif periods == {"year"} and not holds_years(column):
            continue
        if len(periods) == 1 and len(column.texts) > 2:
            found[periods.pop()] = column.name
    for period in ("month", "quarter", "year"):
        if period in found:
            raise refuse_coarse(period, quoted(found[period]))


def refuse_unread_times(table: Table) -> None:
    """A table in which no time was found may only be read row by row if nothing in it looks like one."""
    refuse_months_and_years(table.columns)
    for column in table.columns:
        if column.kind == "text" and column.is_named(words.DATE, words.WEEK, words.MONTH):
            raise no_dates(table, column)
    for column in table.columns:
        if column.is_named(words.YEAR) and holds_years(column):
            message = f"{quoted(column.name)} holds years, and no column was found for the week or day."
            raise InputError("date_column", f"{message} Choose one.", options=[each.name for each in table.columns])


def no_dates(table: Table, column: Column) -> InputError:
    message = f"Row {table.rows[0]}: {quoted(column.text(0))} in {quoted(column.name)} is not a whole date."
    way_out = "Write dates like 2026-03-31 or weeks like 2026-W14, or choose another column."
    return InputError("date_column", f"{message} {way_out}", options=[each.name for each in table.columns])
