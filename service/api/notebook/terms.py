"""The everyday terms in a notebook's call. Each does what moving its control does, so the other terms hold."""

import math
from collections.abc import Collection
from difflib import get_close_matches
from typing import Any

from service.errors import InputError, quoted
from service.scenarios.base import Key, Scenario, Values
from service.views import VIEWS
from service.views.base import View

# The keys that a term stands for. A call that gave both would say the same thing twice.
KEYS_BEHIND = {
    "latent_days": ("incubation",),
    "infectious_days": ("recovery", "fatality"),
    "death_share": ("recovery", "fatality"),
    "immune_months": ("waning",),
    "r0": ("mean",),
    "first_cases": ("infected",),
    "r0_low": ("mean", "doubt"),
    "r0_high": ("mean", "doubt"),
}
_LIKENESS = 0.8  # of a misspelt term to the right one. Any less, and a misspelt key would pass for one.


def meaning(name: str, key: Key) -> str:
    labels = {"r0_high": "R₀ is at most"}  # On the page, its label carries on from that of r0_low.
    about = key.help.removesuffix(" The slider's far end is for life.")
    behind = " and ".join(KEYS_BEHIND[name])
    return f"{labels.get(name, key.label)}. {about} It takes {_expectation(key)}, and stands for {behind}."


def _expectation(key: Key) -> str:
    return f"{key.expectation()}, or “{key.endless}”" if key.endless else key.expectation()


def refuse_misnamed_terms(view: View[Any], names: Collection[str]) -> None:
    """Those of another view, and those that are nearly right. Any other unknown name is refused as a key."""
    keys = view.scenario
    for name in names:
        if name in keys.model_fields or name in keys.terms:
            continue
        if others := [each.name for each in VIEWS.values() if name in each.scenario.terms]:
            message = f"{name} is not a term of {view.name}. The views that take it are {', '.join(others)}."
            raise InputError(name, f'{message} For the keys of this one, run "epifan run {view.name} --help".')
        close = get_close_matches(name[:40].lower(), [*keys.model_fields, *keys.terms], 1, _LIKENESS)
        if close and close[0] in keys.terms:
            raise InputError(name, f"{quoted(name)} is not a key or a term of this view. Did you mean {close[0]}?")


def keys_for_terms(scenario: Scenario, terms: Values, given: Collection[str]) -> Values:
    """The keys that change when the scenario takes these terms. Those that were `given` beside them never do."""
    wanted = {name: _read(name, scenario.terms[name], text) for name, text in terms.items()}
    for name in wanted:
        _refuse_clash(scenario, name, given)
        _refuse_idle(scenario, name)
    before = scenario.model_dump()
    behind = scenario.from_terms(scenario.to_terms(before) | wanted, before)
    # Fifteen digits undo the rounding of a product such as 2.5 × 0.2.
    moved = {
        name: float(f"{value:.15g}")
        for name, value in behind.items()
        if name not in given and not math.isclose(value, before[name], rel_tol=1e-12)
    }
    try:
        after = scenario.parse_each(before | moved).model_dump()
    except InputError as error:
        asked = " and ".join(f"{name}={value:g}" for name, value in wanted.items())
        raise InputError(error.key, f"The model cannot take {asked}, since {error.message}") from None
    _refuse_unmet(wanted, scenario.to_terms(after))
    scenario.reconcile(after, before)
    changed = [name for name in after if name not in given and after[name] != before[name]]
    # Its own keys come even if they have not changed, since a pin with no key would be no pin.
    own = [key for name in wanted for key in KEYS_BEHIND[name]]
    return {name: after[name] for name in (*own, *changed)}


def _read(name: str, key: Key, text: str) -> float:
    assert key.limits
    if key.endless and text in (key.endless, "inf"):
        return math.inf
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    lowest, highest = key.limits
    if not lowest <= value <= highest:
        raise InputError(name, f"{name} must be {_expectation(key)}, not {quoted(text)}.")
    return value


def _refuse_clash(scenario: Scenario, name: str, given: Collection[str]) -> None:
    for key in KEYS_BEHIND[name]:
        if key in given:
            message = f"{name} sets {key} ({scenario.declared()[key].label}), which is given too."
            raise InputError(name, f"{message} Leave out one of them.")


def _refuse_idle(scenario: Scenario, name: str) -> None:
    if name not in scenario.idle_terms():
        return
    if name == "death_share":
        message = "death_share would have no effect, since the table by age says who dies."
        raise InputError(name, f"{message} Change age_groups instead, or give ages=no.")
    raise InputError(name, f"{name} would have no effect, since the forecast of the counts sets it. Leave it out.")


def _refuse_unmet(wanted: dict[str, float], reached: dict[str, float]) -> None:
    """Only R₀ and the ends of its range can contradict each other."""
    of_the_range = [name for name in ("r0", "r0_low", "r0_high") if name in wanted]
    if all(math.isclose(wanted[name], reached[name]) for name in of_the_range):
        return
    if "r0" in wanted:
        raise InputError("r0", "r0 is the geometric mean of r0_low and r0_high. Give r0 alone, or the two ends.")
    raise InputError("r0_low", "r0_low is above r0_high. Lower it, or raise r0_high.")
