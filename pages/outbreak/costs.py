"""Costs as they are shown. They are in the user's own currency, which is never named."""

import math
from decimal import Decimal
from typing import NamedTuple

from components.wording import listed, span
from pages.outbreak.against import SideBySide
from pages.outbreak.cells import in_full
from pages.outbreak.names import OutbreakOutcome, is_fair
from service.views.outbreak.price_keys import CARE_PRICES

_DIGITS = 3  # With fewer, the bed-days that all options share would hide what sets them apart.
_RATIO_DIGITS = 2  # as for the deaths by which it is divided


class Bought(NamedTuple):
    """What an option's money buys against doing nothing, from the figures that are shown."""

    extra: Decimal
    averted: int

    @property
    def extra_text(self) -> str:
        return f"Saves {in_full(-self.extra)}" if self.extra < 0 else in_full(self.extra)

    @property
    def ratio_text(self) -> str:
        if self.averted <= 0:
            return "None averted"
        if self.extra < 0:
            return "Saves money"
        return in_full(money(float(self.extra / self.averted), _RATIO_DIGITS))


def money(value: float, digits: int = _DIGITS) -> Decimal:
    """Prices may be in millions, so it keeps its decimals."""
    return Decimal(f"{value:.{digits}g}")


class Costs:
    """Each method takes a scenario's place. A scenario with no outbreak to describe has None."""

    def __init__(self, compared: SideBySide) -> None:
        self._compared = compared
        outcome: OutbreakOutcome = compared.outcome
        self.are_given = all("cost_mean" in summary for summary in compared.summaries)
        does_nothing = not compared.scenarios[compared.reference].acts
        self.are_weighed = self.are_given and bool(outcome.pins) and does_nothing and is_fair(outcome.run)

    def _at(self, place: int, statistic: str) -> Decimal | None:
        value = self._compared.summaries[place][f"{self._compared.prefix}cost_{statistic}"]
        return money(value) if math.isfinite(value) else None

    def _lacks_a_price(self, place: int) -> bool:
        return bool(self._compared.scenarios[place].unpriced())

    def typical(self, place: int) -> str | None:
        cost = self._at(place, "q50")
        if cost is None:
            return None
        if not self._lacks_a_price(place):
            return in_full(cost)
        return f"At least {in_full(cost)}" if cost else "Unknown"

    def spread(self, place: int) -> str:
        low, high = self._at(place, "q05"), self._at(place, "q95")
        return "" if low is None or high is None or low == high else span(in_full(low), in_full(high))

    def average(self, place: int) -> str:
        """Over all futures. The advice goes by it, so it is shown wherever it is not the typical cost."""
        mean = money(self._compared.summaries[place]["cost_mean"])
        return "" if mean == self._at(place, "q50") else f"{in_full(mean)} on average"

    def left_out(self, place: int) -> str:
        unpriced = self._compared.scenarios[place].unpriced()
        return f"no price for {listed(unpriced)}" if unpriced else ""

    def bought(self, place: int) -> Bought | None:
        """There is none for an option with an unpriced part, which would look like a bargain."""
        reference = self._compared.reference
        if not self.are_weighed or place == reference or self._lacks_a_price(place):
            return None
        own, other = self._at(place, "q50"), self._at(reference, "q50")
        deaths = self._compared.change("deaths", place, reference)
        if own is None or other is None or deaths is None:
            return None
        return Bought(own - other, deaths.averted)

    def note(self) -> str:
        """The prices that are used, and the care that has none."""
        present = self._compared.outcome.scenario
        prices = {}
        if present.dose_cost is not None and any(each.doses for each in self._compared.scenarios):
            prices["a dose"] = present.dose_cost
        used = {restriction.name for each in self._compared.scenarios for restriction in each.restrictions}
        prices |= {f"a day of “{name}”": price for name, price in present.read_day_costs().items() if name in used}
        for capacity in present.capacities():
            if (price := present.care_price(capacity)) is not None:
                prices[CARE_PRICES[capacity.name].one] = price
        stated = "; ".join(f"{what} {in_full(Decimal(repr(price)))}" for what, price in prices.items())
        sentences = [f"Your prices: {stated}."] if prices else []
        if any(name in used for name in present.read_day_costs()):
            sentences.append("A day's price is paid on weekends too.")
        if care := present.unpriced_care():
            sentences.append(f"Costs leave out {listed(care)}, which have no price.")
        return " ".join(sentences)
