"""Files that hold each count as it stood on several dates: the latest version, and how complete early ones were."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Array
from service.casefiles.dates import read_dates
from service.casefiles.observations import Observations
from service.casefiles.table import Column

_MOST_WEEKS = 6
_SETTLED_DAYS = 21  # a count is taken as final after three more weeks of versions
_FEWEST = 30  # cases behind a share


class Latest(NamedTuple):
    seen: Observations
    complete: list[float]


def latest_versions(seen: Observations, column: Column, date_order: str) -> Latest:
    """`column` has the date on which each row was published."""
    published = read_dates(column.texts, column.name, date_order).days[column.codes[seen.places]]
    last = _latest(seen.series, seen.days, published)
    newest = published == published[last]
    if newest.all():
        return Latest(seen, [])
    return Latest(seen.only(newest), _completeness(seen.days, published, seen.values, seen.values[last]))


def _latest(series: Array, days: Array, versions: Array) -> Array:
    """For each row, the place of the last version of its count."""
    order = np.lexsort((versions, days, series))
    ends = np.flatnonzero(np.append((np.diff(series[order]) != 0) | (np.diff(days[order]) != 0), True))
    places = np.empty(len(days), int)
    places[order] = order[ends[np.searchsorted(ends, np.arange(len(days)))]]
    return places


def _completeness(days: Array, versions: Array, values: Array, final: Array) -> list[float]:
    """Of the last weeks of a version, the latest first; empty if too few counts have had time to settle."""
    distinct, version = np.unique(versions, return_inverse=True)
    newest = np.zeros(len(distinct), int)
    np.maximum.at(newest, version, days)
    age = (newest[version] - days) // 7
    usable = (versions <= versions.max() - _SETTLED_DAYS) & np.isfinite(values) & np.isfinite(final)
    shares = []
    for week in range(_MOST_WEEKS):
        if (whole := final[usable & (age == week)].sum()) < _FEWEST:
            break
        shares.append(round(float(np.clip(values[usable & (age == week)].sum() / whole, 0.05, 1.5)), 2))
    while len(shares) > 1 and shares[-1] == 1:
        shares.pop()
    return shares
