"""Groups of controls that several pages share, and their hints."""

from collections.abc import Mapping
from typing import Any

from components.page import Group

INTERVENTION = Group("Intervention", ("phi", "decay", "onset", "floor", "measures", "points"), sketch="phi")
TRANSMISSION = Group("Transmission", ("driver", "volatility", "mean", "cap", "speed"))
RATES = ("incubation", "recovery", "fatality", "mortality", "waning")
SHOCKS = ("jump_scale", "jump_rate", "jump_mean", "jump_sd")
EPIDEMIC = (
    Group("Disease", ("r0", "latent_days", "infectious_days", "death_share", "immune_months")),
    Group("Hospitals", ("beds", "bed_share", "stay")),
    Group("Place and time", ("population", "first_cases", "immune", "horizon", "start_date")),
    Group(TRANSMISSION.title, ("driver", "volatility", "cap", "speed")),
    Group("New variants and other shocks", (*SHOCKS, "changes")),
)
RATES_BEHIND = ("mean", "start", *RATES, "infected", "exposed")


def boundary_hints(summary: Mapping[str, Any]) -> dict[str, str]:
    touched = [name for name, key in (("zero", "reaches_zero"), ("its ceiling", "reaches_cap")) if summary[key]]
    if not touched:
        return {}
    return {TRANSMISSION.title: f"With this much noise, transmission can touch {' and '.join(touched)} at times."}
