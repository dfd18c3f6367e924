"""From a table to the series that the user's choices pick out of it."""

import re
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np

from engine.arrays import Array
from service.casefiles import cautions, columns, delays, rates, selection, units, versions, words
from service.casefiles.absent import omits_zeros
from service.casefiles.choices import Choices
from service.casefiles.dates import ORDERS, read_dates
from service.casefiles.findings import Findings
from service.casefiles.numbers import read_numbers
from service.casefiles.periods import Observations, Periods, by_period, is_cumulative, period_of
from service.casefiles.reading import Reading
from service.casefiles.shapes import Shapes
from service.casefiles.table import Column, Table
from service.casefiles.timing import Timing, date_columns, read_timing
from service.errors import InputError, quoted
from service.scenarios.units import COUNT

Wanted = dict[Column, list[str]]


class Reader:
    """Settles once what all places in a table share: its dates, its column of counts, and their unit."""

    def __init__(self, table: Table, choices: Choices, where: list[str]) -> None:
        self.choices, self.timing = choices, read_timing(table, choices)
        days, parts = self.timing.days, self.timing.parts
        spelt = [
            c if c in parts or not self.timing.column else selection.with_one_spelling(c, days) for c in table.columns
        ]
        self.table = table = replace(table, columns=spelt)
        self.wanted = selection.read_where(table, where)
        self.by = table.column("by", choices.by) if choices.by else None
        self.matching = selection.matching(table, self.wanted)
        self.shapes = Shapes(columns.value_columns(table, self.timing), days, self.matching)
        filtered = [*self.wanted, *filter(None, [self.by])]
        self.counted = counted = columns.choose_values(table, self.timing, choices, filtered, self.shapes)
        self.others = [column for column in table.columns if column is not counted and column not in parts]
        self.title = table.above if len(self.shapes.columns) == 1 else ""
        self.values = np.ones(len(days))
        self.unit = COUNT
        self.possible_units = [COUNT]
        self.smoothed = False
        if counted:
            self._read_values(counted)

    def _read_values(self, counted: Column) -> None:
        """The unit rests on the rows of all places, so that it is the same for each."""
        rows = np.flatnonzero(self.matching & (self.timing.days > 0))
        names = units.Names(counted, self._measures(rows), self.title)
        ceiling = units.ceiling(self.choices.unit, names)
        self.values = read_numbers(counted.texts, self.choices.decimal, counted.name, ceiling)[counted.codes]
        numeric = [column for column in self.others if column.kind == "number"]
        self.unit = self.choices.unit or units.infer(names, self.values[rows], rows, numeric)
        self.possible_units = units.units_that_fit(self.values[rows])
        self.smoothed = names.is_smoothed

    def _measures(self, rows: Array) -> list[str]:
        """The labels that say what these rows measure, whether the user chose them or all the rows share them."""
        chosen = [value for column, values in self.wanted.items() for value in values if _says_what(column, value)]
        describing = [column for column in self.others if words.MEASURES.search(column.meaning)]
        present = [selection.present_values(column, rows) for column in describing]
        return [*chosen, *(values[0] for values in present if len(values) == 1)]

    @property
    def is_rate(self) -> bool:
        return self.unit != COUNT

    def places(self) -> list[str]:
        assert self.by
        return [name for name in selection.present_values(self.by, self.matching & (self.timing.days > 0)) if name]

    def read(self, place: str = "", settled: dict[str, str] | None = None) -> Reading:
        """`settled` are choices that the other places have shown."""
        table, timing, counted = self.table, self.timing, self.counted
        choices = self.choices.model_copy(update={**(settled or {}), "unit": self.unit})
        wanted = {column: list(values) for column, values in self.wanted.items()}
        if self.by:
            wanted = {self.by: [place]} | {column: values for column, values in wanted.items() if column is not self.by}
        named = list(wanted)
        kept, labels, notes = self._rows(wanted)
        series = selection.series_of([0 * timing.days, *(column.codes for column in labels if counted)], kept)
        population = _population(self.others, kept, series)
        seen, complete = self._latest(
            Observations(series, timing.days[kept], self.values[kept], table.rows[kept]), kept, wanted
        )
        if timing.dated and (far := cautions.strays(seen.days)).any():
            notes.append(cautions.about_strays(seen.rows[far], seen.days[far], choices.strays == "drop"))
            seen = seen.only(~far) if choices.strays == "drop" else seen
            choices = choices.model_copy(update={"strays": choices.strays or "keep"})
        if np.isnan(seen.values).all():
            raise InputError("value_column", "These rows hold no counts. Choose another column, or other rows.")
        if counted:
            units.refuse_outside(self.unit, counted, seen.values, seen.rows)

        said = [value for column in named for value in wanted[column] if _says_what(column, value)]
        understood = self._understood(choices, seen, said)
        periods = self._periods(seen, understood)
        step, update = 7 if understood.period == "weekly" else 1, {"absent": periods.absent}
        if timing.dated:
            update["first_date"] = date.fromordinal(periods.last_day - (len(periods.counts) - 1) * step).isoformat()
        else:
            guessed = "" if choices.period or timing.column else cautions.WARNING
            notes.append(
                f"{guessed}The file has no dates, so its counts are taken to follow one another. Check the period."
            )
            update["period"] = choices.period or understood.period
        if counted:
            notes += self._about_values(counted, said, periods.counts, understood)
        else:
            notes.append("Each row counts as one case, and a period with no row as none.")
        if complete:
            notes.append(
                "The latest version of each count is used, and earlier ones show how complete the last weeks are."
            )
        arrival = delays.Arrival() if complete else self._arrival(wanted, periods, step)
        notes += arrival.notes
        names = [
            each[0] for column in named if len(each := wanted[column]) == 1 and _names_a_place(column, each[0], said)
        ]
        # A file of one place may name it on every row.
        names = (
            names
            or [
                c.texts[0]
                for c in self.others
                if len(c.texts) == 1 and c.kind == "text" and words.PLACES.search(c.meaning)
            ][-1:]
        )
        findings = Findings()
        for note in [*notes, *periods.notes]:
            if note.startswith(cautions.WARNING):
                findings.warn(note.removeprefix(cautions.WARNING))
            else:
                findings.remark(note)
        names_the_counts = words.CASES.search(words.folded(" ".join([understood.value_column, *said])))
        if not choices.counts_are and understood.counts_are == "cases" and not names_the_counts:
            findings.guess("counts_are", "cases", "The file does not say what is counted, so it is taken to be cases.")
        if counted and not choices.value_column and len(self.shapes.columns) > 1:
            findings.guess("value_column", counted.name, f"The counts are those in {quoted(counted.name)}.")
        return Reading(
            periods.counts,
            understood.model_copy(update=update),
            [f"{column.name}={value}" for column, each in wanted.items() for value in each],
            self._offered([*wanted, *(c for c in labels if c not in wanted and c.kind == "text" and not counted)][:6]),
            population,
            findings.notes,
            periods.carried,
            place or ", ".join(names),
            selection.twin_code(table, named, kept),
            complete or ([round(periods.last_part, 2)] if periods.last_part < 1 else []),
            arrival.shares,
            arrival.doubt,
            findings.guesses,
        )

    def _arrival(self, wanted: Wanted, periods: Periods, step: int) -> delays.Arrival:
        if self.counted:
            return delays.warning_of_late_cases(self.timing)
        span = delays.Span(periods.last_day, step, len(periods.counts))
        return self._case_list.arrival(selection.matching(self.table, wanted), span)

    @cached_property
    def _case_list(self) -> delays.CaseList:
        return delays.CaseList(self.table, self.timing, self.choices.date_order)

    def _periods(self, seen: Observations, understood: Choices) -> Periods:
        file_ends = self._last_day if self.timing.dated else 0
        if self.is_rate:
            return rates.rates_by_period(seen, understood, self.smoothed, file_ends)
        return by_period(seen, understood, self._omits_zeros, file_ends)

    def _about_values(self, counted: Column, said: list[str], counts: Array, understood: Choices) -> list[str]:
        notes = [] if self.choices.unit else units.about_a_guess(self.unit, counted)
        guessed_new = not self.choices.cumulative and understood.cumulative == "false"
        if self.is_rate and guessed_new:
            notes += rates.about_a_long_rise(counted, counts)
        return notes + cautions.about_meaning(counted, said, self.title, counts, self.shapes, self.is_rate)

    def _rows(self, wanted: Wanted) -> tuple[Array, list[Column], list[str]]:
        """Those that count, and the columns that tell their series apart. `wanted` gains what is settled on the way."""
        table, days, values, counted = self.table, self.timing.days, self.values, self.counted
        kept, notes = _dated_rows(table, self.timing, values, selection.matching(table, wanted), counted)
        if counted and np.isinf(values[kept]).any():
            row = np.flatnonzero(kept & np.isinf(values))[0]
            message = f"Row {table.rows[row]}: {quoted(counted.text(row))} in {quoted(counted.name)} is not a count."
            raise InputError("value_column", f"{message} Correct it, or empty the cell if it is missing.")
        if self.timing.versions:
            days = days * np.int64(len(self.timing.versions.texts)) + self.timing.versions.codes
        labels = selection.labelling_columns(self.others, days, kept)
        if not counted:
            return kept, labels, notes
        kept, labels, once = selection.once_each(labels, wanted, days, values, kept)
        if self.is_rate:
            kept, narrowed = rates.narrow(labels, wanted, days, kept)
        else:
            kept, narrowed = selection.narrow(labels, wanted, days, values, kept)
        return kept, labels, notes + once + narrowed

    def _latest(self, seen: Observations, kept: Array, wanted: Wanted) -> tuple[Observations, list[float]]:
        column = self.timing.versions
        if not column or not self.counted or column in wanted or self.choices.repeats:
            return seen, []
        published = read_dates(column.texts, column.name, self.choices.date_order, "")[0][column.codes[kept]]
        last = versions.latest(seen.series, seen.days, published)
        newest = published == published[last]
        if newest.all():
            return seen, []
        return seen.only(newest), versions.completeness(seen.days, published, seen.values, seen.values[last])

    def _understood(self, choices: Choices, seen: Observations, said: list[str]) -> Choices:
        timing, counted = self.timing, self.counted
        name = counted.name if counted else ""
        meaning = words.folded(" ".join([name, *said]))
        if self.is_rate:
            running = rates.is_running_total(choices, meaning, seen)
        else:
            running = bool(counted) and is_cumulative(choices.cumulative, meaning, seen.series, seen.days, seen.values)
        guesses = {
            "date_column": timing.column.name if timing.column else "",
            "value_column": name,
            "count_rows": str(counted is None).lower(),
            "cumulative": str(running).lower(),
            "period": period_of(seen.days, seen.rows, choices.period if timing.column else "daily", counted is None),
            "week_dated": timing.week_dated,
            "counts_are": choices.counts_are
            or columns.what_is_counted(name, *said, self.table.above, choices.filename),
        }
        if timing.how:
            guesses["date_order" if timing.how in ORDERS else "week_system"] = timing.how
        return choices.model_copy(update=guesses)

    @cached_property
    def _omits_zeros(self) -> bool:
        return omits_zeros(self.values)

    @cached_property
    def _last_day(self) -> int:
        days = self.timing.days[self.timing.days > 0]
        return int(days[~cautions.strays(days)].max())

    def _offered(self, shown: list[Column]) -> dict[str, Any]:
        dated = self.timing.days > 0
        return self._columns | {
            "where": {column.name: selection.present_values(column, dated)[:4000] for column in shown}
        }

    @cached_property
    def _columns(self) -> dict[str, Any]:
        return {
            "date_column": [column.name for column in date_columns(self.table)],
            "value_column": [column.name for column in columns.value_columns(self.table, self.timing)],
            "unit": self.possible_units,
        }


def _says_what(column: Column, value: str) -> bool:
    """Whether a chosen value names a measure. A place may be called TX or Beds."""
    if words.PARTS.search(column.meaning) or value == selection.EVERY:
        return False
    patterns = words.CASES, words.OTHER, words.ADMISSIONS, words.SMOOTHED, words.RATE
    return bool(
        words.MEASURES.search(column.meaning)
        or (len(value) > 4 and any(p.search(words.folded(value)) for p in patterns))
    )


def _names_a_place(column: Column, value: str, said: list[str]) -> bool:
    whole = (
        value == selection.EVERY or words.TOTAL.match(words.folded(value)) or (value == "0" and "age" in column.meaning)
    )
    return not (whole or value in said or column.kind == "date")


def _dated_rows(
    table: Table, timing: Timing, values: Array, kept: Array, counted: Column | None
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
