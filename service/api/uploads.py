"""From a case file's places to the text of a result, as the API, the command line and notebooks give it."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any, NamedTuple

from service.api import export
from service.casefiles.choices import Choices
from service.casefiles.files import CaseFile, Place, first_reading
from service.casefiles.limits import MOST_BYTES
from service.casefiles.reading import Reading, split_keys
from service.errors import InputError, quoted
from service.runs import links
from service.runs.from_case_file import continued_run, forecast_run, forecast_values, with_reading
from service.runs.run import Outcome, Run
from service.runs.weekly_round import Round, without
from service.views.base import View
from service.views.forecast import VIEW as FORECAST
from service.views.forecast.hub import HUBVERSE

Watcher = Callable[[Outcome[Any]], None]  # It is shown each outcome, before that is written as text.


class Work(NamedTuple):
    """A request that has been checked, and is yet to be computed."""

    do: Callable[[], str]
    seconds: float  # about how long it takes
    file_name: str  # if the result is a table


def forecast_work(
    places: list[Place], asked: Choices, pairs: links.Pairs, form: str, watch: Watcher | None = None
) -> Work:
    values = forecast_values((pair for pair in pairs if pair[0] != "format"), asked)
    leave_out = str(values.pop("leave_out", ""))
    if asked.by:
        every = Round.of(without(places, leave_out), values)
        file_name = every.hub_file_name(leave_out) if form == HUBVERSE else "epifan-forecast.csv"
        return Work(lambda: export.round_to_format(_watched(every, watch), form), every.seconds(), file_name)
    if leave_out:
        raise InputError("leave_out", "leave_out chooses among the places of by. Give by too, or neither.", ("by",))
    reading = first_reading(places)
    return _of_one_place(forecast_run(reading, values), reading, form, watch=watch)


def _watched(every: Round, watch: Watcher | None) -> Iterator[tuple[str, Outcome[Any] | InputError]]:
    for name, outcome in every.compute():
        if watch and isinstance(outcome, Outcome):
            watch(outcome)
        yield name, outcome


def continued_work(view: View[Any], places: list[Place], pairs: links.Pairs, form: str) -> Work:
    """An Outbreak or a Plan that continues from the file."""
    reading = first_reading(places)
    run, guesses = continued_run(view, reading, (pair for pair in pairs if pair[0] != "format"))
    return _of_one_place(run, reading, form, guesses)


def _of_one_place(
    run: Run[Any], reading: Reading, form: str, guesses: Sequence[str] = (), watch: Watcher | None = None
) -> Work:
    def do() -> str:
        outcome = with_reading(run.compute(), reading, guesses)
        if watch:
            watch(outcome)
        return export.to_format(outcome, form)

    return Work(do, run.seconds(), export.file_name(run, form))


def work_on_file(path: str, keys: list[tuple[str, str]], watch: Watcher | None = None) -> Work:
    """A forecast from a file on this machine; - is standard input."""
    choices, where, rest = split_keys(keys if "filename" in dict(keys) else [*keys, ("filename", Path(path).name)])
    form = export.read_format(FORECAST, dict(rest).get("format", "json"))
    return forecast_work(CaseFile(read_local(path), choices, where).read(), choices, rest, form, watch)


def read_local(path: str, most_bytes: int = MOST_BYTES) -> bytes:
    """A file on this machine, or enough of it to show that it is too large; - is standard input."""
    try:
        with nullcontext(sys.stdin.buffer) if path == "-" else Path(path).open("rb") as file:
            return file.read(most_bytes + 1)
    except OSError as error:
        raise InputError("file", f"Cannot read {quoted(path, 200)}: {error.strerror}.") from None
