"""Which mark is the decimal one. One way of writing numbers holds for the whole file."""

import math
import re
from typing import NamedTuple

import numpy as np

from engine.arrays import Array
from service.casefiles.findings import Findings
from service.casefiles.numbers import OTHER_MARK, digits_of, mark_shown, read_numbers, with_marks
from service.casefiles.table import Column
from service.errors import InputError, quoted

_MARKS = {"point": ".", "comma": ","}
_SAMPLE = 300  # of a column's different values; enough to meet a telling one, and quick in the largest file
_NEAR_A_THOUSAND = 100  # a series that passes 1,000 has values above this on the way


class Notation(NamedTuple):
    given: str  # the decimal mark, if the user has named it
    shown: str  # and if the file's amounts leave no doubt of it

    @classmethod
    def of(cls, amounts: list[Column], decimal: str) -> "Notation":
        samples = (column.texts[:: 1 + len(column.texts) // _SAMPLE] for column in amounts)
        marks = set(map(mark_shown, samples)) - {""}
        return cls(_MARKS.get(decimal, ""), marks.pop() if len(marks) == 1 else "")

    def read(self, column: Column, rows: Array) -> Array:
        """These rows of a column beside the counts, with NaN for all that is no number."""
        codes, places = np.unique(column.codes[rows], return_inverse=True)
        texts = [column.texts[code] for code in codes]
        mark = mark_shown(texts) or self.given or self.shown or _if_whole(next(with_marks(texts), ""))
        numbers = read_numbers(texts, mark)[places]
        return np.where(np.isfinite(numbers), numbers, np.nan)

    def mark_of_counts(self, column: Column, ceiling: float, findings: Findings) -> str:
        """A rate has a `ceiling` that no value passes."""
        if certain := self.given or mark_shown(column.texts):
            return certain
        marked = list(with_marks(column.texts))
        if not marked:
            return self.shown or "."
        mark = self._likely_mark(column, marked, ceiling)
        if mark != self.shown:
            value = read_numbers(marked[:1], mark)[0]
            size = "a fraction" if mark in marked[0] else f"{value:.0f}"
            name = "point" if mark == "." else "comma"
            findings.guess("decimal", name, f"A number such as {quoted(marked[0])} is read as {size}.")
        return mark

    def _likely_mark(self, column: Column, marked: list[str], ceiling: float) -> str:
        """Each of the `marked` numbers is like 1.234, which can be read either way."""
        example = marked[0]
        thousands = _if_whole(example)
        plain = [int(digits) for digits in digits_of(column.texts) if digits.isdecimal()]
        is_rate = math.isfinite(ceiling)
        if max(int(re.sub(r"[.,]", "", digits)) for digits in marked) > ceiling:
            return OTHER_MARK[thousands]
        if max(plain, default=0) >= _NEAR_A_THOUSAND:
            return thousands
        if self.shown:
            return self.shown
        if plain:
            return OTHER_MARK[thousands] if is_rate else thousands
        if is_rate or "." in example or all(digits.endswith("000") for digits in marked):
            message = f"In {quoted(column.name)}, {quoted(example)} could hold a decimal mark or group thousands."
            raise InputError("decimal", f"{message} Say which the decimal mark is.", options=list(_MARKS))
        return thousands


def _if_whole(digits: str) -> str:
    """The decimal mark under which a number such as 1.234 is whole."""
    return "," if "." in digits else "."
