"""The fields that several views name alike."""

from collections.abc import Callable
from typing import Any

from engine.arrays import Array
from engine.simulation.estimates import quantile_estimate
from engine.simulation.pressure import FAN_LEVELS
from service.views.result import Result


def fan_series(name: str, rows: Array) -> dict[str, Array]:
    """From a row for each of FAN_LEVELS."""
    return {f"{name}_q{level * 100:02.0f}": row for level, row in zip(FAN_LEVELS, rows, strict=True)}


def quantile_fields(name: str, ordered: Array) -> dict[str, float]:
    """The median and the ends of the 90% range, each with its standard error."""
    fields = {}
    for level in (5, 50, 95):
        fields[f"{name}_q{level:02}"], fields[f"{name}_q{level:02}_se"] = quantile_estimate(ordered, level / 100)
    return fields


def difference_in(*names: str) -> Callable[[Result, Result], dict[str, Any]]:
    """A view's `compare`, where subtracting these fields of the summary is all that it takes."""
    return lambda result, pinned: {f"difference_{name}": result.summary[name] - pinned.summary[name] for name in names}
