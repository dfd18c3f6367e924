"""What an unknown address shows."""

import dash
from dash import html

dash.register_page(__name__, title="No such page · Epifan")


def layout(**_query: str) -> html.Main:
    home = html.A("Go to the first page.", href=dash.get_relative_path("/"))
    return html.Main([html.H1("There is no page at this address"), html.P(home)], className="prose")
