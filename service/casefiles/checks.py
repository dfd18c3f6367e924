"""Whether a finished series looks like new counts. Its numbers are asked as well as its names."""

import math
from dataclasses import replace
from datetime import date

import numpy as np

from engine.arrays import Array
from service.casefiles import units, words
from service.casefiles.account import Account
from service.casefiles.choices import Choices
from service.casefiles.columns import NEARLY_EMPTY
from service.casefiles.dates import day_of_month
from service.casefiles.findings import Findings
from service.casefiles.meaning import chosen_measures
from service.casefiles.profile import Profile
from service.casefiles.totals import LONG_RISE
from service.errors import quoted

_OFTEN = 0.3  # of the periods; only small counts are so often the same as the one before
_SIZEABLE = 10  # smaller counts are too coarse to be smooth
_FEWEST_BENDS = 12
_CLIP = 2  # a squared bend counts for no more, so that a wave's turn or a backlog hides nothing
_CLIPPED_MEAN = 0.742  # of min(Z², 2), for a standard normal Z
_SMOOTH = 0.5  # of counting noise; a stay of L days leaves about 2 / (3 L) of it
_ZIGZAG = 2.9  # squared bends over squared changes: 3 if each count is drawn afresh, and about 2 for beds
_BY_CHANCE = 7  # under 1 in 1,000 simulated Poisson series of n bends has less than exp(−7 / √n) of its noise


def check_counts(account: Account, understood: Choices, counts: Array) -> None:
    profile = account.profile
    findings = account.findings
    assert profile.values.names
    names = replace(profile.values.names, labels=[*chosen_measures(account.wanted), *profile.values.names.labels])
    name = quoted(names.column.name, 60)
    if doubt := _by_the_names(profile, names) or _by_the_numbers(profile, understood, counts):
        findings.warn(doubt)
    was_chosen_unasked = any(guess.key == "value_column" for guess in findings.guesses)
    if was_chosen_unasked and max(np.isfinite(counts).mean(), profile.shapes.filled(names.column)) < NEARLY_EMPTY:
        findings.warn(f"{name} is empty in most rows. Check that it is the column that you want.")


def _by_the_names(profile: Profile, names: units.Names) -> str:
    own = f"{names.column.name} {names.title}"
    for text, with_context in [(names.column.name, own), *((label, label) for label in names.labels)]:
        name = quoted(text, 60)
        meaning = words.folded(with_context)
        if not profile.is_rate and (words.RATE.search(meaning) or names.has_percent_signs):
            return f"{name} looks like a rate, but is read as counts. If it is a rate, choose its unit."
        if words.OCCUPANCY.search(meaning):
            return f"{name} looks like the number ill or in hospital at one time. A forecast needs new counts."
        if words.SMOOTHED.search(words.folded(text)):
            return f"{name} looks like an average, sum or maximum over a longer time, and not new counts."
    return ""


def _by_the_numbers(profile: Profile, understood: Choices, counts: Array) -> str:
    column = profile.counted
    assert column
    name = quoted(column.name, 60)
    known = counts[np.isfinite(counts)]
    are_new = understood.cumulative == "false"
    if profile.shapes.summed_from(column):
        return f"{name} looks like an average, sum or maximum over a longer time, and not new counts."
    if profile.is_rate:
        never_falls = (np.diff(known) >= 0).all() and np.count_nonzero(np.diff(known)) >= LONG_RISE
        if never_falls and are_new and not profile.choices.cumulative:
            return f"{name} never falls. If it is a running total, set cumulative=true."
        return ""
    if np.mean(known % 1 != 0) > units.MANY_FRACTIONS:
        return f"{name} holds fractions, so it may be a rate or an average and not new counts."
    repeats_itself = profile.shapes.stands_still(column) and np.nanmedian(counts) > 0
    if repeats_itself and np.mean(np.diff(counts) == 0) > _OFTEN:
        return f"{name} often stays just the same, so it may be a standing total and not new counts."
    if are_new and are_too_smooth(counts):
        return (
            f"{name} changes far more smoothly than new counts of its size do, so it may be the number ill or in "
            "hospital at one time, or an average. A forecast needs new counts."
        )
    return ""


def are_too_smooth(counts: Array) -> bool:
    """Independent counts bend, x₋ − 2x + x₊, with a variance of at least 6x. Beds keep most of their patients."""
    bends = np.diff(counts, 2)
    variances = counts[:-2] + 4 * counts[1:-1] + counts[2:]
    telling = variances >= 6 * _SIZEABLE
    if telling.sum() < _FEWEST_BENDS:
        return False
    noise = np.minimum(bends[telling] ** 2 / variances[telling], _CLIP).mean() / _CLIPPED_MEAN
    zigzags = (bends[telling] ** 2).sum() >= _ZIGZAG * (np.diff(counts)[1:][telling] ** 2).sum()
    return not zigzags and bool(noise < min(_SMOOTH, math.exp(-_BY_CHANCE / math.sqrt(telling.sum()))))


def check_spacing(dates: Array, findings: Findings) -> None:
    """Warns of three dates in a row that lie whole months apart, where nothing else says what a row covers."""
    day = day_of_month(dates)
    ends_a_month = day_of_month(dates + 1) == 1
    monthly = (np.diff(dates) >= 28) & ((day[1:] == day[:-1]) | (ends_a_month[1:] & ends_a_month[:-1]))
    if len(runs := np.flatnonzero(monthly[1:] & monthly[:-1])):
        findings.warn(
            f"From {date.fromordinal(dates[runs[0]])} the rows are a month or more apart, so they may be monthly or "
            "yearly counts among shorter ones. Remove them, or say that each holds all since the row before."
        )
