"""A lesson's step, as a page's own frame cut down to one chart and a few controls; and the list of lessons."""

from dataclasses import replace
from typing import Any

import dash
from dash import html
from dash.development.base_component import Component

from components.frame.controls import action_button, attributes
from components.frame.layout import notice, page_layout
from components.page import PAGES, Group, Query
from pages.learn.lessons import LESSONS, Step
from service.errors import InputError, quoted
from service.runs.run import Run
from service.views import VIEWS


def layout(query: Query) -> Component:
    name, place = str(query.pop("lesson", "")), str(query.pop("step", "1"))
    query.pop("answer", None)  # lesson.js reads it
    if name not in LESSONS:
        return _contents(
            [InputError("lesson", f"There is no lesson {quoted(name)}. Choose one below.")] if name else []
        )
    steps = LESSONS[name].steps
    if place not in [str(number + 1) for number in range(len(steps))]:
        return _contents([InputError("step", f"That lesson has steps 1 to {len(steps)}. Choose one below.")])
    step = steps[int(place) - 1]
    page, runs = PAGES[step.view], before_and_after(step)
    lesson = replace(
        page,
        groups=(Group("Try it", step.controls),),
        cards=tuple(replace(card, wide=False) for card in page.cards if card.name == step.chart),
        brief=None,
        config={
            "path": f"learn?lesson={name}&step={place}&",
            "lesson": {"start": runs[0].values(), "end": runs[1].values()},
        },
    )
    return page_layout(
        lesson, query if "v" in query else step.start | query, _lead(name, int(place), verdict(step, *runs))
    )


def before_and_after(step: Step) -> list[Run[Any]]:
    return [Run.parse(VIEWS[step.view], step.start | change) for change in ({}, step.change)]


def verdict(step: Step, *runs: Run[Any]) -> tuple[int, str]:
    """Which answer is right, and the figures that say so."""
    before, after = (step.read(run.compute().result.summary) for run in runs)
    right = next(place for place, (_, most) in enumerate(step.answers) if after <= most * max(before, 1e-300))
    return right, f"It goes from {step.wording(before)} to {step.wording(after)}. {step.why}"


def _address(name: str, place: int) -> str:
    return dash.get_relative_path(f"/learn?lesson={name}&step={place}")


def _lead(name: str, place: int, solution: tuple[int, str]) -> Component:
    lesson, route = LESSONS[name], [(each, n + 1) for each, lesson in LESSONS.items() for n in range(len(lesson.steps))]
    step, at = lesson.steps[place - 1], route.index((name, place))
    right, because = solution
    answers = [
        action_button(label, "predict", data_right=str(number == right).lower(), aria_pressed="false")
        for number, (label, _) in enumerate(step.answers)
    ]
    links = [html.A("All lessons", href=dash.get_relative_path("/learn"))]
    if at:
        links.insert(0, html.A("← Back", href=_address(*route[at - 1])))
    if at + 1 < len(route):
        label = "Next step →" if route[at + 1][0] == name else "Next lesson →"
        links.append(html.A(label, href=_address(*route[at + 1]), className="next"))
    return html.Div(
        [
            html.P(f"Lesson {list(LESSONS).index(name) + 1}, step {place} of {len(lesson.steps)}", className="place"),
            html.H1(lesson.title),
            html.P(step.text),
            html.Div(
                [
                    html.P([html.Strong("Predict first. "), step.question]),
                    html.Div(answers, className="answers"),
                    html.P(className="verdict", role="status", **attributes(data_because=because)),
                ],
                className="question",
            ),
            html.Nav(links, **attributes(aria_label="Steps")),
        ],
        className="teaching",
    )


def _contents(errors: list[InputError]) -> Component:
    items = [
        html.Li(
            [
                html.A(lesson.title, href=_address(name, 1)),
                html.P(lesson.about),
                html.Small([html.A(f"Step {n}", href=_address(name, n)) for n in range(1, len(lesson.steps) + 1)]),
            ]
        )
        for name, lesson in LESSONS.items()
    ]
    about = "Each step shows one live chart and asks you to predict before you move anything. No mathematics is needed."
    return html.Main(
        [notice(errors), html.H1("Six short lessons"), html.P(about), html.Ol(items, className="lessons")],
        className="prose",
    )
