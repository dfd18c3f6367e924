"""What the teacher's editor asks of the server, which keeps nothing."""

import math
from typing import Any

from flask import Blueprint, Response, jsonify, request

from components.frame.control_state import read_controls
from components.page import PAGES
from pages.learn import exercise
from pages.learn.measures import MEASURES
from service.errors import InputError
from service.runs.links import short_values
from service.runs.run import Run
from service.scenarios.epidemic import WORDS_OF_THE_BRIEF
from service.serving.capacity import computed
from service.views import find_view

routes = Blueprint("learn", __name__, url_prefix="/_epifan/exercise")


@routes.post("/check")
def check() -> Response:
    """The body is an exercise's file."""
    read = exercise.from_file(request.stream.read(exercise.LARGEST + 1))
    return jsonify(code=exercise.to_code(read), exercise=read.content())


@routes.post("/measures/<name>")
def measures(name: str) -> Response:
    return jsonify(
        measures=[[key, each.label, each.chart] for key, each in MEASURES.get(name, {}).items()],
        usualAnswers=exercise.Step.model_fields["answers"].default,
    )


@routes.post("/marking")
def marking() -> Response:
    """The body is a step of a draft."""
    made = exercise.validated(exercise.Step, request.get_json(force=True, silent=True))
    made.check()
    return jsonify(_marking(made))


@routes.post("/step/<name>")
def step(name: str) -> Response:
    """From the state of a page's controls and a `move` of them; with no move, the change is from its pin."""
    body, view = request.get_json(force=True, silent=True), find_view(name)
    if not isinstance(body, dict) or not all(isinstance(body.get(part), dict) for part in ("values", "move", "step")):
        raise InputError("values", "Send a JSON object with values, move and step. Reload the page.")
    shown = read_controls(view, body["values"], {})
    moved = read_controls(view, body["values"] | body["move"], body["values"])
    before, after = (
        (shown.scenario, moved.scenario) if body["move"] else (shown.pinned or shown.scenario, shown.scenario)
    )
    start, end = (_keys(Run(view, each)) for each in (before, after))
    change = {key: getattr(after, key) for key in start | end if start.get(key) != end.get(key)}
    if before.bearing() == after.bearing():
        raise InputError("change", "That changes nothing. Give another value.")
    made = exercise.validated(exercise.Step, body["step"] | {"view": name, "start": start, "change": change})
    made.check()
    marked = _marking(made)
    drawn = [computed(run, lambda outcome: list(PAGES[name].show(outcome).charts), patient=True) for run in made.runs()]
    if not all(made.chart in charts for charts in drawn):
        raise InputError("chart", "That chart is not there both before and after the change. Choose another.")
    return jsonify(step=made.model_dump(exclude_defaults=True), **marked)


def _marking(made: exercise.Step) -> dict[str, Any]:
    """Which answer is right and why, and where each answer ends in the measure's own terms."""
    right, figures = made.verdict()
    measure = MEASURES[made.view][made.measure]
    before = computed(made.runs()[0], measure.read, patient=True)
    ends = [before * limit for _, limit in made.answers if limit is not None]
    return {
        "right": right,
        "figures": figures,
        "verdict": f"{made.answers[right][0]}. {figures}",
        "limits": [measure.wording(end) if 0 <= end < math.inf else "out of reach" for end in ends],
    }


def _keys(run: Run[Any]) -> dict[str, Any]:
    """The brief's own words are no business of a student's."""
    return {key: value for key, value in short_values(run).items() if key not in WORDS_OF_THE_BRIEF}
