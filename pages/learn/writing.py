"""Shows a teacher's text: as text, with its maths, and in its own direction."""

import unicodedata
from typing import Any, Literal

from dash import html
from dash.development.base_component import Component

from pages.learn.maths import Piece, flattened, pieces

_TAGS = {"span": html.Span, "var": html.Var, "sub": html.Sub, "sup": html.Sup}


def written(text: str, tag: Any = html.Span, **properties: Any) -> Component:
    """For example `written(step.question, html.P, className="asked")`."""
    node: Component = tag([_component(piece) for piece in pieces(text)], dir=direction(text), **properties)
    return node


def as_plain_text(text: str) -> str:
    """For where no tags can go, such as a CSV file or a chart: “$R_0$” gives “R₀”."""
    return "".join(map(flattened, pieces(text)))


def direction(text: str) -> Literal["ltr", "rtl"]:
    """That of most of its words. Browsers go by the first letter, and so misjudge Arabic that opens with “COVID”."""
    prose = " ".join(piece for piece in pieces(text) if isinstance(piece, str))
    words = [{unicodedata.bidirectional(letter) for letter in word} for word in prose.split()]
    leftward = sum(bool(kinds & {"R", "AL"}) for kinds in words)
    rightward = sum("L" in kinds for kinds in words)
    return "rtl" if leftward >= max(rightward, 1) else "ltr"


def _component(piece: Piece) -> Component | str:
    if isinstance(piece, str):
        return piece
    properties: dict[str, Any] = {"className": piece.style} if piece.style else {}
    node: Component = _TAGS[piece.tag]([_component(child) for child in piece.children], **properties)
    return node
