"""From the state of a page's controls to a valid run, and back to the controls that are in everyday terms."""

import math
from typing import Any

from components.wording import number
from service.errors import InputError
from service.runs.run import PINS, Run
from service.scenarios.base import Key, Scenario, Values
from service.views.base import View


def read_controls(view: View[Any], sent: Values, before: Values) -> Run[Any]:
    """Coupled controls follow whichever differs from `before`."""
    keys = view.scenario
    values = _each_valid(keys, sent)
    earlier = _each_valid(keys, before) if before else dict(values)
    moved = {name: sent[name] for name in keys.terms if name in sent and name in before and sent[name] != before[name]}
    for name, value in moved.items():
        low, high = keys.terms[name].limits
        if not isinstance(value, int | float) or not low <= value <= high:
            raise _out_of_range(name, keys.terms[name])
    if moved:
        wanted = keys.from_terms(keys.to_terms(values) | moved, values)
        changed = {name: value for name, value in wanted.items() if not math.isclose(value, values[name])}
        values = _each_valid(keys, values | changed)
    keys.reconcile(values, earlier)
    return Run.parse(view, {name: value for name, value in sent.items() if name.startswith(PINS)} | values)


def shown_terms(scenario: Scenario, sent: Values | None = None) -> Values:
    """Each term to three digits, or as the user gave it if that still holds."""
    shown = {}
    for name, value in scenario.to_terms(scenario.model_dump()).items():
        given = (sent or {}).get(name)
        holds = isinstance(given, int | float) and math.isclose(given, value)
        shown[name] = given if holds else float(f"{value:.3g}")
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
    low, high = (number(100 * end) + "%" if key.percent else number(end, 10) for end in key.limits or ())
    return InputError(name, f"{key.label} must be a {'whole ' if whole else ''}number from {low} to {high}.")
