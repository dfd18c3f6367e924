"""From the state of a page's controls to a valid run, and back to the controls that are in everyday terms."""

import math
from typing import Any

from service.errors import InputError
from service.runs.run import PINS, Run
from service.scenarios.base import Key, Scenario, Values, in_full
from service.views.base import View


def read_controls(view: View[Any], sent: Values, before: Values) -> Run[Any]:
    """Coupled controls follow whichever differs from `before`, and the pins follow the keys that they share."""
    keys = view.scenario
    values = _each_valid(keys, sent)
    earlier = _each_valid(keys, before) if before else dict(values)
    moved = {
        name: _read_term(name, key, sent[name])
        for name, key in keys.terms.items()
        if name in sent and name in before and sent[name] != before[name]
    }
    if moved:
        wanted = keys.from_terms(keys.to_terms(values) | moved, values)
        # Fifteen digits undo the rounding of a product such as 2.5 × 0.2.
        changed = {name: float(f"{new:.15g}") for name, new in wanted.items() if not math.isclose(new, values[name])}
        values = _each_valid(keys, values | changed)
    keys.reconcile(values, earlier)
    pins = {name: value for name, value in sent.items() if name.startswith(PINS)}
    shared = {name: earlier[name] for name in keys.shared_with_pin if earlier[name] != values[name]}
    followed = {name: values[name] for name in keys.pins_follow(values) if earlier.get(name) != values.get(name)}
    for prefix in PINS if shared or followed else ():
        if own := {name.removeprefix(prefix): value for name, value in pins.items() if name.startswith(prefix)}:
            pin = _each_valid(keys, values | own)
            keys.reconcile(pin, pin | shared)
            pins |= {prefix + name: followed.get(name, pin[name]) for name in own}
    return Run.parse(view, pins | values)


def _read_term(name: str, key: Key, value: object) -> float:
    if key.endless and value == key.endless:
        return math.inf
    assert key.limits
    if not isinstance(value, int | float) or not key.limits[0] <= value <= key.limits[1]:
        raise _out_of_range(name, key)
    return value


def shown_terms(scenario: Scenario, sent: Values | None = None) -> Values:
    """Each term to three digits, or as the user gave it if that still holds."""
    shown: Values = {}
    for name, value in scenario.to_terms(scenario.model_dump()).items():
        given = (sent or {}).get(name)
        if isinstance(given, int | float) and math.isclose(given, value):
            shown[name] = given
        else:
            whole = value >= 1 and math.isfinite(value) and math.isclose(value, round(value))
            rounded = float(round(value)) if whole else float(f"{value:.3g}")
            shown[name] = rounded if math.isfinite(value) else scenario.terms[name].endless
    return shown


def _each_valid(keys: type[Scenario], values: Values) -> Values:
    own = {name: value for name, value in values.items() if not name.startswith(PINS) and name not in keys.terms}
    try:
        return keys.parse_each(own).model_dump()
    except InputError as error:
        key = keys.declared().get(error.key)
        if key is None or key.limits is None:
            raise
        raise _out_of_range(error.key, key, keys.is_whole(error.key)) from None


def _out_of_range(name: str, key: Key, whole: bool = False) -> InputError:
    """In the words and units of the control, which for a share are not those of the key."""
    low, high = (in_full(100 * end) + "%" if key.percent else in_full(end) for end in key.limits or ())
    also = f", or “{key.endless}”" if key.endless else ""
    return InputError(name, f"{key.label} must be a {'whole ' if whole else ''}number from {low} to {high}{also}.")
