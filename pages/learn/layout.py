"""A lesson's step, as a page's own frame cut down to one chart and a few controls; its end; and the list of lessons."""

from dataclasses import dataclass, replace
from typing import Any

import dash
from dash import html
from dash.development.base_component import Component

from components.frame.controls import action_button, attributes
from components.frame.layout import notice, page_layout, scripted
from components.page import PAGES, Group, Query
from pages.learn.courses import COURSES
from pages.learn.exercise import Exercise, from_code, lessons
from pages.learn.worksheet import tasks, worksheet
from pages.learn.writing import direction, written
from service.errors import BusyError, InputError, quoted

_END = "end"


@dataclass(frozen=True)
class Course:
    """A built-in lesson or a teacher's exercise, and the part of the address that names it."""

    exercise: Exercise
    named: str
    label: str
    following: str = ""  # the next lesson's name

    @property
    def introduction(self) -> str:
        """A built-in lesson's stands in the list of lessons instead, since it may give an answer away."""
        return self.exercise.about if self.label == "Exercise" else ""

    def address(self, step: int | str) -> str:
        return dash.get_relative_path(f"/learn?{self.named}&step={step}")


def layout(query: Query) -> Component:
    name, code, place = (str(query.pop(key, usual)) for key, usual in (("lesson", ""), ("exercise", ""), ("step", "1")))
    query.pop("answer", None)  # lesson.js reads it
    if not name and not code:
        return _contents([])
    try:
        course = Course(from_code(code), f"exercise={code}", "Exercise") if code else _lesson(name)
        count = len(course.exercise.steps)
        if place not in (_END, *(str(number + 1) for number in range(count))):
            raise InputError("step", f"That lesson has steps 1 to {count}. Choose one below.")
        return _end(course) if place == _END else _step(course, int(place), query)
    except InputError as error:
        return _contents([error])
    except BusyError as error:
        return scripted("pages/learn/busy.js", [html.H1("One moment"), html.P(error.message)], "prose")


def _lesson(name: str) -> Course:
    names = list(lessons())
    if name not in names:
        raise InputError("lesson", f"There is no lesson {quoted(name)}. Choose one below.")
    number = names.index(name) + 1
    return Course(lessons()[name], f"lesson={name}", f"Lesson {number}", "".join(names[number : number + 1]))


def _step(course: Course, place: int, query: Query) -> Component:
    step = course.exercise.steps[place - 1]
    start, end = (run.values() for run in step.runs())
    scripts = [*PAGES[step.view].scripts, "pages/learn/lesson.js", "pages/learn/worksheet.js"]
    if step.chart == "crowd":
        scripts.append("pages/learn/crowd.js")
    lesson = replace(
        PAGES[step.view],
        groups=(Group("Try it", step.controls),),
        cards=tuple(
            replace(card, wide=False, specialist=False) for card in PAGES[step.view].cards if card.name == step.chart
        ),
        brief=None,
        scripts=tuple(scripts),
        config={
            "path": f"learn?{course.named}&step={place}&",
            "lesson": {
                "start": start,
                "end": end,
                "course": course.named,
                "step": place,
                "tasks": tasks(course.exercise),
            },
        },
    )
    return page_layout(lesson, query if "v" in query else {"v": "1"} | step.start | query, _lead(course, place))


def _progress(course: Course, place: int) -> Component:
    count = len(course.exercise.steps)
    marks = [
        html.A(
            href=course.address(number),
            **attributes(aria_label=f"Step {number}", aria_current="step" if number == place else "false"),
        )
        for number in range(1, count + 1)
    ]
    where = f"step {place} of {count}" if place <= count else "the end"
    return html.Div([html.Span(f"{course.label}, {where}"), html.Span(marks, className="steps")], className="place")


def _lead(course: Course, place: int) -> Component:
    steps = course.exercise.steps
    step = steps[place - 1]
    right, figures = step.verdict()
    answers = [
        action_button(written(label), "predict", data_right=str(number == right).lower(), aria_pressed="false")
        for number, (label, _) in enumerate(step.answers)
    ]
    back = html.A("← Back", href=course.address(place - 1)) if place > 1 else _to_contents()
    label, onward = ("Next step →", place + 1) if place < len(steps) else ("Finish →", _END)
    about = [written(text, html.P) for text in (course.introduction if place == 1 else "", step.text) if text]
    question = [
        html.P([html.Strong("Predict first.", dir="ltr"), " ", written(step.question)], dir=direction(step.question)),
        html.Div(answers, className="answers", dir=direction(step.question)),
        html.Div(
            [
                html.P(className="verdict", **attributes(data_because=figures, data_figures=figures)),
                written(step.why, html.P, className="why"),
            ],
            role="status",
        ),
    ]
    return html.Div(
        [
            html.Div([_progress(course, place), written(course.exercise.title, html.H1), *about], className="told"),
            html.Div(question, className="question"),
            html.Nav(
                [
                    back,
                    action_button("Print worksheet", "worksheet"),
                    html.A(label, href=course.address(onward), className="next"),
                ],
                **attributes(aria_label="Steps"),
            ),
            worksheet(course.exercise, course.introduction),
        ],
        className="teaching",
    )


def _to_contents() -> Component:
    return html.A("All lessons", href=dash.get_relative_path("/learn"))


def _end(course: Course) -> Component:
    exercise = course.exercise
    items = [
        html.Li(
            [
                written(step.question, html.A, href=course.address(number)),
                html.P(className="went", dir="ltr"),
                written(step.why, html.P, className="why"),
            ],
            dir=direction(step.question),
        )
        for number, step in enumerate(exercise.steps, 1)
    ]
    links = [_to_contents()]
    if course.following:
        links.append(html.A("Play the game", href=dash.get_relative_path("/game")))
        links.append(html.A("Next lesson →", href=_lesson(course.following).address(1), className="next"))
    elif course.label != "Exercise":
        links.append(html.A("Now steer one yourself →", href=dash.get_relative_path("/game"), className="next"))
    parts = [
        _progress(course, len(items) + 1),
        written(exercise.title, html.H1),
        *([html.H2("What you learnt"), written(exercise.learnt, html.P)] if exercise.learnt else []),
        html.H2("Your predictions", className="score"),
        html.Ol(items, className="recap"),
        html.Nav(links, **attributes(aria_label="Steps")),
    ]
    return scripted("pages/learn/recap.js", parts, "prose teaching", course=course.named)


def _listed(name: str) -> Component:
    course = _lesson(name)
    lesson = course.exercise
    return html.Li(
        [html.A(lesson.title, href=course.address(1)), html.P(lesson.about), html.Small()],
        **attributes(data_course=course.named, data_steps=len(lesson.steps)),
    )


def _stretch_of_the_path(title: str, names: tuple[str, ...]) -> Component:
    first = list(lessons()).index(names[0]) + 1
    return html.Section(
        [html.H2(title), html.Ol([_listed(name) for name in names], start=str(first), className="lessons")]
    )


def _contents(errors: list[InputError]) -> Component:
    path = html.Div([_stretch_of_the_path(title, names) for title, names in COURSES.items()], className="path")
    about = "Each step shows one live chart and asks you to predict before you move anything. No mathematics is needed."
    how = (
        "Open any page and set it up, then choose Learn ▸ Make an exercise. You pick the chart, the controls and the "
        "change to predict, and Epifan works out the answer. It travels as a link or a file, and needs no account."
    )
    ways: list[Any] = [
        html.A("Make one from the first page →", href=dash.get_relative_path("/spread#exercise")),
        action_button("Open an exercise file", "load"),
    ]
    own = html.Section([html.H2("Your own exercises"), html.P(how), html.P(ways, className="ways-in")], id="make")
    parts = [notice(errors), html.H1("Short lessons"), html.P(about), path, own]
    return scripted("pages/learn/contents.js", parts, "prose contents")
