"""Warnings that a series is not what a forecast needs, and rows that lie far from the others in time."""

from datetime import date

import numpy as np

from engine.arrays import Array
from service.casefiles import words
from service.casefiles.shapes import Shapes
from service.casefiles.table import Column
from service.errors import quoted

WARNING = "Warning: "
_FAR_DAYS, _FAR_GAPS, _NEIGHBOURS = 45, 6, 30  # a stray lies this far out, and this many times any of the gaps near it


def about_meaning(
    column: Column, labels: list[str], above: str, counts: Array, shapes: Shapes, is_rate: bool
) -> list[str]:
    """`labels` are the chosen values that say what is measured, and `is_rate` says that it is read as a rate."""
    for text, context in ((column.name, above), *((label, "") for label in labels)):
        name, meaning = quoted(text, 60), words.folded(f"{text} {context}")
        looks_like_a_rate = words.RATE.search(meaning) or any(cell.endswith("%") for cell in column.texts)
        if looks_like_a_rate and not is_rate:
            return [f"{WARNING}{name} looks like a rate, but is read as counts. If it is a rate, choose its unit."]
        if words.OCCUPANCY.search(meaning):
            return [
                f"{WARNING}{name} looks like the number ill or in hospital at one time. A forecast needs new counts."
            ]
        if words.SMOOTHED.search(words.folded(text)) or shapes.summed_from(column):
            return [f"{WARNING}{name} looks like an average, sum or maximum over a longer time, and not new counts."]
    if is_rate:
        return []
    name = quoted(column.name, 60)
    if np.mean(counts[np.isfinite(counts)] % 1 != 0) > 0.3:
        return [f"{WARNING}{name} holds fractions, so it may be a rate or an average and not new counts."]
    if shapes.stands_still(column) and np.mean(np.diff(counts) == 0) > 0.3 and np.nanmedian(counts) > 0:
        return [f"{WARNING}{name} often stays just the same, so it may be a standing total and not new counts."]
    return []


def strays(days: Array) -> Array:
    """The few rows at either end that lie far from all the rest, as after a mistyped year."""
    found, most = np.zeros(len(days), bool), max(2, len(days) // 100)
    for side in (1, -1):
        dates = np.unique(side * days)
        gaps = np.diff(dates)
        for place in range(max(len(gaps) - most, 4), len(gaps)):
            far = gaps[place] >= max(_FAR_DAYS, _FAR_GAPS * gaps[max(place - _NEIGHBOURS, 0) : place].max())
            if far and (beyond := side * days > dates[place]).sum() <= most:
                found |= beyond
                break
    return found


def about_strays(rows: Array, days: Array, dropped: bool) -> str:
    named = ", ".join(f"row {row} ({date.fromordinal(day)})" for row, day in zip(rows[:3], days[:3], strict=True))
    named += f" and {len(rows) - 3} more" if len(rows) > 3 else ""
    if dropped:
        return f"Left out for lying far from the other dates: {named}."
    return f"{WARNING}Far from all the other dates, perhaps mistyped: {named}. Correct it, or leave it out."
