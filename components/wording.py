"""Numbers as text, rounded to what they can support."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float, digits: int = 3) -> str:
    if not math.isfinite(value):
        return "infinite" if value > 0 else "undefined"
    if value != 0 and not 1e-6 <= abs(value) < 1e13:
        lead, power = f"{value:.{digits - 1}e}".split("e")
        return f"{float(lead):g}×10{str(int(power)).translate(_SUPERSCRIPTS)}".replace("-", "−")
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0
    text = f"{value:,.{decimals}f}"
    return (text.rstrip("0").rstrip(".") if decimals else text).replace("-", "−")


def measured(value: float, error: float, digits: int = 3) -> str:
    """To no more digits than its standard error leaves, but at least two."""
    if error > 0 and 0 < abs(value) < math.inf:
        digits = min(digits, max(2, math.floor(math.log10(abs(value))) - math.ceil(math.log10(error)) + 1))
    return number(float(f"{value:.{digits}g}"), digits)


def percent(share: float, error: float = 0.0) -> str:
    """Two digits at most, and fewer where the standard error would move the last."""
    if share in (0, 1):
        return f"{abs(share):.0%}"
    if share > 0.999:
        return ">99.9%"
    if share < 1e-5:
        return "<0.001%"
    return f"{100 * share:.{_decimals(100 * min(share, 1 - share), 100 * error)}f}%"


def chance(probability: float, error: float = 0.0) -> str:
    """As `percent`, with odds for what is rare."""
    if probability == 0 or probability >= 1e-4:
        return percent(probability, error)
    if probability < 1e-9:
        return "<1 in a billion"
    odds = float(f"{1 / probability:.{1 if error else 2}g}")
    return f"1 in {odds / 1e6:g} million" if odds >= 1e6 else f"1 in {odds:,.0f}"


def simulated_chance(share: float, paths: int) -> str:
    """Never a certainty, which no number of paths can show."""
    least = max(3 / paths, 0.001)
    if share < least or share > 1 - least:
        digits = 1 if least < 0.01 else 0
        bound = math.ceil(100 * least * 10**digits) / 10**digits
        return f"<{bound:g}%" if share < 0.5 else f">{100 - bound:g}%"
    return percent(share, math.sqrt(share * (1 - share) / paths))


def in_words(text: str) -> str:
    """A rounded chance, fit for a sentence."""
    return text.replace("<", "under ").replace(">", "over ")


def count(value: float, digits: int = 2) -> str:
    """Of people or days: whole, and rounded to a few digits."""
    rounded = round(float(f"{value:.{digits}g}"))
    size, word = (1e9, "billion") if abs(rounded) >= 1e9 else (1e6, "million")
    return (f"{rounded / size:g} {word}" if abs(rounded) >= size else f"{rounded:,}").replace("-", "−")


def so_many(amount: str, noun: str) -> str:
    """An amount as text, with its noun in the singular or the plural."""
    return f"{amount} {noun}{'' if amount.lstrip('+−') == '1' else 's'}"


def listed(parts: Sequence[str]) -> str:
    """Such as "a, b and c". It is empty for no parts."""
    if len(parts) < 2:
        return "".join(parts)
    return f"{', '.join(parts[:-1])} and {parts[-1]}"


def span(low: str, high: str) -> str:
    """A range, or one value where its ends round alike. An end that is only a bound leaves the other to speak."""
    if low == high:
        return low
    is_open_below = low.startswith("<")
    is_open_above = high.startswith(">")
    if is_open_below and is_open_above:
        return "any share"
    if is_open_below:
        return f"up to {high}"
    if is_open_above:
        return f"{low} or more"
    return f"{low} to {high}"


def range_text(one_end: float, other_end: float, write: Callable[[float], str]) -> str:
    """The `span` of two numbers, the smaller first."""
    low, high = sorted((one_end, other_end))
    return span(write(low), write(high))


def with_range(typical: str, spread: str) -> str:
    """A value with its `span` in brackets, unless that only repeats the value."""
    repeats_it = typical == spread or typical.startswith(f"{spread} per ")  # A rate's span comes without its unit.
    return typical if repeats_it else f"{typical} ({spread})"


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def count_range(summary: Mapping[str, Any], name: str, scale: float = 1, noun: str = "") -> str:
    """What 9 futures in 10 lie within."""
    text = range_text(scale * summary[f"{name}_q05"], scale * summary[f"{name}_q95"], count)
    return so_many(text, noun) if noun else text


def more_or_fewer(change: float) -> str:
    return f"{count(abs(change))} {'more' if change > 0 else 'fewer'}"


def points(difference: float, error: float = 0.0) -> str:
    """A signed difference of two shares, in percentage points."""
    if difference == 0:
        return "No change"
    if abs(difference) < 5e-6:
        return "Under 0.001 points"
    size = f"{100 * difference:+.{_decimals(100 * abs(difference), 100 * error)}f}"
    return so_many(size.removesuffix(".0").replace("-", "−"), "point")


def _decimals(size: float, error: float) -> int:
    first = max(0, -math.floor(math.log10(float(f"{size:.2g}"))))
    return first + 1 if size < 9.95 and 10.0 ** -(first + 1) >= 2 * error else first


def simulated(error: float) -> str:
    """The 95% margin of a simulated share, named so that it cannot pass for the uncertainty of the answer."""
    return f"simulation error {margin(error)}"


def margin(error: float) -> str:
    """The 95% margin for a share's standard error."""
    size = 196 * error
    return "± under 0.001 points" if size < 0.001 else f"± {so_many(number(size, 1), 'point')}"


def crowd_for(share: float) -> int:
    """The smallest round crowd in which this share is at least two people."""
    return 10 ** max(2, math.ceil(math.log10(1.5 / share)))


def people(share: float, crowd: int) -> str:
    """How many of the crowd, to two digits."""
    return f"{round(float(f'{share * crowd:.2g}')):,}"
