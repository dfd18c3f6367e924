"""Numbers as text, rounded to what they can support."""

import math
from collections.abc import Mapping
from typing import Any

from service.runs.run import Run
from service.scenarios.base import Key, Scenario
from service.scenarios.rows import RowsKey


def number(value: float, digits: int = 3) -> str:
    if not math.isfinite(value):
        return "infinite" if value > 0 else "undefined"
    if value != 0 and not 1e-4 <= abs(value) < 1e9:
        return f"{value:.{digits - 1}e}".replace("-", "−")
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
        return f"{share:.0%}"
    if share > 0.9995:
        return ">99.9%"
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
    return (f"{rounded / 1e6:g} million" if abs(rounded) >= 1e6 else f"{rounded:,}").replace("-", "−")


def count_range(summary: Mapping[str, Any], name: str, scale: float = 1) -> str:
    """What 9 futures in 10 lie within."""
    low, high = sorted(scale * summary[f"{name}_q{level:02}"] for level in (5, 95))
    return f"{count(low)} to {count(high)}"


def more_or_fewer(change: float) -> str:
    return f"{count(abs(change))} {'more' if change > 0 else 'fewer'}"


def points(difference: float, error: float = 0.0) -> str:
    """A signed difference of two shares, in percentage points."""
    if difference == 0:
        return "No change"
    if abs(difference) < 5e-6:
        return "Under 0.001 points"
    return f"{100 * difference:+.{_decimals(100 * abs(difference), 100 * error)}f} points".replace("-", "−")


def _decimals(size: float, error: float) -> int:
    first = max(0, -math.floor(math.log10(size)))
    return first + 1 if size < 9.95 and 10.0 ** -(first + 1) >= 2 * error else first


def simulated(error: float) -> str:
    """The 95% margin of a simulated share."""
    margin = 196 * error
    return "simulated, ± under 0.001 points" if margin < 0.001 else f"simulated, ± {number(margin, 1)} points"


def crowd_for(share: float) -> int:
    """The smallest round crowd in which this share is at least two people."""
    return 10 ** max(2, math.ceil(math.log10(1.5 / share)))


def people(share: float, crowd: int) -> str:
    """How many of the crowd, to two digits."""
    return f"{round(float(f'{share * crowd:.2g}')):,}"


def setting_text(key: Key, name: str, value: Any) -> str:
    if value is None:
        return "not set"
    if key.options:
        return dict(key.options)[value]
    if isinstance(key, RowsKey):
        return "; ".join(_row_text(key, row) for row in key.read(name, value)) or "none"
    if isinstance(value, str):
        return value
    amount = f"{number(100 * value, 6)}%" if key.percent else number(value, 10 if value % 1 == 0 else 4)
    return f"day {amount}" if key.unit == "day" else f"{amount} {key.unit}".strip()


def _row_text(key: RowsKey, row: list[Any]) -> str:
    cells = [
        cell
        if isinstance(cell, str)
        else f"{column.label.lower()} {cell * (100 if column.percent else 1):g}{'%' * (column.unit == '%')}"
        for column, cell in zip(key.columns, row, strict=True)
        if cell not in (None, "")
    ]
    return ", ".join(cells)


def differences(one: Scenario, other: Scenario) -> str:
    """The settings of the one that the other does not share, in everyday terms where there are any."""
    keys = one.declared() | one.terms
    own, others = (each.bearing() | each.to_terms(each.model_dump()) for each in (one, other))
    hidden = set(one.from_terms(own, one.model_dump()))
    if all(values.get("start") == values.get("mean") for values in (own, others)):
        hidden.add("start")
    changed = {name: value for name, value in own.items() if name not in hidden and not _same(value, others.get(name))}
    return "; ".join(f"{keys[name].label} {setting_text(keys[name], name, value)}" for name, value in changed.items())


def _same(one: Any, other: Any) -> bool:
    return math.isclose(one, other) if isinstance(one, float) and isinstance(other, float) else one == other


def pinned_settings(run: Run[Any]) -> str:
    if run.pinned is None or run.scenario.most_pins > 1:
        return ""
    changes = differences(run.pinned, run.scenario)
    return f"Pinned at: {changes}" if changes else "Pinned. Now move a slider."
