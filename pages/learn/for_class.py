"""Opens a room for a lesson or an exercise. Every answer is worked out now, so that no phone waits for the engine."""

import json
from dataclasses import asdict

from flask import Blueprint, Response
from pydantic import BaseModel

from pages.learn.exercise import Exercise, Step, from_code, lessons
from pages.learn.maths import pieces
from pages.learn.writing import as_plain_text, direction
from service.errors import InputError, quoted
from service.rooms.requests import opened, posted
from service.rooms.room import Activity, Question, Solution, Written

class_routes = Blueprint("learn_for_class", __name__, url_prefix="/_epifan/class")


class _Opening(BaseModel):
    course: str  # as in the lesson's address: lesson=NAME or exercise=CODE


@class_routes.post("/open-lesson")
def open_lesson() -> Response:
    exercise = _exercise(posted(_Opening).course)
    return opened(Activity(title=_written(exercise.title), questions=[_question(step) for step in exercise.steps]))


def _exercise(course: str) -> Exercise:
    kind, _, name = course.partition("=")
    if kind == "exercise":
        return from_code(name)
    if name not in lessons():
        raise InputError("course", f"There is no lesson {quoted(name)}. Choose one under Learn.")
    return lessons()[name]


def _question(step: Step) -> Question:
    right, figures = step.verdict()
    return Question(
        text=_written(step.text),
        asked=_written(step.question),
        answers=[_written(label) for label, _ in step.answers],
        solution=Solution(right=right, figures=figures, why=_written(step.why)),
    )


def _written(text: str) -> Written:
    tree = json.dumps(pieces(text), default=asdict, ensure_ascii=False)
    return Written(plain=as_plain_text(text), pieces=tree, direction=direction(text))
