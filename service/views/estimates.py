"""From simulated values to the fields that several views name alike."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from engine.arrays import Array
from engine.simulation.estimates import mean_estimate, quantile_estimates
from engine.simulation.pressure import FAN_LEVELS
from service.views.result import Result

_LEVELS = np.array([0.05, 0.5, 0.95])
_ENDINGS = [f"_q{level * 100:02.0f}{error}" for level in _LEVELS for error in ("", "_se")]
_DIGITS = 8
_TINY = 1e-300
_POWERS_OF_TEN = np.array([float(10**power) for power in range(23)])


def fan_series(name: str, rows: Array) -> dict[str, Array]:
    """From a row for each of FAN_LEVELS."""
    return {f"{name}_q{level * 100:02.0f}": row for level, row in zip(FAN_LEVELS, rows, strict=True)}


def quantile_fields(name: str, ordered: Array) -> dict[str, float]:
    """The median and the ends of the 90% range, each with its standard error."""
    estimates = quantile_estimates(np.array(ordered, float), _LEVELS).ravel().tolist()
    return {name + ending: estimate for ending, estimate in zip(_ENDINGS, estimates, strict=True)}


def spread_fields(name: str, values: Array) -> dict[str, float]:
    """The mean and `quantile_fields`. With no values they are undefined, and with one so are the errors."""
    ordered = np.sort(values) if len(values) > 1 else np.full(2, values[0] if len(values) else math.nan)
    fields = dict(zip((f"{name}_mean", f"{name}_mean_se"), mean_estimate(ordered), strict=True))
    fields |= quantile_fields(name, ordered)
    return fields if len(values) > 1 else fields | {key: math.nan for key in fields if key.endswith("_se")}


def difference_in(*names: str) -> Callable[[Result, Result], dict[str, Any]]:
    """A view's `compare`, where subtracting these fields of the summary is all that it takes."""
    return lambda result, pinned: {f"difference_{name}": result.summary[name] - pinned.summary[name] for name in names}


def shortened(recorded: Array) -> Array:
    """Values that were recorded in single precision, to the digits that it holds. That halves their JSON."""
    # Larger powers of ten are not exact as floats, so tiny values keep their long form.
    decimals = _DIGITS - 1 - np.floor(np.log10(np.maximum(np.abs(recorded), _TINY)))
    scales = _POWERS_OF_TEN.take(decimals.astype(int), mode="clip")
    return np.where(decimals < len(_POWERS_OF_TEN), np.rint(recorded * scales) / scales, recorded)
