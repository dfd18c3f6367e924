"""Reads a game's number and its cuts, as a page sends them."""

from pages.game.display import FIRMEST
from service.errors import InputError, quoted
from service.runs.game import WEEKS
from service.scenarios.simulation import SEED

_MOST_DIGITS = 19  # Python refuses to read a very long number.
_CUTS = {str(percent) for percent in range(FIRMEST + 1)}


def read_seed(text: str) -> int:
    seed = text.strip()
    assert SEED.limits
    if not (seed.isdecimal() and len(seed) <= _MOST_DIGITS and int(seed) <= SEED.limits[1]):
        raise InputError("seed", f"The game's number must be {SEED.expectation(whole=True)}, not {quoted(seed)}.")
    return int(seed)


def read_cuts(text: str) -> list[float]:
    """From each week's percent, with commas between, to shares."""
    listed = text.strip()
    cuts = listed.split(",") if listed else []
    if len(cuts) > WEEKS or not set(cuts) <= _CUTS:
        raise InputError("cuts", f"cuts must be at most {WEEKS} whole numbers from 0 to {FIRMEST}. Start again.")
    return [int(cut) / 100 for cut in cuts]
