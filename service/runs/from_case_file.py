"""A forecast from a case file, for the API and the command line."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from engine import progress
from service.casefiles.choices import Choices
from service.casefiles.files import Place
from service.casefiles.reading import FIELDS as READING_FIELDS
from service.casefiles.reading import Reading
from service.errors import InputError
from service.runs import links
from service.runs.run import Outcome, Run
from service.scenarios.base import Values
from service.scenarios.counts import CARRIED
from service.views.fields import given
from service.views.forecast import VIEW as FORECAST
from service.views.forecast.keys import SEASONAL, USUALLY_COUNTED

_OF_ONE_PLACE, _MOST_SECONDS = ("counts", "cutoff", "held_back"), 150
_UNDERSTOOD = given("{date_column,value_column,cumulative}", "Those choices, as they were understood.", kind="string")
_OF_THE_FILE = (*(field for field in READING_FIELDS.summary if field.family != "population"), _UNDERSTOOD)
FIELDS = replace(FORECAST.fields, summary=(*_OF_THE_FILE, *FORECAST.fields.summary))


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
        "later": "zero" if choices.absent == "zero" or choices.count_rows == "true" else "unknown",
    }


def forecast_values(pairs: links.Pairs, asked: Choices) -> Values:
    """The forecast's own keys, as a request gives them."""
    values, errors = links.read_pairs(pairs)
    if "counts" in values:
        errors.append(InputError("counts", "The counts come from the file. Leave out the key counts."))
    if errors:
        raise errors[0]
    if values.get("model", SEASONAL) != SEASONAL and not asked.counts_are:
        # Naming a method holds it, so a guess at what is counted must not move its prior.
        return {"reported": USUALLY_COUNTED["cases"]} | values
    return {"model": SEASONAL} | values


def forecast_run(reading: Reading, values: Values) -> Run[Any]:
    """The file's own population counts unless one is given."""
    return Run.parse(FORECAST, {"population": reading.population} | counts_keys(reading) | values)


@dataclass(frozen=True)
class Round:
    """The forecasts of all places in a file. One that cannot be made stops no other."""

    places: list[Place]
    runs: list[Run[Any] | InputError]

    @classmethod
    def of(cls, places: list[Place], values: Values) -> "Round":
        if own := [name for name in ("population", "place", "location") if name in values]:
            way_out = "Give populations, or a column of them." if "population" in own else "It comes from the file."
            raise InputError(own[0], f"With by, each place has a {own[0]} of its own. Leave it out. {way_out}")
        runs: list[Run[Any] | InputError] = []
        for place in places:
            try:
                runs.append(
                    forecast_run(place.reading, values) if isinstance(place.reading, Reading) else place.reading
                )
            except InputError as error:
                if error.key not in _OF_ONE_PLACE:
                    raise
                runs.append(error)
        if (seconds := (made := cls(places, runs)).seconds()) > _MOST_SECONDS:
            message = f"This would take about {seconds:.0f} s, and the limit is {_MOST_SECONDS} s."
            raise InputError("by", f"{message} Lower backtest or sets, or take fewer places.")
        return made

    def seconds(self) -> float:
        return sum(run.seconds() for run in self.runs if isinstance(run, Run))

    def compute(self) -> Iterator[tuple[str, Outcome[Any] | InputError]]:
        for number, (place, run) in enumerate(zip(self.places, self.runs, strict=True)):
            if isinstance(run, InputError):
                yield place.name, run
                continue
            assert isinstance(place.reading, Reading)
            with progress.stage(number / len(self.runs), (number + 1) / len(self.runs)):
                outcome = with_reading(run.compute(), place.reading)
            yield place.name, outcome


def with_reading(outcome: Outcome[Any], reading: Reading) -> Outcome[Any]:
    """With what was understood of the file, so that a guess is never silent."""
    understood = {name: getattr(reading.choices, name) for name in _UNDERSTOOD.names}
    result = replace(
        outcome.result,
        summary=reading.summary | understood | outcome.result.summary,
        notes=[*reading.notes, *outcome.result.notes],
    )
    return replace(outcome, result=result)
