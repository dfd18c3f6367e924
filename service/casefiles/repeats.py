"""Rows that no label tells apart: a case that is listed twice, or two counts for one date."""

import numpy as np

from engine.arrays import Array
from service.casefiles import words
from service.casefiles.account import Account
from service.casefiles.numbers import is_missing
from service.casefiles.observations import Observations, numbered
from service.casefiles.parts import NOT_A_RATE
from service.casefiles.table import Column
from service.casefiles.time_columns import could_hold_months
from service.errors import InputError, quoted

_FEWEST_IDS = 20  # fewer different values may be ages or wards
_OWN_IDS = 0.3  # different values a row; a list that is pasted three times still has more
_OFTEN = 0.1  # of the rows; so many repeats may come of the way in which cases are numbered
_RUN = 20  # rows; so many do not come again in the same order by chance
_MOSTLY = 0.9  # of the repeated rows
_LARGE = 20  # cases; repeated rows that hold so many do not all agree by chance
_MOST_KINDS = 3  # values of a column that marks kinds of row


def check_cases(account: Account) -> None:
    """In a list with one row a case, each should be there once."""
    for column in account.profile.others:
        again = _repeated_ids(account, column)
        if not again.any():
            continue
        listed = account.listed(account.rows[again])
        about = f"{again.sum():,} of the rows ({listed}) have the same {quoted(column.name)} as a later one"
        if account.profile.choices.repeats == "last":
            account.findings.remark(f"{about}, and are left out.")
            account.keep(~again)
        else:
            account.findings.warn(f"{about}, and are counted too. To count each case once, set repeats=last.")
        return
    if len(pasted := _pasted_again(account)):
        account.findings.warn(
            f"From row {account.listed(pasted[:1])}, rows repeat earlier ones in the same order, and are counted "
            "again. If they were pasted twice, remove them."
        )


def _repeated_ids(account: Account, column: Column) -> Array:
    """The rows whose case comes again, if the column numbers the cases."""
    codes = column.codes[account.rows]
    none = np.zeros(len(codes), bool)
    if not _OWN_IDS * len(column.codes) <= len(column.texts) < len(column.codes):
        return none
    used, uses = np.unique(codes, return_counts=True)
    # A stand-in for an id, such as "pending", comes far more often than any real one.
    is_an_id = np.ones(len(column.texts), bool)
    for code, times in zip(used[uses > 1], uses[uses > 1], strict=True):
        text = column.texts[code]
        is_an_id[code] = not is_missing(text) and any(map(str.isdigit, text)) and times < _FEWEST_IDS
    again = is_an_id[codes] & _come_again(codes)
    if again.mean() > _OFTEN:
        # Each place may number its own cases.
        places = [each.codes[account.rows] for each in account.profile.others if each.is_named(words.PLACES)]
        within_places = again & _come_again(numbered([codes, *places]))
        again = within_places if within_places.sum() < again.sum() / 2 else again
    if not again.any() or _is_named_an_id(column):
        return again
    # Under any other name, it is the column that tells all different rows apart.
    is_a_key = len(used) >= _FEWEST_IDS and len(used) == _whole_rows(account).max() + 1
    return again if is_a_key and not column.is_named(words.PARTS) else none


def _come_again(codes: Array) -> Array:
    """All but the last of each."""
    again = np.ones(len(codes), bool)
    again[::-1][np.unique(codes[::-1], return_index=True)[1]] = False
    return again


def _is_named_an_id(column: Column) -> bool:
    """Of the case itself, and not of its household or of whoever infected it."""
    if column.is_named(words.PARTS) or not column.is_named(words.IDENTIFIER, words.CASE_RECORD):
        return False
    rest = [word for word in column.meaning.split() if not words.IDENTIFIER.search(word)]
    return all(words.CASE_RECORD.search(word) or word in ("de", "del", "do", "du", "of") for word in rest)


def _whole_rows(account: Account) -> Array:
    """A number for each row, the same for those that agree in every column."""
    return numbered([column.codes[account.rows] for column in account.profile.table.columns])


def _pasted_again(account: Account) -> Array:
    """The rows that start a run which has been there before. Cases of one day may well look alike."""
    columns = account.profile.table.columns
    has_ids = any(len(column.texts) == len(column.codes) for column in columns)
    if has_ids or len(account.rows) < 2 * _RUN:
        return account.rows[:0]
    # The sums wrap around, and so make a fingerprint of each run.
    generator = np.random.default_rng(0)
    weights = generator.integers(2**63, size=_RUN, dtype=np.uint64)
    prints = np.zeros(len(account.rows), np.uint64)
    for column in columns:
        prints += generator.integers(2**63, size=len(column.texts), dtype=np.uint64)[column.codes[account.rows]]
    runs = np.convolve(prints, weights, "valid")
    changes = np.cumsum(np.diff(account.days, prepend=0) != 0)
    starts = np.flatnonzero(changes[_RUN - 1 :] > changes[: 1 - _RUN])
    return account.rows[np.delete(starts, np.unique(runs[starts], return_index=True)[1])]


def settle_counts(account: Account, seen: Observations) -> Observations:
    """Counts of one series and date are added or replaced only if the user says so."""
    repeats = account.profile.choices.repeats
    if account.profile.is_rate:
        # What is left is one series, even if its label changes on the way.
        seen = seen._replace(series=np.zeros_like(seen.series))
    seen = seen.in_order()
    again = np.flatnonzero(seen.repeated)
    _check_the_months(account, seen)
    if not len(again):
        return seen
    if repeats == "last":
        account.findings.remark(f"Of rows with the same date the last is used, which leaves out {len(again):,}.")
        return seen.only(~seen.repeated)
    pair = f"Rows {seen.rows[again[0]]} and {seen.rows[again[0] + 1]} have the same date"
    if account.profile.is_rate:
        message = f"{pair}, and rates cannot be added up. Take the last, or remove one. {NOT_A_RATE}"
        raise InputError("repeats", message, options=["last"])
    if not repeats:
        message = f"{pair}, and nothing tells them apart. Say whether to add such rows or take the last."
        raise InputError("repeats", message, options=["add", "last"])
    _check_adding(account, seen.only(again), seen.only(again + 1))
    return seen


def _check_adding(account: Account, earlier: Observations, later: Observations) -> None:
    if np.mean(earlier.values == later.values) >= _MOSTLY and np.nansum(later.values) >= _LARGE:
        listed = account.listed(later.places)
        account.findings.warn(f"Rows that are added ({listed}) repeat the count before them, so they may be copies.")
        return
    for column in account.profile.others:
        differs = column.codes[earlier.places] != column.codes[later.places]
        if len(column.texts) <= _MOST_KINDS and differs.mean() >= _MOSTLY and not column.is_named(words.OTHER):
            account.findings.warn(
                f"Rows that are added differ in {quoted(column.name)}. If they are of different kinds, choose one."
            )


def _check_the_months(account: Account, seen: Observations) -> None:
    """Numbered days or weeks that come round again are not the same ones."""
    timing = account.profile.timing
    if timing.dated or timing.column is None or len(np.unique(seen.days)) == len(seen.days):
        return
    for column in account.profile.others:
        is_a_year = column.is_named(words.YEAR)
        is_a_month = could_hold_months(column) and not column.is_named(words.PARTS) and seen.days.max() <= 32
        if (is_a_year or is_a_month) and len(column.present(seen.places)) > 1:
            account.findings.warn(
                f"{quoted(timing.column.name)} starts again with each {quoted(column.name)}, so rows of different "
                "times may be taken together. Give whole dates."
            )
            return
