"""Numbers as they are written anywhere."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator

import numpy as np

from engine.arrays import Array

_NUMBER = re.compile(
    r"([-(+]?)(\d[\d.,' ]*?|[.,]\d+)(e[-+]?\d+)?([-)]?) ?(%|[*†‡]+|[^\W\d_]{3,}s?|\(?[pe]\)?)?", re.IGNORECASE
)
_MISSING = re.compile(
    r"|n/?a|nan|null|none|nd|n\.[ad]\.?|x|[-–—.:?*]+|#[a-z/0]+[!?]?|[<≤] ?\d+|missing|unknown|suppressed", re.IGNORECASE
)
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
OTHER_MARK = {".": ",", ",": "."}
DASHES = ("-", "–", "—", "--")


def _parts(text: str) -> re.Match[str] | None:
    return _NUMBER.fullmatch(unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'").lstrip("'")[:40])


def is_number(text: str) -> bool:
    found = _parts(text)
    return bool(found and not re.fullmatch(r"\d{1,4}\.\d\d?\.\d{1,4}\.?", found[2]))


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text))


def digits_of(texts: Iterable[str]) -> Iterator[str]:
    """The digits and marks of those that are numbers. One with an exponent was not written by any country's rules."""
    return (found[2] for found in map(_parts, texts) if found and not found[3])


def with_marks(texts: Iterable[str]) -> Iterator[str]:
    """The same for those that hold a point or a comma."""
    candidates = (text for text in texts if not text.isdecimal())
    return (digits for digits in digits_of(candidates) if "." in digits or "," in digits)


def mark_shown(texts: Iterable[str]) -> str:
    """The decimal mark, if a number such as 0,5 or 1.234.567 leaves no doubt of it."""
    for digits in with_marks(texts):
        last = digits[max(digits.rfind("."), digits.rfind(","))]
        if digits.count(last) > 1:
            return OTHER_MARK[last]
        if not _EITHER_WAY.fullmatch(digits):
            return last
    return ""


def read_numbers(texts: list[str], mark: str) -> Array:
    """NaN for what is missing, and infinity for what is not a number. `mark` is the decimal mark."""
    values = np.full(len(texts), math.inf)
    for place, text in enumerate(texts):
        if is_missing(text):
            values[place] = math.nan
        elif found := _parts(text):
            whole, _, fraction = found[2].partition("." if found[3] and "." in found[2] else mark)
            if re.fullmatch(r"\d*|\d{1,3}([.,' ]\d{2,3})*[.,' ]\d{3}", whole) and re.fullmatch(r"\d*", fraction):
                sign = -1 if {found[1], found[4]} & {"-", "("} else 1
                values[place] = sign * float(f"0{re.sub(r'[^0-9]', '', whole)}.{fraction}{found[3] or ''}")
    return np.where(np.abs(values) > 1e12, math.inf, values)
