"""Which columns hold the dates and the cases."""

import re
from dataclasses import dataclass, field

import numpy as np

from engine.arrays import Array
from service.casefiles import words
from service.casefiles.choices import Choices
from service.casefiles.dates import UNREAD, read_dates
from service.casefiles.table import Column, Table
from service.errors import InputError, quoted


@dataclass(frozen=True)
class Timing:
    """Each row's day: a calendar day number if `dated`, and otherwise counted from 1."""

    days: Array
    column: Column | None = None
    parts: list[Column] = field(default_factory=list)  # every column that only tells the time
    dated: bool = False
    how: str = ""  # the order of day and month, or the system of weeks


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
    if year and week and week is not year and week.kind == "number" and "weekly" not in week.meaning:
        found.append(_joined("{}-W{}", year, week))
    counters = [
        c
        for c in table.columns
        if c.kind == "number" and (words.DATE.search(c.meaning) or words.WEEK.search(c.meaning))
    ]
    return found or [
        c
        for c in counters
        if len(c.meaning.split()) <= 2
        and not words.CASES.search(c.meaning)
        and "weekly" not in c.meaning
        and all(t.isdecimal() and len(t) < 5 for t in c.texts if t)
    ]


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
        candidates = named[:1] or [table.column("date_column", choices.date_column)]
    if not candidates:
        for column in table.columns:
            if column.kind == "text" and (
                words.DATE.search(column.meaning)
                or words.WEEK.search(column.meaning)
                or words.MONTH.search(column.meaning)
            ):
                raise _no_dates(table, column)
        return Timing(np.arange(1, len(table.rows) + 1))
    whole = [column for column in candidates if column in table.columns] or candidates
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
    return max(
        timings,
        key=lambda t: (
            len(np.unique(t.days)),
            t.how not in ("iso", "mmwr"),
            bool(t.column and words.END.search(t.column.meaning)),
        ),
    )


def _timing(table: Table, column: Column, choices: Choices) -> Timing:
    joined = {name for candidate in date_columns(table) for name in candidate.name.split(" + ")}
    parts = [c for c in table.columns if c is column or c.kind == "date" or c.name in joined]
    if column.kind == "number" and all(text.isdecimal() and len(text) < 5 for text in column.texts if text):
        step = 7 if words.WEEK.search(column.meaning) or choices.period == "weekly" else 1
        return Timing(
            np.array([1 + step * int(text) if text else UNREAD for text in column.texts])[column.codes], column, parts
        )
    days, how = read_dates(
        column.texts, column.name + " date" * (column.kind != "date"), choices.date_order, choices.week_system
    )
    if (days == UNREAD).all():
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


def value_columns(table: Table, timing: Timing) -> list[Column]:
    if table.wide:
        return [table.columns[1]]
    return [column for column in table.columns if column.kind == "number" and column not in timing.parts]


def choose_values(table: Table, timing: Timing, choices: Choices, filtered: list[Column]) -> Column | None:
    """The column of counts, or None if each row is a case."""
    if choices.count_rows == "true":
        if choices.value_column or timing.column is None:
            raise InputError("count_rows", "Counting rows needs a column of dates, and no value_column. Leave one out.")
        return None
    if choices.value_column:
        return table.column("value_column", choices.value_column)
    numeric = [column for column in value_columns(table, timing) if column not in filtered]
    plausible = [
        c
        for c in numeric
        if not (words.OTHER.search(c.meaning) or words.POPULATION.search(c.meaning) or _is_row_number(c, numeric))
    ]
    counts = [
        c for c in plausible if not any(p.search(c.meaning) for p in (words.RATE, words.SMOOTHED, words.OCCUPANCY))
    ]
    cases = [column for column in counts if words.CASES.search(column.meaning)]
    ranked = (
        [column for column in cases if words.NEW.search(column.meaning)],
        [column for column in cases if not words.CUMULATIVE.search(column.meaning)],
        cases,
        [column for column in counts if words.NEW.search(column.meaning)] if len(counts) <= 2 else [],
        [column for column in counts if words.AMOUNT.search(column.meaning)],
        plausible
        if len(plausible) == 1
        and (len(numeric) == 1 or not any(words.CASES.search(c.meaning) for c in numeric if c not in plausible))
        else [],
    )
    best = next(filter(None, ranked), [])
    # CASES beside BX_CASES and MN_CASES is the whole of which those are parts.
    general = [
        c for c in best if all(c is other or set(c.meaning.split()) < set(other.meaning.split()) for other in best)
    ]
    if general:
        return general[0]
    repeated = len(np.unique(timing.days)) < 0.8 * len(timing.days)
    if (
        not plausible
        and repeated
        and choices.count_rows != "false"
        and not any(words.CASES.search(c.meaning) for c in numeric if not words.OTHER.search(c.meaning))
        and all(_is_label(c) for c in numeric)
    ):
        return None
    if not numeric:
        raise InputError(
            "value_column", "The file has no column of numbers. Add one, or set count_rows=true if each row is a case."
        )
    also = " If each row is one case, set count_rows=true." if repeated else ""
    options = [column.name for column in (*best, *(column for column in numeric if column not in best))]
    raise InputError("value_column", f"Which column holds the cases? Choose one.{also}", options=options)


def _is_row_number(column: Column, numeric: list[Column]) -> bool:
    return len(numeric) > 1 and column.name == "column 1" and len(column.texts) == len(column.codes)


def _is_label(column: Column) -> bool:
    return bool({"id", "age", "alter", "edad", "no", "nr", "code", "lat", "long", "lon"} & set(column.meaning.split()))
