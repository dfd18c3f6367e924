"""Dates as they are written anywhere, as day numbers. The order of day and month is settled by column."""

import re
import unicodedata
from contextlib import suppress
from datetime import date
from typing import NamedTuple

import numpy as np

from engine.arrays import Array
from service.casefiles import weeks, words
from service.casefiles.weeks import UNREAD
from service.errors import InputError, quoted

ORDERS = ("dmy", "mdy", "ymd")
_TIME = re.compile(r"(?:[T\s,]+|(?<=\d{4}):)\d\d?:\d\d.*$")
_TRIPLE = re.compile(r"(\d{1,4}) ?[-/.年년 ] ?(\d\d?) ?[-/.月월 ] ?(\d{1,4})[.日일Z]?")
_COMPACT = re.compile(r"((?:19|20)\d\d)([01]\d)([0-3]\d)")
_MONTH_STARTS = [(start, month) for month, starts in enumerate(words.MONTHS, 1) for start in starts.split()]
_UNTIL = re.compile(r"\s(?:to|bis|al?|au|até|hasta|tot|till?|t/m)\s|--|[-–—~〜～/]", re.IGNORECASE)
_DAYS_WITH_NO_YEAR = re.compile(r"\d\d?[-–]\d\d? \D+|\D+ \d\d?[-–]\d\d?|.+ [-–] .+")
_EXCEL_ZERO = date(1899, 12, 30).toordinal()
_UNIX_ZERO = date(1970, 1, 1).toordinal()


class Dates(NamedTuple):
    days: Array  # one for each text; a week or a range stands for its last day
    order: str = ""  # of day, month and year, where that matters
    week_system: str = ""  # where the texts are numbered weeks
    is_certain: bool = True  # whether the user or the texts settle that order or system


class Range(NamedTuple):
    first: str  # empty if it is no whole date, as in "1–7 Jan 2024"
    last: str


def _day(year: int, month: int, day: int) -> int:
    with suppress(ValueError):
        year = in_full(year)
        return date(year, month, day).toordinal() if 1500 < year < 2200 else UNREAD
    return UNREAD


def in_full(year: int) -> int:
    """A year of two digits is one from 1960 to 2059."""
    return year if year > 99 else 1960 + (year - 60) % 100


def _readings(text: str) -> tuple[int, int, int] | None:
    """The day under each of ORDERS, or None if this is not shaped like a date."""
    text = _TIME.sub("", unicodedata.normalize("NFKC", text[:60])).strip().replace("–", "-").replace("−", "-")
    if found := _TRIPLE.fullmatch(text) or _COMPACT.fullmatch(text):
        a, b, c = map(int, found.groups())
        if len(found[1]) == 4:
            return (_day(a, b, c),) * 3
        return (
            (_day(c, b, a), _day(c, a, b), _day(a, b, c) if len(found[3]) == 2 else UNREAD)
            if len(found[3]) in (2, 4)
            else None
        )
    digits, names = re.findall(r"\d+", text), re.findall(r"[a-z]{3,}", words.folded(text))
    months = [month for name in names for start, month in _MONTH_STARTS if name.startswith(start)]
    if len(digits) != 2 or not months or len(names) > 3 or _DAYS_WITH_NO_YEAR.fullmatch(text):
        return None
    day, year = digits[::-1] if len(digits[0]) == 4 else digits
    return (_day(int(year), months[-1], int(day)),) * 3


def _is_one_day(text: str) -> bool:
    return max(_readings(text) or [UNREAD]) > 0


def as_range(text: str) -> Range | None:
    """The ends of a period such as 2024-01-01/2024-01-07, 01.01.-07.01.2024 or Jan 1–7, 2024."""
    if len(text) > 60 or not re.search(r"\d{4}|\d[./]\d+[./]\d", text) or _is_one_day(text):
        return None
    text = re.sub(r".*\((.+)\)$", r"\1", text)  # as in "Week 1 (1–7 Jan 2024)"
    for mark in _UNTIL.finditer(text):
        first = text[: mark.start()].strip()
        last = text[mark.end() :].strip()
        if _is_one_day(first) and _is_one_day(last):
            return Range(first, last)
        part = re.fullmatch(r"(?P<month>\D*)\d\d?(?:[./]\d\d?)?\D*", first)
        if part is None or mark[0] == "/" or last[:4].isdecimal():
            continue
        month = part["month"]
        whole = last if _is_one_day(last) else f"{month} {last}"
        if _is_one_day(whole) and (not month or _is_one_day(f"1 {month} 2000")):
            return Range("", whole)
    return None


def hold_ranges(texts: list[str]) -> bool:
    """One range among plain dates is likelier a slip."""
    sample = texts[:: 1 + len(texts) // 30]
    return sum(as_range(text) is not None for text in sample) > len(sample) / 4


def is_date(text: str, name: str = "") -> bool:
    """`name` is the column's. Without it, only what can be nothing else counts."""
    if not 5 <= len(text) <= 60:
        return False
    is_week = weeks.parse(text, bare=bool(words.WEEK.search(name)))
    return bool(is_week or _is_one_day(text) or _stamp(text, name) > 0 or as_range(text))


def day_of_month(days: Array) -> Array:
    stamps = (days - _UNIX_ZERO).astype("datetime64[D]")
    return (stamps - stamps.astype("datetime64[M]")).astype(int) + 1


def coarse_period(text: str) -> str:
    """ "year", "quarter" or "month" if the text names one."""
    if len(text) > 20 or is_date(text):
        return ""
    plain, year = words.folded(text), r"(?:18|19|20)\d\d"
    if re.fullmatch(rf"{year}( {year})?", plain):
        return "year"
    if re.fullmatch(rf"{year} ?[qt][1-4]|[qt][1-4] ?{year}", plain):
        return "quarter"
    named = re.fullmatch(rf"(?:{year} )?([a-z]{{3,10}})(?: (?:de )?(?:{year}|\d\d))?", plain)
    if named and any(named[1].startswith(start) for start, _ in _MONTH_STARTS):
        return "month"
    return "month" if re.fullmatch(rf"{year} ?m?(0\d|1[0-2])|(0?\d|1[0-2]) {year}", plain) else ""


def refuse_coarse(period: str, where: str) -> InputError:
    return InputError("period", f"{where} holds {period}s. A forecast needs counts by day or by week, so get those.")


def _stamp(text: str, name: str) -> int:
    """A spreadsheet's serial number, or seconds or milliseconds since 1970."""
    if not re.fullmatch(r"\d{5,13}(\.\d+(e0)?)?", text) or not (words.DATE.search(name) or words.WEEK.search(name)):
        return UNREAD
    value = float(text)
    if 20_000 < value < 80_000:
        return _EXCEL_ZERO + int(value)
    seconds = value / 1000 if value > 1e11 else value
    return _UNIX_ZERO + int(seconds // 86_400) if 3e8 < seconds < 5e9 else UNREAD


def read_dates(texts: list[str], column: str, order: str, week_system: str = "", bare_weeks: bool = False) -> Dates:
    """With `bare_weeks`, or under a name that says so, 202614 is a week."""
    name = words.folded(column)
    bare = bare_weeks or bool(words.WEEK.search(name))
    numbered = [weeks.parse(text, bare) for text in texts]
    if sum(map(bool, numbered)) > len(texts) / 3:
        system = weeks.System(week_system) if week_system else weeks.system_of(numbered, name)
        return Dates(weeks.last_days(numbered, system.name), week_system=system.name, is_certain=system.is_certain)
    if hold_ranges(texts):
        texts = [ends.last if (ends := as_range(text)) else text for text in texts]
    readings = np.array([_readings(text) or (_stamp(text, name),) * 3 for text in texts]).T
    if (readings == readings[0]).all():
        return Dates(readings[0])
    read = (readings > 0).sum(axis=1)
    possible = np.flatnonzero(read == read.max()).tolist()
    chosen = order or _likely_order(readings, possible, texts, column)
    return Dates(readings[ORDERS.index(chosen)], chosen, is_certain=bool(order) or len(possible) == 1)


def _likely_order(readings: Array, possible: list[int], texts: list[str], column: str) -> str:
    """Of the orders under which most texts are dates, the one under which they lie close and even."""
    days = {place: np.unique(readings[place][readings[place] > 0]) for place in possible}
    spans = sorted((np.ptp(days[place]), place) for place in possible)
    monthly = any(all(date.fromordinal(day).day == 1 for day in days[place]) for place in possible)
    if (
        len(spans) == 1
        or (3 * spans[0][0] < spans[1][0] and not monthly)
        or (spans[0][0] < spans[1][0] and len(texts) > 40)
    ):
        return ORDERS[spans[0][1]]
    example = texts[int((readings[possible[0]] != readings[possible[1]]).argmax())]
    message = f"In {quoted(column)}, {quoted(example)} can be read in more than one order of day, month and year."
    raise InputError("date_order", f"{message} Choose one.", options=[ORDERS[place] for place in possible])
