"""Which of a sheet's first rows are its header, and what that says of each column."""

from collections import Counter
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from service.casefiles import weeks, words
from service.casefiles.dates import coarse_period, is_date, refuse_coarse
from service.casefiles.numbers import is_missing, is_number

NO_HEADER = -1
FEWEST_TIMES = 4  # along a header; a title may hold a date or two
_MOST_TIERS = 2  # rows of merged cells above the names, and rows of details below them


class Header(NamedTuple):
    place: int  # of the row of names
    first: int  # the place of the first row of data
    wide: bool = False  # whether the dates run along it


class Heading(NamedTuple):
    name: str
    context: str  # what the header's other rows say of the column
    alias: str  # its name by the row of names alone


def kind_of(text: str, meaning: str = "") -> str:
    if is_missing(text):
        return ""
    if is_date(text, meaning):
        return "date"
    return "number" if is_number(text) else "text"


def find_header(rows: list[list[str]]) -> Header:
    kinds = [[kind_of(cell) for cell in row] for row in rows]
    for place in range(len(rows) - 1):
        if _holds_times(rows, kinds, place):
            return Header(place, place + 1, wide=True)
    return _above_the_data(rows, [[_kind_in_a_column(cell) for cell in row] for row in rows])


def _kind_in_a_column(cell: str) -> str:
    """A label such as Week 1 marks a row of data as a date does, even if its count is missing."""
    return "date" if weeks.number_in(cell) else kind_of(cell)


def _holds_times(rows: list[list[str]], kinds: list[list[str]], place: int) -> bool:
    """Whether days or weeks run along this row. Months and years are refused."""
    row = rows[place]
    below = kinds[place + 1]
    dates = kinds[place].count("date")
    if dates >= FEWEST_TIMES and dates > 2 * below.count("date"):
        return True
    if "date" in below or "number" not in below:
        return False
    if sum(weeks.number_in(cell) > 0 for cell in row) >= FEWEST_TIMES:
        return True
    if kinds[place][0] == "number" or any("number" in above for above in kinds[:place]):
        return False
    if weeks.are_bare_weeks(row):
        return True
    periods = [period for cell in row if (period := coarse_period(cell))]
    years = [int(cell) for cell in row if cell.isdecimal()]
    fills_the_row = len(periods) >= max(len(row) - 3, FEWEST_TIMES)
    if fills_the_row and not words.WEEK.search(row[0].lower()) and np.all(np.abs(np.diff(years)) == 1):
        raise refuse_coarse(periods[0], "The header")
    return False


def _above_the_data(rows: list[list[str]], kinds: list[list[str]]) -> Header:
    """The data start where rows take on the kinds of cell that are usual further down."""
    columns = zip_longest(*kinds[len(rows) // 3 :], fillvalue="")
    usual = [max(("date", "number", "text"), key=column.count) if any(column) else "" for column in columns]
    matches = [
        sum(kind == wanted for kind, wanted in zip(row, usual, strict=False) if wanted in ("date", "number"))
        for row in kinds
    ]
    typical = max(sorted(matches)[len(matches) // 2], 1)
    fitting = [each > typical / 2 for each in matches]

    def starts_the_data(place: int) -> bool:
        return fitting[place] and sum(fitting[place : place + 5]) > min(2, (len(rows) - place) // 2)

    def likeness(place: int) -> float:
        return _likeness_to_names(rows[place], kinds[place]) - 2 * matches[place]

    first = next(filter(starts_the_data, range(len(rows))), len(rows))
    best = max(reversed(range(first)), key=likeness, default=NO_HEADER)
    if best == NO_HEADER or likeness(best) <= 0 or 2 * sum(map(bool, rows[best])) < sum(map(bool, usual)):
        return Header(NO_HEADER, first)
    # A flawed row between the header and the first good one is data too, and will be named.
    return Header(best, next((place for place in range(best + 1, first) if matches[place]), first))


def _likeness_to_names(row: list[str], kinds: list[str]) -> float:
    """Each short text counts. Known words and units weigh only enough to part rows with as many."""
    names = [words.folded(cell) for cell, kind in zip(row, kinds, strict=True) if kind == "text" and len(cell) < 80]
    known = sum(any(pattern.search(name) for pattern in (words.DATE, words.WEEK, words.CASES)) for name in names)
    units = sum(cell.startswith(("(", "[")) or "yy" in cell.lower() for cell in row)
    return len(names) + 0.3 * known - 0.6 * units


def headings(names: list[str], above: list[list[str]], below: list[list[str]]) -> list[Heading]:
    """A name that is blank, repeated or merged over several columns is completed from the rows around it."""
    upper = [_spread(row, len(names)) for row in above[-_MOST_TIERS:] if _is_a_tier(row)]
    lower = [_texts(row, len(names)) for row in below[:_MOST_TIERS] if _is_a_tier(row)]
    merged = _spread(names, len(names))
    own = [merged[place] if any(row[place] for row in lower) else name for place, name in enumerate(names)]
    uses = Counter(own)
    full_names = []
    contexts = []
    for place, name in enumerate(own):
        over = [row[place] for row in upper]
        under = [row[place] for row in lower]
        is_clear = bool(name) and uses[name] == 1
        full_names.append(name if is_clear else ": ".join(filter(None, [*over, name, *under])))
        contexts.append(" ".join(filter(None, [*over, *under])))
    return list(map(Heading, _distinct(full_names), contexts, _distinct(names)))


def _is_a_tier(row: list[str]) -> bool:
    """A title stands in the first cell alone, and a line such as "Source:, Ministry" heads no column."""
    return any(kind_of(cell) == "text" for cell in row[1:]) and not row[0].endswith(":")


def _texts(row: list[str], width: int) -> list[str]:
    texts = [cell if kind_of(cell) == "text" else "" for cell in row[:width]]
    return texts + [""] * (width - len(texts))


def _spread(row: list[str], width: int) -> list[str]:
    """A merged cell is saved in its first column only. That of the table's first column may be a title."""
    cells = row[:width] + [""] * (width - len(row))
    for place in range(2, width):
        cells[place] = cells[place] or cells[place - 1]
    return cells


def _distinct(names: list[str]) -> list[str]:
    uses = Counter[str]()
    distinct = []
    for place, written in enumerate(names, 1):
        name = written or f"column {place}"
        uses[name] += 1
        distinct.append(name if uses[name] == 1 else f"{name} ({uses[name]})")
    return distinct
