"""A case file as one series of new cases, with all that was understood on the way."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from engine.arrays import Array
from service.casefiles import columns, selection, words
from service.casefiles.choices import Choices
from service.casefiles.dates import ORDERS
from service.casefiles.numbers import read_numbers
from service.casefiles.periods import is_cumulative, new_cases, period_of
from service.casefiles.sheets import read_sheets
from service.casefiles.table import Column, Table, read_table
from service.errors import InputError, quoted
from service.views.fields import Fields, given

FIELDS = Fields(
    about="`scenario` holds each choice as it was understood. The counts are as read, before any repair.",
    summary=(
        given("period", "What each count covers.", kind="string", options=("daily", "weekly")),
        given(
            "{first,last}_date", "`null` for a file with no dates. A week has the date of its last day.", kind="string"
        ),
        given("{total,peak}", "The sum of the counts, and the largest.", "count"),
        given("{missing,negative}", "How many periods have no count, and a negative one."),
        given("population", "From the file, if it has such a column.", "people"),
    ),
    series=(
        given("date", "Of each period; empty if there are none.", kind="string"),
        given("cases", "One a period.", "count"),
    ),
)


@dataclass(frozen=True)
class Reading:
    counts: Array  # new cases in each period, as published; NaN where there is no count
    choices: Choices  # with each guess filled in
    where: list[str]
    offered: dict[str, Any]  # what else could have been chosen
    population: float | None
    notes: list[str]

    @property
    def dates(self) -> list[str]:
        if not self.choices.first_date:
            return []
        first, step = (
            date.fromisoformat(self.choices.first_date).toordinal(),
            7 if self.choices.period == "weekly" else 1,
        )
        return [date.fromordinal(first + step * place).isoformat() for place in range(len(self.counts))]

    @property
    def summary(self) -> dict[str, Any]:
        return {
            "period": self.choices.period,
            "first_date": self.choices.first_date or None,
            "last_date": self.dates[-1] if self.dates else None,
            "total": _plain(np.nansum(self.counts)),
            "peak": _plain(np.nanmax(self.counts)),
            "missing": int(np.isnan(self.counts).sum()),
            "negative": int((self.counts < 0).sum()),
        }


def _plain(value: float) -> float:
    return int(value) if value % 1 == 0 else float(value)


def split_keys(pairs: Iterable[tuple[str, str]]) -> tuple[Choices, list[str], list[tuple[str, str]]]:
    """A request's keys as the choices, the conditions of `where`, and the rest."""
    own, where, rest = {}, [], []
    for name, value in pairs:
        if name == "where":
            where.append(value)
        elif name not in Choices.model_fields:
            rest.append((name, value))
        elif name in own:
            raise InputError(name, f"{quoted(name)} is given twice. Give it once.")
        else:
            truth = {"1": "true", "yes": "true", "true": "true", "0": "false", "no": "false", "false": "false"}
            own[name] = truth.get(value.lower(), value) if name in ("count_rows", "cumulative") else value
    return Choices.parse(own), where, rest


def read_cases(data: bytes, choices: Choices, where: list[str]) -> Reading:
    sheets = read_sheets(data, choices.encoding)
    if choices.sheet and choices.sheet not in sheets:
        raise InputError("sheet", f"The file has no sheet {quoted(choices.sheet)}.", options=list(filter(None, sheets)))
    readings, errors = {}, []
    for name in [choices.sheet] if choices.sheet else list(sheets)[:30]:
        try:
            readings[name] = _read(read_table(sheets[name]), choices.model_copy(update={"sheet": name}), where)
        except InputError as error:
            errors.append(error)
    dated = [name for name, reading in readings.items() if reading.choices.date_column and len(reading.counts) > 2]
    questions = [error for error in errors if error.options]
    if len(dated) > 1 or (not dated and len(readings) > 1):
        raise InputError("sheet", "Several sheets hold counts. Choose one.", options=dated or list(readings))
    if not dated and (questions or not readings):
        raise max(questions or errors, key=lambda error: error.key != "file")
    reading = readings[(dated or list(readings))[0]]
    return replace(reading, offered=reading.offered | {"sheet": list(sheets) if len(sheets) > 1 else []})


def _read(table: Table, choices: Choices, where: list[str]) -> Reading:
    timing, wanted = columns.read_timing(table, choices), selection.read_where(table, where)
    counted = columns.choose_values(table, timing, choices, list(wanted))
    values = (
        read_numbers(counted.texts, choices.decimal, counted.name)[counted.codes]
        if counted
        else np.ones(len(table.rows))
    )
    kept, notes = _dated_rows(table, timing, values, selection.matching(table, wanted), counted)
    if counted and np.isinf(values[kept]).any():
        row = np.flatnonzero(kept & np.isinf(values))[0]
        message = f"Row {table.rows[row]}: {quoted(counted.texts[counted.codes[row]])} in {quoted(counted.name)}"
        raise InputError("value_column", f"{message} is not a count. Correct it, or empty the cell if it is missing.")

    others = [column for column in table.columns if column is not counted and column not in timing.parts]
    labels = selection.labelling_columns(others, timing.days, kept)
    if counted:
        kept, narrowed = selection.narrow(labels, wanted, timing.days, values, kept)
        notes += narrowed
    series = np.unique(
        np.column_stack([np.zeros(kept.sum(), int), *(c.codes[kept] for c in labels if counted)]),
        axis=0,
        return_inverse=True,
    )[1].ravel()
    days, values, rows = timing.days[kept], values[kept], table.rows[kept]
    if np.isnan(values).all():
        raise InputError("value_column", "These rows hold no counts. Choose another column, or other rows.")

    period = period_of(days, rows, choices.period if timing.column else "daily", counted is None)
    name = counted.meaning if counted else ""
    running = bool(counted) and is_cumulative(choices.cumulative, name, series, days, values)
    counts, counting = new_cases(
        series, days, values, rows, period, running, "add" if counted is None else choices.repeats
    )
    if counted is None:
        counts, counting = np.nan_to_num(counts), []
        notes.append("Each row counts as one case, and a period with no row as none.")
    if not timing.dated:
        notes.append("The file has no dates, so its counts are taken to follow one another in time. Check the period.")
    understood = {
        "date_column": timing.column.name if timing.column else "",
        "value_column": counted.name if counted else "",
        "count_rows": str(counted is None).lower(),
        "cumulative": str(running).lower(),
        "period": period if timing.column else choices.period or "daily",
        "date_order" if timing.how in ORDERS else "week_system": timing.how,
        "first_date": date.fromordinal(days.max() - (len(counts) - 1) * (7 if period == "weekly" else 1)).isoformat()
        if timing.dated
        else choices.first_date,
    }
    everything = timing.days > 0
    shown = [*wanted, *(c for c in labels if c not in wanted and c.kind == "text" and not counted)][:6]
    offered = {
        "date_column": [column.name for column in columns.date_columns(table)],
        "value_column": [column.name for column in columns.value_columns(table, timing)],
        "where": {column.name: selection.present_values(column, everything)[:4000] for column in shown},
    }
    chosen = [f"{column.name}={value}" for column, each in wanted.items() for value in each]
    warnings = _warnings(counted, table.above if len(offered["value_column"]) == 1 else "", counts) if counted else []
    return Reading(
        counts,
        choices.model_copy(update=understood),
        chosen,
        offered,
        _population(others, kept, series),
        [*warnings, *notes, *counting],
    )


def _dated_rows(
    table: Table, timing: columns.Timing, values: Array, kept: Array, counted: Column | None
) -> tuple[Array, list[str]]:
    """Totals, footnotes and cases with no date are left out and said to be. A date that is only misspelt is refused."""
    if timing.column is None:
        labelled = [
            c for c in table.columns if c.kind == "text" and words.TOTAL.match(words.folded(c.texts[c.codes[-1]]))
        ]
        unread = kept & (np.arange(len(kept)) == len(kept) - 1) & bool(labelled)
    else:
        unread = kept & (timing.days < 0)
        texts, codes = timing.column.texts, timing.column.codes
        last = np.flatnonzero(timing.days > 0)[-1]
        for row in np.flatnonzero(unread & np.isfinite(values)):
            text = texts[codes[row]]
            datelike = re.search(r"\d", text) and len(text) < 30 and not words.TOTAL.match(words.folded(text))
            if datelike and (row < last or counted):
                message = f"Row {table.rows[row]}: {quoted(text)} in {quoted(timing.column.name)} is not a date."
                raise InputError("date_column", f"{message} Write it like the others, or remove the row.")
    if not (kept & ~unread).any():
        raise InputError("date_column", "None of these rows has a date. Choose another column, or other rows.")
    numbers = ", ".join(map(str, table.rows[unread][:5])) + (", …" if unread.sum() > 5 else "")
    return kept & ~unread, [
        f"Left out for having no date: {unread.sum():,} of the rows ({numbers})."
    ] if unread.any() else []


def _warnings(column: Column, above: str, counts: Array) -> list[str]:
    name, known = quoted(column.name), counts[np.isfinite(counts)]
    meaning = f"{column.meaning} {words.folded(above)}".strip()
    if words.RATE.search(meaning) or any(text.endswith("%") for text in column.texts):
        return [f"Warning: {name} looks like a rate. A forecast needs counts of new cases."]
    if words.OCCUPANCY.search(meaning):
        return [f"Warning: {name} looks like the number ill or in hospital at one time. A forecast needs new cases."]
    if words.SMOOTHED.search(column.meaning):
        return [f"Warning: {name} looks like an average or sum over several days, which lags and hides the noise."]
    if np.mean(known % 1 != 0) > 0.3:
        return [f"Warning: {name} holds fractions, so it may be a rate or an average and not new cases."]
    return []


def _population(others: list[Column], kept: Array, series: Array) -> float | None:
    for column in others:
        if (
            column.kind == "number"
            and words.POPULATION.search(column.meaning)
            and not words.RATE.search(column.meaning)
        ):
            sizes = read_numbers(
                column.texts, "point" if any("." in text for text in column.texts) else "", column.name
            )[column.codes[kept]]
            total = sizes[np.unique(series, return_index=True)[1]].sum()
            return round(total) if 100 <= total <= 1e10 else None
    return None
