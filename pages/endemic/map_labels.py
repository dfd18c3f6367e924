"""The dots and words on Endemic's map, placed so that none lies on another.

The server does not know how large the map will be drawn. So it keeps them apart on the smallest map, and on a larger
one they only move further apart.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.ndimage import distance_transform_edt

from components.charts import figures, heatmaps

# All in pixels. The map's cells take this much on a small phone, with the chart above the controls.
_MAP_WIDTH = 160
_MAP_HEIGHT = 110
_LETTER_WIDTH = 7
_HALF_LINE = 8
_DOT_RADIUS = 8
_DOT_TO_NAME = 12

_LEAST_DEPTH = 1 / 12  # of the map's width: how far inside its side a name must lie to be read as that side's


@dataclass(frozen=True)
class Marker:
    x: float
    y: float
    name: str
    colour: str


@dataclass(frozen=True)
class _Box:
    """One line of text on the smallest map. With arrays, it is one such box for each cell."""

    left: Any
    right: Any
    middle: Any  # its height

    def meets(self, other: "_Box") -> Any:
        is_level = abs(self.middle - other.middle) < 2 * _HALF_LINE
        return is_level & (self.left < other.right) & (other.left < self.right)

    def is_on_the_map(self) -> Any:
        return (self.left >= 0) & (self.right <= _MAP_WIDTH)


@dataclass(frozen=True)
class MapLabels:
    """For a map whose cells have these centres."""

    x: np.ndarray
    y: np.ndarray

    def traces(self, sides: dict[str, np.ndarray], own: Marker | None, pin: Marker | None) -> list[figures.Json]:
        """`sides` has the cells on each side of the line, by its name."""
        traces: list[figures.Json] = []
        taken = []
        if own:
            way = self._way_from(pin, own)
            traces = self._named_dot(own, way)
            taken.append(self._with_name(own, way))
        if pin and (ways := self._ways_for(pin, taken)):
            traces = self._named_dot(pin, ways[0]) + traces
            taken.append(self._with_name(pin, ways[0]))
        elif pin:
            # There is no room beside it, so the key names it.
            dot = heatmaps.ringed_dot(pin.x, pin.y, pin.colour, pin.name)
            traces.insert(0, figures.tabled(dot))
            taken.append(self._dot(pin))
        return self._name_sides(sides, taken) + traces

    def _way_from(self, pin: Marker | None, own: Marker) -> str:
        """The side for the user's own name: away from the pin, unless that is off the map."""
        ways = self._ways_for(own, [])
        away = "left" if pin and pin.x > own.x else "right"
        return away if away in ways else ways[0]

    def _ways_for(self, marker: Marker, taken: list[_Box]) -> list[str]:
        """The sides of the dot on which its name has room."""
        boxes = {way: self._with_name(marker, way) for way in ("right", "left")}
        on_the_map = {"right": boxes["right"].right <= _MAP_WIDTH, "left": boxes["left"].left >= 0}
        return [way for way, box in boxes.items() if on_the_map[way] and not any(box.meets(each) for each in taken)]

    def _name_sides(self, sides: dict[str, np.ndarray], taken: list[_Box]) -> list[figures.Json]:
        """Each name goes to the free cell that lies deepest within its side. A side with no such cell has none."""
        across, up = np.meshgrid(self._across(self.x), self._up(self.y))
        marks = []
        for name, cells in sides.items():
            half_width = _LETTER_WIDTH * len(name) / 2
            boxes = _Box(across - half_width, across + half_width, up)
            is_free = boxes.is_on_the_map()
            for box in taken:
                is_free &= ~boxes.meets(box)
            depth = np.where(is_free, distance_transform_edt(np.pad(cells, 1))[1:-1, 1:-1], 0)
            if depth.max() >= _LEAST_DEPTH * len(self.x):
                row, column = cell = np.unravel_index(depth.argmax(), depth.shape)
                marks.append((self.x[column], self.y[row], name, "@text"))
                taken = [*taken, _Box(boxes.left[cell], boxes.right[cell], up[cell])]
        return [figures.labels(marks, "middle center")] if marks else []

    @staticmethod
    def _named_dot(marker: Marker, way: str) -> list[figures.Json]:
        # The spaces keep the name off the dot.
        name = figures.labels([(marker.x, marker.y, f"   {marker.name}   ", marker.colour)], f"middle {way}")
        return [heatmaps.ringed_dot(marker.x, marker.y, marker.colour), name]

    def _dot(self, marker: Marker) -> _Box:
        centre = self._across(marker.x)
        return _Box(centre - _DOT_RADIUS, centre + _DOT_RADIUS, self._up(marker.y))

    def _with_name(self, marker: Marker, way: str) -> _Box:
        dot = self._dot(marker)
        reach = _DOT_TO_NAME - _DOT_RADIUS + _LETTER_WIDTH * (len(marker.name) + 1)  # A capital is wider.
        if way == "right":
            return _Box(dot.left, dot.right + reach, dot.middle)
        return _Box(dot.left - reach, dot.right, dot.middle)

    def _across(self, x: Any) -> Any:
        return _MAP_WIDTH * _share_along(self.x, x)

    def _up(self, y: Any) -> Any:
        return _MAP_HEIGHT * _share_along(self.y, y)


def _share_along(centres: np.ndarray, value: Any) -> Any:
    cell = centres[1] - centres[0]
    return (value - centres[0] + cell / 2) / (cell * len(centres))
