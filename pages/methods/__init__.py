"""The models, from the same source as the manual."""

import re
from pathlib import Path

from dash import dcc, html

from components.page import Query, TextPage

_SOURCE = Path(__file__).resolve().parents[2] / "docs" / "models.md"


def layout(_query: Query) -> html.Main:
    # The rest of the manual is not served, so its links become plain words.
    text = re.sub(r"\[([^]]+)\]\([^)]+\)", r"\1", _SOURCE.read_text(encoding="utf-8"))
    return html.Main(dcc.Markdown(text, mathjax=True), className="prose methods")


PAGE = TextPage("/methods", "Methods", "Equations, limits and a glossary", layout)
