"""Which of a file's sheets holds the counts. None is passed over only because it would need a question."""

from typing import NamedTuple

from service.casefiles import words
from service.casefiles.choices import Choices
from service.casefiles.findings import Findings
from service.casefiles.reading import Reading
from service.casefiles.table import NotInTableError, Table
from service.casefiles.time_columns import time_columns
from service.errors import InputError, quoted

_FEWEST_PERIODS = 3  # a sheet of notes may hold a date or two


class Attempt(NamedTuple):
    """What came of reading one sheet."""

    name: str
    table: Table | None
    outcome: Reading | InputError

    @property
    def is_a_series(self) -> bool:
        reading = self.outcome
        if isinstance(reading, InputError):
            return False
        return bool(reading.choices.date_column) and len(reading.counts) >= _FEWEST_PERIODS

    @property
    def is_pending(self) -> bool:
        """Whether it would be a series once a question is answered or a cell is mended."""
        error = self.outcome
        if self.table is None or isinstance(error, Reading | NotInTableError) or error.key == "period":
            return False
        has_numbers = any(column.kind == "number" for column in self.table.columns)
        has_times = len(self.table.rows) >= _FEWEST_PERIODS and bool(time_columns(self.table))
        return has_times and (has_numbers or bool(error.options))

    @property
    def likeness_to_cases(self) -> int:
        """By its name, and by that of the column that is read or else of the likeliest."""
        assert self.table
        if isinstance(self.outcome, Reading):
            names = [self.outcome.choices.value_column]
        else:
            names = [column.name for column in self.table.columns if column.kind == "number"]
        return _likeness(self.name) + max(map(_likeness, names), default=0)


def _likeness(name: str) -> int:
    meaning = words.folded(name)
    if any(pattern.search(meaning) for pattern in (words.OTHER, words.SPECIMEN, words.ADMISSIONS, words.DEATHS)):
        return -1
    return 1 if words.CASES.search(meaning) else 0


def choose_sheet(attempts: list[Attempt], choices: Choices, findings: Findings) -> str:
    series = [attempt for attempt in attempts if attempt.is_a_series]
    pending = [attempt for attempt in attempts if attempt.is_pending] if len(attempts) > 1 else []
    named = {attempt.name for attempt in (*series, *pending)}
    rivals = [attempt.name for attempt in attempts if attempt.name in named]
    if len(series) == 1 and _stands_out(series[0], pending, attempts, choices):
        chosen = series[0]
    elif len(rivals) > 1:
        raise InputError("sheet", "Several sheets hold counts. Choose one.", options=rivals)
    else:
        chosen = _the_only_one_read(attempts, pending)
    if pending:
        others = ", ".join(quoted(attempt.name) for attempt in pending[:3])
        findings.warn(f"The sheet {quoted(chosen.name)} is read, but there are also counts in {others}. Choose one.")
    if sum(attempt.table is not None for attempt in attempts) > 1:
        findings.guess("sheet", chosen.name, f"The counts are those on the sheet {quoted(chosen.name)}.")
    return chosen.name


def _stands_out(read: Attempt, pending: list[Attempt], attempts: list[Attempt], choices: Choices) -> bool:
    """The user has named its column, or it is likelier to hold cases than the others, or as likely and before them."""
    places = {attempt.name: place for place, attempt in enumerate(attempts)}

    def standing(attempt: Attempt) -> tuple[int, int]:
        return attempt.likeness_to_cases, -places[attempt.name]

    return bool(choices.value_column) or all(standing(read) > standing(other) for other in pending)


def _the_only_one_read(attempts: list[Attempt], pending: list[Attempt]) -> Attempt:
    """With no dated series, a question comes before a bare column."""
    read = [attempt for attempt in attempts if isinstance(attempt.outcome, Reading)]
    errors = [attempt.outcome for attempt in (*pending, *attempts) if isinstance(attempt.outcome, InputError)]
    questions = [error for error in errors if error.options]
    if len(read) > 1 and not pending:
        raise InputError("sheet", "Several sheets hold counts. Choose one.", options=[each.name for each in read])
    if pending:
        raise errors[0]
    if questions or not read:
        empty = InputError("file", "The file has no sheets. Choose one with a column of counts.")
        raise max(questions or errors, key=lambda error: error.key != "file", default=empty)
    return read[0]
