"""What an unknown address shows. Dash finds it by this module's name."""

import dash
from dash import html

from components.page import Query, TextPage


def layout(_query: Query) -> html.Main:
    home = html.A("Go to the first page.", href=dash.get_relative_path("/"))
    return html.Main([html.H1("There is no page at this address"), html.P(home)], className="prose")


PAGE = TextPage(None, "No such page", None, layout)
