"""From dated new counts to one count for each day or week. What is missing stays missing."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.arrays import Array
from service.casefiles import absent, weeks
from service.casefiles.choices import Choices
from service.casefiles.dates import refuse_coarse
from service.casefiles.findings import Findings
from service.casefiles.observations import Observations
from service.casefiles.profile import Profile
from service.casefiles.timing import are_weekly
from service.casefiles.units import SHARES
from service.errors import InputError
from service.scenarios.counts import MOST_PERIODS

_COUNT_DECIMALS = 6  # enough to hide the rounding errors of sums and differences
_SHARE_DECIMALS = 9  # a share of one in a million keeps three digits


class Grid(NamedTuple):
    """The periods of a series. Weeks count back from the last."""

    step: int  # days
    last_day: int
    gathers_days: bool
    length: int = 0

    @property
    def unit(self) -> str:
        return "week" if self.step == 7 else "day"

    def periods_back(self, days: Array) -> Array:
        """Days are gathered into their week, and a late weekly report goes to the nearest."""
        before = self.last_day - days
        return before // self.step if self.gathers_days else np.round(before / self.step).astype(int)

    def places(self, days: Array) -> Array:
        return self.length - 1 - self.periods_back(days)


@dataclass(frozen=True)
class Periods:
    counts: Array
    carried: Array  # the periods whose count is in the next one
    last_day: int
    step: int
    absent: str
    last_part: float  # how much of the last week the file covers


def period_of(seen: Observations, chosen: str, one_row_a_case: bool) -> str:
    gaps = np.diff(np.unique(seen.days))
    closest = gaps.min() if len(gaps) and not one_row_a_case else 0
    if closest >= 28 and len(gaps) > 1 and (not chosen or np.ptp(gaps) <= 3):
        raise refuse_coarse("year" if closest > 360 else "quarter" if closest > 88 else "month", "The file")
    if closest >= 10 and not chosen:
        message = f"The counts are {np.median(gaps):.0f} days apart. Epifan needs daily or weekly ones."
        raise InputError("period", message)
    period = chosen or ("weekly" if are_weekly(seen.days) else "daily")
    if np.ptp(seen.days) / (7 if period == "weekly" else 1) >= MOST_PERIODS:
        row = seen.rows[np.abs(seen.days - np.median(seen.days)).argmax()]
        raise InputError("date_column", f"The dates span over {MOST_PERIODS:,} periods. Check the date in row {row}.")
    return period


def by_period(new: Observations, dates: Array, choices: Choices, profile: Profile, findings: Findings) -> Periods:
    """`dates` are those that have a row. `choices` has its period and its kind of count filled in."""
    running = choices.cumulative == "true"
    averaged = profile.is_rate and not running
    grid = _grid(dates, choices)
    has_row = np.bincount(grid.places(dates), minlength=grid.length) > 0
    counts = _mean_rates(new, grid, profile, findings) if averaged else _sums(new, grid, findings)
    counts = np.round(counts, _SHARE_DECIMALS if choices.unit == "proportion" else _COUNT_DECIMALS)

    meaning = _meaning_of_absent(counts, has_row, grid, choices, profile, findings)
    last_day = grid.last_day
    if meaning == "zero":
        # Other series in the file may go on for longer.
        quiet = min(max(profile.last_day - last_day, 0) // grid.step, MOST_PERIODS - grid.length)
        counts = np.pad(np.where(has_row, counts, 0), (0, quiet))
        last_day += grid.step * quiet
    counted = np.flatnonzero(np.isfinite(counts))
    carried = np.zeros(len(counts), bool)
    if running or meaning == "carried":
        inside = slice(counted[0], counted[-1])
        carried[inside] = np.isnan(counts[inside]) if running else ~has_row[inside]
    _remark_on_gaps(counts, carried, grid.unit, findings)

    days_covered = 7
    if grid.last_day > dates[-1] and not averaged:
        days_covered = min(7 - (last_day - max(profile.last_day, dates[-1])), 7)
    if days_covered < 7:
        findings.warn(f"The file covers {days_covered} days of its last week, which a forecast scales up.")
    shown = meaning if choices.absent or not has_row.all() else ""
    return Periods(counts, carried, last_day, grid.step, shown, days_covered / 7)


def _grid(dates: Array, choices: Choices) -> Grid:
    step = 7 if choices.period == "weekly" else 1
    are_days = choices.count_rows == "true" or (len(dates) > 1 and bool(np.median(np.diff(dates)) < 4))
    grid = Grid(step, int(dates[-1]), gathers_days=step == 7 and are_days)
    if grid.gathers_days and choices.week_system:
        weekday = (grid.last_day - 1) % 7
        grid = grid._replace(last_day=grid.last_day + (weeks.LAST_WEEKDAY[choices.week_system] - weekday) % 7)
    return grid._replace(length=int(grid.periods_back(dates[:1])[0]) + 1)


def _sums(new: Observations, grid: Grid, findings: Findings) -> Array:
    places = grid.places(new.days)
    known = np.isfinite(new.values)
    has_count = np.bincount(places[known], minlength=grid.length) > 0
    if partial := has_count[places[~known]].sum():
        findings.remark(f"{partial:,} of the values that were added up are missing, so their {grid.unit}s are too low.")
    return np.where(has_count, np.bincount(places[known], new.values[known], grid.length), np.nan)


def _mean_rates(new: Observations, grid: Grid, profile: Profile, findings: Findings) -> Array:
    known = new.known()
    places = grid.places(known.days)
    rows = np.bincount(places, minlength=grid.length)
    means = np.bincount(places, known.values, grid.length) / np.where(rows > 0, rows, np.nan)
    if not grid.gathers_days:
        return means
    assert profile.values.names
    if profile.values.unit in SHARES or profile.values.names.is_smoothed:
        findings.remark("Each week's rate is the mean of its days.")
        return means
    findings.remark("Each week's rate is seven times the mean of its days.")
    return 7 * means


def _meaning_of_absent(
    counts: Array, has_row: Array, grid: Grid, choices: Choices, profile: Profile, findings: Findings
) -> str:
    if choices.absent == "carried" and choices.unit in SHARES:
        message = "A share cannot be counted in the next row. Say that a period with no row is unknown."
        raise InputError("absent", message, options=["missing"])
    if choices.count_rows == "true":
        return choices.absent or "zero"
    if choices.cumulative == "true":
        meaning = choices.absent or "carried"
    elif choices.absent or has_row.all():
        meaning = choices.absent
    else:
        meaning = "missing" if profile.is_rate else absent.infer_absent(counts, has_row, profile.omits_zeros, grid.unit)
        findings.guess("absent", meaning, f"A {grid.unit} with no row {absent.IN_WORDS[meaning]}.")
    if meaning == "zero" and not has_row.all():
        findings.remark(f"{(~has_row).sum():,} {grid.unit}s have no row, and are taken as zero.")
    return meaning


def _remark_on_gaps(counts: Array, carried: Array, unit: str, findings: Findings) -> None:
    if missing := np.isnan(counts).sum():
        after = "the next row includes them" if carried.any() else "they are not taken as zero"
        findings.remark(f"{missing:,} of {len(counts):,} {unit}s have no count; {after}.")
    if negative := (counts < 0).sum():
        findings.remark(f"{negative:,} of the {unit}s have a negative count, which is a correction of earlier ones.")
