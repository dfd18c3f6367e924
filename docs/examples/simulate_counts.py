"""Writes the simulated files that the tutorial and the notebook read. No real place or person is in them.

Run it as `python -m docs.examples.simulate_counts`.
"""

import csv
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

_HERE = Path(__file__).parent
_LAST_WEEK_ENDS = date(2026, 12, 12)
_WEEKS = 76
_WAVE_WIDTH = 4.5  # weeks, as a standard deviation
_QUIET_LEVEL = 1.5  # admissions a week for each 100,000 people
_SCATTER = 0.06  # of a week's level, beside the chance in counting


class Wave(NamedTuple):
    peak_week: float  # from the last week of the file
    height: float  # admissions a week for each 100,000 people


class District(NamedTuple):
    name: str
    population: int
    waves: tuple[Wave, ...]


_DISTRICTS = (
    District("Riverside", 480_000, (Wave(-46, 34), Wave(5, 42))),
    District("Hillcrest", 210_000, (Wave(-44, 30), Wave(9, 36))),
    District("Old Harbour", 330_000, (Wave(-48, 38), Wave(-2, 30))),
)


def _admissions(district: District, random: np.random.Generator) -> list[tuple[date, int]]:
    weeks = np.arange(1 - _WEEKS, 1)
    waves = sum(wave.height * np.exp(-0.5 * ((weeks - wave.peak_week) / _WAVE_WIDTH) ** 2) for wave in district.waves)
    expected = (_QUIET_LEVEL + waves) * district.population / 100_000
    counts = random.poisson(expected * random.lognormal(0, _SCATTER, _WEEKS))
    return [(_LAST_WEEK_ENDS + timedelta(weeks=int(week)), count) for week, count in zip(weeks, counts, strict=True)]


def _write(name: str, rows: list[tuple[object, ...]]) -> None:
    with (_HERE / name).open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def main() -> None:
    random = np.random.default_rng(1)
    counts = {district: _admissions(district, random) for district in _DISTRICTS}
    _write("simulated-admissions.csv", [("week_ending", "admissions"), *counts[_DISTRICTS[0]]])
    rows = [(day, each.name, each.population, count) for each in _DISTRICTS for day, count in counts[each]]
    _write("simulated-districts.csv", [("week_ending", "district", "population", "admissions"), *rows])


if __name__ == "__main__":
    main()
