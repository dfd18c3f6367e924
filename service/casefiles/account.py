"""The rows that make one reading, and the columns that tell them apart. Each step narrows it, or says why it cannot."""

from dataclasses import dataclass, field

import numpy as np

from engine.arrays import Array
from service.casefiles import selection, words
from service.casefiles.findings import Findings
from service.casefiles.observations import Observations, numbered
from service.casefiles.profile import Profile
from service.casefiles.selection import Wanted
from service.casefiles.table import Column, looks_like_a_time
from service.errors import InputError, quoted

_MOST_LISTED = 5
_MANY = 0.05  # of the counts; most files have a few cases of unknown date


@dataclass
class Account:
    profile: Profile
    rows: Array  # their places in the table's columns
    wanted: Wanted  # what the user chose, and what is settled on the way
    findings: Findings
    labels: list[Column] = field(default_factory=list)
    is_running: bool = False  # whether the file marks these rows as running totals

    @property
    def days(self) -> Array:
        return self.profile.timing.days[self.rows]

    @property
    def values(self) -> Array:
        return self.profile.values.numbers[self.rows]

    def keep(self, kept: Array) -> None:
        self.rows = self.rows[kept]

    def listed(self, rows: Array) -> str:
        """The first few of these rows, by their numbers in the file."""
        numbers = list(dict.fromkeys(self.profile.table.rows[rows].tolist()))
        return ", ".join(map(str, numbers[:_MOST_LISTED])) + (", …" if len(numbers) > _MOST_LISTED else "")

    def observations(self) -> Observations:
        labels = [column.codes[self.rows] for column in self.labels] if self.profile.counted else []
        series = numbered(labels) if labels else np.zeros(len(self.rows), int)
        return Observations(series, self.days, self.values, self.profile.table.rows[self.rows], self.rows)


def open_account(profile: Profile, wanted: Wanted) -> Account:
    """With the chosen rows that have a date. A cell that is neither a count nor missing is refused."""
    rows = np.flatnonzero(selection.matching(profile.table, wanted))
    account = Account(profile, rows, dict(wanted), profile.findings.copy())
    undated = _undated(account)
    if undated.all():
        raise InputError("date_column", "None of these rows has a date. Choose another column, or other rows.")
    if undated.any():
        tell = account.findings.warn if _hold_many_counts(account, undated) else account.findings.remark
        tell(f"Left out for having no date: {undated.sum():,} of the rows ({account.listed(rows[undated])}).")
    account.keep(~undated)
    if profile.counted and np.isinf(account.values).any():
        row = account.rows[np.isinf(account.values)][0]
        cell = f"{quoted(profile.counted.text(row))} in {quoted(profile.counted.name)}"
        way_out = "Correct it, or empty the cell if it is missing."
        raise InputError("value_column", f"Row {profile.table.rows[row]}: {cell} is not a count. {way_out}")
    return account


def _hold_many_counts(account: Account, undated: Array) -> bool:
    """Totals do not count: they are named so, stand at the end, or are as large as all the rest."""
    column = account.profile.timing.column
    if column is None or account.profile.counted is None:
        return False
    values = np.where(np.isfinite(account.values), account.values, 0)
    totals = [
        code for code in np.unique(column.codes[account.rows[undated]]) if words.names_a_total(column.texts[code])
    ]
    inside = (account.rows < account.rows[~undated][-1]) & ~np.isin(column.codes[account.rows], totals)
    dated = values[~undated].sum()
    return bool(_MANY * dated < values[undated & inside].sum() < (1 - _MANY) * dated)


def _undated(account: Account) -> Array:
    """Totals, footnotes and cases with no date. A date that is only misspelt is refused."""
    profile = account.profile
    table = profile.table
    column = profile.timing.column
    if column is None:
        ends_in_a_total = any(each.kind == "text" and words.names_a_total(each.text(-1)) for each in table.columns)
        return (account.rows == len(table.rows) - 1) & ends_in_a_total
    undated = account.days < 0
    suspect = account.rows[undated & np.isfinite(account.values)]
    if profile.counted is None:
        suspect = suspect[suspect < profile.dated_rows.max(initial=0)]
    for row in np.sort(suspect[np.unique(column.codes[suspect], return_index=True)[1]]):
        if looks_like_a_time(column.text(row)):
            message = f"Row {table.rows[row]}: {quoted(column.text(row))} in {quoted(column.name)} is not a date."
            raise InputError("date_column", f"{message} Write it like the others, or remove the row.")
    return undated
