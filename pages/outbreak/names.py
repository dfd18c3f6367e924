"""What the scenarios of a comparison are called, and what stands in for a kept one while there is none."""

from service.runs.run import Outcome
from service.views.outbreak.keys import OutbreakScenario

OutbreakOutcome = Outcome[OutbreakScenario]
NOTHING = "Doing nothing"


def doing_nothing(scenario: OutbreakScenario) -> tuple[OutbreakScenario, ...]:
    return (scenario.model_copy(update={"phi": "none", "name": NOTHING}),) if scenario.acts else ()


def names(outcome: OutbreakOutcome) -> list[str]:
    """Of the kept scenarios, and last of the present one."""
    kept = [scenario.name or f"Scenario {place}" for place, scenario in enumerate(outcome.run.pins, 1)]
    return [*kept, outcome.scenario.name or "This scenario"]
