"""A forecast from a case file, and the runs that continue it, for the API and the command line."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from service.casefiles.choices import Choices
from service.casefiles.reading import FIELDS as READING_FIELDS
from service.casefiles.reading import Reading
from service.errors import InputError
from service.runs import links
from service.runs.continuation import continued_from_keys
from service.runs.run import Outcome, Run
from service.scenarios.base import Values
from service.scenarios.counts import CARRIED
from service.scenarios.reports import USUALLY_COUNTED
from service.scenarios.units import COUNT
from service.views.base import View
from service.views.fields import Fields, given
from service.views.forecast import VIEW as FORECAST
from service.views.forecast.keys import POOLED, SEASONAL
from service.views.outbreak.fields import WHOLE_PEOPLE

TAKE_A_FILE = ("forecast", "outbreak", "plan")
_UNDERSTOOD = given("{date_column,value_column,cumulative}", "Those choices, as they were understood.", kind="string")
OF_THE_FILE = (*(field for field in READING_FIELDS.summary if field.family != "population"), _UNDERSTOOD)


def fields_from_a_file(view: View[Any]) -> Fields:
    """A run that continues from a file is never of whole people."""
    summary = (field for field in view.fields.summary if field.when != WHOLE_PEOPLE)
    series = (field for field in view.fields.series if field.when != WHOLE_PEOPLE)
    return replace(view.fields, summary=(*OF_THE_FILE, *summary), series=tuple(series))


def _line(text: str, longest: int = 60) -> str:
    return "".join(filter(str.isprintable, text))[:longest]


def counts_keys(reading: Reading) -> Values:
    cells = [
        f"{count:.12g}" if math.isfinite(count) else CARRIED * int(carried)
        for count, carried in zip(reading.counts, reading.carried, strict=True)
    ]
    choices = reading.choices
    return {
        "counts": ",".join(cells),
        "first_date": choices.first_date,
        "period": choices.period,
        "source": _line(choices.filename[-60:]) or "Your file",
        "place": _line(reading.place),
        "location": _line(reading.location),
        "caution": _line(" ".join(reading.warnings), 2000),
        "counts_are": choices.counts_are,
        "complete": ", ".join(f"{100 * share:.0f}" for share in reading.complete),
        "unit": choices.unit or COUNT,
        "arrived": _line(", ".join(f"{100 * share:.3g}" for share in reading.arrived), 2000),
        "arrived_doubt": round(reading.arrived_doubt, 3),
        "later": "zero" if choices.absent == "zero" or choices.count_rows == "true" else "unknown",
    }


def _asked_values(pairs: links.Pairs) -> Values:
    values, errors = links.read_pairs(pairs)
    if "counts" in values:
        errors.append(InputError("counts", "The counts come from the file. Leave out the key counts."))
    if errors:
        raise errors[0]
    return values


def forecast_values(pairs: links.Pairs, asked: Choices) -> Values:
    """The forecast's own keys, as a request gives them."""
    values = {"model": POOLED} | _asked_values(pairs)
    if values["model"] == POOLED:
        return values
    # Naming an earlier method holds its numbers, so nothing that is newly guessed from the file may move them.
    held: Values = {"arrived": ""} if asked.unit else {"arrived": "", "unit": COUNT}
    if values["model"] != SEASONAL and not asked.counts_are:
        held["reported"] = USUALLY_COUNTED["cases"]
    return held | values


def forecast_run(reading: Reading, values: Values) -> Run[Any]:
    """The file's own population counts unless one is given."""
    if reading.unit_question and "unit" not in values:
        raise reading.unit_question
    return Run.parse(FORECAST, {"population": reading.population} | counts_keys(reading) | values)


def continued_run(view: View[Any], reading: Reading, pairs: links.Pairs) -> tuple[Run[Any], list[str]]:
    """An Outbreak or a Plan that carries the file's forecast on, and notes on what had to be guessed."""
    if reading.choices.by:
        raise InputError("by", f"{view.name} takes one place at a time. Leave out by, and choose the place with where.")
    if reading.unit_question:
        raise reading.unit_question
    of_counts = {name: value for name, value in counts_keys(reading).items() if name in view.scenario.model_fields}
    values = {"population": reading.population} | of_counts | _asked_values(pairs)
    if values["population"] is None:
        raise InputError("population", "The file has no column of populations. Give population.")
    return continued_from_keys(view, values)


def _left_aside(outcome: Outcome[Any], reading: Reading) -> list[str]:
    """What the file showed, and a named method was not given."""
    scenario = outcome.scenario
    notes = []
    if reading.choices.unit != scenario.unit:
        notes.append("The method that you named takes this rate for counts. Give unit, or leave out model.")
    if reading.arrived and not scenario.arrived:
        notes.append("The method that you named takes the last days as complete, and is too low. Leave out model.")
    return notes


def with_reading(outcome: Outcome[Any], reading: Reading, guesses: Sequence[str] = ()) -> Outcome[Any]:
    """With what was understood of the file, so that a guess is never silent."""
    if outcome.scenario.population != reading.population:
        reading = reading.with_population(outcome.scenario.population)
    understood = {name: getattr(reading.choices, name) for name in _UNDERSTOOD.names}
    result = replace(
        outcome.result,
        summary=reading.summary | understood | outcome.result.summary,
        notes=[*reading.notes, *_left_aside(outcome, reading), *guesses, *outcome.result.notes],
    )
    return replace(outcome, result=result)
