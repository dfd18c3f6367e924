"""Six short lessons."""

import dash
from dash.development.base_component import Component

from components import learn

dash.register_page(__name__, path="/learn", title="Lessons · Epifan", description="Six short lessons")


def layout(**query: str | list[str]) -> Component:
    return learn.layout(query)
