"""From rows of text to named columns, one row an observation, whatever stood above them and whichever way they ran."""

import unicodedata
from array import array
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, count, islice, zip_longest

import numpy as np

from engine.arrays import Array
from service.casefiles import words
from service.casefiles.dates import coarse_period, is_date, refuse_coarse, week_number
from service.casefiles.guard import Rows
from service.casefiles.limits import refuse_shape
from service.casefiles.numbers import is_missing, is_number
from service.errors import InputError, quoted

_SAMPLE, _MOST_COLUMNS, _TOP_ROWS = 120, 13_000, 5


@dataclass(frozen=True, eq=False)
class Column:
    """Each distinct text is kept once, which makes large files small and quick to read."""

    name: str
    texts: list[str]
    codes: Array  # a row's place in `texts`

    @cached_property
    def meaning(self) -> str:
        return words.folded(self.name)

    @cached_property
    def kind(self) -> str:
        sample = [self.texts[code] for code in self.codes[:: 1 + len(self.codes) // 200]] + self.texts[:20]
        return _commonest_kind(sample, self.meaning)

    @cached_property
    def whole_numbers(self) -> Array | None:
        """Each row's, with −1 for an empty cell; None unless all are short plain numbers."""
        texts = [text.removesuffix(".0") for text in self.texts[:5000]]
        if len(texts) < len(self.texts) or not all(text.isdecimal() and len(text) < 5 for text in texts if text):
            return None
        return np.array([int(text) if text else -1 for text in texts])[self.codes]

    def text(self, row: int) -> str:
        return self.texts[self.codes[row]]


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    rows: Array  # each one's number in the file
    above: str  # the titles and units around the header
    wide: bool
    top: list[list[str]] = field(default_factory=list)  # the header and the first rows, as in the file

    def column(self, key: str, name: str) -> Column:
        for same in (str.strip, words.folded):
            if found := [column for column in self.columns if same(column.name) == same(name)]:
                return found[0]
        names = [column.name for column in self.columns]
        raise InputError(key, f"The file has no column {quoted(name)}. Choose one of its columns.", options=names)


def _kind(text: str, meaning: str = "") -> str:
    return "" if is_missing(text) else "date" if is_date(text, meaning) else "number" if is_number(text) else "text"


def _commonest_kind(texts: list[str], meaning: str = "") -> str:
    kinds = Counter(filter(None, (_kind(text, meaning) for text in texts)))
    return kinds.most_common(1)[0][0] if kinds else ""


def _clean(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).replace("\u200b", "").replace("\ufeff", "").split())


def read_table(rows: Rows) -> Table:
    numbered = ((number, row) for number, row in rows if any(row) and "".join(row).strip(" -=|+:\t"))
    sample = list(islice(numbered, _SAMPLE))
    if not sample:
        raise InputError("file", "The file is empty. Choose one with a column of case counts.")
    if max(len(row) for _, row in sample) > _MOST_COLUMNS:
        raise InputError("file", f"The file has over {_MOST_COLUMNS:,} columns. Put each count on a line of its own.")
    header, first, wide = _find_header([[_clean(cell) for cell in row[:60]] for _, row in sample])
    if first == len(sample):
        raise InputError("file", "The file has no rows of numbers or dates. Choose one with a column of case counts.")
    names = [_clean(cell) for cell in sample[header][1]] if header >= 0 else []
    widths = [len(row) for _, row in sample[first:]]
    if names and min(widths) == len(names) + 1 and all(row[-1] for _, row in sample[first:]):
        names.insert(0, "")  # R writes no name over its row names
    width = len(names) or max(widths)

    places: list[defaultdict[str, int]] = [defaultdict(count().__next__) for _ in range(width)]
    codes, numbers, body = [array("i") for _ in range(width)], array("i"), chain(sample[first:], numbered)
    while chunk := list(islice(body, 1 + 100_000 // width)):
        numbers.extend(number for number, _ in chunk)
        refuse_shape(len(numbers), width)
        for number, row in chunk:
            if (
                len(row) > width
                and any(map(str.strip, row[width:]))
                and any(_kind(cell) != "text" for cell in row[:width])
            ):
                message = f"Row {number} has {len(row)} cells, and the header has {width}."
                raise InputError("file", f"{message} Put quotation marks around any value that holds the separator.")
        cells = zip_longest(*(row[:width] for _, row in chunk), [""] * width, fillvalue="")
        for known, coded, column in zip(places, codes, cells, strict=True):
            coded.extend(map(known.__getitem__, column[:-1]))

    columns, taken = [], Counter[str]()
    for place, (name, known, coded) in enumerate(zip(names or [""] * width, places, codes, strict=True), 1):
        texts, merged = np.unique(np.array([_clean(text) for text in known], object), return_inverse=True)
        taken[name := name or f"column {place}"] += 1
        if any(texts) or (wide and _is_time(name)):
            name += f" ({taken[name]})" if taken[name] > 1 else ""
            columns.append(Column(name, texts.tolist(), merged.astype(np.int32)[np.array(coded)]))
    above = " ".join(" ".join(row[:20]) for place, (_, row) in enumerate(sample[:first]) if place != header)
    top = [[column.name for column in columns]]
    top += [[column.text(row) for column in columns] for row in range(min(len(numbers), _TOP_ROWS))]
    table = Table(columns, np.array(numbers), above, wide, top)
    return _lengthened(table) if wide else table


def _find_header(rows: list[list[str]]) -> tuple[int, int, bool]:
    """The header's place (−1 if there is none), the first row of data, and whether the dates run along the header."""
    kinds = [[_kind(cell) for cell in row] for row in rows]
    for place, row in enumerate(kinds[:-1]):
        if row.count("date") >= 4 and row.count("date") > 2 * kinds[place + 1].count("date"):
            return place, place + 1, True
        if "date" not in kinds[place + 1] and "number" in kinds[place + 1]:
            if sum(week_number(cell) > 0 for cell in rows[place]) >= 4:
                return place, place + 1, True
            periods = [period for cell in rows[place] if (period := coarse_period(cell))]
            first_numbers = not any("number" in each for each in kinds[:place]) and row[0] != "number"
            if first_numbers and len(periods) >= max(len(row) - 3, 4) and not words.WEEK.search(rows[place][0].lower()):
                years = [int(cell) for cell in rows[place] if cell.isdecimal()]
                if np.all(np.abs(np.diff(years)) == 1):
                    raise refuse_coarse(periods[0], "The header")
    columns = zip_longest(*kinds[len(rows) // 3 :], fillvalue="")
    usual = [max(("date", "number", "text"), key=column.count) if any(column) else "" for column in columns]
    typed = [place for place, kind in enumerate(usual) if kind in ("date", "number")]

    def matches(row: list[str]) -> int:
        return sum(place < len(row) and row[place] == usual[place] for place in typed)

    typical = max(sorted(map(matches, kinds))[len(kinds) // 2], 1)
    fitting = [matches(row) > typical / 2 for row in kinds]
    first = next(
        (
            place
            for place in range(len(rows))
            if fitting[place] and sum(fitting[place : place + 5]) > min(2, (len(rows) - place) // 2)
        ),
        len(rows),
    )

    def headerlike(place: int) -> tuple[float, int]:
        meanings = [
            words.folded(cell)
            for cell, kind in zip(rows[place], kinds[place], strict=True)
            if kind == "text" and len(cell) < 80
        ]
        known = sum(
            bool(words.DATE.search(name) or words.WEEK.search(name) or words.CASES.search(name)) for name in meanings
        )
        units = sum(cell.startswith(("(", "[")) or "yy" in cell.lower() for cell in rows[place])
        return len(meanings) + 0.3 * known - 0.6 * units - 2 * matches(kinds[place]), place

    header = max(range(first), key=headerlike, default=-1)
    if header >= 0 and (headerlike(header)[0] <= 0 or 2 * sum(map(bool, rows[header])) < sum(map(bool, usual))):
        header = -1
    # A flawed row between the header and the first good one is data too, and will be named.
    return (
        header,
        next((place for place in range(header + 1, first) if header >= 0 and matches(kinds[place])), first),
        False,
    )


def _is_time(name: str) -> bool:
    return is_date(name) or week_number(name) > 0


def _lengthened(table: Table) -> Table:
    dated = [column for column in table.columns if is_date(column.name)]
    title, times = "date", [column.name for column in dated]
    if len(dated) < 4:
        dated = [column for column in table.columns if week_number(column.name)] or dated
        title, times = "week", [str(week_number(column.name)) for column in dated]
    labels = [column for column in table.columns if column not in dated]
    texts = sorted({text for column in dated for text in column.texts})
    places = {text: place for place, text in enumerate(texts)}
    values = np.concatenate(
        [np.array([places[text] for text in column.texts], np.int32)[column.codes] for column in dated]
    )
    columns = [
        Column(title, times, np.repeat(np.arange(len(dated), dtype=np.int32), len(table.rows))),
        Column("value", texts, values),
        *(Column(column.name, column.texts, np.tile(column.codes, len(dated))) for column in labels),
    ]
    return Table(columns, np.tile(table.rows, len(dated)), table.above, True, table.top)
