"""From a case file's places to the text of a result, as the API, the command line and notebooks give it."""

import sys
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from service.api import export
from service.casefiles.choices import Choices
from service.casefiles.files import CaseFile, Place, first_reading
from service.casefiles.limits import MOST_BYTES
from service.casefiles.reading import split_keys
from service.errors import InputError, quoted
from service.runs import links
from service.runs.from_case_file import Round, continued_run, forecast_run, forecast_values, with_reading
from service.views.base import View
from service.views.forecast import VIEW as FORECAST


def forecast_work(
    places: list[Place], asked: Choices, pairs: links.Pairs, form: str
) -> tuple[Callable[[], str], float]:
    """The work, already checked, and about how many seconds it takes."""
    values = forecast_values((pair for pair in pairs if pair[0] != "format"), asked)
    if asked.by:
        every = Round.of(places, values)
        return lambda: export.round_to_format(every.compute(), form), every.seconds()
    reading = first_reading(places)
    run = forecast_run(reading, values)
    return lambda: export.to_format(with_reading(run.compute(), reading), form), run.seconds()


def continued_work(
    view: View[Any], places: list[Place], pairs: links.Pairs, form: str
) -> tuple[Callable[[], str], float]:
    """The same for an Outbreak or a Plan that continues from the file."""
    reading = first_reading(places)
    run, guesses = continued_run(view, reading, (pair for pair in pairs if pair[0] != "format"))
    return lambda: export.to_format(with_reading(run.compute(), reading, guesses), form), run.seconds()


def work_on_file(path: str, keys: list[tuple[str, str]]) -> tuple[Callable[[], str], float]:
    """The same for a file on this machine; - is standard input."""
    choices, where, rest = split_keys(keys if "filename" in dict(keys) else [*keys, ("filename", Path(path).name)])
    form = export.read_format(FORECAST, dict(rest).get("format", "json"))
    try:
        with nullcontext(sys.stdin.buffer) if path == "-" else Path(path).open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError("file", f"Cannot read {quoted(path, 200)}: {error.strerror}.") from None
    return forecast_work(CaseFile(data, choices, where).read(), choices, rest, form)
