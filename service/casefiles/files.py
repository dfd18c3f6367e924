"""A case file as a whole: which of its sheets holds the counts, and one series of it or every place's."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

from service.casefiles.choices import POPULATIONS, Choices
from service.casefiles.limits import MOST_PLACES
from service.casefiles.reading import Reading
from service.casefiles.selection import spelt
from service.casefiles.series import Reader
from service.casefiles.sheets import Sheets, read_sheets
from service.casefiles.table import Table, read_table
from service.errors import InputError, quoted

_MOST_SHEETS = 30


@dataclass(frozen=True)
class Place:
    name: str
    reading: Reading | InputError


class CaseFile:
    def __init__(self, data: bytes, choices: Choices, where: list[str]) -> None:
        self.data, self.choices, self.where = data, choices, where
        self.tables: dict[str, Table] = {}  # those that have been read

    @cached_property
    def sheets(self) -> Sheets:
        names = [self.choices.date_column, self.choices.value_column, self.choices.by]
        return read_sheets(
            self.data, self.choices, names + [part for each in self.where for part in each.split("=", 1)]
        )

    def read(self) -> list[Place]:
        """Every place with `by`. Otherwise the one series, or else an InputError is raised."""
        rows, chosen = self.sheets.rows, self.choices.sheet
        if chosen and chosen not in rows:
            raise InputError("sheet", f"The file has no sheet {quoted(chosen)}.", options=list(filter(None, rows)))
        found, firsts, errors = {}, {}, []
        for name in [chosen] if chosen else list(rows)[:_MOST_SHEETS]:
            try:
                self.tables[name] = read_table(rows[name])
                places = self._places(name)
                firsts[name], found[name] = first_reading(places), places
            except InputError as error:
                errors.append(error)
        dated = [name for name, first in firsts.items() if first.choices.date_column and len(first.counts) > 2]
        questions = [error for error in errors if error.options]
        if len(dated) > 1 or (not dated and len(found) > 1):
            raise InputError("sheet", "Several sheets hold counts. Choose one.", options=dated or list(found))
        if not dated and (questions or not found):
            empty = InputError("file", "The file has no sheets. Choose one with a column of counts.")
            raise max(questions or errors, key=lambda error: error.key != "file", default=empty)
        return found[(dated or list(found))[0]]

    def _places(self, sheet: str) -> list[Place]:
        choices = self.choices.model_copy(update={"sheet": sheet, "encoding": self.sheets.encoding})
        reader = Reader(self.tables[sheet], choices, self.where)
        if not choices.by:
            reading = self._with_the_file(reader.read())
            return [Place(reading.place, reading)]
        names = reader.places()
        if not 0 < len(names) <= MOST_PLACES:
            message = f"{quoted(choices.by)} has {len(names):,} values, and the limit is {MOST_PLACES} places."
            raise InputError("by", f"{message} Choose another column, or fewer rows with where.")
        given = {spelt(name): people for name, people in POPULATIONS.read("populations", choices.populations)}

        def read(name: str, settled: dict[str, str]) -> Place:
            try:
                reading = self._with_the_file(reader.read(name, settled))
            except InputError as error:
                return Place(name, error)
            return Place(name, replace(reading, population=given.get(spelt(name), reading.population)))

        # One place's few rows may leave open, or get wrong, what the file as a whole makes plain.
        places = [read(name, {}) for name in names]
        settled = _most_common_choices([place.reading for place in places if isinstance(place.reading, Reading)])
        return [place if _agrees(place.reading, settled) else read(place.name, settled) for place in places]

    def _with_the_file(self, reading: Reading) -> Reading:
        sheets = self.sheets
        offered = {"sheet": list(sheets.rows) * (len(sheets.rows) > 1), "encoding": list(sheets.likely_encodings)}
        notes = [f"The text is read as {sheets.encoding}. If names look wrong, give another encoding."]
        guessed = bool(sheets.encoding and not self.choices.encoding)
        return replace(reading, offered=reading.offered | offered, notes=reading.notes + notes * guessed)


def _most_common_choices(readings: list[Reading]) -> dict[str, str]:
    votes: dict[str, Counter[str]] = {name: Counter() for name in ("cumulative", "absent")}
    for reading, (name, counter) in product(readings, votes.items()):
        counter[getattr(reading.choices, name)] += len(reading.counts)
    return {name: max(filter(None, each), key=each.__getitem__, default="") for name, each in votes.items()}


def _agrees(reading: Reading | InputError, settled: dict[str, str]) -> bool:
    if isinstance(reading, InputError):
        return reading.key not in settled
    return reading.choices.cumulative == settled["cumulative"]


def first_reading(places: list[Place]) -> Reading:
    """If no place can be read, what stops them is the whole file's."""
    with suppress(StopIteration):
        return next(place.reading for place in places if isinstance(place.reading, Reading))
    errors = [place.reading for place in places if isinstance(place.reading, InputError)]
    raise max(errors, key=lambda error: bool(error.options))
