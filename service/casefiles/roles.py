"""What each column is for, by its name and its cells."""

import re
from enum import Enum, auto

from service.casefiles import words
from service.casefiles.table import Column
from service.casefiles.timing import Timing

_YES = {"1", "1 0", "true", "t", "yes", "y", "ja", "si", "sim", "oui", "wahr", "vrai"}
_NO = {"", "0", "0 0", "false", "f", "no", "n", "nein", "nee", "nao", "non", "falsch", "faux"}
# With these alone, "cumulative" asks a question of the row. With any other word it names an amount.
_OF_A_FLAG = re.compile(r"\b(is|es|e|ist|est|flag|ind|indicator|part|of|series|count|value|wert|total|sum|yn|data)\b")
_MOST_COVERS = 6  # day, week, month, quarter, year and so far
_LONGEST_COVER = 4  # words, as in "total year to date"


class Role(Enum):
    TIME = auto()
    COVER = auto()  # says whether a row is for one day or week, for a month or year, or a running total
    LABEL = auto()  # names a place, a group or a measure
    CODE = auto()  # numbers a place
    POPULATION = auto()
    AMOUNT = auto()


class Cover(Enum):
    ONE_PERIOD = auto()
    LONG = auto()
    RUNNING = auto()


def role_of(column: Column, timing: Timing) -> Role:
    if timing.tells_time(column):
        return Role.TIME
    if set(covers(column)) - {Cover.ONE_PERIOD}:
        return Role.COVER
    if column.kind != "number":
        return Role.LABEL
    is_named_a_code = words.CODE.fullmatch(column.meaning) or re.search(r"\b(code|fips)$", column.meaning)
    if is_named_a_code or any(re.fullmatch(r"0\d+", text) for text in column.texts[:50]):
        return Role.CODE
    if column.is_named(words.POPULATION) and not column.is_named(words.RATE):
        return Role.POPULATION
    return Role.AMOUNT


def covers(column: Column) -> list[Cover]:
    """What each of the column's texts says that its rows cover; empty if the column is about something else."""
    if len(column.texts) > _MOST_COVERS or column.is_named(words.PARTS):
        return []
    values = [words.folded(text) for text in column.texts]
    rest_of_the_name = _OF_A_FLAG.sub("", words.RUNNING.sub("", column.meaning)).strip()
    if column.is_named(words.RUNNING) and not rest_of_the_name and set(values) <= _YES | _NO:
        return [Cover.RUNNING if value in _YES else Cover.ONE_PERIOD for value in values]
    found = [cover for value in values if (cover := _cover_named(value))]
    return found if len(found) == len(values) and all(values) else []


def _cover_named(value: str) -> Cover | None:
    if len(value.split()) > _LONGEST_COVER or re.search(r"\d", value):
        return None
    if words.RUNNING.search(value):
        return Cover.RUNNING
    if words.LONG_PERIOD.search(value):
        return Cover.LONG
    return Cover.ONE_PERIOD if any(each.search(value) for each in (words.WEEK, words.DAY, words.NEW)) else None
