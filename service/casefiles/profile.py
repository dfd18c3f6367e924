"""All that the places in a table share: each column's role, each row's day, and the counts with their unit."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from engine.arrays import Array
from service.casefiles import absent, columns, meaning, selection, units, words
from service.casefiles.choices import Choices
from service.casefiles.findings import Findings
from service.casefiles.notation import Notation
from service.casefiles.numbers import DASHES, read_numbers
from service.casefiles.roles import Role, role_of
from service.casefiles.selection import Wanted
from service.casefiles.shapes import Shapes
from service.casefiles.strays import strays
from service.casefiles.table import Column, Table
from service.casefiles.timing import Timing, in_own_calendar, read_timing
from service.errors import InputError, quoted
from service.scenarios.units import COUNT, WHOLE


@dataclass(frozen=True)
class Values:
    numbers: Array  # each row's: NaN if it is missing, and infinite if the cell is no number
    names: units.Names | None = None  # None where each row is a case
    unit: str = COUNT
    possible_units: list[str] = field(default_factory=lambda: [COUNT])


@dataclass(frozen=True)
class Profile:
    table: Table
    choices: Choices  # as the user gave them
    wanted: Wanted
    by: Column | None
    timing: Timing
    roles: dict[Column, Role]
    notation: Notation
    shapes: Shapes
    values: Values
    findings: Findings  # those that hold for every place
    _settled: dict[tuple[Column, Column], bool] = field(default_factory=dict)

    @property
    def counted(self) -> Column | None:
        return self.values.names.column if self.values.names else None

    @property
    def is_rate(self) -> bool:
        return self.values.unit != COUNT

    def with_role(self, *roles: Role) -> list[Column]:
        return [column for column, role in self.roles.items() if role in roles and column is not self.counted]

    @cached_property
    def others(self) -> list[Column]:
        """The columns that hold neither the time nor the counts."""
        return self.with_role(*set(Role) - {Role.TIME})

    @cached_property
    def moments(self) -> Array:
        """Each row's day, told apart by the day on which it was published."""
        versions = self.timing.versions
        return self.timing.days * np.int64(len(versions.texts)) + versions.codes if versions else self.timing.days

    @cached_property
    def dated_rows(self) -> Array:
        return np.flatnonzero(self.timing.days > 0)

    @cached_property
    def last_day(self) -> int:
        """Of the whole file, and 0 if it has no dates."""
        days = self.timing.days[self.dated_rows]
        return int(days[~strays(days)].max()) if self.timing.dated else 0

    @cached_property
    def dashes(self) -> Array:
        """Whether each row has a dash for its count."""
        if self.counted is None:
            return np.zeros(len(self.table.rows), bool)
        return np.array([text in DASHES for text in self.counted.texts])[self.counted.codes]

    @cached_property
    def has_zeros(self) -> bool:
        return bool((self.values.numbers == 0).any())

    @cached_property
    def omits_zeros(self) -> bool:
        return not self.is_rate and absent.omits_zeros(self.values.numbers)

    def always_settles(self, part: Column, whole: Column) -> bool:
        """As `settles`, throughout the file."""
        if (part, whole) not in self._settled:
            self._settled[part, whole] = settles(part, whole, np.arange(len(part.codes)))
        return self._settled[part, whole]


def settles(part: Column, whole: Column, rows: Array) -> bool:
    """Whether each value of `part` goes with one of `whole` in these rows, as a city does with its province."""
    seen_with = np.zeros(len(part.texts), int)
    seen_with[part.codes[rows]] = whole.codes[rows]
    return bool((seen_with[part.codes[rows]] == whole.codes[rows]).all())


def profile_of(table: Table, choices: Choices, where: list[str]) -> Profile:
    findings = Findings()
    timing = read_timing(table, choices, findings)
    if timing.column:
        spelt = [
            column if timing.tells_time(column) else selection.with_one_spelling(column, timing.days)
            for column in table.columns
        ]
        table = replace(table, columns=spelt)
    roles = {column: role_of(column, timing) for column in table.columns}
    wanted = selection.read_where(table, where)
    by = table.column("by", choices.by) if choices.by else None
    matching = selection.matching(table, wanted)
    rows = np.flatnonzero(matching & (timing.days > 0))

    numeric = value_columns(table, roles)
    amounts = [column for column in numeric if roles[column] is not Role.CODE]
    notation = Notation.of([column for column in amounts if not column.is_named(words.POSITION)], choices.decimal)
    shapes = Shapes(numeric, notation, timing.days, rows)
    each_row_a_case = Values(np.ones(len(table.rows)))
    profile = Profile(table, choices, wanted, by, timing, roles, notation, shapes, each_row_a_case, findings)
    if counted := _counted_column(profile):
        profile = replace(profile, values=_read_values(profile, counted))
    with_counts = np.flatnonzero(matching & np.isfinite(profile.values.numbers))
    return replace(profile, timing=in_own_calendar(timing, with_counts, findings))


def value_columns(table: Table, roles: dict[Column, Role]) -> list[Column]:
    """Those that the user may choose as the counts."""
    if table.wide:
        return [table.column("value_column", "value")]
    return [column for column, role in roles.items() if column.kind == "number" and role is not Role.TIME]


def _counted_column(profile: Profile) -> Column | None:
    choices = profile.choices
    if choices.count_rows == "true":
        if choices.unit in WHOLE:
            message = f"Counting rows gives counts, and not {units.IN_WORDS[choices.unit]}."
            raise InputError("unit", f"{message} Set unit=count, or choose a column of rates.", options=["count"])
        if choices.value_column or profile.timing.column is None:
            raise InputError("count_rows", "Counting rows needs a column of dates, and no value_column. Leave one out.")
        return None
    if choices.value_column:
        return profile.table.column("value_column", choices.value_column)
    filtered = [*profile.wanted, profile.by]
    numeric = [column for column in value_columns(profile.table, profile.roles) if column not in filtered]
    numeric = [column for column in numeric if profile.roles[column] not in (Role.CODE, Role.COVER)] or numeric
    counted = columns.choose_values(numeric, choices, profile.shapes)
    if counted is None:
        profile.findings.guess("count_rows", "true", "Each row is one person.")
    elif sum(profile.roles[column] is not Role.POPULATION for column in numeric) > 1:
        profile.findings.guess("value_column", counted.name, f"The numbers are those in {quoted(counted.name, 60)}.")
    return counted


def _read_values(profile: Profile, counted: Column) -> Values:
    """The unit rests on the rows of all places, so that it is the same for each."""
    rows = profile.shapes.rows
    others = [column for column in profile.others if column is not counted]
    present = [column.present(rows) for column in others if column.is_named(words.MEASURES)]
    labels = [*meaning.chosen_measures(profile.wanted), *(values[0] for values in present if len(values) == 1)]
    titles = profile.table.above if len(profile.shapes.columns) == 1 else [counted.context]
    names = units.Names(counted, list(dict.fromkeys(labels)), " ".join(titles))

    unit = profile.choices.unit
    mark = profile.notation.mark_of_counts(counted, units.ceiling(unit, names), profile.findings)
    numbers = read_numbers(counted.texts, mark)[counted.codes]
    if not unit:
        numeric = [column for column in others if column.kind == "number"]
        unit = units.infer(names, numbers[rows], rows, numeric, profile.notation)
        units.list_the_guess(unit, counted, numbers[rows], profile.findings)
    return Values(numbers, names, unit, units.units_that_fit(numbers[rows]))
