"""The sliders that an embed can have. Addresses hold their names, so none may change.

A slider is named by its key or term. That of one row, such as the second measure's cut, is `measures.2`.
"""

from dataclasses import dataclass
from typing import Any

from components.frame.controls import control_config
from components.page import Page
from service.scenarios.base import Key, Scenario
from service.scenarios.rows import RowsKey

MOST_SLIDERS = 3

_KEYS_WITH_NAMED_ROWS = ("measures", "campaigns")
_KEYS_OF_A_GRADUAL_INTERVENTION = ("decay", "onset", "floor")  # Their labels lean on a heading that an embed lacks.
_PERCENT_SLIDER = (0, 100, 1)
# What changes each page's answer most plainly, best first.
_TELLING = {
    "spread": ("measures.1", "decay", "volatility", "mean"),
    "risk": ("measures.1", "decay", "volatility", "threshold"),
    "drivers": ("cap", "volatility", "mean"),
    "endemic": ("mean", "volatility", "speed"),
    "sis": ("transmission", "noise", "time"),
    "duration": ("rate", "variance", "time"),
    "forecast": ("weeks", "reduction", "held_back"),
    "outbreak": ("measures.1", "campaigns.1", "r0", "beds", "volatility"),
    "plan": ("r0", "beds", "risk"),
}


@dataclass(frozen=True)
class Cell:
    """A place in a key's rows, counted from 0."""

    row: int
    column: int


@dataclass(frozen=True)
class Slider:
    name: str
    group: str  # the heading under which the page has it
    control: dict[str, Any]
    key: str  # that it changes
    cell: Cell | None = None


def sliders_of(page: Page[Any], scenario: Scenario) -> dict[str, Slider]:
    """Those that have an effect in this scenario, by name and in the page's order."""
    keys = scenario.declared() | scenario.terms
    applying = {*scenario.applying(), *(scenario.terms.keys() - scenario.idle_terms())}
    found = []
    for group in page.groups:
        for name in group.keys:
            key = keys[name]
            if name not in applying:
                continue
            if key.slider:
                control = control_config(key, scenario.is_whole(name))
                if name in _KEYS_OF_A_GRADUAL_INTERVENTION:
                    control["label"] = f"Intervention: {key.label.lower()}"
                found.append(Slider(name, group.title, control, name))
            elif isinstance(key, RowsKey) and name in _KEYS_WITH_NAMED_ROWS:
                found += _of_rows(name, key, getattr(scenario, name), group.title)
    return {slider.name: slider for slider in found}


def _of_rows(name: str, key: RowsKey, text: str, group: str) -> list[Slider]:
    place, column = next((place, column) for place, column in enumerate(key.columns) if column.slider)
    sliders = []
    for row, cells in enumerate(key.read(name, text)):
        row_name = cells[0] or f"{key.noun.capitalize()} {row + 1}"
        label = f"{row_name}: {column.label.lower()}"
        own = Key(label, "", unit=column.unit, limits=column.limits, slider=_PERCENT_SLIDER)
        sliders.append(Slider(f"{name}.{row + 1}", group, control_config(own, whole=False), name, Cell(row, place)))
    return sliders


def suggested(view_name: str, sliders: dict[str, Slider], moved: list[str]) -> list[str]:
    """First those of the keys that the user has moved, in that order, and then the page's most telling ones."""
    hers = [slider.name for key in moved for slider in sliders.values() if slider.key == key]
    telling = [name for name in _TELLING.get(view_name, ()) if name in sliders]
    return list(dict.fromkeys([*hers, *telling, *sliders]))[:MOST_SLIDERS]
