"""The stored form of an exercise, as a file and in a link. The built-in lessons have it too."""

import base64
import binascii
import json
import math
import zlib
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from components.page import PAGES
from components.wording import sentence_case
from pages.learn.measures import MEASURES
from service.errors import InputError, quoted
from service.runs.run import Run
from service.runs.scenario_files import read_json
from service.serving.capacity import computed

VERSION = 1
LARGEST = 200_000  # bytes of JSON
MOST_STEPS, LONGEST_LINE, LONGEST_TEXT = 12, 120, 1500
_WAY_OUT = "Choose a file made with Make an exercise."
_DIRECTIONS = (("It falls", 0.95), ("It stays about the same", 1.05), ("It rises", None))

Line = Annotated[str, Field(max_length=LONGEST_LINE)]
Text = Annotated[str, Field(max_length=LONGEST_TEXT)]
Keys = dict[str, int | float | str | None]


class _Stored(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Step(_Stored):
    view: str
    chart: str
    controls: tuple[str, ...] = Field((), max_length=8)
    text: Text = ""
    question: Text
    start: Keys
    change: Keys
    measure: str
    why: Text = ""
    # The right answer is the first whose number the measure's ratio, after to before, does not pass.
    answers: tuple[tuple[Line, float | None], ...] = Field(_DIRECTIONS, min_length=2, max_length=6)

    def runs(self) -> list[Run[Any]]:
        """Before the change, and after."""
        return [Run.parse(PAGES[self.view].view, self.start | change) for change in ({}, self.change)]

    def check(self) -> None:
        _among("view", self.view, list(MEASURES))
        page = PAGES[self.view]
        _among("chart", self.chart, [card.name for card in page.cards if not card.table])
        _among("measure", self.measure, list(MEASURES[self.view]))
        for name in self.controls:
            _among("controls", name, [key for group in page.groups for key in group.keys])
        if len(set(self.controls)) < len(self.controls):
            raise InputError("controls", "controls names a key twice. Remove one.")
        if self.answers[-1][1] is not None:
            raise InputError("answers", "The last answer must have null as its number, so that one is always right.")
        if any(run.scenario.is_private for run in self.runs()):
            message = "An exercise travels in its link, so it cannot hold your own counts."
            raise InputError("start", f"{message} Make it from the built-in example or a preset.")

    def verdict(self) -> tuple[int, str]:
        """Which answer is right, and the figures that say so."""
        measure = MEASURES[self.view][self.measure]
        before, after = (computed(run, measure.read, patient=True) for run in self.runs())
        if not math.isfinite(before + after):
            side = "after" if math.isfinite(before) else "before"
            message = f"This scenario has no figure for {measure.label} {side} the change."
            raise InputError("measure", f"{message} Choose something else to predict, or another change.")
        said = measure.wording(before), measure.wording(after)
        ratio = 1 if said[0] == said[1] else after / before if before else math.inf
        right = next(place for place, (_, most) in enumerate(self.answers) if most is None or ratio <= most)
        moves = f"stays at {said[0]}" if ratio == 1 else f"goes from {said[0]} to {said[1]}"
        return right, f"{sentence_case(measure.label)} {moves}."


class Exercise(_Stored):
    format: Literal["epifan-exercise"]
    version: Literal[1]
    title: Line
    about: Text = ""
    learnt: Text = ""
    steps: tuple[Step, ...] = Field(min_length=1, max_length=MOST_STEPS)

    def content(self) -> dict[str, Any]:
        return self.model_dump(exclude_defaults=True)


def _among(field: str, value: str, known: list[str]) -> None:
    if value not in known:
        raise InputError(field, f"{field} must be one of {', '.join(known)}, not {quoted(value)}.")


def validated(kind: Any, content: Any) -> Any:
    try:
        return kind.model_validate(content)
    except ValidationError as error:
        fault = error.errors()[0]
        place = [str(part + 1) if isinstance(part, int) else part for part in fault["loc"][:3]]
        where = " ".join(place).replace("steps ", "step ")
        raise InputError(
            place[-1] if place else "file", f"In the exercise, {quoted(where)}: {fault['msg']}. Correct that."
        ) from None


def from_file(data: bytes) -> Exercise:
    if len(data) > LARGEST:
        raise InputError("file", f"The file is over {LARGEST // 1000} KB, too large for an exercise. {_WAY_OUT}")
    content = read_json(data, _WAY_OUT)
    if not isinstance(content, dict) or content.get("format") != "epifan-exercise":
        raise InputError("format", f"The file lacks “format”: “epifan-exercise”. {_WAY_OUT}")
    if content.get("version") != VERSION:
        message = f"version is {quoted(content.get('version'))}, and this Epifan reads exercises of version {VERSION}."
        raise InputError("version", f"{message} If a newer Epifan made it, upgrade this one.")
    exercise: Exercise = validated(Exercise, content)
    for number, step in enumerate(exercise.steps, 1):
        try:
            step.check()
        except InputError as error:
            raise InputError(error.key, f"In step {number}: {error.message}") from None
    return exercise


def to_code(exercise: Exercise) -> str:
    """For a link: the file's JSON, compressed with zlib, in URL-safe base64."""
    text = json.dumps(exercise.content(), ensure_ascii=False, separators=(",", ":"))
    return base64.urlsafe_b64encode(zlib.compress(text.encode(), 9)).decode().rstrip("=")


def from_code(code: str) -> Exercise:
    unpacker = zlib.decompressobj()
    try:
        data = unpacker.decompress(base64.urlsafe_b64decode(code + "=="), LARGEST)
    except (binascii.Error, ValueError, zlib.error):
        data = b""
    if not unpacker.eof:
        raise InputError("exercise", "The exercise in this link is cut short or damaged. Copy the whole link again.")
    return from_file(data)


@cache
def lessons() -> dict[str, Exercise]:
    """Their files are named by their place and their name."""
    paths = sorted(Path(__file__).with_name("lessons").glob("*.json"))
    return {path.stem.partition("-")[2]: Exercise.model_validate_json(path.read_bytes()) for path in paths}
