"""Running totals: whether a series is one, and the new counts that it stands for."""

import re

import numpy as np

from engine.arrays import Array
from service.casefiles import words
from service.casefiles.findings import Findings
from service.casefiles.observations import Observations
from service.casefiles.units import SHARES
from service.errors import InputError
from service.scenarios.units import COUNT

_SAID_CUMULATIVE = re.compile(r"[ck]umul|\bcum\b")
# Running totals fall only at a correction, and new counts about every other time. These are shares of the moves.
_TOO_OFTEN_IF_NAMED = 0.3
_TOO_OFTEN = 0.12
_SELDOM = 0.1
_HARDLY_EVER = 0.05
LONG_RISE = 25  # moves, which is longer than a wave's rise lasts
_FEWEST_MOVES = 15
_SIZEABLE = 10  # cases; smaller totals meet, or fall by most of themselves, by chance


def _moves(seen: Observations) -> Array:
    """The changes within each series, other than none."""
    known = seen.known().in_order()
    changes = np.diff(known.values, prepend=0)
    return changes[~known.starts & (changes != 0)]


def seldom_fall(seen: Observations) -> bool:
    moves = _moves(seen)
    return len(moves) >= 5 and bool(np.mean(moves < 0) <= _TOO_OFTEN)


def are_running(seen: Observations, name: str, unit: str, findings: Findings) -> bool:
    """By the numbers and the folded `name`. Where they could go either way, the user is asked."""
    # A rate rises for weeks on end in every wave. In a share's name, "total" is the denominator.
    naming_a_total = _SAID_CUMULATIVE if unit in SHARES else words.CUMULATIVE
    moves = _moves(seen)
    falling = float(np.mean(moves < 0)) if len(moves) else 0.5
    running = False if unit != COUNT and not naming_a_total.search(name) else _judge(moves, falling, name)
    if running is None:
        message = "These counts could be new cases or running totals. Say whether they are cumulative."
        raise InputError("cumulative", message, options=["true", "false"])
    plainly_new = falling > _TOO_OFTEN_IF_NAMED or (words.NEW.search(name) and falling > _TOO_OFTEN)
    if running and not _SAID_CUMULATIVE.search(name):
        findings.guess("cumulative", "true", "Each number is the total so far, so its rises are the new counts.")
    elif not running and not plainly_new:
        findings.guess("cumulative", "false", "Each number is new in its day or week, and no total so far.")
    return running


def _judge(moves: Array, falling: float, name: str) -> bool | None:
    if _SAID_CUMULATIVE.search(name):
        return True if falling <= _TOO_OFTEN_IF_NAMED else None
    said_total = bool(words.CUMULATIVE.search(name))
    if falling > _TOO_OFTEN or (len(moves) < LONG_RISE and falling > 0 and not said_total):
        return False
    if words.NEW.search(name):
        # New counts that have risen for weeks and then level off without a fall are a mislabelled total.
        has_long_risen = len(moves) >= LONG_RISE and falling < _HARDLY_EVER
        return None if has_long_risen and moves[-5:].mean() < 0.5 * np.quantile(moves, 0.9) else False
    if said_total:
        return True
    is_long_enough = len(moves) >= _FEWEST_MOVES and falling < _SELDOM
    rises_unevenly = is_long_enough and np.mean(np.diff(moves) >= 0) <= 0.85
    return True if rises_unevenly else None


def are_mixed(seen: Observations) -> bool:
    """Whether some of the series look like running totals, and others like new counts."""
    known = seen.known().in_order()
    changes = np.where(known.starts, 0, np.diff(known.values, prepend=0))
    moves = np.bincount(known.series, changes != 0)
    falling = np.bincount(known.series, changes < 0) / np.maximum(moves, 1)
    falling = falling[moves >= LONG_RISE]
    return bool((falling < _HARDLY_EVER).any() and (falling > _TOO_OFTEN_IF_NAMED).any())


def new_counts(seen: Observations, findings: Findings) -> Observations:
    """The rises of the known totals, whose first counts as new. Totals of one series and date are added first."""
    seen = seen.in_order()
    firsts = np.flatnonzero(np.append(True, ~seen.repeated[:-1]))
    totals = seen.only(firsts)._replace(values=np.add.reduceat(seen.values, firsts))
    totals = _with_renamed_joined(totals.known(), np.unique(seen.days), findings)
    changes = np.where(totals.starts, totals.values, np.diff(totals.values, prepend=0))
    # Totals for the year so far start again in January.
    in_january = (totals.days % 365.2425 < 14) & (totals.days > 366)
    restarts = in_january & (changes < -2 * totals.values) & (changes <= -_SIZEABLE)
    if restarts.any():
        findings.remark("The running total starts again with the year.")
    return totals._replace(values=np.where(restarts, totals.values, changes))


def _with_renamed_joined(totals: Observations, dates: Array, findings: Findings) -> Observations:
    """A running total that starts about where another has just stopped is the same one under a new name."""
    days = totals.days
    values = totals.values
    series = totals.series.copy()
    lasts = np.flatnonzero(totals.ends)
    late = np.flatnonzero(totals.starts & (days > dates[0]) & (values >= _SIZEABLE))
    joined = 0
    for first in sorted(late, key=days.__getitem__):
        stopped = lasts[days[lasts] == dates[np.searchsorted(dates, days[first]) - 1]]
        near = stopped[(0.9 * values[stopped] <= values[first]) & (values[first] <= 2 * values[stopped])]
        if len(near):
            before = near[np.abs(values[near] - values[first]).argmin()]
            series[series == series[first]] = series[before]
            lasts = lasts[lasts != before]
            joined += 1
    if joined:
        findings.remark(f"Running totals that go on under a new name are joined: {joined}.")
    return totals._replace(series=series).in_order()
