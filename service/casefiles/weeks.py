"""Numbered weeks: how they are written, and the day on which each ends."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from engine.arrays import Array

UNREAD = -1  # in place of a day number
LAST_WEEKDAY = {"iso": 6, "mmwr": 5}  # Sunday and Saturday, with Monday as 0
_WORD = (
    r"(?:w|wk|week|kw|mw|s|se|sem|ew|epi[- ]?week|woche|kalenderwoche|semaine|semana(?: epi\w*)?|settimana"
    r"|v|vecka|uke|uge|viikko|tydzień|týden|неделя)"
)
_YEAR = r"(?P<year>(?:19|20)\d\d)"
_NUMBER = r"(?P<week>\d\d?)"
_WITH_A_WORD = (
    re.compile(rf"(?P<year>\d{{4}})[-/_ ]*{_WORD}[-. ]*{_NUMBER}", re.IGNORECASE),
    re.compile(rf"{_WORD}[-. ]*{_NUMBER}(?:[-/_, ]+| de )(?P<year>\d{{4}})", re.IGNORECASE),
    re.compile(rf"{_YEAR}[年년] ?第?{_NUMBER}[週周주]"),
)
_BARE = (re.compile(rf"{_YEAR}[-/_. ]?{_NUMBER}(?:\.0)?"), re.compile(rf"{_NUMBER}[-/. ](?P<year>\d{{4}})"))
_WITH_NO_YEAR = re.compile(rf"{_WORD}[-. _]*(\d\d?)|(\d\d?)(?:[.aoe] ?| ){_WORD}|第?(\d\d?)[週周주]", re.IGNORECASE)
_FEWEST_BARE = 4  # fewer numbers in turn could be counts


class Week(NamedTuple):
    year: int
    number: int


class System(NamedTuple):
    name: str
    is_certain: bool = True


def parse(text: str, bare: bool) -> Week | None:
    """With `bare`, the text needs no word or letter for a week."""
    plain = unicodedata.normalize("NFKC", text)
    for pattern in (*_WITH_A_WORD, *(_BARE if bare else ())):
        if found := pattern.fullmatch(plain):
            return Week(int(found["year"]), int(found["week"]))
    return None


def number_in(label: str) -> int:
    """Of a week with no year, such as SE 07; otherwise 0."""
    found = _WITH_NO_YEAR.fullmatch(unicodedata.normalize("NFKC", label[:40]))
    number = int(next(filter(None, found.groups()))) if found else 0
    return number if number <= 53 else 0


def are_bare_weeks(texts: Sequence[str]) -> bool:
    """Whether texts such as 202436 can only be weeks: they follow one another, and go past the twelfth."""
    found = sorted({week for text in texts if (week := parse(text, bare=True))})
    numbers = [week.number for week in found]
    if len(found) < max(_FEWEST_BARE, len(texts) / 2) or min(numbers) < 1:
        return False
    steps = np.diff([100 * week.year + week.number for week in found])
    return 12 < max(numbers) <= 53 and bool(np.median(steps) == 1)


def _first_end(year: int, system: str) -> int:
    """Week 1 holds 4 January."""
    fourth = date(year, 1, 4)
    return fourth.toordinal() + (LAST_WEEKDAY[system] - fourth.weekday()) % 7


def _weeks_in(year: int, system: str) -> int:
    is_in_range = 1500 < year < 2200
    return (_first_end(year + 1, system) - _first_end(year, system)) // 7 if is_in_range else 0


def has_week_53(year: int) -> bool:
    return any(_weeks_in(year, system) == 53 for system in LAST_WEEKDAY)


def _length_shown(year: int, held: set[Week | None]) -> int:
    """The number of weeks in the year, if the file covers its end; otherwise 0."""
    if Week(year, 53) in held:
        return 53
    return 52 if {Week(year, 52), Week(year + 1, 1)} <= held else 0


def system_of(weeks: list[Week | None], name: str) -> System:
    """Which years have a week 53 tells the two apart, and so may the column's folded `name`."""
    held = set(weeks)
    shown = []
    for year in sorted({week.year for week in held if week}):
        fitting = [system for system in LAST_WEEKDAY if _weeks_in(year, system) == _length_shown(year, held)]
        if len(fitting) == 1:
            shown += fitting
    if shown:
        return System(shown[0], is_certain=len(set(shown)) == 1)
    return System("mmwr" if re.search("mmwr|epi|cdc", name) else "iso", bool(re.search(r"mmwr|\biso", name)))


def last_days(weeks: list[Week | None], system: str) -> Array:
    def last_day(week: Week | None) -> int:
        if week is None or not 1 <= week.number <= _weeks_in(week.year, system):
            return UNREAD
        return _first_end(week.year, system) + 7 * (week.number - 1)

    return np.array([last_day(week) for week in weeks])


def last_days_in_own_calendar(weeks: list[Week | None], system: str) -> Array:
    """For a country whose week 53 falls in other years. The last year has the system's dates, and weeks count back."""
    held = set(weeks)
    years = [week.year for week in held if week and _weeks_in(week.year, system)]
    first_ends = {max(years): _first_end(max(years), system)}
    for year in range(max(years) - 1, min(years) - 1, -1):
        first_ends[year] = first_ends[year + 1] - 7 * (_length_shown(year, held) or _weeks_in(year, system))

    def last_day(week: Week | None) -> int:
        if week is None or week.year not in first_ends or not 1 <= week.number <= 53:
            return UNREAD
        return first_ends[week.year] + 7 * (week.number - 1)

    return np.array([last_day(week) for week in weeks])
