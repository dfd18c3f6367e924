"""From dated values to new cases in each day or week. What is missing stays missing."""

import re

import numpy as np

from engine.arrays import Array
from service.casefiles import words
from service.errors import InputError
from service.scenarios.counts import MOST_PERIODS


def period_of(days: Array, rows: Array, chosen: str, one_row_a_case: bool) -> str:
    gaps = np.diff(np.unique(days))
    period = chosen or ("weekly" if len(gaps) and np.mean(gaps % 7 == 0) > 0.75 and gaps.min() >= 4 else "daily")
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


def new_cases(
    series: Array, days: Array, values: Array, rows: Array, period: str, running: bool, repeats: str
) -> tuple[Array, list[str]]:
    notes = []
    order = np.lexsort((days, series))
    again = (np.diff(series[order]) == 0) & (np.diff(days[order]) == 0)
    if again.any() and repeats != "add":
        if not repeats:
            first, second = rows[order][again.argmax() :][:2]
            message = f"Rows {first} and {second} have the same date, and nothing tells them apart."
            raise InputError(
                "repeats", f"{message} Say whether to add such rows or take the last.", options=["add", "last"]
            )
        kept = order[~np.append(again, False)]
        series, days, values = series[kept], days[kept], values[kept]
        notes.append(f"Of rows with the same date the last is used, which leaves out {again.sum():,}.")
    # Weeks count back from the last date. Days are gathered into them, and a late weekly report goes to the nearest.
    back = days.max() - days
    step = 7 if period == "weekly" else 1
    gathered = step == 7 and len(np.unique(days)) > 1 and np.median(np.diff(np.unique(days))) < 4
    places = back // step if gathered else np.round(back / step).astype(int)
    places = places.max() - places
    length = places.max() + 1
    if running:
        if repeats == "add":
            pairs, merged = np.unique(np.column_stack([series, days, places]), axis=0, return_inverse=True)
            (series, days, places), values = pairs.T, np.bincount(merged.ravel(), values)
        order, changes, _ = _changes(series, days, values)
        places, values = places[order], changes
    known = np.isfinite(values)
    counts = np.bincount(places[known], values[known], length)
    counts = np.where(np.bincount(places[known], minlength=length) > 0, np.round(counts, 6), np.nan)
    unit = "weeks" if step == 7 else "days"
    if missing := np.isnan(counts).sum():
        after = "the next total includes them" if running else "they are not taken as zero"
        notes.append(f"{missing:,} of {length:,} {unit} have no count; {after}.")
    if partial := np.isin(places[~known], np.flatnonzero(np.isfinite(counts))).sum():
        notes.append(f"{partial:,} of the values that were added up are missing, so their {unit} are too low.")
    if negative := (counts < 0).sum():
        notes.append(f"{negative:,} of the {unit} have a negative count, which is a correction of earlier ones.")
    return counts, notes
