"""The models, from the same source as the manual."""

import re
from pathlib import Path

import dash
from dash import dcc, html

dash.register_page(__name__, path="/methods", title="Methods · Epifan", description="Equations, limits and a glossary")

_SOURCE = Path(__file__).resolve().parent.parent / "docs" / "models.md"


def layout(**_query: str) -> html.Main:
    # The rest of the manual is not served, so its links become plain words.
    text = re.sub(r"\[([^]]+)\]\([^)]+\)", r"\1", _SOURCE.read_text(encoding="utf-8"))
    return html.Main(dcc.Markdown(text), className="prose methods")
