"""The forecasts of all the places in a case file."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from engine import progress
from service.casefiles.files import Place
from service.casefiles.limits import MOST_PLACES
from service.casefiles.reading import Reading
from service.errors import InputError, quoted
from service.runs.from_case_file import forecast_run, with_reading
from service.runs.run import Outcome, Run
from service.scenarios.base import Values
from service.scenarios.rows import Column, RowsKey, rows_text
from service.views.forecast import hub

LEAVE_OUT = RowsKey(
    "Places left out",
    "With by, those that are not forecast. A hub's file is refused unless every other place is in it.",
    noun="place",
    columns=(Column("Name"),),
    fewest=0,
    most=MOST_PLACES,
)
_OF_ONE_PLACE = ("counts", "cutoff", "held_back")  # keys whose faults need not be the other places' too
_MOST_SECONDS = 150
_MOST_REASONS = 8  # in one message. Further places are only named


def without(places: list[Place], leave_out: str) -> list[Place]:
    """`leave_out` is that key's text."""
    names = {name.strip() for (name,) in LEAVE_OUT.read("leave_out", leave_out)}
    known = [place.name for place in places]
    if unknown := sorted(names.difference(known)):
        message = f"The file has no place {quoted(unknown[0], 60)} to leave out. Correct its name."
        raise InputError("leave_out", message, options=known)
    if names.issuperset(known):
        raise InputError("leave_out", "leave_out names every place. Keep one at least.")
    return [place for place in places if place.name not in names]


@dataclass(frozen=True)
class Round:
    """A forecast that cannot be made stops no other."""

    places: list[Place]
    runs: list[Run[Any] | InputError]

    @classmethod
    def of(cls, places: list[Place], values: Values) -> "Round":
        if own := [name for name in ("population", "place", "location") if name in values]:
            way_out = "Give populations, or a column of them." if "population" in own else "It comes from the file."
            raise InputError(own[0], f"With by, each place has a {own[0]} of its own. Leave it out. {way_out}")
        made = cls(places, [_run_of(place, values) for place in places])
        if made.seconds() > _MOST_SECONDS:
            message = f"This would take about {made.seconds():.0f} s, and the limit is {_MOST_SECONDS} s."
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

    def hub_file_name(self, left_out: str) -> str:
        """Refuses unless every place can stand in a hub's file. `left_out` is the request's own leave_out."""
        labels = {}
        errors = {}
        for place, run in zip(self.places, self.runs, strict=True):
            try:
                if isinstance(run, InputError):
                    raise run
                labels[place.name] = hub.label_of(run.scenario)
            except InputError as error:
                errors[place.name] = error
        if not labels:
            raise max(errors.values(), key=lambda error: bool(error.options))
        reasons = {name: error.message for name, error in errors.items()} | hub.misfits(labels)
        if reasons:
            raise _incomplete(reasons, len(self.places), left_out)
        return next(iter(labels.values())).file_name


def _run_of(place: Place, values: Values) -> Run[Any] | InputError:
    if isinstance(place.reading, InputError):
        return place.reading
    try:
        return forecast_run(place.reading, values)
    except InputError as error:
        if error.key not in _OF_ONE_PLACE:
            raise
        return error


def _incomplete(reasons: dict[str, str], places: int, left_out: str) -> InputError:
    """Its one option is the leave_out that would let the rest through."""
    names = list(reasons)
    sentences = [f"The hub's file would lack {len(names)} of {places} places."]
    sentences += [f"{quoted(name, 60)}: {reasons[name]}" for name in names[:_MOST_REASONS]]
    if others := names[_MOST_REASONS:]:
        sentences.append(f"The others are {', '.join(quoted(name, 60) for name in others)}.")
    sentences.append("Mend these, or name them in leave_out.")
    leave_out = ",".join(filter(None, [left_out, rows_text([name] for name in names)]))
    return InputError("leave_out", " ".join(sentences), options=[leave_out])
