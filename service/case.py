"""A case: one view's scenario, perhaps with a pinned reference. Links, files and requests all hold one."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Generic

from service.cache import cached_result, stored_result
from service.errors import InputError
from service.result import Result
from service.scenarios.base import Values
from service.views.base import S, View

PIN = "pin."


@dataclass(frozen=True)
class Case(Generic[S]):
    view: View[S]
    scenario: S
    pinned: S | None = None

    @classmethod
    def parse(cls, view: View[S], values: Mapping[str, Any]) -> "Case[S]":
        """From flat keys. The reference takes any key that has no `pin.` twin from the scenario."""
        scenario = view.scenario.parse({name: value for name, value in values.items() if not name.startswith(PIN)})
        pin = {name.removeprefix(PIN): value for name, value in values.items() if name.startswith(PIN)}
        if not pin:
            return cls(view, scenario)
        for name in view.scenario.shared_with_pin:
            if name in pin:
                raise InputError(PIN + name, f"The pinned scenario shares {name}. Leave out {PIN}{name}.")
        try:
            return cls(view, scenario, view.scenario.parse(scenario.model_dump() | pin))
        except InputError as error:
            others = tuple(PIN + name for name in (*error.others, *pin))
            raise InputError(PIN + error.key, f"In the pinned scenario: {error.message}", others) from None

    @classmethod
    def salvage(cls, view: View[S], values: Mapping[str, Any]) -> tuple["Case[S]", list[InputError]]:
        """The case that is left once bad keys are dropped, and an error for each one dropped."""
        kept = dict(values)
        dropped: list[InputError] = []
        while True:
            try:
                return cls.parse(view, kept), dropped
            except InputError as error:
                name = next(name for name in (error.key, *error.others, *kept) if name in kept)
                del kept[name]
                dropped.append(InputError(name, error.message))

    def pinned_values(self) -> Values:
        values = self.pinned.model_dump() if self.pinned else {}
        return {name: value for name, value in values.items() if name not in self.scenario.shared_with_pin}

    def values(self) -> Values:
        """Every key, flat, as `parse` takes them."""
        return self.scenario.model_dump() | {PIN + name: value for name, value in self.pinned_values().items()}

    def draft(self) -> "Case[S] | None":
        """A cheaper case to show first, unless this one is quick or already computed."""
        draft = self.scenario.draft()
        if draft is None or stored_result(self.view, self.scenario):
            return None
        return Case(self.view, draft, self.pinned and (self.pinned.draft() or self.pinned))

    def run(self) -> "Outcome[S]":
        result = cached_result(self.view, self.scenario)
        if self.pinned is None:
            return Outcome(self, result)
        pinned = cached_result(self.view, self.pinned)
        return Outcome(self, replace(result, summary=result.summary | self.view.compare(result, pinned)), pinned)


@dataclass(frozen=True)
class Outcome(Generic[S]):
    case: Case[S]
    result: Result  # its summary includes the differences from the pinned result
    pinned: Result | None = None
