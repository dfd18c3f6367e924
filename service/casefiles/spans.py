"""Rows that cover different lengths of time: months and years among weeks, or running totals among new counts."""

import numpy as np

from engine.arrays import Array
from service.casefiles.account import Account
from service.casefiles.roles import Cover, Role, covers
from service.casefiles.selection import conditions_on
from service.casefiles.timing import Spans
from service.errors import InputError, quoted

_MONTH = 28  # days, at least
_YEAR = 360  # days, at least, from one start of a yearly total to the next
_FEWEST_STEPS = 2  # of a running total; a day and a week may also start together


def keep_one_kind(account: Account) -> None:
    """A column that says what each row covers comes first, and then the rows' first and last days."""
    for column in account.profile.with_role(Role.COVER):
        said = covers(column)
        running = np.array([cover is Cover.RUNNING for cover in said])[column.codes[account.rows]]
        if running.any() and not running.all():
            message = f"{quoted(column.name)} tells running totals from other counts. Choose one of its values."
            raise InputError("where", message, options=conditions_on(column, column.present(account.rows)))
        account.is_running |= bool(running.all())
        _leave_out_long(account, np.array([cover is Cover.LONG for cover in said])[column.codes[account.rows]])
    if account.profile.timing.spans is None:
        return
    _part_totals_from_counts(account)
    spans = _spans(account)
    if _are_running(spans).any():
        return
    adds_up_days = (spans.lengths > 1) & np.isin(spans.last, spans.last[spans.lengths == 1])
    _leave_out_long(account, (spans.lengths >= _MONTH) | adds_up_days)
    _warn_of_overlap(account)


def _spans(account: Account) -> Spans:
    spans = account.profile.timing.spans
    assert spans
    return Spans(spans.first[account.rows], spans.last[account.rows])


def _leave_out_long(account: Account, long: Array) -> None:
    if long.all() or not long.any():
        return
    about = f"{long.sum():,} of the rows ({account.listed(account.rows[long])}) cover a longer time than the others"
    days = account.days
    fill_the_gaps = not np.isin(days[long], days[~long]).any()
    if account.profile.choices.absent == "carried" and fill_the_gaps:
        account.findings.warn(f"{about}. Each is taken to hold all since the row before.")
        return
    account.findings.warn(f"{about}, such as a month among weeks, and are left out.")
    account.keep(~long)


def _are_running(spans: Spans) -> Array:
    """Those that start on one day, and end a day or a week after one another."""
    known = spans.lengths > 0
    firsts, lasts = np.divmod(np.unique(spans.first[known] * 10**6 + spans.last[known]), 10**6)
    goes_on = (np.diff(firsts) == 0) & (np.diff(lasts) <= 7)
    starts, steps = np.unique(firsts[1:][goes_on], return_counts=True)
    starts = starts[steps >= _FEWEST_STEPS]
    if not len(starts):
        return np.zeros(len(known), bool)
    # The last year's total may have only just begun.
    later = np.unique(firsts[firsts >= starts[-1] + _YEAR])
    return np.isin(spans.first, [*starts, *later] if len(later) == 1 else starts)


def _part_totals_from_counts(account: Account) -> None:
    running = _are_running(_spans(account))
    if running.all() or not running.any() or account.is_running:
        return
    given = account.profile.choices.cumulative
    totals_cover_more = len(np.unique(account.days[running])) > len(np.unique(account.days[~running]))
    account.is_running = given == "true" if given else totals_cover_more
    kept = running if account.is_running else ~running
    used = "running totals" if account.is_running else "new counts"
    account.findings.warn(
        f"Going by their first and last days, some rows are running totals and some are new counts. The {used} are "
        f"used, and the other {(~kept).sum():,} rows ({account.listed(account.rows[~kept])}) are left out."
    )
    account.keep(kept)


def _warn_of_overlap(account: Account) -> None:
    spans = _spans(account)
    lasts, places = np.unique(spans.last, return_index=True)
    # Some files end each period on the day that starts the next.
    overlapping = spans.lengths[places][1:] > np.diff(lasts) + 1
    if len(lasts) > 2 and overlapping.mean() > 0.5:
        account.findings.warn("The rows' periods overlap, so they are sums over a longer time, and not new counts.")
