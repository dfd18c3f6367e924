"""Forecasting tasks: counts as they were known on a day, and what followed. docs/forecasts.md describes the files."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from engine.arrays import Array
from service.scenarios.base import Values
from service.scenarios.units import COUNT

_SEASON_STARTS = 8  # August, when respiratory infections are fewest in the north


def season_of(day: date) -> int:
    """The year in which the season that holds this day began."""
    return day.year if day.month >= _SEASON_STARTS else day.year - 1


@dataclass(frozen=True, eq=False)
class Task:
    file: str  # the name of the file that it came from
    place: str
    disease: str
    counts_are: str
    unit: str
    period: int  # days
    population: float | None
    last_day: date
    counts: Array  # NaN where missing
    observed: Array  # in each week that followed
    size: float  # errors are divided by this, so that no place outweighs the rest
    reference: Array | None  # another forecast's 23 quantiles, a row a week
    highest_so_far: float | None  # of the season, for a task that runs to its end
    reference_peak: Array | None  # another forecast's 23 quantiles of the season's highest week

    @property
    def season(self) -> int:
        return season_of(self.last_day + timedelta(7))

    @property
    def source(self) -> tuple[str, str, str, int]:
        """Tasks of one place with the same source are views of one series."""
        return self.disease, self.counts_are, self.unit, self.period

    def keys(self) -> Values:
        """Of a forecast from these counts."""
        first = self.last_day - timedelta(self.period * (len(self.counts) - 1))
        return {
            "counts": ",".join("" if np.isnan(each) else f"{each:.12g}" for each in self.counts),
            "first_date": first.isoformat(),
            "period": "weekly" if self.period == 7 else "daily",
            "counts_are": self.counts_are,
            "unit": self.unit,
        }


def read_tasks(paths: Iterable[Path]) -> list[Task]:
    tasks = []
    for path in paths:
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
            try:
                tasks.append(_task(path.stem, json.loads(line)))
            except (KeyError, TypeError, ValueError) as error:
                raise SystemExit(f"{path}, line {number}, is not a task: {error!r}.") from None
    return tasks


def _task(file: str, fields: dict[str, Any]) -> Task:
    counts = np.array(fields["cases"], float)
    period = fields.get("period", 1)
    is_rate = "unit" in fields
    of_cases = period == 1 or "cases" in fields.get("column", "")
    return Task(
        file=file,
        place=fields["place"],
        disease=fields.get("disease", "covid" if of_cases else "flu"),
        counts_are="cases" if of_cases or is_rate else "admissions",
        unit=fields.get("unit", COUNT),
        period=period,
        population=fields.get("population"),
        last_day=date.fromisoformat(fields["last_day"]),
        counts=counts,
        observed=np.array(fields["observed"], float),
        size=float(np.nanmax(counts)) / 100 if is_rate else fields.get("scale", 1),
        reference=np.array(fields["ensemble"], float) if "ensemble" in fields else None,
        highest_so_far=fields.get("so_far"),
        reference_peak=np.array(fields["ensemble_peak"], float) if fields.get("ensemble_peak") else None,
    )
