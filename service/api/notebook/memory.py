"""The results behind a reply. A notebook has no cache, and showing a reply should not compute it again."""

from dataclasses import replace
from typing import Any

from service.runs.run import Outcome
from service.views.base import S, View
from service.views.result import Result


class Memory:
    """Of one view's results."""

    def __init__(self) -> None:
        self._by_fingerprint: dict[str, Result] = {}

    def using(self, view: View[S]) -> View[S]:
        """The same view, which computes each scenario only once."""

        def compute(scenario: S) -> Result:
            if scenario.fingerprint not in self._by_fingerprint:
                self._by_fingerprint[scenario.fingerprint] = view.compute(scenario)
            return self._by_fingerprint[scenario.fingerprint]

        return replace(view, compute=compute)

    def keep(self, outcome: Outcome[Any]) -> None:
        """Only for a view with no `finish`, since these results have been through it."""
        scenarios = (*outcome.run.pins, outcome.scenario)
        for scenario, result in zip(scenarios, (*outcome.pins, outcome.result), strict=True):
            self._by_fingerprint[scenario.fingerprint] = result
