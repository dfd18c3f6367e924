"""Rows that lie far from all the others in time, as after a mistyped year."""

from datetime import date

import numpy as np

from engine.arrays import Array
from service.casefiles.findings import Findings
from service.casefiles.observations import Observations

# A stray lies this far out, and this many times any of the gaps near it.
_FAR_DAYS = 45
_FAR_GAPS = 6
_NEIGHBOURS = 30
_MOST_NAMED = 3


def strays(days: Array) -> Array:
    found = np.zeros(len(days), bool)
    most = max(2, len(days) // 100)
    for side in (1, -1):
        dates = np.unique(side * days)
        gaps = np.diff(dates)
        for place in range(max(len(gaps) - most, 4), len(gaps)):
            far = gaps[place] >= max(_FAR_DAYS, _FAR_GAPS * gaps[max(place - _NEIGHBOURS, 0) : place].max())
            if far and (beyond := side * days > dates[place]).sum() <= most:
                found |= beyond
                break
    return found


def keep_or_drop(seen: Observations, far: Array, drop: bool, findings: Findings) -> Observations:
    first = seen.only(np.flatnonzero(far)[np.argsort(seen.rows[far])[:_MOST_NAMED]])
    named = ", ".join(f"row {row} ({date.fromordinal(day)})" for row, day in zip(first.rows, first.days, strict=True))
    if far.sum() > _MOST_NAMED:
        named += f" and {far.sum() - _MOST_NAMED} more"
    if drop:
        findings.remark(f"Left out for lying far from the other dates: {named}.")
        return seen.only(~far)
    findings.warn(f"Far from all the other dates, perhaps mistyped: {named}. Correct it, or leave it out.")
    return seen
