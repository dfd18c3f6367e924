"""A page's chart as a `plotly` figure. This does what assets/scripts/charts/styling.js does in the browser."""

import base64
import html
import re
import textwrap
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from plotly.graph_objects import Figure

from components.page import Chart

_THEME = Path(__file__).resolve().parents[2] / "assets" / "styles" / "theme.css"
_FONT = "system-ui, -apple-system, Segoe UI, Roboto, sans-serif"
_HEIGHT = 370  # pixels, under the title and the caption. The width is the notebook's.
_TITLE_ROOM = 68  # pixels
_CAPTION_LINE_ROOM = 16  # pixels
_CAPTION_LINE = 88  # characters, which fit in 600 pixels. Plotly wraps no text by itself.
_WORDS = ("name", "text", "ticktext")  # the properties that may hold a user's own words


def as_figure(chart: Chart) -> Figure:
    """In the light theme. The title, the caption and the key, which a page sets beside the chart, are drawn in."""
    styled = _styled("", chart.figure)
    caption = textwrap.wrap(chart.summary, _CAPTION_LINE)
    top = _TITLE_ROOM + _CAPTION_LINE_ROOM * len(caption)
    # The empty template keeps out the grey look that `plotly` gives a figure with none.
    figure = Figure(styled["data"], styled["layout"] | {"template": {}})
    figure.update_layout(
        height=_HEIGHT + top,
        font_family=_FONT,
        title={
            "text": _escaped(chart.title),
            "subtitle": {"text": "<br>".join(map(_escaped, caption)), "font": {"size": 12, "color": _colour("@muted")}},
            "font": {"size": 16, "color": _colour("@text")},
            "x": 0.01,
            "y": 1,
            "yanchor": "top",
            "pad": {"t": 16},
        },
        # Under the chart, a key of any length can wrap without running into the title.
        showlegend=any(trace.get("showlegend") for trace in styled["data"]),
        legend={"orientation": "h", "traceorder": "normal", "x": 0, "yref": "container", "y": 0, "yanchor": "bottom"},
        margin={"t": top, "autoexpand": True},
        dragmode="zoom",
        # A chart may hold a user's counts, so it has no button that uploads it.
        modebar={"remove": ["sendChartToCloud", "select", "lasso"]},
        xaxis={"fixedrange": False, "automargin": True},
        yaxis={"fixedrange": False, "automargin": True},
    )
    return figure


def _styled(name: str, value: Any) -> Any:
    """`name` is that of the property that holds the value."""
    if isinstance(value, dict) and "float32" in value:
        return np.frombuffer(base64.b64decode(value["float32"]), "<f4").reshape(value["shape"])
    if isinstance(value, dict):
        # Only the page's Data table reads `meta`, which `plotly` would refuse on an axis.
        return {part: _styled(part, each) for part, each in value.items() if part != "meta"}
    if isinstance(value, list | tuple):
        return [_styled(name, each) for each in value]
    if not isinstance(value, str):
        return value
    if name.endswith(("color", "colorscale")) and value.startswith("@"):
        return _colour(value)
    return _as_text(value) if name in _WORDS else value


def _escaped(text: str) -> str:
    """For plain text. The words within a page's figure have had their markup escaped already."""
    return _as_text(html.escape(text, quote=False))


def _as_text(words: str) -> str:
    """In a notebook, Plotly would typeset what stands between two dollar signs as mathematics."""
    return words.replace("$", "&#36;")


def _colour(written: str) -> str:
    name, _, opacity = written.removeprefix("@").partition("/")
    red, green, blue = bytes.fromhex(_light_theme()[name])
    return f"rgba({red},{green},{blue},{opacity or 1})"


@cache
def _light_theme() -> dict[str, str]:
    """Its colours in hexadecimal, by name. They are the stylesheet's first rule."""
    first_rule = _THEME.read_text("utf-8").partition("}")[0]
    return dict(re.findall(r"--([\w-]+): #(\w{6});", first_rule))
