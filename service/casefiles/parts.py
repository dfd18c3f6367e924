"""Rows of one day that a label tells apart: parts are added, a total is taken alone, and the rest is asked.

Counts add up and rates do not: two regions at 5% are not at 10% together.
"""

import re
from typing import NamedTuple

import numpy as np

from engine.arrays import Array
from service.casefiles import words
from service.casefiles.account import Account
from service.casefiles.copies import may_be_copies
from service.casefiles.observations import numbered
from service.casefiles.profile import settles
from service.casefiles.selection import EVERY, MOST_OPTIONS, conditions_on, spelt
from service.casefiles.table import Column
from service.errors import InputError, quoted

NOT_A_RATE = "If these are counts, set unit=count."
_MANY = 8  # values of one column: so many are places or groups, and hardly measures
_STEADY = 1.3  # a label's values times the days, over the pairs of them that occur
_FEW_ROWS = 20  # in which every row may have a label of its own
_ROUNDING = 0.02  # by which a total may differ from its parts, as when some cases have no place
_FOLLOWS = 0.5  # a mismatch below this is a total's
_INDEPENDENT = 0.9  # and one above this a large part's, whose sum matches by chance


class Whole(NamedTuple):
    label: str | None  # the value whose rows add up the others'
    in_doubt: bool = False


def find_labels(account: Account) -> None:
    """The best for choosing come first."""
    moments = numbered([account.profile.moments[account.rows]])
    labels = [column for column in account.profile.others if _tells_apart(column, account.rows, moments)]

    def awkwardness(column: Column) -> tuple[bool, bool, bool]:
        often_blank = column.texts[0] == "" and np.mean(column.codes[account.rows] == 0) > 0.2
        are_codes = np.mean([len(text) for text in column.present(account.rows)]) <= 3.5
        return column.kind != "text", bool(often_blank), bool(are_codes)

    account.labels = sorted(_without_spellings(account, labels, moments), key=awkwardness)


def _without_spellings(account: Account, labels: list[Column], moments: Array) -> list[Column]:
    """A chosen name that is typed in two ways parts nothing, if the other labels tell all the rows apart."""
    spellings = [column for column in labels if len(set(map(spelt, account.wanted.get(column, ())))) == 1]
    others = [column for column in labels if column not in spellings or EVERY in account.wanted[column]]
    if len(others) == len(labels):
        return labels
    distinct = numbered([moments, *(column.codes[account.rows] for column in others)]).max() + 1
    return others if distinct == len(account.rows) else labels


def _tells_apart(column: Column, rows: Array, moments: Array) -> bool:
    """`moments` numbers the rows' days from 0."""
    days = moments.max() + 1
    codes = column.codes[rows]
    distinct = np.count_nonzero(np.bincount(codes))
    is_an_id = distinct == len(rows) and distinct >= _FEW_ROWS
    if days == len(rows) or distinct == 1 or distinct > MOST_OPTIONS or is_an_id:
        return False
    pairs = numbered([moments, codes]).max() + 1
    # A label comes back day after day; a column of measurements keeps taking new values.
    is_steady = distinct * days <= _STEADY * pairs and not column.is_named(words.POPULATION)
    return bool(pairs > days and (column.kind == "text" or is_steady))


def narrow(account: Account) -> None:
    """Leaves no total among its own parts. With nothing chosen yet, several series are a question for the user."""
    nothing_chosen = not account.wanted
    for column in sorted(account.labels, key=lambda column: column not in account.wanted):
        if _tells_apart(column, account.rows, numbered([account.profile.moments[account.rows]])):
            if account.profile.is_rate:
                _narrow_rates(account, column, nothing_chosen)
            elif EVERY in account.wanted.get(column, [EVERY]):
                _narrow_counts(account, column, nothing_chosen)


def _narrow_rates(account: Account, column: Column, nothing_chosen: bool) -> None:
    present = column.present(account.rows)
    wholes = [text for text in present if words.names_a_total(text)]
    several_chosen = EVERY not in account.wanted.get(column, [EVERY])
    if nothing_chosen or several_chosen or len(wholes) != 1:
        message = f"Rates cannot be added up. Choose one value of {quoted(column.name)}. {NOT_A_RATE}"
        raise InputError("where", message, options=conditions_on(column, present))
    _use_alone(account, column, wholes[0])


def _narrow_counts(account: Account, column: Column, nothing_chosen: bool) -> None:
    present = column.present(account.rows)
    are_measures = _are_measures(present)
    whole = _whole(account, column)
    added = [other for other in account.labels if other is not column and EVERY in account.wanted.get(other, ())]
    is_covered = any(settles(other, column, account.rows) for other in added)
    if column not in account.wanted:
        # "Total tests" may add up the other rows, and is still no count of cases.
        has_a_total = whole.label is not None and not words.OTHER.search(words.folded(whole.label).replace("age", ""))
        are_parts = is_covered or has_a_total or _are_parts(account, column, present)
        if nothing_chosen or are_measures or whole.in_doubt or not are_parts:
            message = f"The file holds several series. Choose a value of {quoted(column.name)}."
            options = present if are_measures else [*present, EVERY]
            raise InputError("where", message, options=conditions_on(column, options))
    if whole.label is not None:
        _use_alone(account, column, whole.label)
        return
    if are_measures:
        account.findings.warn(f"The values of {quoted(column.name)} look like different measures. Choose one.")
    if not is_covered:
        _add_up(account, column, len(present), whole.in_doubt)


def _use_alone(account: Account, column: Column, label: str) -> None:
    sentence = f"In {quoted(column.name)}, {quoted(label)} is the total of the others, so it is used alone."
    account.findings.guess("where", f"{column.name}={label}", sentence)
    account.keep(column.codes[account.rows] == column.texts.index(label))
    account.wanted[column] = [label]


def _add_up(account: Account, column: Column, parts: int, may_hold_a_total: bool) -> None:
    name = quoted(column.name)
    sentence = f"The {parts} values of {name} are added up."
    if column in account.wanted:
        account.findings.remark(sentence)
    else:
        account.findings.guess("where", f"{column.name}={EVERY}", sentence)
    account.wanted[column] = [EVERY]
    if may_hold_a_total:
        account.findings.warn(f"Some values of {name} seem to be totals of others, and would count twice. Choose one.")
    elif may_be_copies(account, column):
        account.findings.warn(f"The count is often the same for every {name}, so it may be their total. Choose one.")


def _are_measures(present: list[str]) -> bool:
    meanings = [words.folded(text) for text in present]
    others = (words.OTHER, words.RATE, words.CUMULATIVE)
    return any(map(words.CASES.search, meanings)) and any(each.search(text) for each in others for text in meanings)


def _are_parts(account: Account, column: Column, present: list[str]) -> bool:
    """Places, ages or sexes, by the column's name, by their labels, or by each lying within one of what was chosen."""
    if column.is_named(words.PARTS):
        return True
    if column.is_named(words.MEASURES):
        return False
    are_bands = np.mean([bool(re.match(r"\D{0,6}\d", text)) for text in present]) > 0.6
    are_sexes = len(present) <= 3 and all(re.fullmatch(r"[mfhwu].{0,8}", text, re.IGNORECASE) for text in present)
    chosen = [other for other in account.wanted if other is not column and len(other.texts) > 1]
    lie_within = any(account.profile.always_settles(column, other) for other in chosen)
    return bool(are_bands or are_sexes or lie_within or len(present) >= _MANY)


def _whole(account: Account, column: Column) -> Whole:
    codes = column.codes[account.rows]
    sums = np.bincount(codes, np.nan_to_num(account.values), len(column.texts))
    label = column.texts[sums.argmax()]
    if words.names_a_total(label):
        return Whole(label)
    is_named = any(words.names_a_total(text) for text in column.present(account.rows) if not text[:1].isdigit())
    # The parts add up to their total, and the several levels of one hierarchy to a whole multiple of it.
    ratio = (sums.sum() - sums.max()) / max(sums.max(), 1)
    levels = round(ratio)
    adds_up = levels in (1, 2, 3) and abs(ratio - levels) <= (_ROUNDING if levels == 1 else _ROUNDING / 4)
    if not adds_up or np.count_nonzero(sums) <= 2:
        return Whole(None, is_named)
    mismatch = _mismatch(account, codes == sums.argmax(), levels)
    if levels == 1 and mismatch <= _FOLLOWS:
        return Whole(label)
    return Whole(None, is_named or mismatch < _INDEPENDENT)


def _mismatch(account: Account, top: Array, levels: int) -> float:
    """How little the `top` rows follow the ups and downs of the others: 0 for their total, and over 1 for a part."""
    moments = numbered([account.profile.moments[account.rows]])
    values = np.nan_to_num(account.values)
    own = np.bincount(moments, values * top)
    rest = np.bincount(moments, values * ~top) / levels
    shared = (own != 0) & (rest != 0)
    bends = np.abs(np.diff(own[shared], 2)).sum()
    return float(np.abs(np.diff((own - rest)[shared], 2)).sum() / bends) if bends else 0.0
