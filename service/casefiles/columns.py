"""Which column holds the counts."""

import numpy as np

from service.casefiles import units, words
from service.casefiles.choices import Choices
from service.casefiles.meaning import OUTCOMES
from service.casefiles.shapes import Shapes
from service.casefiles.table import Column
from service.errors import InputError
from service.scenarios.units import WHOLE

NEARLY_EMPTY = 1 / 3  # as full as another column
_REPEATED = 0.8  # dates a row; with fewer, each row may be a case
_OF_A_PERSON = {"id", "age", "alter", "edad", "no", "nr", "code", "lat", "long", "lon"}


def choose_values(numeric: list[Column], choices: Choices, shapes: Shapes) -> Column | None:
    """Among the `numeric` columns, that of the counts; or None if each row is a case."""
    if choices.unit in WHOLE:
        return _column_of_rates(numeric, choices.unit)
    plausible = [column for column in numeric if _is_plausible(column, numeric)]
    best = _best_named(numeric, plausible, choices.counts_are, shapes)
    fullest = max(map(shapes.filled, plausible), default=0) if len(numeric) > 1 else 0
    nearly_empty = [column for column in best if shapes.filled(column) < NEARLY_EMPTY * fullest]
    best = [column for column in best if column not in nearly_empty]
    # CASES beside BX_CASES and MN_CASES is the whole of which those are parts.
    for column in best:
        if all(other is column or set(column.meaning.split()) < set(other.meaning.split()) for other in best):
            return column
    dates_repeat = len(np.unique(shapes.days)) < _REPEATED * len(shapes.days)
    describe_people = all(_describes_a_person(column) for column in numeric) and not plausible
    if dates_repeat and describe_people and choices.count_rows != "false":
        return None
    if len(numeric) == 1 and not dates_repeat:
        return numeric[0]
    if not numeric:
        way_out = "Add one, or set count_rows=true if each row is a case."
        raise InputError("value_column", f"The file has no column of numbers. {way_out}")
    also = " If each row is one case, set count_rows=true." if dates_repeat else ""
    raise InputError("value_column", f"Which column holds the counts? Choose one.{also}", options=_names(best, numeric))


def _best_named(numeric: list[Column], plausible: list[Column], counts_are: str, shapes: Shapes) -> list[Column]:
    """The columns of the first rank that has any."""
    flows = [column for column in numeric if _could_be_new(column, shapes)]
    counts = [column for column in plausible if column in flows]
    cases = [column for column in counts if column.is_named(words.CASES)]
    cases_elsewhere = any(column.is_named(words.CASES) for column in numeric if column not in plausible)
    ranks = (
        [column for column in flows if counts_are in OUTCOMES and column.is_named(OUTCOMES[counts_are])],
        [column for column in cases if column.is_named(words.NEW)],
        [column for column in cases if not column.is_named(words.CUMULATIVE)],
        cases,
        [column for column in counts if column.is_named(words.NEW) and len(counts) <= 2],
        [column for column in counts if column.is_named(words.AMOUNT) and column.name.isascii()],
        [column for column in counts if any(shapes.summed_from(other) is column for other in plausible)],
        plausible if len(plausible) == 1 and not cases_elsewhere else [],
        [column for column in flows if column.is_named(*OUTCOMES.values()) and not counts],
    )
    return next(filter(None, ranks), [])


def _column_of_rates(numeric: list[Column], unit: str) -> Column:
    """The only one that could hold them, by its name or for want of others."""
    if not numeric:
        message = f"The file has no column of numbers that could be {units.IN_WORDS[unit]}."
        raise InputError("unit", f"{message} Add one, or set unit=count if each row is a case.", options=["count"])
    likely = units.rate_columns(numeric, unit) or [column for column in numeric if not _describes_a_person(column)]
    if len(likely) == 1:
        return likely[0]
    message = f"Which column holds {units.IN_WORDS[unit]}? Choose one."
    raise InputError("value_column", message, options=_names(likely, numeric))


def _names(likely: list[Column], numeric: list[Column]) -> list[str]:
    return [column.name for column in dict.fromkeys([*likely, *numeric])]


def _is_plausible(column: Column, numeric: list[Column]) -> bool:
    numbers_the_rows = len(numeric) > 1 and column.name == "column 1" and len(column.texts) == len(column.codes)
    return not (numbers_the_rows or column.is_named(words.OTHER, words.POPULATION))


def _could_be_new(column: Column, shapes: Shapes) -> bool:
    is_named_otherwise = column.is_named(words.RATE, words.SMOOTHED, words.OCCUPANCY)
    return not (is_named_otherwise or shapes.stands_still(column) or shapes.summed_from(column))


def _describes_a_person(column: Column) -> bool:
    return not _OF_A_PERSON.isdisjoint(column.meaning.split())
