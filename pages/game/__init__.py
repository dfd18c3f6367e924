"""Steer an epidemic week by week, without knowing its luck."""

from dash import html
from dash.development.base_component import Component
from flask import Blueprint, Response, request

from components.frame.cards import card_for
from components.frame.controls import action_button, attributes
from components.frame.layout import scripted
from components.frame.replies import as_json
from components.page import Card, Query, TextPage
from components.wording import count
from pages.game.display import FIRMEST, show
from pages.game.for_class import class_routes
from pages.game.moves import read_cuts, read_seed
from service.runs.game import PLANNED, WEEKS

routes = Blueprint("game", __name__, url_prefix="/_epifan")
routes.register_blueprint(class_routes)
_QUESTION = "Can you steer an epidemic?"


@routes.post("/game")
def play() -> Response:
    """The form holds the seed, and the percent cut in each week so far."""
    seed = read_seed(request.form.get("seed", ""))
    cuts = read_cuts(request.form.get("cuts", ""))
    return Response(as_json(show(seed, cuts)), mimetype="application/json")


def layout(_query: Query) -> Component:
    rules = (
        f"A new disease has reached a city of {count(PLANNED.scenario.population)}. "
        f"For {WEEKS} weeks, keep the hospital "
        f"beds in use under {count(PLANNED.scenario.beds)}, with as few deaths as you can. "
        f"Each week you choose how far to cut transmission, as masks or "
        "closures would. Each day of a 50% cut costs half a point of burden, and the fewer points the better. "
        "Beds follow infections about two weeks late, and luck speeds and slows the disease unseen. "
        "At the end you are set beside Plan's rule, which is the computer's way to play."
    )
    moves = html.Div(
        [
            html.Div(className="control", role="group", **attributes(data_key="cut", aria_labelledby="label-cut")),
            action_button("Next week", "week", className="primary"),
            action_button("Four weeks", "month"),
        ],
        className="moves",
    )
    others = [
        html.Div(className="control", role="group", **attributes(data_key="number", aria_labelledby="label-number")),
        *(
            action_button(*each)
            for each in (("Start again", "again"), ("New game", "luck"), ("Share this game", "class"))
        ),
    ]
    parts = [
        html.H1(_QUESTION),
        html.P(rules, className="rules"),
        html.Div(others, className="others"),
        html.P(className="answer", role="status"),
        html.Div(
            [card_for(Card("beds")), moves, card_for(Card("cases")), card_for(Card("scores", table=True))],
            className="board",
        ),
    ]
    return scripted("pages/game/game.js", parts, "prose game", weeks=WEEKS, firmest=FIRMEST)


PAGE = TextPage("/game", _QUESTION, "A game of one slider", layout, routes)
