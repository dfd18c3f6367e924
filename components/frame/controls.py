"""A control for each key, from its declaration. assets/scripts/controls.js keeps them in step with the scenario."""

import math
from dataclasses import asdict
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from service.scenarios.base import Key
from service.scenarios.rows import RowsKey


def control(name: str, key: Key, value: Any, hidden: bool) -> Component:
    title: list[Any] = [key.label, html.I(f" {key.symbol}")] if key.symbol else [key.label]
    parts: list[Component]
    if key.options:
        options: Any = [{"label": label, "value": option} for option, label in key.options]
        kind = "choice" if sum(len(label) + 3 for _, label in key.options) <= 42 else "menu"
        if kind == "choice":
            parts = [dcc.RadioItems(options, value, id={"control": name}, className="segments")]
        else:
            parts = [dcc.Dropdown(options, value, id={"control": name}, clearable=False, searchable=False)]
    elif isinstance(key, RowsKey):
        kind, parts = "rows", [html.Div(className="rows")]
    else:
        kind, parts = (
            f"number {key.text}".strip(),
            [html.Span(_unit(key), className="unit"), html.Span(className="field")],
        )
        if key.slider:
            parts.append(_slider(name, key, value))
        if name == "seed":
            parts.append(action_button("New random draw", "redraw"))
    return html.Div(
        [
            html.Span(title, id=f"label-{name}", className="label", title=key.help),
            *parts,
            html.P(key.help, id=f"help-{name}", className="help"),
            html.P(className="error", role="alert"),
        ],
        className=f"control {kind}",
        hidden=hidden,
        role="group",
        **attributes(data_key=name, aria_labelledby=f"label-{name}"),
    )


def control_config(key: Key, whole: bool) -> dict[str, Any]:
    """What the browser needs to know of a key."""
    config = {"label": key.label, "unit": _unit(key), "percent": key.percent, "slider": key.slider}
    config |= {"log": key.log, "whole": whole, "text": key.text, "limits": key.limits}
    config |= {"headcount": key.headcount, "endless": key.endless}
    if isinstance(key, RowsKey):
        columns = [asdict(column) for column in key.columns]
        config |= {
            "noun": key.noun,
            "columns": columns,
            "fewest": key.fewest,
            "most": key.most,
            "sentence": key.sentence,
        }
    return config


def action_button(label: Any, action: str, **options: Any) -> Component:
    return html.Button(label, type="button", **attributes(data_action=action, **options))


def attributes(**named: Any) -> dict[str, Any]:
    """Spell data_* and aria_* arguments as HTML does."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def _unit(key: Key) -> str:
    return "%" if key.percent else key.unit


def _slider(name: str, key: Key, value: Any) -> Component:
    assert key.slider
    low, high, step = key.slider
    value = high if key.endless and value == key.endless else min(max(value or 0, low), high)
    if key.log:
        low, high, value = (round(math.log10(each), 6) for each in (low, high, value))
    elif key.percent:
        low, high, step, value = (round(100 * each, 12) for each in (low, high, step, value))
    return dcc.Slider(
        low,
        high,
        step,
        value=value,
        id={"control": name},
        marks=None,
        updatemode="drag",
        allow_direct_input=False,  # it would clamp and round what is typed; the field beside the label does not
    )
