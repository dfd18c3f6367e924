"""A parent's total that stands on the row of each of its parts, as a province's does beside each of its cities."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.arrays import Array
from service.casefiles.account import Account
from service.casefiles.observations import numbered
from service.casefiles.profile import settles
from service.casefiles.table import Column
from service.errors import quoted

_TELLING = 10  # two counts of this size agree by chance less than one time in ten
_FEWEST_COPIED = 3  # different counts, if no row differs from the others of its day
_FEWEST_NEARLY_COPIED = 5  # and if some do
_COPIED = 0.7  # of the telling rows agree with the others of their day, where all are copies of a total
_LAST_DATES = 120  # enough to raise a doubt, and quick in the largest file
_SUSPECT = 0.4  # and with this share some may be


class Copies(NamedTuple):
    """The groups of rows that only certain labels tell apart."""

    commonest: Array  # a row of each group, with its commonest count; on a tie the largest, as a later total is
    differing: Array  # the rows with another count
    agreement: float  # the share of telling rows that repeat the commonest; 1 if all rows do


def take_copies_once(account: Account) -> None:
    open_labels = [column for column in account.labels if column not in account.wanted]
    if len(open_labels) > 1 and _take_once(account, open_labels):
        return
    for column in open_labels:
        if column in account.labels:
            _take_once(account, _with_twins(account, column))


def may_be_copies(account: Account, column: Column) -> bool:
    recent = replace(account, rows=account.rows[account.days >= np.unique(account.days)[-_LAST_DATES:][0]])
    return _copies(recent, _with_twins(account, column)).agreement >= _SUSPECT


def _with_twins(account: Account, column: Column) -> list[Column]:
    """The label, and those that only name or number its values in another way."""
    rows = account.rows
    return [other for other in account.labels if settles(column, other, rows) and settles(other, column, rows)]


def _copies(account: Account, labels: list[Column]) -> Copies:
    profile = account.profile
    rows = account.rows[np.isfinite(account.values)]
    if not len(rows):
        return Copies(rows, rows, 0)
    if profile.choices.repeats == "last":
        series = numbered([profile.moments[rows], *(column.codes[rows] for column in account.labels)])
        rows = np.sort(rows[::-1][np.unique(series[::-1], return_index=True)[1]])
    values = profile.values.numbers[rows]
    groups = numbered([profile.moments[rows], *(each.codes[rows] for each in account.labels if each not in labels)])
    alike = numbered([groups, np.unique(values, return_inverse=True)[1]])
    _, firsts, votes = np.unique(alike, return_index=True, return_counts=True)
    order = np.lexsort((votes, groups[firsts]))
    winners = order[np.diff(groups[firsts][order], append=-1) != 0]
    chosen = firsts[winners]
    votes = votes[winners]
    sizes = np.bincount(groups)
    differing = rows[values != values[chosen][groups]]
    copied = values[chosen][votes > 1]
    if not len(differing):
        return Copies(rows[chosen], differing, float(len(set(copied)) >= _FEWEST_COPIED))
    if len(set(copied[copied >= _TELLING])) < _FEWEST_NEARLY_COPIED:
        return Copies(rows[chosen], differing, 0)
    telling = values[chosen] >= _TELLING
    return Copies(rows[chosen], differing, (votes[telling] - 1).sum() / (sizes[telling] - 1).sum())


def _take_once(account: Account, labels: list[Column]) -> bool:
    copies = _copies(account, labels)
    if copies.agreement < _COPIED:
        return False
    about = f"The count is the same for every {quoted(labels[0].name)}, so it is their total and is taken once."
    if len(copies.differing):
        listed = account.listed(copies.differing)
        account.findings.warn(f"{about} Some rows differ ({listed}), and their day's commonest count is used.")
    else:
        account.findings.remark(about)
    account.rows = np.sort(copies.commonest)
    account.labels = [column for column in account.labels if column not in labels]
    return True
