"""A whole lesson on paper, with no answers. It is unseen until it is printed, when worksheet.js adds its charts."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from pages.learn.exercise import Exercise, Step
from pages.learn.writing import direction, written


def worksheet(exercise: Exercise, introduction: str) -> Component:
    blanks = html.P([html.Span("Name"), html.Span("Date")], className="blanks")
    how = html.P("Each chart shows how things stand before the change. Tick what you predict, and say why.")
    heading = html.Header([written(exercise.title, html.H2), blanks, written(introduction, html.P), how])
    return html.Div([heading, html.Ol([_task(step) for step in exercise.steps])], className="worksheet")


def tasks(exercise: Exercise) -> list[dict[str, Any]]:
    """What worksheet.js needs to draw each step's chart."""
    return [
        {
            "view": step.view,
            "chart": step.chart,
            "start": step.start,
            "captioned": not any(_carries_on(step, earlier) for earlier in exercise.steps[:place]),
        }
        for place, step in enumerate(exercise.steps)
    ]


def _carries_on(step: Step, earlier: Step) -> bool:
    """If it starts with the earlier step's change made, its caption may give that step's answer."""
    return step.view == earlier.view and earlier.change.items() <= step.start.items()


def _task(step: Step) -> Component:
    parts = [
        written(step.text, html.P),
        html.Figure(dir="ltr"),
        written(step.question, html.P, className="asked"),
        html.Ul([html.Li(written(label)) for label, _ in step.answers], className="boxes"),
        html.Div("Your reason", className="reason", dir="ltr"),
    ]
    return html.Li(parts, dir=direction(step.question))
