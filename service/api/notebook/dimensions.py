"""What each series runs over, and so which table it belongs in.

A field's `over` and `rows` say that for most. The rest are listed here: those that cover only the start of an axis,
those that fill bins, and those whose rows or columns have no series of their own.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt

from engine.arrays import Array
from service.views.fields import Field

Columns = dict[str, npt.NDArray[Any]]

# Axes that count days from day 0. Plan's `reaction` is in days too, but is a delay.
_DAYS = ("time", "day", "start", "week_end", "data_day", "data_week_end", "filled_in_week_end", "backtest_cutoff")
_BACKTESTED = ("blend", "mr", "lmr", "mrj", "lmrj", "no change")


class Over(NamedTuple):
    rows: str = ""
    along: str = ""


# By a pattern for the name. The first that fits counts.
_UNDECLARED = {
    "optimum_lambda": Over(along="optimum_pressure"),
    "fitted_q*": Over(along="time"),
    "published_beta_q*": Over(along="time"),
    "*_weekly_q50": Over(along="week_end"),
    "weekly_above_level": Over(along="week_end"),
    "highest_week_chance": Over(along="week_end"),
    "weekly_quantiles": Over("week_end", "quantile_levels"),
    "varied_*": Over("input", "end"),
    "backtest_own_*": Over(along="weeks_ahead"),
    "backtest_score": Over("model", "weeks_ahead"),
    "backtest_coverage_*": Over("model", "weeks_ahead"),
    "backtest_median": Over("backtest_cutoff", "weeks_ahead"),
    "backtest_q*": Over("backtest_cutoff", "weeks_ahead"),
}


def dimensions_of(name: str, field: Field, series: Mapping[str, Array]) -> tuple[str, ...]:
    """Their names, that of the rows first. An axis runs over itself."""
    over = next((over for pattern, over in _UNDECLARED.items() if fnmatchcase(name, pattern)), None)
    if over is None:
        rows = "path" if field.rows == "sample path" else field.rows.strip("`")
        over = Over(rows, field.over or _bins_of(name, series) or name)
    return tuple(filter(None, over))


def _bins_of(name: str, series: Mapping[str, Array]) -> str:
    """`size_histogram`, for `size_histogram_edges` and for `cir_size_histogram_share`."""
    stems = [each.removesuffix("_edges") for each in series if each.endswith("_edges")]
    return next((stem for stem in stems if name.endswith((f"{stem}_edges", f"{stem}_share"))), "")


@dataclass(frozen=True)
class Axes:
    """What labels the rows of one scenario's tables."""

    series: Mapping[str, Array]
    scenario: Any
    day_zero: str

    def labels(self, dimension: str, length: int) -> Columns:
        """The columns for a dimension. `length` counts only where nothing else says how long it is."""
        if dimension in self.series:
            return {dimension: self.series[dimension]} | self._beside(dimension)
        if (edges := self.series.get(f"{dimension}_edges")) is not None:
            return {"bin_from": edges[:-1], "bin_to": edges[1:]}
        if dimension == "input":
            return {dimension: np.array([row.name for row in self.scenario.read_vary()])}
        words = {"model": _BACKTESTED, "end": ("low", "high")}
        return {dimension: np.array(words[dimension]) if dimension in words else np.arange(1, length + 1)}

    def _beside(self, axis: str) -> Columns:
        if axis == "age_share":
            return {"age_group": np.array(self.scenario.group_names)}
        if axis in _DAYS and self.day_zero:
            days = self.series[axis].astype("timedelta64[D]")
            return {"date": np.datetime64(date.fromisoformat(self.day_zero), "s") + days}
        return {}
