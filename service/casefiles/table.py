"""From rows of text to named columns, one row an observation, whatever stood above them and whichever way they ran."""

import re
import unicodedata
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, count, islice, zip_longest

import numpy as np

from engine.arrays import Array
from service.casefiles import weeks, words
from service.casefiles.dates import is_date
from service.casefiles.guard import Rows
from service.casefiles.header import FEWEST_TIMES, NO_HEADER, Heading, find_header, headings, kind_of
from service.casefiles.limits import refuse_shape
from service.errors import InputError, quoted

_SAMPLE_ROWS = 120  # in which the header is looked for
_SAMPLE_COLUMNS = 60
_MOST_COLUMNS = 13_000  # a wide table of the longest series, with its labels
_TOP_ROWS = 5
_FOOT_ROWS = 40  # in which footnotes are looked for
_MOST_ORDINALS = 5000  # different values in a column of days or weeks
LONGEST_TIME = 30  # characters; a longer cell in a column of times is a footnote


@dataclass(frozen=True, eq=False)
class Column:
    """Each distinct text is kept once, which makes large files small and quick to read."""

    name: str
    texts: list[str]
    codes: Array  # a row's place in `texts`
    context: str = ""  # what the other rows of the header say of it
    alias: str = ""  # its name by the header's main row alone
    sources: tuple["Column", ...] = ()  # those that it is joined from, such as a year and a week

    @cached_property
    def meaning(self) -> str:
        return words.folded(self.name)

    def is_named(self, *patterns: re.Pattern[str]) -> bool:
        return any(pattern.search(self.meaning) for pattern in patterns)

    @cached_property
    def kind(self) -> str:
        sample = [self.texts[code] for code in self.codes[:: 1 + len(self.codes) // 200]] + self.texts[:20]
        kinds = Counter(kind for text in sample if (kind := kind_of(text, self.meaning)))
        return kinds.most_common(1)[0][0] if kinds else ""

    @cached_property
    def ordinals(self) -> Array | None:
        """Each row's number if all are like 7 or Week 7, with −1 for a blank, a total or a footnote."""
        if len(self.texts) > _MOST_ORDINALS:
            return None
        numbers = []
        for text in self.texts:
            digits = text.removesuffix(".0")
            number = int(digits) if digits.isdecimal() and len(digits) < 5 else weeks.number_in(text) or -1
            if number < 0 and looks_like_a_time(text):
                return None
            numbers.append(number)
        if any(map(weeks.number_in, self.texts)):
            # Among labels, a bare year is the end of a footnote.
            numbers = [number if number <= 53 else -1 for number in numbers]
        return np.array(numbers)[self.codes] if max(numbers) > 0 else None

    def text(self, row: int) -> str:
        return self.texts[self.codes[row]]

    def present(self, rows: Array) -> list[str]:
        """The different texts in these rows."""
        return [self.texts[code] for code in np.flatnonzero(np.bincount(self.codes[rows]))]


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    rows: Array  # each one's number in the file
    above: list[str]  # the lines of titles, notes and units around the header
    below: list[str]  # the footnotes
    top: list[list[str]]  # the header and the first rows, as in the file
    wide: bool = False

    def column(self, key: str, name: str) -> Column:
        found = [column for column in self.columns if name.strip() in (column.name, column.alias)]
        found = found or [column for column in self.columns if words.folded(name) in _meanings(column)]
        if not found:
            names = [column.name for column in self.columns]
            raise NotInTableError(
                key, f"The file has no column {quoted(name)}. Choose one of its columns.", options=names
            )
        return found[0]


class NotInTableError(InputError):
    """The user has named what this table lacks, and so may mean another sheet."""


def _meanings(column: Column) -> tuple[str, str]:
    return column.meaning, words.folded(column.alias or column.name)


def looks_like_a_time(text: str) -> bool:
    """Whether a cell that cannot be read was meant as a date or week, and is no total or footnote."""
    is_a_note = len(text) >= LONGEST_TIME or ": " in text or words.names_a_total(text)
    return bool(re.search(r"\d", text)) and not is_a_note


def _clean(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).replace("\u200b", "").replace("\ufeff", "").split())


def read_table(rows: Rows) -> Table:
    numbered = ((number, row) for number, row in rows if any(row) and "".join(row).strip(" -=|+:\t"))
    sample = list(islice(numbered, _SAMPLE_ROWS))
    cells = [row for _, row in sample]
    if not sample:
        raise InputError("file", "The file is empty. Choose one with a column of case counts.")
    if max(map(len, cells)) > _MOST_COLUMNS:
        raise InputError("file", f"The file has over {_MOST_COLUMNS:,} columns. Put each count on a line of its own.")
    header = find_header([[_clean(cell) for cell in row[:_SAMPLE_COLUMNS]] for row in cells])
    if header.first == len(sample):
        raise InputError("file", "The file has no rows of numbers or dates. Choose one with a column of case counts.")
    head = [[_clean(cell) for cell in row] for row in cells[: header.first]]
    data = cells[header.first :]
    names = [""] * max(map(len, data)) if header.place == NO_HEADER else head[header.place]
    if min(map(len, data)) == len(names) + 1 and all(row[-1] for row in data):
        names = ["", *names]  # R writes no name over its row names
    if header.wide or header.place == NO_HEADER:
        named = headings(names, [], [])
    else:
        named = headings(names, head[: header.place], head[header.place + 1 :])

    columns, numbers = _read_columns(named, chain(sample[header.first :], numbered))
    times = _times_along_the_header(columns) if header.wide else {}
    columns = [column for column in columns if any(column.texts) or column in times]
    above = [" ".join(row[:20]).strip() for place, row in enumerate(head) if place != header.place]
    top = [[column.name for column in columns]]
    top += [[column.text(row) for column in columns] for row in range(len(numbers))[:_TOP_ROWS]]
    table = Table(columns, numbers, above, _footnotes(columns, len(numbers)), top)
    return _lengthened(table, times) if times else table


def _read_columns(named: list[Heading], body: Iterator[tuple[int, list[str]]]) -> tuple[list[Column], Array]:
    """The columns, and the rows' numbers in the file."""
    width = len(named)
    places: list[defaultdict[str, int]] = [defaultdict(count().__next__) for _ in range(width)]
    codes = [array("i") for _ in range(width)]
    numbers = array("i")
    while chunk := list(islice(body, 1 + 100_000 // width)):
        numbers.extend(number for number, _ in chunk)
        refuse_shape(len(numbers), width)
        for number, row in chunk:
            if len(row) > width:
                _refuse_overflow(number, row, width)
        cells = zip_longest(*(row[:width] for _, row in chunk), [""] * width, fillvalue="")
        for known, coded, column in zip(places, codes, cells, strict=True):
            coded.extend(map(known.__getitem__, column[:-1]))
    columns = []
    for heading, known, coded in zip(named, places, codes, strict=True):
        texts, merged = np.unique(np.array([_clean(text) for text in known], object), return_inverse=True)
        cleaned = merged.astype(np.int32)[np.array(coded)]
        columns.append(Column(heading.name, texts.tolist(), cleaned, heading.context, heading.alias))
    return columns, np.array(numbers)


def _refuse_overflow(number: int, row: list[str], width: int) -> None:
    """A footnote may hold the separator, and a row of data may not."""
    if any(map(str.strip, row[width:])) and any(kind_of(cell) != "text" for cell in row[:width]):
        message = f"Row {number} has {len(row)} cells, and the header has {width}."
        raise InputError("file", f"{message} Put quotation marks around any value that holds the separator.")


def _footnotes(columns: list[Column], length: int) -> list[str]:
    """The last rows, from the one after the last that holds a number or a date."""
    lines: list[str] = []
    for row in reversed(range(length)[-_FOOT_ROWS:]):
        cells = [column.text(row) for column in columns[:_SAMPLE_COLUMNS]]
        if any(kind_of(cell) in ("number", "date") for cell in cells):
            break
        lines.insert(0, " ".join(filter(None, cells)))
    return lines


def _times_along_the_header(columns: list[Column]) -> dict[Column, str]:
    """Each column of a day or week, with that time as a column of times would hold it."""
    dates = {column: column.name for column in columns if is_date(column.name)}
    if len(dates) >= FEWEST_TIMES:
        return dates
    labelled = {column: str(number) for column in columns if (number := weeks.number_in(column.name))}
    return labelled or {column: column.name for column in columns if weeks.parse(column.name, bare=True)} or dates


def _lengthened(table: Table, times: dict[Column, str]) -> Table:
    title = "date" if all(map(is_date, times.values())) else "week"
    texts = sorted({text for column in times for text in column.texts})
    places = {text: place for place, text in enumerate(texts)}
    values = [np.array([places[text] for text in column.texts], np.int32)[column.codes] for column in times]
    columns = [
        Column(title, list(times.values()), np.repeat(np.arange(len(times), dtype=np.int32), len(table.rows))),
        Column("value", texts, np.concatenate(values)),
        *(replace(column, codes=np.tile(column.codes, len(times))) for column in table.columns if column not in times),
    ]
    return replace(table, columns=columns, rows=np.tile(table.rows, len(times)), wide=True)
