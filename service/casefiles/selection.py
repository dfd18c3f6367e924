"""The rows that the user has chosen with `where`, however their labels are spelt."""

import unicodedata
from collections import defaultdict
from dataclasses import replace

import numpy as np

from engine.arrays import Array
from service.casefiles import words
from service.casefiles.table import Column, NotInTableError, Table
from service.errors import InputError, quoted

EVERY = "*"  # as a value of `where`: add all of them up
MOST_OPTIONS = 4000

Wanted = dict[Column, list[str]]


def _loosely(label: str) -> str:
    """A label that was typed by hand differs from row to row in these ways."""
    return " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")


def spelt(label: str) -> str:
    """Without what a change of spelling tends to touch. Labels with digits keep their signs: 5+ is not 5."""
    return label if any(map(str.isdigit, label)) else words.folded(label).replace(" ", "")


def with_one_spelling(column: Column, days: Array) -> Column:
    """Spellings of a name that never share a date are one name, and take the latest."""
    if column.kind != "text" or len(column.texts) > MOST_OPTIONS:
        return column
    alike = defaultdict(list)
    codes = column.codes
    for code, text in enumerate(column.texts):
        alike[spelt(text)].append(code)
    for name, group in alike.items():
        if name and len(group) > 1:
            dates = [np.unique(days[column.codes == code]) for code in group]
            if len(np.unique(np.concatenate(dates))) == sum(map(len, dates)):
                latest = group[int(np.argmax([each.max(initial=0) for each in dates]))]
                codes = np.where(np.isin(codes, group), latest, codes)
    if codes is column.codes:
        return column
    used, renumbered = np.unique(codes, return_inverse=True)
    return replace(column, texts=[column.texts[code] for code in used], codes=renumbered)


def read_where(table: Table, conditions: list[str]) -> Wanted:
    wanted: Wanted = {}
    for condition in conditions:
        whole = [column for column in table.columns if condition.startswith(f"{column.name}=")]
        if "=" not in condition:
            raise InputError("where", f"where must be Column=Value, not {quoted(condition)}.")
        column = whole[-1] if whole else table.column("where", condition.partition("=")[0])
        value = condition[len(column.name) + 1 :] if whole else condition.partition("=")[2]
        wanted.setdefault(column, []).extend([EVERY] if value == EVERY else _texts_meant(column, value))
    return wanted


def _texts_meant(column: Column, value: str) -> list[str]:
    if found := [text for text in column.texts if _loosely(text) == _loosely(value)]:
        return found
    for text in column.texts[:MOST_OPTIONS]:
        if spelt(value) and spelt(text) == spelt(value):
            return [text]
    message = f"No row has {quoted(value)} in {quoted(column.name)}. Choose one of its values."
    raise NotInTableError("where", message, options=conditions_on(column, column.texts[:MOST_OPTIONS]))


def conditions_on(column: Column, values: list[str]) -> list[str]:
    return [f"{column.name}={value}" for value in values]


def matching(table: Table, wanted: Wanted) -> Array:
    kept = np.ones(len(table.rows), bool)
    for column, values in wanted.items():
        if EVERY not in values:
            kept &= np.isin(column.codes, [column.texts.index(value) for value in values])
    if not kept.any():
        raise NotInTableError("where", "No row meets all of these conditions together. Leave one out.")
    return kept
