"""Which column holds the counts."""

import re

import numpy as np

from service.casefiles import units, words
from service.casefiles.choices import Choices
from service.casefiles.shapes import Shapes
from service.casefiles.table import Column, Table
from service.casefiles.timing import Timing
from service.errors import InputError
from service.scenarios.units import WHOLE

_OUTCOMES = {"admissions": words.ADMISSIONS, "deaths": words.DEATHS}


def value_columns(table: Table, timing: Timing) -> list[Column]:
    if table.wide:
        return [table.columns[1]]
    return [column for column in table.columns if column.kind == "number" and column not in timing.parts]


def choose_values(
    table: Table, timing: Timing, choices: Choices, filtered: list[Column], shapes: Shapes
) -> Column | None:
    """The column of counts, or None if each row is a case."""
    wants_a_rate = choices.unit in WHOLE
    if choices.count_rows == "true":
        if wants_a_rate:
            message = f"Counting rows gives counts, and not {units.IN_WORDS[choices.unit]}."
            raise InputError("unit", f"{message} Set unit=count, or choose a column of rates.", options=["count"])
        if choices.value_column or timing.column is None:
            raise InputError("count_rows", "Counting rows needs a column of dates, and no value_column. Leave one out.")
        return None
    if choices.value_column:
        return table.column("value_column", choices.value_column)
    numeric = [column for column in value_columns(table, timing) if column not in filtered]
    numeric = [column for column in numeric if not _is_code(column)] or numeric
    if wants_a_rate and numeric:
        return _column_of_rates(numeric, choices.unit)
    plausible = [
        c
        for c in numeric
        if not (words.OTHER.search(c.meaning) or words.POPULATION.search(c.meaning) or _is_row_number(c, numeric))
    ]
    flows = [c for c in numeric if _could_be_new(c, shapes)]
    outcomes = [c for c in flows if any(pattern.search(c.meaning) for pattern in _OUTCOMES.values())]
    asked_for = [
        c for c in outcomes if choices.counts_are in _OUTCOMES and _OUTCOMES[choices.counts_are].search(c.meaning)
    ]
    counts = [c for c in plausible if c in flows]
    cases = [column for column in counts if words.CASES.search(column.meaning)]
    ranked = (
        asked_for,
        [column for column in cases if words.NEW.search(column.meaning)],
        [column for column in cases if not words.CUMULATIVE.search(column.meaning)],
        cases,
        [column for column in counts if words.NEW.search(column.meaning)] if len(counts) <= 2 else [],
        [column for column in counts if words.AMOUNT.search(column.meaning) and column.name.isascii()],
        [column for column in counts if any(shapes.summed_from(other) is column for other in plausible)],
        plausible
        if len(plausible) == 1
        and (len(numeric) == 1 or not any(words.CASES.search(c.meaning) for c in numeric if c not in plausible))
        else [],
        outcomes if not counts else [],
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
        and not wants_a_rate
        and repeated
        and choices.count_rows != "false"
        and not any(words.CASES.search(c.meaning) for c in numeric if not words.OTHER.search(c.meaning))
        and all(_is_label(c) for c in numeric)
    ):
        return None
    if len(numeric) == 1 and not repeated:
        return numeric[0]
    if not numeric and wants_a_rate:
        message = f"The file has no column of numbers that could be {units.IN_WORDS[choices.unit]}."
        raise InputError("unit", f"{message} Add one, or set unit=count if each row is a case.", options=["count"])
    if not numeric:
        raise InputError(
            "value_column", "The file has no column of numbers. Add one, or set count_rows=true if each row is a case."
        )
    also = " If each row is one case, set count_rows=true." if repeated else ""
    options = [column.name for column in (*best, *(column for column in numeric if column not in best))]
    raise InputError("value_column", f"Which column holds the counts? Choose one.{also}", options=options)


def _column_of_rates(numeric: list[Column], unit: str) -> Column:
    """The only one that could hold them, by its name or for want of others."""
    likely = units.rate_columns(numeric, unit) or [column for column in numeric if not _is_label(column)]
    if len(likely) == 1:
        return likely[0]
    options = [column.name for column in (*likely, *(column for column in numeric if column not in likely))]
    raise InputError("value_column", f"Which column holds {units.IN_WORDS[unit]}? Choose one.", options=options)


def _could_be_new(column: Column, shapes: Shapes) -> bool:
    named = any(pattern.search(column.meaning) for pattern in (words.RATE, words.SMOOTHED, words.OCCUPANCY))
    return not (named or shapes.stands_still(column) or shapes.summed_from(column))


def what_is_counted(*texts: str) -> str:
    """By the first of the texts that says."""
    for meaning in map(words.folded, texts):
        found = [noun for noun, pattern in _OUTCOMES.items() if pattern.search(meaning)]
        if len(found) == 1:
            return found[0]
        if words.CASES.search(meaning):
            break
    return "cases"


def _is_row_number(column: Column, numeric: list[Column]) -> bool:
    return len(numeric) > 1 and column.name == "column 1" and len(column.texts) == len(column.codes)


def _is_code(column: Column) -> bool:
    """Of a place: it is named so and is no count, or is written with leading zeros."""
    named = words.CODE.fullmatch(column.meaning) or re.search(r"\b(code|fips)$", column.meaning)
    return bool(named or any(re.fullmatch(r"0\d+", text) for text in column.texts[:50]))


def _is_label(column: Column) -> bool:
    return bool({"id", "age", "alter", "edad", "no", "nr", "code", "lat", "long", "lon"} & set(column.meaning.split()))
