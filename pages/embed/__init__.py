"""One chart, its sentence and a few sliders, for a frame in someone else's page."""

import dash
from dash import html

from components.page import Query, TextPage
from pages.embed.routes import routes

_TITLE = "Put a chart in your slides or site"


def layout(_query: Query) -> html.Main:
    """For a visitor who has cut an embed's address short."""
    how = "Set up any page, then choose Share ▸ Embed. You pick one chart and up to three sliders, and get its code."
    home = html.A("Go to the first page.", href=dash.get_relative_path("/"))
    return html.Main([html.H1(_TITLE), html.P(how), html.P(home)], className="prose")


PAGE = TextPage("/embed", _TITLE, "How to embed a chart", layout, routes)
