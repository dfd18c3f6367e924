"""The keys of a simulated epidemic, and the limit on the work it may ask for."""

from typing import Annotated

from service.errors import InputError
from service.scenarios.base import Key, Scenario
from service.scenarios.intervention import LAST_DAY

MOST_STEPS = 250_000
MOST_WORK = 3_000_000_000  # paths × steps

INFECTED = Key(
    "Infected at first",
    "The share of people infected on day 0.",
    limits=(1e-9, 0.999),
    slider=(0.001, 0.1, 0.001),
    percent=True,
)
HORIZON = Key("Days shown", "The last day of the charts.", "T", "days", limits=(0.01, LAST_DAY), slider=(5, 120, 1))
PATHS = Key("Futures simulated", "More futures give steadier numbers and take longer.", limits=(10, 2_000_000))
SEED = Key("Random seed", "The same seed gives the same futures.", limits=(0, 2**32 - 1))
RISK_ACCEPTED = Key(
    "Risk you accept",
    "The chance of passing the limit that you could live with.",
    limits=(1e-6, 0.99),
    slider=(0.01, 0.5, 0.01),
    percent=True,
)

_COSTLY = ("horizon", "decay", "speed", "volatility", "jump_rate", "jump_sd", "jump_mean", "onset", "phi")


class SimulationKeys(Scenario):
    infected: Annotated[float, INFECTED] = 0.01
    horizon: Annotated[float, HORIZON] = 60.0
    paths: Annotated[int, PATHS] = 6000
    seed: Annotated[int, SEED] = 1


def check_work(paths: int, steps: int, work_per_path: float, long_tail: bool = False) -> None:
    """Refuse a simulation past the limits. `long_tail` says that most steps come after the horizon."""
    remedy = "Make the intervention end transmission sooner" if long_tail else "Shorten horizon"
    remedy += ", or lower speed, volatility or the jumps, which all call for shorter steps."
    if steps > MOST_STEPS:
        message = f"This needs {steps:,} time steps, and the limit is {MOST_STEPS:,}. {remedy}"
        raise InputError("decay" if long_tail else "horizon", message, _COSTLY)
    if paths * work_per_path > MOST_WORK:
        message = (
            f"{paths:,} paths of {round(work_per_path):,} steps pass the limit of {MOST_WORK:,} in all. "
            f"Lower paths to {int(MOST_WORK / work_per_path):,}. Or: {remedy[0].lower()}{remedy[1:]}"
        )
        raise InputError("paths", message, _COSTLY)
