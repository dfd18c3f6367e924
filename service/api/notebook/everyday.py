"""A notebook's call may name a preset, and use the terms that pages show. This turns both into keys."""

from difflib import get_close_matches
from typing import Any

from service.api.notebook.terms import keys_for_terms, refuse_misnamed_terms
from service.errors import InputError, quoted
from service.runs.links import Pairs, value_text
from service.runs.run import PINS
from service.scenarios.base import Scenario, Values
from service.scenarios.disease import DiseaseKeys
from service.views.base import Preset, View

_PRESET = "preset"


def in_keys(view: View[Any], pairs: Pairs) -> list[tuple[str, str]]:
    """A call with neither presets nor terms is left as it is."""
    return _in_keys(view, pairs, has_file=False)


def in_keys_beside_a_file(view: View[Any], pairs: Pairs) -> list[tuple[str, str]]:
    """The same for a call whose file is yet to give the keys of the counts, which are therefore left open."""
    return _in_keys(view, pairs, has_file=True)


def _in_keys(view: View[Any], pairs: Pairs, has_file: bool) -> list[tuple[str, str]]:
    keys = view.scenario
    pairs = list(pairs)
    conditions = [pair for pair in pairs if pair[0] == "where"]
    prefixes = PINS[: keys.most_pins]
    given = {name: text for name, text in pairs if name != "where" and not name.startswith(prefixes)}

    preset = _find_preset(view, given.pop(_PRESET, ""))
    own, terms = _apart(view, _over_preset(keys, preset.values, given))
    if terms:
        scenario = _scenario_of(keys, own, has_file)
        # A named disease drops its table by age if only some of its keys are given, so a term comes with them all.
        settled = {} if has_file else scenario.model_dump()
        own = own | settled | keys_for_terms(scenario, terms, given)

    pins: Values = {}
    for place, prefix in enumerate(prefixes):
        asked = {name.removeprefix(prefix): text for name, text in pairs if name.startswith(prefix)}
        if asked:
            pin = _pin_keys(view, prefix, asked, own, given, has_file)
        else:
            pin = preset.pins[place] if place < len(preset.pins) else {}
        pins |= {prefix + name: value for name, value in pin.items()}
    return [(name, value_text(value)) for name, value in (own | pins).items()] + conditions


def _pin_keys(view: View[Any], prefix: str, asked: Values, own: Values, given: Values, has_file: bool) -> Values:
    """`own` are the keys of the scenario itself, and `given` those of them that the call names."""
    keys = view.scenario
    try:
        preset = _find_preset(view, asked.pop(_PRESET, ""))
        of_preset = _whole_preset(keys, preset, asked, given, has_file) if preset.label else {}
        pin, terms = _apart(view, of_preset | asked)
        if not terms:
            return pin
        scenario = keys.parse_each(_scenario_of(keys, own, has_file).model_dump() | pin)
        return pin | keys_for_terms(scenario, terms, asked)
    except InputError as error:
        raise InputError(prefix + error.key, f"In the pinned scenario: {error.message}") from None


def _whole_preset(keys: type[Scenario], preset: Preset, asked: Values, given: Values, has_file: bool) -> Values:
    """For a pin, which would take whatever is left out from the scenario. As on a page, the user's own place stays."""
    of_pin = {name: value for name, value in asked.items() if name not in keys.terms}
    of_user = {name: value for name, value in given.items() if name in preset.keeps}
    values = _over_preset(keys, preset.values, of_user | of_pin)
    whole = _scenario_of(keys, values, has_file).model_dump(exclude={*keys.shared_with_pin, *keys.kept_by_presets})
    if has_file and "reported" not in values:
        del whole["reported"]  # It follows from what the file counts.
    return whole


def _find_preset(view: View[Any], label: str) -> Preset:
    """By its label, whatever the case and the spacing. No label gives a preset that sets nothing."""
    by_label = {_plainly(preset.label): preset for preset in (Preset(""), *view.presets)}
    wanted = _plainly(label)
    if wanted in by_label:
        return by_label[wanted]
    close = [each for each in by_label if wanted in each] or get_close_matches(wanted, by_label, 1)
    guess = f" Did you mean “{by_label[close[0]].label}”?" if close else ""
    way_out = f'epifan.presets("{view.name}") lists them.'
    raise InputError(_PRESET, f"{quoted(label, 60)} is not a preset of {view.name}.{guess} {way_out}")


def _plainly(label: str) -> str:
    return " ".join(label.casefold().split())


def _over_preset(keys: type[Scenario], of_preset: Values, given: Values) -> Values:
    """A disease that the call names replaces that of the preset, whose figures would otherwise override it."""
    if issubclass(keys, DiseaseKeys) and given.get("disease"):
        of_preset = {name: value for name, value in of_preset.items() if name not in keys.disease_keys()}
    return of_preset | given


def _apart(view: View[Any], values: Values) -> tuple[Values, Values]:
    """The keys, and the terms."""
    refuse_misnamed_terms(view, values)
    terms = {name: value for name, value in values.items() if name in view.scenario.terms}
    return {name: value for name, value in values.items() if name not in terms}, terms


def _scenario_of(keys: type[Scenario], values: Values, has_file: bool) -> Scenario:
    """It passes over what is no key of the view, which is checked later."""
    of_the_file = keys.kept_by_presets if has_file else ()
    return keys.parse_each(
        {name: value for name, value in values.items() if name in keys.model_fields and name not in of_the_file}
    )
