"""From dated values to new cases in each day or week. What is missing stays missing."""

import re
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

import numpy as np

from engine.arrays import Array
from service.casefiles import words
from service.casefiles.absent import infer_absent
from service.casefiles.cautions import WARNING
from service.casefiles.choices import Choices
from service.casefiles.dates import refuse_coarse
from service.errors import InputError
from service.scenarios.counts import MOST_PERIODS

_LAST_WEEKDAY = {"iso": 0, "mmwr": 6}  # a day number's remainder by 7
_COUNT_DECIMALS = 6  # enough to hide the rounding errors of sums and differences
_SHARE_DECIMALS = 9  # a share of one in a million keeps three digits


class Gathering(Enum):
    """How days become a week. A rate's value is the note that says so."""

    SUM = ""
    MEAN = "Each week's rate is the mean of its days."
    SEVEN_TIMES_THE_MEAN = "Each week's rate is seven times the mean of its days."


class Observations(NamedTuple):
    series: Array
    days: Array
    values: Array
    rows: Array  # their numbers in the file

    def only(self, kept: Array) -> "Observations":
        return Observations(*(part[kept] for part in self))


@dataclass(frozen=True)
class Periods:
    counts: Array
    carried: Array  # the periods whose count is in the next one
    last_day: int
    absent: str
    last_part: float  # how much of the last week the file covers
    notes: list[str]


def period_of(days: Array, rows: Array, chosen: str, one_row_a_case: bool) -> str:
    gaps = np.diff(np.unique(days))
    period = chosen or ("weekly" if len(gaps) and np.mean(gaps % 7 == 0) > 0.75 and gaps.min() >= 4 else "daily")
    if not one_row_a_case and len(gaps) > 1 and gaps.min() >= 28 and (not chosen or np.ptp(gaps) <= 3):
        raise refuse_coarse("year" if gaps.min() > 360 else "quarter" if gaps.min() > 88 else "month", "The file")
    if not chosen and not one_row_a_case and len(gaps) and gaps.min() >= 10:
        raise InputError(
            "period", f"The counts are {np.median(gaps):.0f} days apart. Epifan needs daily or weekly ones."
        )
    if np.ptp(days) / (7 if period == "weekly" else 1) >= MOST_PERIODS:
        row = rows[np.abs(days - np.median(days)).argmax()]
        raise InputError("date_column", f"The dates span over {MOST_PERIODS:,} periods. Check the date in row {row}.")
    return period


def _changes(series: Array, days: Array, values: Array) -> tuple[Array, Array, Array]:
    """The order that sorts the known values by series and day, their changes, and which of them start a series."""
    order = np.lexsort((days, series))
    order = order[np.isfinite(values[order])]
    starts = np.diff(series[order], prepend=-1) != 0
    return order, np.where(starts, values[order], np.diff(values[order], prepend=0)), starts


def is_cumulative(chosen: str, name: str, series: Array, days: Array, values: Array) -> bool:
    """Running totals fall only at a correction, and new counts fall about every other time."""
    if chosen:
        return chosen == "true"
    _, changes, starts = _changes(series, days, values)
    moves = changes[~starts & (changes != 0)]
    falling = np.mean(moves < 0) if len(moves) else 0.5
    said_new, said_total = bool(words.NEW.search(name)), bool(words.CUMULATIVE.search(name))
    if re.search("[ck]umul|\\bcum\\b", name):
        found = True if falling <= 0.3 else None
    elif falling > 0.12 or (len(moves) < 25 and falling > 0 and not said_total):
        found = False
    elif said_new:
        # New counts that have risen for weeks and then level off without a fall are a mislabelled total.
        found = (
            None if len(moves) >= 25 and falling < 0.05 and moves[-5:].mean() < 0.5 * np.quantile(moves, 0.9) else False
        )
    else:
        steady_growth = np.mean(np.diff(moves) >= 0) > 0.85 if len(moves) > 1 else True
        found = True if said_total or (len(moves) >= 15 and not steady_growth and falling < 0.1) else None
    if found is None:
        message = "These counts could be new cases or running totals. Say whether they are cumulative."
        raise InputError("cumulative", message, options=["true", "false"])
    return found


def _without_repeats(seen: Observations, repeats: str) -> tuple[Observations, list[str]]:
    order = np.lexsort((seen.days, seen.series))
    again = (np.diff(seen.series[order]) == 0) & (np.diff(seen.days[order]) == 0)
    if not again.any() or repeats == "add":
        return seen, []
    if not repeats:
        first, second = seen.rows[order][again.argmax() :][:2]
        message = f"Rows {first} and {second} have the same date, and nothing tells them apart."
        raise InputError(
            "repeats", f"{message} Say whether to add such rows or take the last.", options=["add", "last"]
        )
    note = f"Of rows with the same date the last is used, which leaves out {again.sum():,}."
    return seen.only(order[~np.append(again, False)]), [note]


def _renamed(series: Array, days: Array, values: Array) -> tuple[Array, int]:
    """A running total that starts about where another has just stopped is the same one under a new name."""
    order, _, starts = _changes(series, days, values)
    firsts, lasts, dates = order[starts], order[np.append(starts[1:], True)], np.unique(days)
    series, joined = series.copy(), 0
    for first in sorted(firsts[(days[firsts] > dates[0]) & (values[firsts] >= 10)], key=days.__getitem__):
        stopped = lasts[days[lasts] == dates[np.searchsorted(dates, days[first]) - 1]]
        near = stopped[(0.9 * values[stopped] <= values[first]) & (values[first] <= 2 * values[stopped])]
        if len(near):
            before = near[np.abs(values[near] - values[first]).argmin()]
            series[series == series[first]], lasts, joined = series[before], lasts[lasts != before], joined + 1
    return series, joined


def _from_totals(seen: Observations, places: Array, repeats: str) -> tuple[Array, Array, list[str]]:
    series, days, values, _ = seen
    if repeats == "add":
        pairs, merged = np.unique(np.column_stack([series, days, places]), axis=0, return_inverse=True)
        (series, days, places), values = pairs.T, np.bincount(merged.ravel(), values)
    series, joined = _renamed(series, days, values)
    order, changes, _ = _changes(series, days, values)
    # Totals for the year so far start again in January.
    january = days[order] % 365.2425 < 14
    restarts = january & (days[order] > 366) & (changes < -2 * values[order]) & (changes <= -10)
    notes = [f"Running totals that go on under a new name are joined: {joined}."] if joined else []
    notes += ["The running total starts again with the year."] if restarts.any() else []
    return places[order], np.where(restarts, values[order], changes), notes


def by_period(
    seen: Observations, choices: Choices, no_zeros: bool, file_ends: int, gathering: Gathering = Gathering.SUM
) -> Periods:
    """`choices` has its period and its kind of count filled in. Other series in the file go on until `file_ends`."""
    listed, running, step = (
        choices.count_rows == "true",
        choices.cumulative == "true",
        7 if choices.period == "weekly" else 1,
    )
    seen, notes = _without_repeats(seen, "add" if listed else choices.repeats)
    dates, unit = np.unique(seen.days), "week" if step == 7 else "day"
    # Weeks count back from the last date. Days are gathered into them, and a late weekly report goes to the nearest.
    gathered = step == 7 and (listed or (len(dates) > 1 and np.median(np.diff(dates)) < 4))
    short = int((_LAST_WEEKDAY[choices.week_system] - dates[-1]) % 7) if gathered and choices.week_system else 0
    last_day = int(dates[-1]) + short
    back = (last_day - seen.days) // step if gathered else np.round((last_day - seen.days) / step).astype(int)
    places, values, length = back.max() - back, seen.values, back.max() + 1
    has_row = np.bincount(places, minlength=length) > 0
    if running:
        places, values, remarks = _from_totals(seen, places, choices.repeats)
        notes += remarks
    known = np.isfinite(values)
    counts: Array = np.bincount(places[known], values[known], length)
    rows_known = np.bincount(places[known], minlength=length)
    averaged = gathering is not Gathering.SUM
    if averaged:
        counts = counts / np.maximum(rows_known, 1)
    if averaged and gathered:
        counts *= 7 if gathering is Gathering.SEVEN_TIMES_THE_MEAN else 1
        notes.append(gathering.value)
    decimals = _SHARE_DECIMALS if choices.unit == "proportion" else _COUNT_DECIMALS
    counts = np.where(rows_known > 0, np.round(counts, decimals), np.nan)
    partial = np.isin(places[~known], np.flatnonzero(np.isfinite(counts))).sum()
    if partial and not averaged:
        notes.append(f"{partial:,} of the values that were added up are missing, so their {unit}s are too low.")

    absent = choices.absent or ("zero" if listed else "carried" if running else "missing" if averaged else "")
    absent = absent or ("" if has_row.all() else infer_absent(counts, has_row, no_zeros, unit))
    if absent == "zero":
        quiet = min(max(file_ends - last_day, 0) // step, MOST_PERIODS - length)
        counts, last_day = np.pad(np.where(has_row, counts, 0), (0, quiet)), last_day + step * quiet
        notes += (
            [] if listed or has_row.all() else [f"{(~has_row).sum():,} {unit}s have no row, and are taken as zero."]
        )
    counted = np.flatnonzero(np.isfinite(counts))
    inside = (np.arange(len(counts)) > counted[0]) & (np.arange(len(counts)) < counted[-1])
    carried = inside & np.isnan(counts) & (running or (absent == "carried" and ~has_row))
    if missing := np.isnan(counts).sum():
        after = "the next row includes them" if carried.any() else "they are not taken as zero"
        notes.append(f"{missing:,} of {len(counts):,} {unit}s have no count; {after}.")
    if negative := (counts < 0).sum():
        notes.append(f"{negative:,} of the {unit}s have a negative count, which is a correction of earlier ones.")
    last_part = min(7 - (last_day - max(file_ends, dates[-1])), 7) / 7 if short and not averaged else 1.0
    if last_part < 1:
        notes.append(f"{WARNING}The file covers {7 * last_part:.0f} days of its last week, which a forecast scales up.")
    return Periods(counts, carried, last_day, absent if not has_row.all() or choices.absent else "", last_part, notes)
