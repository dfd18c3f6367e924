"""Heatmaps on even cells, with contours over them."""

from typing import Any

import numpy as np

from components.charts import figures
from components.charts.figures import Json, Numbers

MARGIN = figures.margin(l=58, r=62)


def cell_axis(centres: Any, title: str, **options: Any) -> Json:
    """An axis that the cells fill exactly, so that the browser can tell which was clicked."""
    half = (centres[1] - centres[0]) / 2
    return figures.axis(centres[0] - half, centres[-1] + half, title, showgrid=False, **options)


def _grid(kind: str, x: Numbers, y: Numbers, z: Numbers) -> Json:
    return {"type": kind, "x": figures.packed(x), "y": figures.packed(y), "z": figures.packed(z), "showscale": False}


def heat(x: Numbers, y: Numbers, z: Numbers, top: float, name: str, unit: str = "", hover: str = "") -> Json:
    """`name` and `unit` are those of z, for the Data table and for a screen reader."""
    colours = {"zmin": 0, "zmax": top, "colorscale": [[0, "@low"], [0.5, "@middle"], [1, "@high"]]}
    hovering = {"hovertemplate": f"{hover}<extra></extra>"} if hover else {"hoverinfo": "skip"}
    return _grid("heatmap", x, y, z) | colours | hovering | {"meta": {"columns": [name], "unit": unit}}


def chance_map(x: Numbers, y: Numbers, chances: Numbers, name: str, hover: str) -> Json:
    bar = {
        "thickness": 10,
        "outlinewidth": 0,
        "dtick": 25,
        "ticksuffix": "%",
        "ypad": 0,
        "xpad": 4,
    }
    return heat(x, y, 100 * np.asarray(chances), 100, name, "%", hover) | {"showscale": True, "colorbar": bar}


def contour(x: Numbers, y: Numbers, z: Any, level: float, colour: str, name: str, dash: str = "solid") -> list[Json]:
    """The line where z crosses the level, if it does."""
    if not z.min() < level < z.max():
        return []
    return [_constraint(x, y, z, "=", level, name) | {"line": {"color": colour, "width": 2, "dash": dash}}]


def region_below(x: Numbers, y: Numbers, z: Any, level: float, colour: str, name: str) -> list[Json]:
    if z.min() > level:
        return []
    # Plotly shades what breaks the constraint.
    style = {"fillcolor": f"{colour}/0.3", "line": {"color": colour, "width": 1, "dash": "dot"}}
    return [_constraint(x, y, z, ">", level, name) | style]


def _constraint(x: Numbers, y: Numbers, z: Numbers, operation: str, level: float, name: str) -> Json:
    contours = {"type": "constraint", "operation": operation, "value": level}
    return _grid("contour", x, y, z) | {"contours": contours, "name": name, "showlegend": True, "hoverinfo": "skip"}


def ringed_dot(x: float, y: float, colour: str, name: str = "") -> Json:
    """Its ring sets it off from any cell's colour."""
    dot = figures.dots([x], [y], colour, name=name, size=12)
    dot["marker"]["line"] = {"color": "@surface", "width": 2}
    return dot | {"cliponaxis": False}
