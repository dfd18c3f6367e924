"""Dates and weeks as they are written anywhere, as day numbers. The order of day and month is settled by column."""

import re
import unicodedata
from contextlib import suppress
from datetime import date

import numpy as np

from engine.arrays import Array
from service.casefiles import words
from service.errors import InputError, quoted

UNREAD = -1
ORDERS = ("dmy", "mdy", "ymd")
_TIME = re.compile(r"(?:[T\s,]+|(?<=\d{4}):)\d\d?:\d\d.*$")
_TRIPLE = re.compile(r"(\d{1,4}) ?[-/.年년 ] ?(\d\d?) ?[-/.月월 ] ?(\d{1,4})[.日일Z]?")
_COMPACT = re.compile(r"((?:19|20)\d\d)([01]\d)([0-3]\d)")
_WEEK_WORD = r"(?:w|wk|week|kw|s|se|ew|epi ?week|woche|semana|semaine)"
_YEAR_WEEK = re.compile(rf"(?P<year>\d{{4}})[-/_ ]*{_WEEK_WORD}[-. ]*(?P<week>\d\d?)", re.IGNORECASE)
_WEEK_YEAR = re.compile(rf"{_WEEK_WORD}[-. ]*(?P<week>\d\d?)[-/_, ]+(?P<year>\d{{4}})", re.IGNORECASE)
_BARE_WEEKS = (
    re.compile(r"(?P<year>(?:19|20)\d\d)[-/_. ]?(?P<week>\d\d?)"),
    re.compile(r"(?P<week>\d\d?)[-/. ](?P<year>\d{4})"),
)
_MONTH_STARTS = [(start, month) for month, starts in enumerate(words.MONTHS, 1) for start in starts.split()]
_EXCEL_ZERO, _UNIX_ZERO = date(1899, 12, 30).toordinal(), date(1970, 1, 1).toordinal()


def _day(year: int, month: int, day: int) -> int:
    with suppress(ValueError):
        year += 0 if year > 99 else 2000 if year < 60 else 1900
        return date(year, month, day).toordinal() if 1500 < year < 2200 else UNREAD
    return UNREAD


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
    if len(digits) != 2 or not months or len(names) > 3:
        return None
    day, year = digits[::-1] if len(digits[0]) == 4 else digits
    return (_day(int(year), months[-1], int(day)),) * 3


def _week(text: str, named_so: bool) -> tuple[int, int] | None:
    for pattern in (_YEAR_WEEK, _WEEK_YEAR, *(_BARE_WEEKS if named_so else ())):
        if found := pattern.fullmatch(text):
            return int(found["year"]), int(found["week"])
    return None


def is_date(text: str, name: str = "") -> bool:
    """`name` is the column's. Without it, only what can be nothing else counts."""
    if not 5 <= len(text) <= 60:
        return False
    return bool(
        _week(text, bool(words.WEEK.search(name))) or max(_readings(text) or [UNREAD]) > 0 or _stamp(text, name) > 0
    )


def week_number(text: str) -> int:
    """Of a week with no year, such as SE 07; otherwise 0."""
    found = re.fullmatch(rf"(?:{_WEEK_WORD}|sem|vecka|uke|uge|settimana)[-. _]*(\d\d?)", text, re.IGNORECASE)
    return int(found[1]) if found and int(found[1]) <= 53 else 0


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


def read_dates(texts: list[str], column: str, order: str, week_system: str) -> tuple[Array, str]:
    """A day number for each text, and how they were read. A week stands for its last day."""
    name = words.folded(column)
    weeks = [_week(text, bool(words.WEEK.search(name))) for text in texts]
    if sum(map(bool, weeks)) > len(texts) / 3:
        system = week_system or _week_system([week for week in weeks if week], name)
        return np.array([_week_end(*week, system) if week else UNREAD for week in weeks]), system
    readings = np.array([_readings(text) or (_stamp(text, name),) * 3 for text in texts]).T
    if (readings == readings[0]).all():
        return readings[0], ""
    order = order or _order(readings, texts, column)
    return readings[ORDERS.index(order)], order


def _order(readings: Array, texts: list[str], column: str) -> str:
    """The one order under which all are dates; failing that, the one under which they lie close and even."""
    read = (readings > 0).sum(axis=1)
    possible = [place for place in range(3) if read[place] == read.max()]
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


def _week_system(weeks: list[tuple[int, int]], name: str) -> str:
    """Which years have a week 53 tells the two apart; otherwise the name does."""
    held = set(weeks)
    for year in sorted({year for year, _ in held}):
        iso, mmwr = (_week_end(year, 53, system) > 0 for system in ("iso", "mmwr"))
        if iso != mmwr and ((year, 53) in held or {(year, 52), (year + 1, 1)} <= held):
            return "iso" if iso == ((year, 53) in held) else "mmwr"
    return "mmwr" if re.search(r"mmwr|epi|cdc", name) else "iso"


def _week_end(year: int, week: int, system: str) -> int:
    """Week 1 holds 4 January. ISO weeks end on Sunday, and the CDC's (MMWR) on Saturday."""

    def first_end(year: int) -> int:
        fourth = date(year, 1, 4)
        return fourth.toordinal() + ((6 if system == "iso" else 5) - fourth.weekday()) % 7

    if not 1500 < year < 2200 or week < 1:
        return UNREAD
    end = first_end(year) + 7 * (week - 1)
    return end if end < first_end(year + 1) else UNREAD


def has_week_53(year: int) -> bool:
    return max(_week_end(year, 53, system) for system in ("iso", "mmwr")) > 0
