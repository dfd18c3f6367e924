"""Numbers as they are written anywhere. The decimal mark is settled for a whole column at once."""

import math
import re
import unicodedata

import numpy as np

from engine.arrays import Array
from service.errors import InputError, quoted

_NUMBER = re.compile(
    r"([-(+]?)(\d[\d.,' ]*?|[.,]\d+)(e[-+]?\d+)?([-)]?) ?(%|[*†‡]+|[^\W\d_]{3,}s?|\(?[pe]\)?)?", re.IGNORECASE
)
_MISSING = re.compile(
    r"|n/?a|nan|null|none|nd|n\.[ad]\.?|x|[-–—.:?*]+|#[a-z/0]+[!?]?|[<≤] ?\d+|missing|unknown|suppressed", re.IGNORECASE
)
_NEAR_A_THOUSAND = 100  # a series that passes 1,000 has values above this on the way


def _parts(text: str) -> re.Match[str] | None:
    return _NUMBER.fullmatch(unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'").lstrip("'")[:40])


def is_number(text: str) -> bool:
    found = _parts(text)
    return bool(found and not re.fullmatch(r"\d{1,4}\.\d\d?\.\d{1,4}\.?", found[2]))


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text))


def read_numbers(texts: list[str], decimal: str, column: str, ceiling: float = math.inf) -> Array:
    """NaN for what is missing, and infinity for what is not a number. A rate has a `ceiling` that no value passes."""
    parts = [_parts(text) for text in texts]
    mark = {"point": ".", "comma": ","}.get(decimal) or _decimal_mark(
        [each[2] for each in parts if each and not each[3]], column, ceiling
    )
    values = np.full(len(texts), math.inf)
    for place, (text, found) in enumerate(zip(texts, parts, strict=True)):
        if is_missing(text):
            values[place] = math.nan
        elif found:
            whole, _, fraction = found[2].partition("." if found[3] and "." in found[2] else mark)
            if re.fullmatch(r"\d*|\d{1,3}([.,' ]\d{2,3})*[.,' ]\d{3}", whole) and re.fullmatch(r"\d*", fraction):
                sign = -1 if {found[1], found[4]} & {"-", "("} else 1
                values[place] = sign * float(f"0{re.sub(r'[^0-9]', '', whole)}.{fraction}{found[3] or ''}")
    return np.where(np.abs(values) > 1e12, math.inf, values)


def _decimal_mark(digits: list[str], column: str, ceiling: float) -> str:
    marked = [text for text in digits if "." in text or "," in text]
    for text in marked:
        last = text[max(text.rfind("."), text.rfind(","))]
        if text.count(last) > 1:
            return "," if last == "." else "."
        if not re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
            return last
    if not marked:
        return "."
    is_rate = math.isfinite(ceiling)
    if is_rate and _cannot_be_thousands(digits, marked, ceiling):
        return "." if "." in marked[0] else ","
    # Counts are whole, so 1.234 among plain numbers is a thousand and more. With nothing else to go by, ask.
    could_be_decimals = is_rate or "." in marked[0] or all(text.endswith("000") for text in marked)
    if len(marked) == len(digits) and could_be_decimals:
        message = f"In {quoted(column)}, {quoted(marked[0])} could hold a decimal mark or group thousands."
        raise InputError("decimal", f"{message} Say which the decimal mark is.", options=["point", "comma"])
    return "," if "." in marked[0] else "."


def _cannot_be_thousands(digits: list[str], marked: list[str], ceiling: float) -> bool:
    """Read as thousands, rates such as 1.234 would pass their ceiling, or stand far above all the plain ones."""
    largest = max(int(re.sub(r"[.,]", "", text)) for text in marked)
    plain = [int(text) for text in digits if text.isdecimal()]
    all_plain_are_small = bool(plain) and max(plain) < _NEAR_A_THOUSAND
    return largest > ceiling or all_plain_are_small
