"""Predicting and playing together: the projector's screens, and the phones'.

A lesson is led from its own page, so the page here is the projector's screen for the game.
"""

import dash
from dash import html
from dash.development.base_component import Component

from components.frame.cards import card_for
from components.frame.layout import scripted
from components.page import Card, Query, TextPage
from pages.classroom.routes import routes

_QUESTION = "Can you steer an epidemic?"


def layout(_query: Query) -> Component:
    ways = [
        html.A("Choose a lesson →", href=dash.get_relative_path("/learn")),
        html.A("Open the game →", href=dash.get_relative_path("/game")),
        html.A("Join a class →", href=dash.get_relative_path("/join")),
    ]
    idle = [
        html.P("This browser is not leading a game. Open a lesson or the game, and press “Start for a class”."),
        html.P(ways, className="ways-in"),
    ]
    onward = html.A("Go on to a lesson →", href=dash.get_relative_path("/learn"), className="onward")
    parts = [
        html.H1(_QUESTION),
        html.Div(idle, className="idle", hidden=True),
        html.Div(className="playing"),
        html.P(className="answer", role="status"),
        html.Div([card_for(Card("standings")), onward], className="standings", hidden=True),
    ]
    return scripted("pages/classroom/lead-game.js", parts, "prose class-game")


PAGE = TextPage("/class", "The game, for a class", "Everyone's result on one chart", layout, routes)
