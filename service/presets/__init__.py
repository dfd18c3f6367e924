"""Named scenarios, a module for each view."""

from dataclasses import dataclass, field

from service.scenarios.base import Values


@dataclass(frozen=True)
class Preset:
    label: str
    values: Values = field(default_factory=dict)  # the keys that differ from the view's defaults
