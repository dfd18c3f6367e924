"""What the scenarios of a comparison are called, and the one of doing nothing that stands beside them."""

import math

from components.inputs import differences, setting_text
from service.runs.run import Outcome, Run
from service.scenarios.calendar import day_name, day_span
from service.scenarios.options import CAMPAIGNS
from service.views.outbreak.keys import OutbreakScenario
from service.views.outbreak.restrictions import A_MEASURE, A_TRIGGER, AN_INTERVENTION

OutbreakOutcome = Outcome[OutbreakScenario]
NOTHING = "Doing nothing"
_USUAL_CAMPAIGN = "Vaccination"
_LONGEST = 40
_LONGEST_MARK = 24  # characters, so that a chart's key still fits


def is_fair(run: Run[OutbreakScenario]) -> bool:
    """Whether the scenarios differ only in what is done."""
    return not run.pins or all(each.name in run.scenario.option_keys for each in differences([*run.pins, run.scenario]))


def with_nothing_done(scenario: OutbreakScenario) -> OutbreakScenario:
    return scenario.model_copy(update={"phi": "none", "campaigns": "", "triggers": "", "name": ""})


def as_shown(run: Run[OutbreakScenario]) -> Run[OutbreakScenario]:
    """With doing nothing beside the options. Varying takes long, so the page asks for that by itself."""
    *pins, scenario = (
        each.model_copy(update={"vary": ""}) if each.vary else each for each in (*run.pins, run.scenario)
    )
    if all(each.acts for each in (*pins, scenario)) and is_fair(run):
        pins.insert(0, with_nothing_done(scenario))
    return Run(run.view, scenario, tuple(pins))


def _by_its_options(scenario: OutbreakScenario) -> str:
    if not scenario.acts:
        return NOTHING
    parts = [each.name or A_MEASURE for each in scenario.read_measures()] if scenario.phi == "measures" else []
    if scenario.phi in ("exponential", "points"):
        parts.append(AN_INTERVENTION)
    for name, *_, group in CAMPAIGNS.read("campaigns", scenario.campaigns):
        # The Add menu gives every campaign this name, so only its ages tell it from another.
        needs_its_ages = group and name in ("", _USUAL_CAMPAIGN)
        ages = f", ages {scenario.group_names[int(group) - 1]}" if needs_its_ages else ""
        parts.append((name or "A campaign") + ages)
    text = " + ".join(dict.fromkeys(parts + [row[0] or A_TRIGGER for row in scenario.read_triggers()]))
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST - 1]}…"


def names(outcome: OutbreakOutcome) -> list[str]:
    """Of the kept scenarios, and last of the present one. Those that would be alike are told apart."""
    scenarios = (*outcome.run.pins, outcome.scenario)
    found = [each.name or _by_its_options(each) for each in scenarios]
    told_apart = list(found)
    for name in dict.fromkeys(found):
        places = [place for place, each in enumerate(found) if each == name]
        if len(places) > 1:
            for place, mark in zip(places, _marks([scenarios[place] for place in places]), strict=True):
                told_apart[place] = f"{name} ({mark})"
    return told_apart


def _marks(alike: list[OutbreakScenario]) -> list[str]:
    """The one assumption in which they differ, if that is short to say, or else their numbers."""
    options = {tuple(getattr(each, name) for name in each.option_keys) for each in alike}
    differing = differences(alike) if len(options) == 1 else []
    if len(differing) == 1:
        (only,) = differing
        key = (alike[0].declared() | alike[0].terms)[only.name]
        label = key.symbol if only.name in alike[0].terms and key.symbol else only.label
        marks = [f"{label} {setting}" for setting in only.settings]
        if len(set(marks)) == len(marks) and max(map(len, marks)) <= _LONGEST_MARK:
            return marks
    return [str(number) for number in range(1, len(alike) + 1)]


def place_of_nothing(outcome: OutbreakOutcome) -> int | None:
    """Among `names`, of the scenario that a sentence can call doing nothing: the only one that does, by that name."""
    scenarios = (*outcome.run.pins, outcome.scenario)
    places = [place for place, each in enumerate(scenarios) if not each.acts and each.name in ("", NOTHING)]
    return places[0] if len(places) == 1 else None


def what_is_done(scenario: OutbreakScenario) -> str:
    if not scenario.acts:
        return "Nothing"
    start, parts = scenario.start_date, []
    for each in scenario.read_measures() if scenario.phi == "measures" else ():
        when = (
            day_span(start, each.start, each.end) if math.isfinite(each.end) else f"from {day_name(start, each.start)}"
        )
        parts.append(f"A cut of {100 * each.reduction:g}%{f' ({each.setting})' if each.setting else ''}, {when}")
    keys = {"exponential": ("decay", "onset", "floor"), "points": ("points",)}.get(scenario.phi, ())
    parts += [
        f"{scenario.declared()[key].label}: {setting_text(scenario, key, getattr(scenario, key))}" for key in keys
    ]
    for _, first, days, percent, group in CAMPAIGNS.read("campaigns", scenario.campaigns):
        who = f"ages {scenario.group_names[int(group) - 1]}" if group else "everyone"
        parts.append(f"Doses for {percent:.3g}% of {who}, {day_span(start, first, first + days)}")
    if scenario.read_triggers():
        parts.append(setting_text(scenario, "triggers", scenario.triggers))
    return "; ".join(parts)
