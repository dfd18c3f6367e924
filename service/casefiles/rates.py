"""How the rows of a rate become one series.

Counts add up and rates do not: two regions at 5% are not at 10% together. So each step that would add rows, or take
an absent row as none, has another rule here.
"""

import re

import numpy as np

from engine.arrays import Array
from service.casefiles import selection, words
from service.casefiles.cautions import WARNING
from service.casefiles.choices import Choices
from service.casefiles.periods import Gathering, Observations, Periods, by_period, is_cumulative
from service.casefiles.table import Column
from service.casefiles.units import SHARES
from service.errors import InputError, quoted

_NOT_A_RATE = "If these are counts, set unit=count."
_LONG_RISE = 25  # periods without a fall, which is longer than a wave's rise lasts


def narrow(labels: list[Column], wanted: dict[Column, list[str]], days: Array, kept: Array) -> tuple[Array, list[str]]:
    """The rows of one series. A value that is named as the whole stands for its parts; otherwise the user chooses."""
    notes = []
    nothing_chosen = not wanted
    for column in sorted(labels, key=lambda column: column not in wanted):
        if not selection.labelling_columns([column], days, kept):
            continue
        present = selection.present_values(column, kept)
        wholes = [text for text in present if _names_the_whole(text)]
        several_chosen = selection.EVERY not in wanted.get(column, [selection.EVERY])
        if nothing_chosen or several_chosen or len(wholes) != 1:
            message = f"Rates cannot be added up. Choose one value of {quoted(column.name)}. {_NOT_A_RATE}"
            raise InputError("where", message, options=[f"{column.name}={text}" for text in present])
        whole = wholes[0]
        kept = kept & (column.codes == column.texts.index(whole))
        wanted[column] = [whole]
        notes.append(f"In {quoted(column.name)}, {quoted(whole)} covers all the others, so it is used alone.")
    return kept, notes


def _names_the_whole(label: str) -> bool:
    return bool(words.TOTAL.match(words.folded(label)))


def is_running_total(choices: Choices, name: str, seen: Observations) -> bool:
    """A rate rises for weeks on end in every wave, so only its folded `name` or the user can make it a total."""
    if choices.cumulative:
        return choices.cumulative == "true"
    # In the name of a share, "total" is the denominator, as in "percent of total visits".
    said = re.search("[ck]umul", name) if choices.unit in SHARES else words.CUMULATIVE.search(name)
    return bool(said) and is_cumulative("", name, seen.series, seen.days, seen.values)


def about_a_long_rise(column: Column, rates: Array) -> list[str]:
    changes = np.diff(rates[np.isfinite(rates)])
    if (changes < 0).any() or (changes > 0).sum() < _LONG_RISE:
        return []
    return [f"{WARNING}{quoted(column.name, 60)} never falls. If it is a running total, set cumulative=true."]


def rates_by_period(seen: Observations, choices: Choices, smoothed: bool, file_ends: int) -> Periods:
    """As `by_period`. `smoothed` says that each row's rate already covers several days."""
    _refuse_adding(seen, choices)
    # What is left is one series, even if its label changes on the way.
    seen = seen._replace(series=np.zeros_like(seen.series))
    if choices.cumulative == "true":
        return by_period(seen, choices, no_zeros=False, file_ends=file_ends)
    days_add_up = choices.unit not in SHARES and not smoothed
    weeks = Gathering.SEVEN_TIMES_THE_MEAN if days_add_up else Gathering.MEAN
    return by_period(seen, choices, no_zeros=False, file_ends=file_ends, gathering=weeks)


def _refuse_adding(seen: Observations, choices: Choices) -> None:
    if choices.absent == "carried" and choices.unit in SHARES:
        message = "A share cannot be counted in the next row. Say that a period with no row is unknown."
        raise InputError("absent", message, options=["missing"])
    order = np.argsort(seen.days, kind="stable")
    repeated = np.flatnonzero(np.diff(seen.days[order]) == 0)
    if len(repeated) and choices.repeats != "last":
        first, second = seen.rows[order][repeated[0] :][:2]
        message = f"Rows {first} and {second} have the same date, and rates cannot be added up."
        raise InputError("repeats", f"{message} Take the last, or remove one. {_NOT_A_RATE}", options=["last"])
